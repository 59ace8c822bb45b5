"""The table that `--by` adds."""

from strew_server.check.result import CheckReport, Listing
from strew_server.check.views import reach_wording as words
from strew_server.metrics.colors import RatioScore
from strew_server.metrics.ratios import RATIOS
from strew_server.output import estimates
from strew_server.output.terminal import Cell, Screen, Styled, colored
from strew_server.output.wording import SHAPES, number
from strew_server.project.units import Grouping, Unit

_RATIOS = [name for name in RATIOS if name != "R2"]


def write_listing(screen: Screen, report: CheckReport, by: Listing) -> None:
    if by == "method":
        _write_methods(screen, report)
    else:
        _write_units(screen, report, by)


def _write_methods(screen: Screen, report: CheckReport) -> None:
    reach = report.reach
    if reach is None:
        return
    screen.heading("By method")
    for path in sorted(reach.paths):
        rows: list[list[Cell]] = [
            [
                Styled(f"{each.status:>11}", "bold" if each.status == "unreached" else None),
                Styled(f"{each.name_line + 1:>5}", "dim"),
                words.method_label(each),
                Styled(words.method_note(each, reach), "dim"),
            ]
            for each in reach.methods(path)
        ]
        if rows:
            screen.line("  ", Styled(path, "bold"))
            screen.table(rows, ">><<")


def _write_units(screen: Screen, report: CheckReport, by: Grouping) -> None:
    by_reach = report.reach is not None and by != "module"
    screen.heading(
        f"By {by}",
        "red: tests barely reach it; orange: over a fifth is out of their reach"
        if by_reach
        else "  ".join(f"{shape} {color}" for color, shape in SHAPES.items() if color),
    )
    # Beside its reach, a class's own ratios would mislead: others' tests may be what runs it.
    names = [] if by_reach and by != "package" else _RATIOS
    header = ["", "Lines", "Tests", *(["Reached", "Unreached"] if report.reach else []), *names]
    rows = [_unit_row(report, unit, names) for unit in report.units(by)]
    screen.table(rows, "<" + ">" * (len(header) - 1) + "<", [*header, by.capitalize()])


def _unit_row(report: CheckReport, unit: Unit, names: list[str]) -> list[Cell]:
    baseline, counts = report.project.baseline, unit.counts
    assessment = unit.assess(baseline)
    is_tests = counts.tloc and not counts.sloc
    row: list[Cell] = [
        Styled("  tests", "dim") if is_tests else colored(unit.color(baseline)),
        f"{counts.sloc or counts.tloc:,}",
        f"{counts.test_cases:,}",
    ]
    if shares := unit.shares:
        parts = shares.reached_lines, shares.unreached_lines
        row += [words.share_of(part, shares.lines) if shares.lines else "" for part in parts]
    notes = [words.remark(unit, report.reach)]
    if strength := assessment.test_strength:
        doubt = ", a rough guess" if strength.has_tests and _has_own_warning(report, unit) else ""
        notes.append(f"catches {estimates.strength_phrase(strength)}{doubt}")
    if assessment.fault_prone and assessment.fault_prone.flag:
        notes.append("fault-prone")
    note = "; ".join(filter(None, notes))
    name = f"{unit.name}: {note}" if note else unit.name
    return [*row, *(_ratio_cell(assessment.scores[each]) for each in names), name]


def _has_own_warning(report: CheckReport, unit: Unit) -> bool:
    own, whole = unit.assess(report.project.baseline).test_strength, report.assessment.test_strength
    return bool(own and whole and set(own.warnings) - set(whole.warnings))


def _ratio_cell(score: RatioScore) -> Styled:
    return Styled(
        f"{number(score.value)} {SHAPES[score.color] if score.color else ' '}", score.color
    )
