"""A check as one screen of text."""

from strew_server.metrics.assessment import Assessment
from strew_server.metrics.colors import RatioScore
from strew_server.metrics.counts import Counts
from strew_server.metrics.ratios import RATIOS
from strew_server.project.project import Problem, Project
from strew_server.project.units import Grouping, Unit, most_in_need, units_by
from strew_server.report.terminal import Cell, Screen, Styled, colored
from strew_server.report.wording import SHAPES, advice, band, estimate_phrase, number, plural

_MOST_UNITS = 5
_MOST_PROBLEMS = 5
_VERDICTS = {
    "green": "The tests keep up with the code.",
    "orange": "The tests are a little behind the code.",
    "red": "The tests have fallen behind the code.",
    None: "There is no source code to compare the tests with.",
}


def write_check(screen: Screen, project: Project, by: Grouping | None = None) -> None:
    assessment = project.assess()
    _write_summary(screen, project, assessment)
    _write_ratios(screen, project, assessment)
    _write_reliability(screen, assessment)
    if by:
        _write_units(screen, project, by)
    else:
        _write_most_in_need(screen, project)
    write_problems(screen, project.problems())


def write_problems(screen: Screen, problems: list[Problem]) -> None:
    if problems:
        screen.heading(f"Problems in {plural(len(problems), 'file')}")
    for problem in problems[:_MOST_PROBLEMS]:
        screen.paragraph(f"{problem.path}: {problem.message}", bullet="- ")
    if len(problems) > _MOST_PROBLEMS:
        screen.paragraph("--format json lists them all.", "dim")


def _write_summary(screen: Screen, project: Project, assessment: Assessment) -> None:
    counts, color = assessment.counts, assessment.test_color
    verdict = _VERDICTS[color]
    if counts.sloc and not counts.test_cases:
        verdict = "No tests were found."
    elif counts.sloc and color is None:
        verdict = "This baseline has no limits for the test ratios."
    screen.line(
        Styled(f"{project.root.name}: ", "bold"), Styled(f"{SHAPES[color]} {verdict}", color)
    )
    screen.paragraph(
        f"Source: {plural(counts.sloc, 'line')}, {plural(counts.source_classes, 'class')}, "
        f"{plural(counts.conditionals, 'conditional')}"
    )
    disabled = f" ({counts.disabled_tests:,} more disabled)" if counts.disabled_tests else ""
    screen.paragraph(
        f"Tests:  {plural(counts.tloc, 'line')}, {plural(counts.test_classes, 'class')}, "
        f"{plural(counts.test_cases, 'test case')}{disabled}, "
        f"{plural(counts.assertions, 'assertion')}"
    )


def _write_ratios(screen: Screen, project: Project, assessment: Assessment) -> None:
    baseline = project.baseline
    screen.heading(f"Compared with {baseline.name}", baseline.description)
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
    screen.table(rows, "<<><<", ["", "", "Value", "Orange band", "Next step"])


def _write_reliability(screen: Screen, assessment: Assessment) -> None:
    if reliability := assessment.reliability:
        screen.heading(f"Estimated reliability: {estimate_phrase(reliability)}")
        if reliability.estimate is not None:
            meaning = "The share of black-box test cases that a regression expects to pass."
            screen.paragraph(f"{meaning} {reliability.caveat}", "dim")
        for warning in reliability.warnings:
            screen.paragraph(warning, bullet="- ")


def _write_most_in_need(screen: Screen, project: Project) -> None:
    grouping: Grouping = "package" if project.index.counts.source_files > 50 else "class"
    units = most_in_need(units_by(project.index, grouping), project.baseline, _MOST_UNITS)
    if units:
        title = "Packages" if grouping == "package" else "Classes"
        screen.heading(f"{title} that most need tests", f"--by {grouping} lists them all")
        rows: list[list[Cell]] = [
            [colored(unit.assess(project.baseline).test_color), unit.name, _sizes(unit.counts)]
            for unit in units
        ]
        screen.table(rows, "<<<")


def _sizes(counts: Counts) -> str:
    return ", ".join(
        [
            plural(counts.sloc, "line"),
            plural(counts.test_cases, "test"),
            plural(counts.assertions, "assertion"),
        ]
    )


def _write_units(screen: Screen, project: Project, by: Grouping) -> None:
    legend = "  ".join(f"{shape} {color}" for color, shape in SHAPES.items() if color)
    screen.heading(f"By {by}", legend)
    names = [name for name in RATIOS if name != "R2"]
    rows = [_unit_row(project, unit, names) for unit in units_by(project.index, by)]
    header = ["", "Lines", "Tests", *names, by.capitalize()]
    screen.table(rows, "<>>" + ">" * len(names) + "<", header)


def _unit_row(project: Project, unit: Unit, names: list[str]) -> list[Cell]:
    assessment = unit.assess(project.baseline)
    counts = unit.counts
    return [
        colored(assessment.test_color)
        if counts.sloc or not counts.tloc
        else Styled("  tests", "dim"),
        f"{counts.sloc or counts.tloc:,}",
        f"{counts.test_cases:,}",
        *(_ratio_cell(assessment.scores[name]) for name in names),
        unit.name,
    ]


def _ratio_cell(score: RatioScore) -> Styled:
    return Styled(
        f"{number(score.value)} {SHAPES[score.color] if score.color else ' '}", score.color
    )
