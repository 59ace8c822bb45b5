"""A check as a pull-request comment: the verdict and the ratios in view, and the rest folded."""

from collections.abc import Iterator

from strew_server.check.models.change import Change
from strew_server.check.models.gate import Gate
from strew_server.check.result import CheckReport, headline
from strew_server.check.views import gate_wording as words
from strew_server.check.views.statements import Statement, statements
from strew_server.metrics.suites import METRICS
from strew_server.output.markdown import EMOJI, code, color_cell, folded, prose, table
from strew_server.output.wording import advice, band, number, plural
from strew_server.project.project import Project
from strew_server.project.units import Unit, most_in_need, units_by

# GitHub refuses a comment of over 65,536 characters.
_MOST_ROWS = 100
_MOST_CHANGED_CLASSES = 15
_MOST_NEEDY_CLASSES = 10
_MOST_PROBLEMS = 10


def check_markdown(report: CheckReport) -> str:
    project = report.project
    blocks = [f"### strew: {code(project.root.name)}"]
    if report.gate:
        blocks += _gate(report.gate)
    if report.change:
        blocks += _change(report.change)
        blocks.append(folded("The whole project", "\n\n".join(_project(report))))
    else:
        blocks += _project(report)
    if report.by:
        units = units_by(project.index, report.by)
        blocks += [f"#### By {report.by}", _units(project, units[:_MOST_ROWS])]
        blocks += _rest(len(units) - _MOST_ROWS)
    if problems := project.problems():
        lines = [f"- {code(each.path)}: {prose(each.message)}" for each in problems]
        shown = ["\n".join(lines[:_MOST_PROBLEMS]), *_rest(len(lines) - _MOST_PROBLEMS)]
        blocks.append(folded(f"Problems in {plural(len(lines), 'file')}", "\n\n".join(shown)))
    return "\n\n".join(blocks) + "\n"


def _gate(gate: Gate) -> Iterator[str]:
    yield f"{EMOJI['green' if gate.passed else 'red']} **{words.gate_verdict(gate)}**"
    if gate.failures:
        explanations = map(words.explain, gate.failures)
        yield "\n".join(
            f"- {prose(each.cause)} **To pass:** {each.remedy}" for each in explanations
        )


def _change(change: Change) -> Iterator[str]:
    revision = code(words.revision_label(change))
    yield f"{words.change_title(change)} {revision}: {words.delta_phrase(change.delta)}."
    if change.classes or change.before.scores != change.after.scores:
        ratios = (
            [
                color_cell(score.color),
                f"**{name}** {score.ratio.title}",
                number(earlier.value),
                number(score.value),
                words.relative_change(earlier.value, score.value),
                f"was {earlier.color}" if earlier.color not in (None, score.color) else "",
            ]
            for name, score in change.after.scores.items()
            for earlier in [change.before.scores[name]]
        )
        yield table(["", "Ratio", "Before", "After", "Change", ""], "<<>>><", ratios)
    if change.classes:
        classes = (
            [code(each.name), each.status, *words.signed_counts(each.delta)]
            for each in change.classes[:_MOST_CHANGED_CLASSES]
        )
        yield table(["Class", "", *words.SIGNED_COLUMNS], "<<>>>>", classes)
        yield from _rest(len(change.classes) - _MOST_CHANGED_CLASSES)


def _project(report: CheckReport) -> Iterator[str]:
    project = report.project
    assessment = project.assess()
    counts = assessment.counts
    yield (
        f"{EMOJI[assessment.test_color]} **{headline(assessment)}** "
        f"{plural(counts.sloc, 'source line')}, {plural(counts.test_cases, 'test case')} and "
        f"{plural(counts.assertions, 'assertion')}, compared with {code(project.baseline.name)}."
    )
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
    if project.baseline.verdict:
        yield prose(project.baseline.verdict)
    if nine := report.extras.nine_metrics:
        metrics = (
            [color_cell(each.color), f"**{name}** {METRICS[name].title}", number(each.value)]
            for name, each in nine.scores.items()
        )
        yield table(["", "The nine-metric suite", "Value"], "<<>", metrics)
    yield "\n".join(map(_statement, statements(assessment, report.extras)))
    units = units_by(project.index, "class")
    if needy := most_in_need(units, project.baseline, _MOST_NEEDY_CLASSES):
        yield folded("Classes that most need tests", _units(project, needy))


def _statement(statement: Statement) -> str:
    detail = f" ({statement.detail})" if statement.detail else ""
    sentences = prose(" ".join([statement.meaning, *statement.caveats]))
    return f"- **{statement.title}: {statement.value}**{detail}. {sentences}".rstrip()


def _units(project: Project, units: list[Unit]) -> str:
    rows = (
        [
            color_cell(unit.assess(project.baseline).test_color),
            code(unit.name),
            f"{unit.counts.sloc:,}",
            f"{unit.counts.test_cases:,}",
            f"{unit.counts.assertions:,}",
        ]
        for unit in units
    )
    return table(["", "Name", "Lines", "Tests", "Assertions"], "<<>>>", rows)


def _rest(more: int) -> list[str]:
    return [f"And {more:,} more: `--format json` lists them all."] if more > 0 else []
