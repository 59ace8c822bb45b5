"""A check as one screen of text."""

from collections.abc import Mapping

from strew_server.check.extras import Extras
from strew_server.check.result import headline
from strew_server.metrics.assessment import Assessment, NineMetricAssessment
from strew_server.metrics.colors import RatioScore
from strew_server.metrics.counts import Counts
from strew_server.metrics.fault_proneness import FaultProneness
from strew_server.metrics.measured import Covered, RunResults
from strew_server.metrics.ratios import RATIOS
from strew_server.metrics.reliability import Reliability
from strew_server.metrics.suites import METRICS
from strew_server.output.terminal import Cell, Screen, Styled, colored
from strew_server.output.wording import (
    SHAPES,
    advice,
    band,
    estimate_phrase,
    flag_phrase,
    number,
    plural,
)
from strew_server.project.project import Problem, Project
from strew_server.project.units import Grouping, Unit, most_in_need, units_by

_MOST_UNITS = 5
_MOST_PROBLEMS = 5


def write_check(
    screen: Screen, project: Project, by: Grouping | None = None, extras: Extras | None = None
) -> None:
    extras = extras or Extras()
    assessment = project.assess()
    _write_summary(screen, project, assessment)
    _write_ratios(screen, project, assessment)
    if extras.coverage:
        _write_coverage(screen, extras.coverage)
    if extras.run:
        _write_run(screen, extras.run)
    if assessment.reliability:
        _write_models(screen, assessment.reliability, assessment.fault_prone)
    if assessment.fault_prone and by != "module":
        _write_flagged_modules(screen, project)
    if extras.nine_metrics:
        _write_nine_metrics(screen, project, extras.nine_metrics)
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
    screen.line(
        Styled(f"{project.root.name}: ", "bold"),
        Styled(f"{SHAPES[color]} {headline(assessment)}", color),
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
    if baseline.verdict:
        screen.paragraph(baseline.verdict, "dim")


def _write_coverage(screen: Screen, coverage: Mapping[str, Covered]) -> None:
    screen.heading("Coverage", "from JaCoCo")
    rows = [
        [
            name.capitalize(),
            f"{each.share:.1%}",
            f"{each.covered:,} of {each.covered + each.missed:,}",
        ]
        for name, each in coverage.items()
        if each.share is not None
    ]
    screen.table(rows, "<><")


def _write_run(screen: Screen, run: RunResults) -> None:
    # Enough decimals that one failure in a large run does not round to 1.
    decimals = max(2, len(str(run.cases)))
    value, low, high = (f"{each:.{decimals}f}" for each in (run.reliability, *run.interval))
    screen.heading(f"Measured reliability: {value} (95% interval {low} to {high})")
    details = [
        f"{count:,} {words}"
        for count, words in (
            (run.errors, "of those with an error"),
            (run.flaky, "passed only on a rerun"),
            (run.skipped, "more skipped"),
        )
        if count
    ]
    outcome = "; ".join([f"{run.failures:,} of {plural(run.cases, 'test case')} failed", *details])
    screen.paragraph(f"{outcome}.")
    if bound := run.zero_failure_bound:
        screen.paragraph(f"With no failure, it is at least {bound:.{decimals}f} at 95% confidence.")
    screen.paragraph("This holds for users only as far as the tests sample real use.", "dim")


def _write_models(
    screen: Screen, reliability: Reliability, fault_prone: FaultProneness | None, suffix: str = ""
) -> None:
    screen.heading(f"Estimated reliability{suffix}: {estimate_phrase(reliability)}")
    if reliability.prediction:
        low, high = reliability.prediction
        screen.paragraph(f"With the regression's own error, expect {low:.2f} to {high:.2f} (95%).")
    if reliability.estimate is not None:
        meaning = "The share of black-box test cases that a regression expects to pass."
        screen.paragraph(f"{meaning} {reliability.caveat}", "dim")
    for warning in reliability.warnings:
        screen.paragraph(warning, bullet="- ")
    if fault_prone:
        screen.heading(f"Fault-prone{suffix}: {flag_phrase(fault_prone)}")
        screen.paragraph(fault_prone.caveat, "dim")
        for warning in fault_prone.warnings:
            if warning not in reliability.warnings:
                screen.paragraph(warning, bullet="- ")


def _write_flagged_modules(screen: Screen, project: Project) -> None:
    if len({file.module for file in project.index.files()}) < 2:
        return
    modules = {
        unit.name: fault_prone
        for unit in units_by(project.index, "module")
        if (fault_prone := unit.assess(project.baseline).fault_prone)
    }
    flagged = [name for name, each in modules.items() if each.flag]
    flagged.sort(key=lambda name: -modules[name].probability)
    names = ", ".join(flagged[:_MOST_UNITS])
    if len(flagged) > _MOST_UNITS:
        names += ", ... (--by module lists them all)"
    count = f"Flagged: {len(flagged):,} of {plural(len(modules), 'module')}"
    screen.paragraph(f"{count}: {names}" if names else f"{count}.")


def _write_nine_metrics(screen: Screen, project: Project, nine: NineMetricAssessment) -> None:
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
    screen.table(rows, "<<><", ["", "", "Value", "Orange band"])
    if project.baseline.nine_metrics is None:
        screen.paragraph("For colours, use a baseline from 'strew calibrate --suite nine'.", "dim")
    elif nine.reliability.estimate is not None or nine.fault_prone:
        _write_models(screen, nine.reliability, nine.fault_prone, " by the nine metrics")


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
    units = units_by(project.index, by)
    rows = [_unit_row(project, unit, names) for unit in units]
    header = ["", "Lines", "Tests", *names, by.capitalize()]
    align = "<>>" + ">" * len(names) + "<"
    if by == "module" and project.baseline.discriminant:
        for row, unit in zip(rows, units, strict=True):
            fault_prone = unit.assess(project.baseline).fault_prone
            row.append(flag_phrase(fault_prone).replace("probability ", "") if fault_prone else "")
        header, align = [*header, "Fault-prone"], align + "<"
    screen.table(rows, align, header)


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
