"""Gathers each feature's section. Those that need numpy are imported only when they are used."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from strew_server.check.extras import check_extras
from strew_server.check.run import Request, run_check
from strew_server.check.views.formats import check_result
from strew_server.errors import InputError
from strew_server.output.page import Section, render_page
from strew_server.output.result import Result
from strew_server.program.reach.answer import Reach
from strew_server.project.project import Project
from strew_server.store.cache import Cache
from strew_server.store.extraction import Stages
from strew_server.trend.measuring import measure_trend
from strew_server.trend.section import trend_section


def report_page(path: Path, cache: Cache) -> str:
    """What `strew report` writes for a project, with no flags."""
    result = whole_report(Request(path=path), cache, lambda _: nullcontext())
    return render_page(result.title, result.sections(), result.subtitle)


def whole_report(
    request: Request,
    cache: Cache,
    stages: Stages,
    bugs: Path | None = None,
    junit_xml: list[Path] | None = None,
    coverage: list[Path] | None = None,
    versions: Sequence[str] = (),
) -> Result:
    growth = [_bugs_section(bugs, versions, cache)] if bugs else []  # A bad file fails early.
    report = run_check(request, cache, stages)
    project = report.project
    extras = check_extras(project, cache, junit_xml, coverage, reach=report.reach)
    sections = [
        trend_or_reason(request.path, cache, request.baseline, request.requirements, stages),
        _or_reason("risk", "Where the bugs will be", lambda: _risk(project, cache, report.reach)),
        _or_reason("architecture", "Architecture", lambda: _architecture(project, cache, stages)),
        *growth,
    ]
    check = check_result(replace(report, extras=extras))
    subtitle = f"{check.subtitle}. Flags are for 'strew check', except where noted."
    return with_sections(replace(check, subtitle=subtitle), sections)


def with_sections(result: Result, more: Sequence[Section]) -> Result:
    return replace(result, sections=lambda: [*result.sections(), *more])


def trend_or_reason(
    path: Path, cache: Cache, baseline: str | None, requirements: int | None, stages: Stages
) -> Section:
    def build() -> Section:
        with stages("Measuring revisions") as progress:
            trend = measure_trend(
                path, cache, baseline=baseline, requirements=requirements, progress=progress
            )
        return trend_section(trend)

    return _or_reason("trend", "Trend", build)


def _or_reason(anchor: str, title: str, build: Callable[[], Section]) -> Section:
    """A part that this project cannot have says why, and the page goes on."""
    try:
        return build()
    except InputError as error:
        return Section(anchor, title, "", f"There is no {anchor} section. {error}")


def _risk(project: Project, cache: Cache, reach: Reach | None) -> Section:
    from strew_server.risk.ranking import rank_project
    from strew_server.risk.views.sections import ranking_section

    return ranking_section(project.root, rank_project(project, cache, reach=reach))


def _architecture(project: Project, cache: Cache, stages: Stages) -> Section:
    from strew_server.architecture.analysis import analyse_packages
    from strew_server.architecture.views.section import architecture_section
    from strew_server.risk.package_indices import index_project

    with stages("Measuring classes") as progress:
        return architecture_section(
            analyse_packages(*index_project(project, cache, progress=progress))
        )


def _bugs_section(bugs: Path, versions: Sequence[str], cache: Cache) -> Section:
    from strew_server.growth.inputs.histories import assess_growth
    from strew_server.growth.request import listed
    from strew_server.growth.views.sections import growth_section

    try:
        growth = assess_growth(bugs, cache, listed(*versions))
    except InputError as error:
        raise InputError(f"--bugs is read as by 'strew growth': {error}") from None
    section = growth_section(growth)
    return replace(section, note=f"{section.note} Flags here are for 'strew growth'.".lstrip())
