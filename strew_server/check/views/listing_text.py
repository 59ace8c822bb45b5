"""The table that `--by` adds."""

from collections.abc import Sequence

from strew_server.check.result import CheckReport, Listing
from strew_server.check.views import reach_wording as words
from strew_server.check.views.method_state import state_of
from strew_server.metrics.colors import RatioScore
from strew_server.metrics.ratios import RATIOS
from strew_server.output import estimates
from strew_server.output.terminal import Cell, Screen, Styled, colored
from strew_server.output.wording import SHAPES, number
from strew_server.project.units import LEVELS, Grouping, Unit

_RATIOS = [name for name in RATIOS if name != "R2"]
# A smaller part's own ratios would mislead there: the tests of others may be what runs it.
_RATIOS_BESIDE_REACH = {"module": ["R1", "R3", "R4"]}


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
    for path in reach.paths:
        rows: list[list[Cell]] = [
            [
                Styled(f"{state_of(each, reach).word:>17}", "bold" if each.untested else None),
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
        "red: over three quarters is untested, surely or probably; orange: over a fifth"
        if by_reach
        else "  ".join(f"{shape} {color}" for color, shape in SHAPES.items() if color),
    )
    baseline, level = report.project.baseline, LEVELS[by]
    if not by_reach and baseline.limits_at(level) != baseline.limits:
        screen.paragraph(
            f"The bands here are the baseline's for a {level}, not for a project.", "dim"
        )
    names = _RATIOS_BESIDE_REACH.get(by, ()) if report.reach else _RATIOS
    has_strength = by == "module" and report.assessment.test_strength is not None
    header = [
        *("" if by_reach else "Ratios", "Lines", "Tests"),
        *(("Tested" if report.reach.run.paths else "Reached", "Untested") if report.reach else ()),
        *(("Faults caught",) if has_strength else ()),
        *names,
    ]
    rows = [_unit_row(report, unit, names, has_strength) for unit in report.units(by)]
    screen.table(rows, "<" + ">" * (len(header) - 1) + "<", [*header, by.capitalize()])


def _unit_row(
    report: CheckReport, unit: Unit, names: Sequence[str], has_strength: bool
) -> list[Cell]:
    baseline, counts = report.project.baseline, unit.counts
    assessment = unit.assess(baseline)
    is_tests = counts.tloc and not counts.sloc
    row: list[Cell] = [
        Styled("  tests", "dim") if is_tests else colored(unit.color(baseline)),
        f"{counts.sloc or counts.tloc:,}",
        f"{counts.test_cases:,}",
    ]
    if shares := unit.shares:
        parts = shares.tested_lines, shares.untested_lines
        row += [words.share_of(part, shares.lines) if shares.lines else "" for part in parts]
    if has_strength:
        strength = assessment.test_strength if unit.has_logic else None
        row.append(estimates.strength_figures(strength) if strength else "")
    doubts = words.module_doubts(assessment, report.assessment) if unit.has_logic else []
    note = "; ".join(filter(None, [words.remark(unit, report.reach), *doubts]))
    name = f"{unit.name}: {note}" if note else unit.name
    return [*row, *(_ratio_cell(assessment.scores[each]) for each in names), name]


def _ratio_cell(score: RatioScore) -> Styled:
    return Styled(
        f"{number(score.value)} {SHAPES[score.color] if score.color else ' '}", score.color
    )
