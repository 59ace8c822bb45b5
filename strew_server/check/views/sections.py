"""A check's parts of the page."""

from dataclasses import dataclass

from strew_server.check.models.change import Change
from strew_server.check.result import CheckReport, headline
from strew_server.check.views import gate_wording
from strew_server.check.views.package_map import packages_section
from strew_server.check.views.statements import statements
from strew_server.metrics.assessment import Assessment, MetricScore, NineMetricAssessment
from strew_server.metrics.colors import Color, RatioScore
from strew_server.metrics.suites import METRICS
from strew_server.output.page import Section, render
from strew_server.output.wording import advice, band
from strew_server.project.project import Project
from strew_server.project.units import most_in_need, units_by

# Past this, a browser takes seconds to open the page.
MOST_CLASSES = 10_000
_MOST_NEEDY_CLASSES = 25


@dataclass(frozen=True, slots=True)
class _Gauge:
    """A ratio's three zones and its value, as percentages of a scale that starts at 0."""

    zones: tuple[tuple[Color, float], ...]
    position: float | None
    band: str


def check_sections(report: CheckReport) -> list[Section]:
    """All of the page but the trend, in reading order."""
    project = report.project
    assessment = project.assess()
    sections = [
        _summary_section(report, assessment),
        _change_section(report.change) if report.change else None,
        _ratios_section(project, assessment),
        _nine_metrics_section(report.extras.nine_metrics) if report.extras.nine_metrics else None,
        _reliability_section(report, assessment),
        _modules_section(project),
        packages_section(project),
        _classes_section(project),
        _problems_section(project),
    ]
    return [section for section in sections if section]


def _summary_section(report: CheckReport, assessment: Assessment) -> Section:
    body = render(
        "summary.html",
        assessment=assessment,
        headline=headline(assessment),
        gate=report.gate,
        wording=gate_wording,
    )
    return Section("summary", "Summary", body)


def _change_section(change: Change) -> Section:
    title = f"{gate_wording.change_title(change)} {gate_wording.revision_label(change)}"
    body = render("change.html", change=change, wording=gate_wording)
    return Section("change", "Change", body, f"{title}.")


def _ratios_section(project: Project, assessment: Assessment) -> Section:
    rows = [
        (name, score.ratio.title, score, _gauge(score), advice(score))
        for name, score in assessment.scores.items()
    ]
    baseline = project.baseline
    note = ": ".join(filter(None, (f"Compared with {baseline.name}", baseline.description)))
    body = render("ratios.html", rows=rows, verdict=baseline.verdict)
    return Section("ratios", "Ratios", body, f"{note.rstrip('.')}.")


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


def _reliability_section(report: CheckReport, assessment: Assessment) -> Section:
    body = render("reliability.html", statements=statements(assessment, report.extras))
    return Section("reliability", "Reliability", body)


def _modules_section(project: Project) -> Section | None:
    units = [unit for unit in units_by(project.index, "module") if unit.counts.sloc]
    if len(units) < 2:
        return None
    units.sort(key=lambda unit: -unit.counts.sloc)
    rows = [(unit, unit.assess(project.baseline)) for unit in units]
    return Section("modules", "Modules", render("units.html", title="Module", rows=rows, most=10))


def _classes_section(project: Project) -> Section:
    units = units_by(project.index, "class")
    needy = most_in_need(units, project.baseline, _MOST_NEEDY_CLASSES)
    others = sorted(set(units).difference(needy), key=lambda u: (-u.counts.sloc, u.name, u.path))
    rows = [(unit, unit.assess(project.baseline)) for unit in [*needy, *others][:MOST_CLASSES]]
    note = (
        "Those that most need tests come first, and then the largest. A class has the tests that "
        "name or use it, so one that is tested only through others shows none."
    )
    if len(units) > MOST_CLASSES:
        note += f" These are {MOST_CLASSES:,} of {len(units):,}: --by class --format csv has all."
    body = render("units.html", title="Class", rows=rows, most=15)
    return Section("classes", "Classes", body, note)


def _problems_section(project: Project) -> Section | None:
    problems = project.problems()
    if not problems:
        return None
    body = render("problems.html", problems=problems)
    return Section("problems", "Problems", body, "These files were counted in part, or not at all.")
