"""A check as text: the first screen or its long form, and the parts that flags add to either."""

from collections.abc import Iterable

from strew_server.check.extras import Extras
from strew_server.check.result import CheckReport, headline
from strew_server.check.views import reach_wording as words
from strew_server.check.views import statements
from strew_server.check.views.first_screen import needy_grouping, ratio_verdict, write_first_screen
from strew_server.check.views.listing_text import write_listing
from strew_server.check.views.method_state import UNUSED_ADVICE, state_of
from strew_server.check.views.run_wording import reliability_line
from strew_server.check.views.scope import scope_sentences
from strew_server.metrics.suites import METRICS
from strew_server.output import estimates
from strew_server.output.terminal import Cell, Screen, Styled, colored
from strew_server.output.wording import advice, band, number, plural
from strew_server.project.left_out import left_out
from strew_server.project.project import Problem

_MOST_METHODS = 5
_MOST_UNUSED = 3
_MOST_UNITS = 5
_MOST_UNITS_BESIDE_METHODS = 3
_MOST_PROBLEMS = 5
_WIDEST_METHOD = 52


def write_check(screen: Screen, report: CheckReport) -> None:
    if report.shows_details:
        _write_strength(screen, report)
    else:
        write_first_screen(screen, report)
    for each in statements.measured_statements(report) if report.extras.run else ():
        screen.heading("Test run")
        screen.paragraph(each.meaning)
        screen.paragraph(f"{each.line}.")
        _write_caveats(screen, each.caveats)
    _write_coverage(screen, report.extras)
    if report.shows_details:
        _write_test_next(screen, report)
        _write_unused(screen, report)
        _write_most_in_need(screen, report)
        _write_ratios(screen, report)
    _write_nine_metrics(screen, report)
    if report.by:
        write_listing(screen, report, report.by)
    if report.lists_left_out:
        _write_left_out(screen, report)
    problems = report.project.problems()
    if len(problems) > len(report.project.omissions()):  # Those stand at the top.
        write_problems(screen, problems)


def write_findings(screen: Screen, report: CheckReport) -> None:
    """One line each, in the compilers' form, which terminals and editors make a link of."""
    screen.heading(statements.findings_title(report))
    for each in report.findings:
        place = Styled(f"{each.path}:{each.spot.line + 1}:", "dim")
        code = Styled(f"[{each.rule.code}]", "dim")
        screen.line("  ", place, f" {each.level}: {each.spot.message} ", code)


def write_problems(screen: Screen, problems: list[Problem]) -> None:
    if problems:
        screen.heading(plural(len(problems), "problem"))
    for problem in problems[:_MOST_PROBLEMS]:
        screen.paragraph(str(problem), bullet="- ")
    if len(problems) > _MOST_PROBLEMS:
        screen.paragraph("--format json lists them all.", "dim")


def _write_strength(screen: Screen, report: CheckReport) -> None:
    assessment = report.assessment
    strength, flag = assessment.test_strength, assessment.fault_prone
    name = Styled(f"{report.project.root.name}: ", "bold")
    if strength and strength.has_tests:
        screen.line(name, Styled(statements.lead(report), "bold"))
    else:
        screen.line(name, ratio_verdict(report))
    for doubt in statements.scope_doubts(report):
        screen.paragraph(doubt, "orange", bullet="! ")
    if strength and strength.has_tests:
        screen.paragraph(estimates.SEEDED_FAULT, "dim")
        _write_caveats(screen, filter(None, [strength.caveat]))
    _write_caveats(screen, statements.strength_notes(report))
    # Where all is measured, line coverage says the same more exactly.
    if report.shares and assessment.counts.sloc and report.shares.measured_share < 1:
        screen.paragraph(words.shares_sentence(report.shares))
    screen.paragraph(statements.line_coverage(report))
    screen.paragraph(reliability_line(report.project))
    _write_caveats(screen, statements.reach_notes(report))
    if flag:
        screen.paragraph(f"{estimates.flag_line(flag)}. {estimates.flag_reason(flag)}")
        screen.paragraph(estimates.flag_remedy(flag))
        screen.paragraph(statements.flagged_modules(report) if report.by != "module" else "")
        # A flag that is down only repeats test strength, unless it has a model of its own.
        notes = estimates.flag_notes(flag, strength)
        is_news = flag.flag or report.project.baseline.discriminant
        _write_caveats(screen, [each for each in notes if is_news or each != flag.caveat])


def _write_caveats(screen: Screen, caveats: Iterable[str]) -> None:
    for caveat in caveats:
        screen.paragraph(caveat, "dim", bullet="- ")


def _write_coverage(screen: Screen, extras: Extras) -> None:
    if not extras.coverage:
        return
    screen.heading("Coverage", "from JaCoCo")
    rows = [
        [name, each.value, each.detail]
        for name, each in statements.coverage_by_counter(extras).items()
    ]
    screen.table(rows, "<><")
    _write_caveats(screen, extras.coverage_notes)
    if agreed := extras.agreement:
        screen.heading("Reach beside JaCoCo")
        if agreed.methods:
            counts = [
                [status, f"{agreed.ran[status]:,}", f"{agreed.did_not_run[status]:,}"]
                for status in ("reached", "unknown", "unreached")
            ]
            screen.table(counts, "<>>", ["Methods", "Ran", "Did not run"])
        for sentence in words.agreement_sentences(agreed):
            screen.paragraph(sentence)


def _write_test_next(screen: Screen, report: CheckReport) -> None:
    if not (report.reach and report.shares and report.shares.lines):
        return
    if not report.suggestions:
        screen.heading("Test next")
        screen.paragraph(words.nothing_to_suggest(report.shares))
        return
    screen.heading("Test next", "untested methods; the numbers include the untested code they call")
    shown = report.suggestions[:_MOST_METHODS]
    rows: list[list[Cell]] = [
        [
            f"{each.lines:,}",
            f"{each.branches:,}",
            words.method_label(each.method, _WIDEST_METHOD),
            Styled(statements.telling_place(report, each.method), "dim"),
        ]
        for each in shown
    ]
    screen.table(rows, ">><<", ["Lines", "Branches", "Method", ""])
    for each in shown:
        if (state := state_of(each.method, report.reach)).why:
            _write_caveats(screen, [state.sentences(words.method_label(each.method, 0))])


def _write_unused(screen: Screen, report: CheckReport) -> None:
    if not report.unused:
        return
    screen.heading("Unused", f"{plural(len(report.unused), 'method')} that nothing calls or tests")
    rows: list[list[Cell]] = [
        [
            f"{each.code_lines:,}",
            words.method_label(each, _WIDEST_METHOD),
            Styled(statements.telling_place(report, each), "dim"),
        ]
        for each in report.unused[:_MOST_UNUSED]
    ]
    screen.table(rows, "><<", ["Lines", "Method", ""])
    screen.paragraph(UNUSED_ADVICE + " --by method lists all." * (len(report.unused) > len(rows)))


def _write_most_in_need(screen: Screen, report: CheckReport) -> None:
    if report.by:
        return
    grouping = needy_grouping(report)
    units = report.in_need(grouping, _MOST_UNITS_BESIDE_METHODS if report.reach else _MOST_UNITS)
    if units:
        title = words.needy_title(grouping, report.reach)
        screen.heading(title, f"--by {grouping} lists them all")
        rows: list[list[Cell]] = [
            [colored(unit.color(report.project.baseline)), unit.name, words.shortfall(unit)]
            for unit in units
        ]
        screen.table(rows, "<<<")


def _write_ratios(screen: Screen, report: CheckReport) -> None:
    assessment, baseline = report.assessment, report.project.baseline
    counts = assessment.counts
    screen.heading(f"Compared with {baseline.name}", baseline.description)
    if statements.lead(report) != headline(assessment):
        screen.line("  ", ratio_verdict(report), Styled("  This is by their amount alone.", "dim"))
    rows: list[list[Cell]] = [
        [
            colored(score.color),
            f"{name} {score.ratio.title}",
            number(score.value),
            Styled(band(score), "dim"),
            advice(score) or "",
        ]
        for name, score in assessment.scores.items()
    ]
    screen.table(rows, "<<><<", ["", "", "Value", "Orange from", "Next step"])
    screen.paragraph(
        f"Source: {plural(counts.sloc, 'line')}, {plural(counts.source_classes, 'class')}, "
        f"{plural(counts.conditionals, 'conditional')}"
    )
    screen.paragraph(
        f"Tests:  {plural(counts.tloc, 'line')}, {plural(counts.test_classes, 'class')}, "
        f"{plural(counts.test_cases, 'test case')}, {plural(counts.assertions, 'assertion')}"
    )
    for sentence in scope_sentences(report.project.index, not report.lists_left_out):
        screen.paragraph(sentence)
    for each in statements.reliability_statements(report):
        _write_statement(screen, each)


def _write_statement(screen: Screen, statement: statements.Statement) -> None:
    screen.paragraph(f"{statement.line}. {statement.meaning}", None if statement.scale else "dim")
    _write_caveats(screen, statement.caveats)


def _write_nine_metrics(screen: Screen, report: CheckReport) -> None:
    nine = report.extras.nine_metrics
    if nine is None:
        return
    screen.heading("The nine-metric suite")
    rows: list[list[Cell]] = [
        [
            colored(score.color),
            f"{name} {METRICS[name].title}",
            number(score.value),
            Styled(band(score), "dim"),
        ]
        for name, score in nine.scores.items()
    ]
    screen.table(rows, "<<><", ["", "", "Value", "Orange from"])
    if report.project.baseline.nine_metrics is None:
        screen.paragraph("For colours, use a baseline from 'strew calibrate --suite nine'.", "dim")
    for each in statements.nine_metric_statements(report.extras):
        _write_statement(screen, each)


def _write_left_out(screen: Screen, report: CheckReport) -> None:
    screen.heading("Left out")
    if files := left_out(report.project.index):
        screen.table([[each.reason, each.path] for each in files], "<<")
    else:
        screen.paragraph("No file is left out, but for any that git ignores.")
