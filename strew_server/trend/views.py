"""A trend as text, JSON and CSV."""

from typing import Any

from msgspec import structs

from strew_server.metrics.colors import Color
from strew_server.metrics.ratios import RATIOS
from strew_server.metrics.strength import WITHOUT_REACH
from strew_server.output.assessment_json import assessment_json
from strew_server.output.csv_text import (
    ASSESSMENT_COLUMNS,
    LATER_COLUMNS,
    assessment_cells,
    csv_text,
    later_cells,
)
from strew_server.output.estimates import (
    no_strength_line,
    strength_line,
)
from strew_server.output.json_text import SCHEMA_VERSION
from strew_server.output.terminal import Cell, Screen, Styled
from strew_server.output.wording import SHAPES, number, plural, signed
from strew_server.trend.grown_classes import GrownClass
from strew_server.trend.measuring import Trend, TrendPoint

# A ratio that moves by less than this share has held its level.
_STEADY = 0.02

_RATIO_SCORE = (
    "The ratio score is how many faults in 100 are typically caught with this much test code. "
    "Unlike test strength, it does not look at what the tests reach."
)


def trend_span(trend: Trend) -> str:
    """As in `20 commits from 2024-01-02 to 2025-03-04`."""
    first, last = trend.points[0].revision.time.date(), trend.points[-1].revision.time.date()
    noun = "revision" if trend.over == "tags" else "commit"
    days = f"on {last}" if first == last else f"from {first} to {last}"
    return f"{plural(len(trend.points), noun)} {days}"


def strength_summary(trend: Trend) -> str | None:
    """None where the last point has no estimate."""
    start, last = trend.start, trend.points[-1]
    before, after = start.assessment.test_strength, last.assessment.test_strength
    if after is None:
        return None
    # A check also knows reach, so its test strength is another figure, and keeps the name.
    line = f"The ratio score is {strength_cell(last)}" if after.has_tests else strength_line(after)
    if start is last or before is None or not (before.has_tests or after.has_tests):
        return f"{line}."
    if strength_cell(start) == strength_cell(last):
        return f"{line}, as at {start.revision.label}."
    direction = "up" if after.estimate > before.estimate else "down"
    return f"{line}, {direction} from {strength_cell(start)} at {start.revision.label}."


def strength_notes(trend: Trend) -> list[str]:
    strength = trend.points[-1].assessment.test_strength
    if strength is None:
        return [no_strength_line(trend.baseline)]
    warnings = (each for each in strength.warnings if each != WITHOUT_REACH)
    return [" ".join((_RATIO_SCORE, *warnings))] * strength.has_tests


def has_strength(trend: Trend) -> bool:
    return any(point.assessment.test_strength for point in trend.points)


def strength_cell(point: TrendPoint) -> str:
    strength = point.assessment.test_strength
    return f"{100 * strength.estimate:.0f}" if strength else "-"


def trend_summary(trend: Trend) -> str | None:
    """Whether the tests grew with the code. None until there are two points with code."""
    start, last = trend.start, trend.points[-1]
    before, after = start.assessment.counts, last.assessment.counts
    if start is last or not before.sloc:
        return None
    growth = (
        f"Since {start.revision.label}, source lines {_went(before.sloc, after.sloc)}, "
        f"test cases {_went(before.test_cases, after.test_cases)} "
        f"and assertions {_went(before.assertions, after.assertions)}."
    )
    if not after.sloc:
        return growth
    if not after.test_cases:
        return growth if last.assessment.test_strength else f"There are no tests. {growth}"
    behind = [
        getattr(after, name) / after.sloc < (1 - _STEADY) * getattr(before, name) / before.sloc
        for name in ("test_cases", "assertions")
    ]
    verdict = ("kept pace with", "partly kept pace with", "fell behind")[sum(behind)]
    return f"The tests {verdict} the code. {growth}"


def shown_ratios(trend: Trend) -> list[str]:
    """Those that have a value at some point."""
    return [
        name
        for name in RATIOS
        if any(point.assessment.scores[name].value is not None for point in trend.points)
    ]


def write_trend(screen: Screen, trend: Trend) -> None:
    screen.heading(f"{trend.root.name}: {trend_span(trend)}")
    if strength := strength_summary(trend):
        screen.paragraph(strength, "bold")
    if summary := trend_summary(trend):
        screen.paragraph(summary)
    for warning in trend.warnings:
        screen.paragraph(warning, bullet="- ")
    legend = "  ".join(f"{shape} {color}" for color, shape in SHAPES.items() if color)
    screen.heading(f"Compared with {trend.baseline.name}", legend)
    names = shown_ratios(trend)
    caught = has_strength(trend)
    header = ["Revision", "Date", *["Score"] * caught, "Lines", "Tests"]
    header += (f"{name}  " for name in names)
    rows = [_row(each, names, caught) for each in trend.points]
    screen.table(rows, "<<" + ">" * (len(header) - 2), header)
    for note in strength_notes(trend):
        screen.paragraph(note, "dim")
    if trend.grown:
        _write_grown(screen, trend)


def trend_json(trend: Trend) -> dict[str, Any]:
    return {
        "schema": SCHEMA_VERSION,
        "baseline": trend.baseline.name,
        "over": trend.over,
        "strength_summary": strength_summary(trend),
        "summary": trend_summary(trend),
        "points": [
            {
                "commit": point.revision.commit_id,
                "tag": point.revision.tag,
                "time": point.revision.time.isoformat(),
                "subject": point.revision.subject,
                **assessment_json(point.assessment),
            }
            for point in trend.points
        ],
        "grown_classes": [
            {
                "name": each.name,
                "path": each.path,
                "before": structs.asdict(each.before),
                "after": structs.asdict(each.after),
                "tests_grew": each.tests_grew,
            }
            for each in trend.grown
        ],
        "warnings": list(trend.warnings),
    }


def trend_csv(trend: Trend) -> str:
    rows = (
        [
            point.revision.commit_id,
            point.revision.tag,
            point.revision.time.isoformat(),
            point.revision.subject,
            *assessment_cells(point.assessment),
            *later_cells(point.assessment),
        ]
        for point in trend.points
    )
    return csv_text(["commit", "tag", "time", "subject", *ASSESSMENT_COLUMNS, *LATER_COLUMNS], rows)


def _went(before: int, after: int) -> str:
    if before == after:
        return f"stayed at {after:,}"
    if after > 3 * before:
        return f"rose from {before:,} to {after:,}"
    share = f" ({after / before - 1:+.1%})"
    return f"{'rose' if after > before else 'fell'} by {abs(after - before):,}{share}"


def _row(point: TrendPoint, names: list[str], caught: bool) -> list[Cell]:
    counts = point.assessment.counts
    scores = (point.assessment.scores[name] for name in names)
    return [
        point.revision.label,
        Styled(f"{point.revision.time:%Y-%m-%d}", "dim"),
        *[Styled(strength_cell(point), "bold")] * caught,
        f"{counts.sloc:,}",
        f"{counts.test_cases:,}",
        *(Styled(f"{number(each.value)} {SHAPES[each.color]}", each.color) for each in scores),
    ]


def tests_verdict(grown: GrownClass) -> tuple[Color | None, str]:
    """A class that no test names may well be run through others."""
    if grown.tests_grew:
        return "green", "grew"
    if grown.before.test_cases or grown.after.test_cases:
        return "red", "did not grow"
    return None, "no test case names it"


def _write_grown(screen: Screen, trend: Trend) -> None:
    rows: list[list[Cell]] = [
        [
            signed(each.delta.sloc),
            signed(each.delta.test_cases),
            signed(each.delta.assertions),
            Styled(f"{SHAPES[color]} {words}", color or "dim"),
            each.name,
        ]
        for each in trend.grown
        for color, words in [tests_verdict(each)]
    ]
    screen.heading(
        f"Classes that grew most since {trend.start.revision.label}",
        "with the tests that name them",
    )
    screen.table(rows, ">>><<", ["Lines", "Tests", "Assertions", "Its tests", "Class"])
