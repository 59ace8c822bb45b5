"""A check as a pull-request comment: the verdict and what to do in view, and the rest folded."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from strew_server.check.models.change import Change
from strew_server.check.models.gate import Gate, RedRatio
from strew_server.check.result import CheckReport, Listing, headline
from strew_server.check.views import change_wording, gate_wording, statements
from strew_server.check.views import reach_wording as words
from strew_server.check.views.method_state import UNUSED_ADVICE, state_of, untested_first
from strew_server.check.views.scope import scope_sentences
from strew_server.metrics.suites import METRICS
from strew_server.output import estimates
from strew_server.output.markdown import EMOJI, code, color_cell, folded, prose, table
from strew_server.output.terminal import printable
from strew_server.output.wording import advice, band, number, plural
from strew_server.project.left_out import left_out
from strew_server.project.units import Unit

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method, Reach

# GitHub refuses a comment of over 65,536 characters.
_MOST_ROWS = 100
_MOST_CHANGED = 15
_MOST_METHODS = 30
_MOST_COMMANDS = 5
_MOST_NEEDY_CLASSES = 10
_MOST_PROBLEMS = 10


def check_markdown(report: CheckReport) -> str:
    project = report.project
    blocks = [f"### strew: {code(project.root.name)}"]
    if report.gate:
        blocks += _gate(report, report.gate)
    blocks += (f"> {prose(each)}" for each in statements.scope_doubts(report))
    whole = [*_strength(report), *_test_next(report), *_ratios(report)]
    if report.change:
        blocks += _change(report, report.change)
        blocks.append(folded("The whole project", "\n\n".join(whole)))
    else:
        blocks += whole
    if report.lists_findings:
        blocks += _findings(report)
    if report.by:
        blocks += [f"#### By {report.by}", *_listing(report, report.by)]
    if report.lists_left_out and (files := left_out(project.index)):
        rows = ([code(each.path), each.reason] for each in files[:_MOST_ROWS])
        blocks += [table(["Left out", "Why"], "<<", rows), *_rest(len(files) - _MOST_ROWS)]
    if problems := project.problems():
        lines = [f"- {code(each.path)}: {prose(each.message)}" for each in problems]
        shown = ["\n".join(lines[:_MOST_PROBLEMS]), *_rest(len(lines) - _MOST_PROBLEMS)]
        blocks.append(folded(plural(len(lines), "problem"), "\n\n".join(shown)))
    return "\n\n".join(filter(None, blocks)) + "\n"


def _gate(report: CheckReport, gate: Gate) -> Iterator[str]:
    color, verdict = gate_wording.gate_line(report)
    yield f"{EMOJI[color]} **{verdict}**"
    yield "\n".join(
        f"- {prose(each.cause)} **To pass:** {prose(each.remedy)}"
        for each in (gate_wording.explain(e, not report.new_code) for e in gate.failures)
    )


def _change(report: CheckReport, change: Change) -> Iterator[str]:
    revision = code(gate_wording.revision_label(change))
    title, delta = gate_wording.change_title(change), gate_wording.delta_phrase(change.delta)
    yield f"{title} {revision}: {delta}."
    if report.reach and (new := report.new_code) and new.methods:
        yield f"#### {change_wording.METHODS_TITLE}"
        yield change_wording.summary(new)
        methods = (
            [
                f"{EMOJI[change_wording.color_of(each)]} {change_wording.word_of(each)}",
                code(words.method_label(each.method)),
                change_wording.amount_of(each),
                code(words.method_place(each.method)),
                prose(change_wording.note_on(each, report.reach)),
            ]
            for each in new.methods[:_MOST_METHODS]
        )
        yield table(["", "Method", "Change", "Where", ""], "<<<<<", methods)
        yield from _rest(len(new.methods) - _MOST_METHODS)
    if commands := report.test_commands:
        # An indented block has no fence for a name to close.
        lines = (f"    {change_wording.command_text(e)}" for e in commands[:_MOST_COMMANDS])
        block = "\n".join(map(printable, lines))
        body = change_wording.about_tests(commands), block, *_rest(len(commands) - _MOST_COMMANDS)
        yield folded(change_wording.TESTS_TITLE, "\n\n".join(body))
    if counts := "\n\n".join(_counts(change)):
        has_failed = report.gate and any(isinstance(e, RedRatio) for e in report.gate.failures)
        yield counts if has_failed else folded("Ratios and classes", counts)


def _counts(change: Change) -> Iterator[str]:
    if change.classes or change.before.scores != change.after.scores:
        ratios = (
            [
                color_cell(score.color),
                f"**{name}** {score.ratio.title}",
                number(earlier.value),
                number(score.value),
                gate_wording.relative_change(earlier.value, score.value),
                f"was {earlier.color}" if earlier.color not in (None, score.color) else "",
            ]
            for name, score in change.after.scores.items()
            for earlier in [change.before.scores[name]]
        )
        yield table(["", "Ratio", "Before", "After", "Change", ""], "<<>>><", ratios)
    if change.classes:
        classes = (
            [code(each.name), each.status, *gate_wording.signed_counts(each.delta)]
            for each in change.classes[:_MOST_CHANGED]
        )
        yield table(["Class", "", *gate_wording.SIGNED_COLUMNS], "<<>>>>", classes)
        yield from _rest(len(change.classes) - _MOST_CHANGED)


def _strength(report: CheckReport) -> Iterator[str]:
    strength, extras = report.assessment.test_strength, report.extras
    meaning = [estimates.SEEDED_FAULT, strength.caveat] if strength and strength.has_tests else []
    notes = prose(" ".join([*meaning, *statements.strength_notes(report)]))
    yield f"**{statements.lead(report)}** {notes}".rstrip()
    lines = []
    if report.shares and report.shares.lines:
        reach = words.shares_sentence(report.shares), statements.line_coverage(report)
        lines.append(f"- {prose(' '.join([*reach, *statements.reach_notes(report)]))}")
    flag = statements.flag_statement(report)
    shown = [*statements.measured_statements(report), *statements.coverage_statements(extras)]
    lines += map(_statement, [flag, *shown] if flag else shown)
    agreement = words.agreement_sentences(extras.agreement) if extras.agreement else []
    if sentences := [*agreement, *extras.coverage_notes]:
        lines.append(f"- {prose(' '.join(sentences))}")
    yield "\n".join(lines)


def _test_next(report: CheckReport) -> Iterator[str]:
    if report.reach and report.suggestions:
        yield "#### Test next"
        yield words.about_suggestions(report.suggestions)
        rows = (
            [
                code(words.method_label(each.method)),
                f"{each.lines:,}",
                f"{each.branches:,}",
                code(statements.telling_place(report, each.method)),
                _state(each.method, report.reach),
            ]
            for each in report.suggestions
        )
        yield table(["Method", "Lines", "Branches", "Where", "State"], "<>><<", rows)
    if unused := report.unused:
        rows = (
            [code(words.method_label(e)), f"{e.code_lines:,}", code(words.method_place(e))]
            for e in unused[:_MOST_CHANGED]
        )
        listed = table(["Method", "Lines", "Where"], "<><", rows)
        body = (
            f"{words.UNUSED_MEANING} {UNUSED_ADVICE}",
            listed,
            *_rest(len(unused) - _MOST_CHANGED),
        )
        yield folded(plural(len(unused), "method", "unused"), "\n\n".join(body))
    if needy := report.in_need("class", _MOST_NEEDY_CLASSES):
        yield folded(words.needy_title("class", report.reach), _units(report, needy))


def _state(method: "Method", reach: "Reach") -> str:
    state = state_of(method, reach)
    return prose(f"{state.word}: {state.why}" if state.why else state.word)


def _ratios(report: CheckReport) -> Iterator[str]:
    assessment = report.assessment
    counts = assessment.counts
    yield f"#### Compared with {code(report.project.baseline.name)}"
    yield (
        f"{EMOJI[assessment.test_color]} **{headline(assessment)}** "
        f"{plural(counts.sloc, 'source line')}, {plural(counts.test_cases, 'test case')} and "
        f"{plural(counts.assertions, 'assertion')}. "
        + prose(" ".join(scope_sentences(report.project.index, not report.lists_left_out)))
    ).rstrip()
    rows = (
        [
            color_cell(score.color),
            f"**{name}** {score.ratio.title}",
            number(score.value),
            band(score),
            advice(score) or "",
        ]
        for name, score in assessment.scores.items()
    )
    yield table(["", "Ratio", "Value", "Orange band", "Next step"], "<<><<", rows)
    if nine := report.extras.nine_metrics:
        metrics = (
            [color_cell(each.color), f"**{name}** {METRICS[name].title}", number(each.value)]
            for name, each in nine.scores.items()
        )
        yield table(["", "The nine-metric suite", "Value"], "<<>", metrics)
    estimated = statements.reliability_statements(report)
    yield "\n".join(
        map(_statement, [*estimated, *statements.nine_metric_statements(report.extras)])
    )


def _statement(statement: statements.Statement) -> str:
    detail = f" ({statement.detail})" if statement.detail else ""
    sentences = prose(" ".join([statement.meaning, *statement.caveats]))
    return f"- **{statement.title}: {statement.value}**{detail}. {sentences}".rstrip()


def _findings(report: CheckReport) -> Iterator[str]:
    yield f"#### {statements.findings_title(report)}"
    if findings := report.findings:
        rows = (
            [code(f"{e.path}:{e.spot.line + 1}"), e.level, prose(e.spot.message), code(e.rule.code)]
            for e in findings[:_MOST_ROWS]
        )
        yield table(["Where", "Level", "Finding", "Code"], "<<<<", rows)
        yield from _rest(len(findings) - _MOST_ROWS)


def _listing(report: CheckReport, by: Listing) -> list[str]:
    if by != "method":
        units = report.units(by)
        return [_units(report, units[:_MOST_ROWS]), *_rest(len(units) - _MOST_ROWS)]
    assert report.reach
    methods = sorted(report.methods(), key=untested_first)
    rows = (
        [_state(each, report.reach), code(words.method_label(each)), code(words.method_place(each))]
        for each in methods[:_MOST_ROWS]
    )
    return [table(["Reach", "Method", "Where"], "<<<", rows), *_rest(len(methods) - _MOST_ROWS)]


def _units(report: CheckReport, units: list[Unit]) -> str:
    rows = (
        [
            color_cell(unit.color(report.project.baseline)),
            code(unit.name),
            f"{unit.counts.sloc:,}",
            f"{unit.counts.test_cases:,}",
            f"{unit.counts.assertions:,}",
            prose(words.standing(unit, report.reach)),
        ]
        for unit in units
    )
    last = "Reach" if report.reach else ""
    return table(["", "Name", "Lines", "Tests", "Assertions", last], "<<>>><", rows)


def _rest(more: int) -> list[str]:
    return [f"And {more:,} more: `--format json` lists them all."] if more > 0 else []
