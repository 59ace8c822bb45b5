"""A plain check in 24 lines of 100 columns: the verdict, what to test next, and the ratios."""

from typing import TYPE_CHECKING

from strew_server.check.result import CheckReport, headline
from strew_server.check.views import reach_wording as words
from strew_server.check.views import statements
from strew_server.check.views.method_state import state_of
from strew_server.check.views.run_wording import reliability_line, report_notes
from strew_server.check.views.scope import languages_sentence, omission_sentences
from strew_server.metrics.strength import SMALL
from strew_server.output import estimates
from strew_server.output.terminal import Cell, Screen, Styled, colored, shortened
from strew_server.output.wording import SHAPES, advice, plural
from strew_server.project.units import Grouping

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Suggestion

_LINES, _COLUMNS = 24, 100
_LINES_BELOW = 13
"""Those that are neither the verdict nor an entry of Test next."""
_MOST_ENTRIES = 5
_MOST_FILES_BY_CLASS = 50
_WIDEST_METHOD, _WIDEST_UNIT, _WIDEST_BASELINE = 52, 40, 30


def write_first_screen(screen: Screen, report: CheckReport) -> None:
    _write_lead(screen, report)
    for doubt in statements.scope_doubts(report):
        screen.paragraph(doubt, "orange", bullet="! ")
    start = screen.height
    _write_verdict(screen, report)
    if languages := languages_sentence(report.project.index):
        screen.line(f"  {languages}")
    room = _LINES - _LINES_BELOW - 1 - (screen.height - start)
    _write_test_next(screen, report, max(1, min(_MOST_ENTRIES, room)))
    _write_ratios(screen, report)
    screen.line()
    unused = f"{plural(len(report.unused), 'unused method')}, " * bool(report.unused)
    screen.line(Styled(f"--details adds {unused}the figures, and how far to trust them.", "dim"))
    for note in (
        *omission_sentences(report.project.index, not report.lists_left_out),
        *report_notes(report.project, report.reach),
    ):
        screen.paragraph(note, bullet="- ")


def ratio_verdict(report: CheckReport) -> Styled:
    color = report.assessment.test_color
    return Styled(f"{SHAPES[color]} {headline(report.assessment)}", color)


def needy_grouping(report: CheckReport) -> Grouping:
    is_large = report.project.index.counts.source_files > _MOST_FILES_BY_CLASS
    return "package" if is_large else "class"


def _write_lead(screen: Screen, report: CheckReport) -> None:
    strength, lead = report.assessment.test_strength, ratio_verdict(report)
    if strength and strength.has_tests:
        lead = Styled(statements.lead(report), "bold")
    name = shortened(report.project.root.name, _COLUMNS - len(lead.text) - 2)
    screen.line(Styled(f"{name}: ", "bold"), lead)


def _write_verdict(screen: Screen, report: CheckReport) -> None:
    assessment = report.assessment
    doubts = [*statements.strength_notes(report), statements.reach_note(report)]
    doubt = next((each for each in doubts if each and each != SMALL), "")
    screen.paragraph(doubt, "dim")
    screen.paragraph(statements.line_coverage(report))
    if flag := assessment.fault_prone:
        screen.paragraph(estimates.flag_sentence(flag))
    if not report.extras.run:  # A named run has a part of its own.
        screen.paragraph(reliability_line(report.project) or _estimated_reliability(report))


def _estimated_reliability(report: CheckReport) -> str:
    reliability = report.assessment.reliability
    line = estimates.reliability_line(reliability) if reliability else ""
    return line or "Estimated reliability: none for this project. --details says why."


def _write_test_next(screen: Screen, report: CheckReport, most: int) -> None:
    reach, shares = report.reach, report.shares
    if reach is None:
        _write_needy(screen, report, most)
    elif not report.suggestions:
        if shares and shares.lines:
            screen.heading("Test next")
            screen.paragraph(words.nothing_to_suggest(shares))
    else:
        screen.heading("Test next", "each with the untested code that it calls")
        rows = [_entry(report, each) for each in report.suggestions[:most]]
        screen.table(rows, "<<")


def _entry(report: CheckReport, suggestion: "Suggestion") -> list[Cell]:
    """The method's own name is the last thing to be cut."""
    method = suggestion.method
    is_a_guess = report.reach and state_of(method, report.reach).why
    amount = plural(suggestion.lines, "line") + " probably" * bool(is_a_guess) + " untested"
    label = shortened(words.method_label(method, _WIDEST_METHOD), _WIDEST_METHOD)
    room = _COLUMNS - _WIDEST_METHOD - len(amount) - 6
    place = statements.telling_place(report, method)
    if len(place) > room:  # The label already names the file.
        place = shortened(f"line {place.partition(':')[2]}", room)
    return [label, Styled(f"{amount}, {place}", "dim")]


def _write_needy(screen: Screen, report: CheckReport, most: int) -> None:
    grouping = needy_grouping(report)
    if units := report.in_need(grouping, most):
        screen.heading(words.needy_title(grouping, None), f"--by {grouping} lists them all")
        rows: list[list[Cell]] = [
            [
                colored(unit.color(report.project.baseline)),
                shortened(unit.name, _WIDEST_UNIT),
                words.shortfall(unit),
            ]
            for unit in units
        ]
        screen.table(rows, "<<<")


def _write_ratios(screen: Screen, report: CheckReport) -> None:
    name = shortened(report.project.baseline.name, _WIDEST_BASELINE)
    screen.line()
    is_said = statements.lead(report) == headline(report.assessment)
    screen.line(
        Styled(f"Compared with {name}", "bold"), "  ", "" if is_said else ratio_verdict(report)
    )
    rows: list[list[Cell]] = [
        [colored(score.color), f"{name} {score.ratio.title}", advice(score) or ""]
        for name, score in report.assessment.scores.items()
    ]
    screen.table(rows, "<<<")
