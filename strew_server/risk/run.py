"""The three things that `strew risk` does: rank files, run the networks, or export metrics."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from strew_server.errors import InputError, refuse_flags
from strew_server.files.writing import write_file
from strew_server.output.result import Result
from strew_server.project.project import Project
from strew_server.project.reports.found import Wanted
from strew_server.project.settings import find_configuration
from strew_server.risk.backtest import Lessons, learn_from_releases
from strew_server.risk.inputs.class_tables import read_class_tables
from strew_server.risk.inputs.metric_tables import measure_series
from strew_server.risk.inputs.opening import open_java, release_choice
from strew_server.risk.inputs.releases import ReleaseChoice, past_releases
from strew_server.risk.inputs.saved_models import model_json, read_model
from strew_server.risk.models.logistic import RankingModel
from strew_server.risk.models.metric_series import with_past_defects
from strew_server.risk.models.networks import Networks
from strew_server.risk.package_indices import (
    Indexed,
    configured_networks,
    index_packages,
    index_project,
)
from strew_server.risk.ranking import configured_ranking, rank_project
from strew_server.risk.views.indices import indexed_csv, indexed_json, metrics_csv, write_indexed
from strew_server.risk.views.ranked_files import ranking_csv, ranking_json, write_ranking
from strew_server.risk.views.sections import indexed_section, ranking_section
from strew_server.store.cache import Cache
from strew_server.store.extraction import Stages


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """The command's arguments."""

    paths: list[Path]
    top: int
    per_line: bool
    backtest: bool
    no_reach: bool
    no_reports: bool = False
    metrics: bool
    method: str | None
    train: bool
    releases: list[str] | None
    bugs: Path | None
    save_model: Path | None
    model: Path | None
    depth: int | None
    baseline: str | None
    output_format: str
    stages: Stages
    say: Callable[[str], None]
    """For what is no part of the result."""


def run_risk(request: Request, cache: Cache) -> Result | str:
    """`--metrics` has one form only, which comes as text."""
    model = read_model(request.model) if request.model else None
    first = request.paths[0]
    has_tables = len(request.paths) > 1 or (first.is_file() and first.suffix != ".java")
    method = request.method or (model.method if model else "rnn" if has_tables else "ranking")
    if model and model.method != method:
        raise InputError(f"{request.model} is for --method {model.method}. Give that method.")
    _check_flags(request, method, has_tables)
    networks = model if isinstance(model, Networks) else None
    if has_tables:
        return _indexed_result(request, first.stem, _index_tables(request, networks))
    choice = release_choice(request.releases, request.bugs)
    project = open_java(
        first,
        cache,
        request.stages,
        request.baseline,
        with_shapes=not request.no_reach,
    )
    if request.metrics:
        return _export_metrics(request, project, cache, choice)
    if method == "rnn":
        with request.stages("Measuring classes") as progress:
            indexed, _ = index_project(
                project,
                cache,
                networks=networks,
                train=request.train,
                choice=choice,
                depth=request.depth,
                progress=progress,
            )
        return _indexed_result(request, project.root.name, indexed)
    own = model if isinstance(model, RankingModel) else configured_ranking(project)
    return _rank(request, project, cache, choice, own)


def _check_flags(request: Request, method: str, has_tables: bool) -> None:
    ranking = {
        "--per-line": request.per_line,
        "--backtest": request.backtest,
        "--no-reach": request.no_reach,
    }
    past = {"--release": request.releases, "--bugs": request.bugs}
    if has_tables:
        project = {"--metrics": request.metrics, "--method ranking": method == "ranking"}
        refuse_flags(
            {**ranking, **past, **project}, "needs a project's folder. Give one, not tables."
        )
    elif request.metrics:
        others = {
            "--model": request.model,
            "--save-model": request.save_model,
            "--depth": request.depth,
        }
        others[f"--format {request.output_format}"] = request.output_format in ("json", "html")
        refuse_flags(
            {**ranking, **others}, "does not go with --metrics, which writes CSV. Leave it out."
        )
    elif method == "rnn":
        refuse_flags(ranking, "is for the ranking. Leave it out, or use --method ranking.")
    else:
        refuse_flags({"--depth": request.depth}, "is for package indices. Add --method rnn.")
        if not (request.train or request.backtest):
            refuse_flags(past, "is for looking back. Add --backtest or --train.")


def _rank(
    request: Request, project: Project, cache: Cache, choice: ReleaseChoice, model: RankingModel
) -> Result:
    lessons = Lessons([], None, [])
    if request.train or request.backtest:
        with request.stages("Reading past releases") as progress:
            lessons = learn_from_releases(
                project,
                cache,
                choice,
                model,
                train=request.train,
                by_line=request.per_line,
                progress=progress,
            )
    reach = None
    if not request.no_reach:
        from strew_server.project.reach import measure_reach

        with request.stages("Following the tests' calls") as progress:
            reach = measure_reach(project.with_reports(Wanted(not request.no_reports)), progress)
    model = lessons.trained or model
    ranking = rank_project(project, cache, model=model, by_line=request.per_line, reach=reach)
    ranking = replace(ranking, warnings=ranking.warnings + lessons.warnings)
    _save(request, lessons.trained, lessons.is_worse)
    return Result(
        title=project.root.name,
        text=lambda screen: write_ranking(screen, ranking, lessons, request.top),
        json=partial(ranking_json, ranking, lessons),
        sections=lambda: [ranking_section(project.root, ranking, lessons)],
        others={"csv": partial(ranking_csv, ranking)},
        warnings=ranking.warnings,
    )


def _index_tables(request: Request, networks: Networks | None) -> Indexed:
    series, notes = read_class_tables(request.paths)
    configuration = find_configuration(Path.cwd())
    train_as = "" if request.train or not networks else None
    networks = networks or configured_networks(configuration)
    indexed = index_packages(
        with_past_defects(series),
        configuration,
        networks=networks,
        train_as=train_as,
        depth=request.depth,
    )
    return replace(indexed, warnings=notes + indexed.warnings)


def _indexed_result(request: Request, title: str, indexed: Indexed) -> Result:
    _save(request, indexed.networks if indexed.is_trained else None)
    return Result(
        title=title,
        text=lambda screen: write_indexed(screen, indexed, request.top),
        json=partial(indexed_json, indexed),
        sections=lambda: [indexed_section(indexed)],
        others={"csv": partial(indexed_csv, indexed)},
        warnings=indexed.warnings,
    )


def _export_metrics(request: Request, project: Project, cache: Cache, choice: ReleaseChoice) -> str:
    looks_back = request.train or request.releases or request.bugs
    releases, notes = past_releases(project, cache, choice) if looks_back else ([], [])
    with request.stages("Measuring classes") as progress:
        measured = measure_series(project, cache, releases, progress)
    for warning in measured.warnings + notes:
        request.say(warning)
    return metrics_csv(project.root.name, measured.series)


def _save(request: Request, model: RankingModel | Networks | None, is_worse: bool = False) -> None:
    if request.save_model and model:
        write_file(request.save_model, model_json(model))
        advice = "Use it with --model, or as risk.model in strew.toml."
        if is_worse:
            advice = "Its backtest is worse than the shipped model's, so keep to that one."
        request.say(f"Saved {request.save_model}. {advice}")
    elif request.save_model:
        request.say(f"Nothing was trained, so {request.save_model} was not written.")
