"""A check's parts of the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from strew_server.check.models.change import Change
from strew_server.check.result import CheckReport, headline
from strew_server.check.views import change_wording, gate_wording, reach_wording, statements
from strew_server.check.views.method_state import UNUSED_ADVICE, untested_first
from strew_server.check.views.package_map import packages_section
from strew_server.check.views.scope import scope_sentences
from strew_server.check.views.unit_table import unit_table
from strew_server.metrics.assessment import MetricScore, NineMetricAssessment
from strew_server.metrics.colors import Color, RatioScore
from strew_server.metrics.suites import METRICS
from strew_server.output import estimates
from strew_server.output.page import Section, render
from strew_server.output.wording import advice, band
from strew_server.project.left_out import left_out
from strew_server.project.project import Project
from strew_server.project.units import most_in_need

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method

# Past this, a browser takes seconds to open the page.
MOST_ROWS = 10_000


@dataclass(frozen=True, slots=True)
class _Gauge:
    """A ratio's three zones and its value, as percentages of a scale that starts at 0."""

    zones: tuple[tuple[Color, float], ...]
    position: float | None
    band: str


def check_sections(report: CheckReport) -> list[Section]:
    """All of the page but the trend, in reading order."""
    sections = [
        _summary_section(report),
        _change_section(report, report.change) if report.change else None,
        _test_next_section(report),
        _unused_section(report),
        _findings_section(report) if report.lists_findings else None,
        _coverage_section(report),
        _ratios_section(report),
        _nine_metrics_section(report.extras.nine_metrics) if report.extras.nine_metrics else None,
        _reliability_section(report),
        _modules_section(report),
        packages_section(report),
        _classes_section(report),
        _methods_section(report) if report.by == "method" else None,
        _left_out_section(report.project),
        _problems_section(report.project),
    ]
    return [section for section in sections if section]


def _summary_section(report: CheckReport) -> Section:
    strength = report.assessment.test_strength
    body = render(
        "summary.html",
        report=report,
        lead=statements.lead(report),
        strength=strength if strength and strength.has_tests else None,
        notes=statements.strength_notes(report),
        line_coverage=statements.line_coverage(report),
        reach_notes=statements.reach_notes(report),
        flag=statements.flag_statement(report),
        flagged=statements.flagged_modules(report),
        estimates=estimates,
        wording=gate_wording,
        words=reach_wording,
    )
    return Section("summary", "Summary", body, " ".join(statements.scope_doubts(report)))


def _change_section(report: CheckReport, change: Change) -> Section:
    title = f"{gate_wording.change_title(change)} {gate_wording.revision_label(change)}"
    body = render(
        "change.html",
        change=change,
        report=report,
        new=change_wording,
        wording=gate_wording,
        words=reach_wording,
    )
    return Section("change", "Change", body, f"{title}.")


def _test_next_section(report: CheckReport) -> Section | None:
    if not (report.shares and report.shares.lines):
        return None
    if not report.suggestions:
        return Section("next", "Test next", "", reach_wording.nothing_to_suggest(report.shares))
    body = render(
        "test_next.html",
        root=report.project.root,
        suggestions=report.suggestions,
        reach=report.reach,
        words=reach_wording,
    )
    return Section("next", "Test next", body, reach_wording.about_suggestions(report.suggestions))


def _unused_section(report: CheckReport) -> Section | None:
    if not report.unused:
        return None
    note = f"{reach_wording.UNUSED_MEANING} {UNUSED_ADVICE}"
    return Section("unused", "Unused", *_method_table(report, report.unused, note))


def _findings_section(report: CheckReport) -> Section:
    findings, note = report.findings, f"{statements.findings_title(report)}."
    if len(findings) > MOST_ROWS:
        note += f" These are the first {MOST_ROWS:,}: --findings --format csv has all."
    body = (
        render("findings.html", root=report.project.root, findings=findings[:MOST_ROWS])
        if findings
        else ""
    )
    return Section("findings", "Findings", body, note)


def _coverage_section(report: CheckReport) -> Section | None:
    extras = report.extras
    if not extras.coverage:
        return None
    counters = statements.coverage_statements(extras)
    body = render("coverage.html", counters=counters, extras=extras, words=reach_wording)
    return Section("coverage", "Coverage", body, "What JaCoCo saw run.")


def _ratios_section(report: CheckReport) -> Section:
    assessment, baseline = report.assessment, report.project.baseline
    rows = [
        (name, score.ratio.title, score, _gauge(score), advice(score))
        for name, score in assessment.scores.items()
    ]
    note = ": ".join(filter(None, (f"Compared with {baseline.name}", baseline.description)))
    counts = render(
        "counts.html",
        assessment=assessment,
        headline=headline(assessment),
        scope=scope_sentences(report.project.index, mentions_flag=False),
    )
    table = render("ratios.html", rows=rows, verdict=baseline.verdict)
    return Section("ratios", "Ratios", counts + table, f"{note.rstrip('.')}.")


def _nine_metrics_section(nine: NineMetricAssessment) -> Section:
    rows = [
        (name, METRICS[name].title, score, _gauge(score), None)
        for name, score in nine.scores.items()
    ]
    return Section("nine-metrics", "Nine metrics", render("ratios.html", rows=rows, verdict=""))


def _gauge(score: RatioScore | MetricScore) -> _Gauge | None:
    limits = score.limits
    if limits is None:
        return None
    end = max(1.5 * limits.mean, 1.1 * (score.value or 0), 1e-9)
    low, high = (100 * max(0, edge) / end for edge in (limits.lower_limit, limits.mean))
    below: Color = "red" if limits.better == "higher" else "green"
    above: Color = "green" if limits.better == "higher" else "red"
    return _Gauge(
        zones=((below, low), ("orange", high - low), (above, 100 - high)),
        position=None if score.value is None else 100 * score.value / end,
        band=band(score),
    )


def _reliability_section(report: CheckReport) -> Section:
    shown = [
        *statements.measured_statements(report),
        *statements.reliability_statements(report),
        *statements.nine_metric_statements(report.extras),
    ]
    return Section("reliability", "Reliability", render("reliability.html", statements=shown))


def _modules_section(report: CheckReport) -> Section | None:
    units = [unit for unit in report.units("module") if unit.counts.sloc]
    if len(units) < 2:
        return None
    units.sort(key=lambda unit: -unit.counts.sloc)
    note = "A module's colour is that of its ratios, as the project's is."
    return Section("modules", "Modules", unit_table(report, "module", units, 10), note)


def _classes_section(report: CheckReport) -> Section:
    units = report.units("class")
    needy = most_in_need(units, report.project.baseline, MOST_ROWS)
    first = {(unit.name, unit.path) for unit in needy}
    others = [unit for unit in units if (unit.name, unit.path) not in first]
    others.sort(key=lambda unit: -unit.counts.sloc)
    note = "Those that most need tests come first, and then the largest. " + (
        "Tests and assertions are those that name or use the class; reach follows all calls."
        if report.reach
        else "A class has the tests that name or use it, and none of those that run it otherwise."
    )
    if len(units) > MOST_ROWS:
        note += f" These are {MOST_ROWS:,} of {len(units):,}: --by class --format csv has all."
    body = unit_table(report, "class", [*needy, *others][:MOST_ROWS], 15)
    return Section("classes", "Classes", body, note)


def _methods_section(report: CheckReport) -> Section:
    methods = sorted(report.methods(), key=untested_first)
    return Section(
        "methods", "Methods", *_method_table(report, methods, "The untested come first.")
    )


def _method_table(report: CheckReport, methods: Sequence["Method"], note: str) -> tuple[str, str]:
    if len(methods) > MOST_ROWS:
        note += f" These are {MOST_ROWS:,} of {len(methods):,}: --by method --format csv has all."
    body = render(
        "methods.html",
        root=report.project.root,
        methods=methods[:MOST_ROWS],
        reach=report.reach,
        words=reach_wording,
    )
    return body, note


def _left_out_section(project: Project) -> Section | None:
    files = left_out(project.index)
    if not files:
        return None
    body = render("files.html", root=project.root, title="Why", rows=files[:MOST_ROWS])
    return Section("left-out", "Left out", body, "No number on this page includes these files.")


def _problems_section(project: Project) -> Section | None:
    rows = [(each.path, each.message) for each in project.problems()]
    if not rows:
        return None
    body = render("files.html", root=project.root, title="Problem", rows=rows)
    return Section("problems", "Problems", body, "These were counted in part, or not at all.")
