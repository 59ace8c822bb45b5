"""The three things that `strew risk` does: rank files, run the networks, or export metrics."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from strew_server.cli.console import emit, new_screen, progress_bar, say, write_file
from strew_server.cli.risk_options import refuse_flags
from strew_server.errors import InputError
from strew_server.project.cache import Cache
from strew_server.project.project import Project, open_project, require_java
from strew_server.project.risk.backtest import Lessons, learn_from_releases
from strew_server.project.risk.metric_tables import measure_series
from strew_server.project.risk.package_indices import (
    Indexed,
    configured_networks,
    index_packages,
    index_project,
)
from strew_server.project.risk.ranking import configured_ranking, rank_project
from strew_server.project.risk.releases import ReleaseChoice, past_releases
from strew_server.project.settings import find_configuration
from strew_server.readers.class_tables import read_class_tables
from strew_server.readers.risk_models import model_json, read_model
from strew_server.report.html.page import render_page
from strew_server.report.json_text import json_text
from strew_server.report.risk.networks import indexed_csv, indexed_json, metrics_csv, write_indexed
from strew_server.report.risk.ranking import ranking_csv, ranking_json, write_ranking
from strew_server.risk.metric_series import with_past_defects
from strew_server.risk.networks import Networks
from strew_server.risk.ranking import RankingModel


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """The command's arguments."""

    paths: list[Path]
    top: int
    per_line: bool
    backtest: bool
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
    output: Path | None


def run(request: Request, cache: Cache) -> None:
    model = read_model(request.model) if request.model else None
    first = request.paths[0]
    has_tables = len(request.paths) > 1 or (first.is_file() and first.suffix != ".java")
    method = request.method or (model.method if model else "rnn" if has_tables else "ranking")
    if model and model.method != method:
        raise InputError(f"{request.model} is for --method {model.method}. Give that method.")
    _check_flags(request, method, has_tables)
    networks = model if isinstance(model, Networks) else None
    if has_tables:
        _show_indexed(request, first.stem, _index_tables(request, networks))
        return
    choice = release_choice(request.releases, request.bugs)
    project = open_java(first, cache, request.baseline)
    if request.metrics:
        _export_metrics(request, project, cache, choice)
    elif method == "rnn":
        with progress_bar("Measuring classes") as progress:
            indexed, _ = index_project(
                project,
                cache,
                networks=networks,
                train=request.train,
                choice=choice,
                depth=request.depth,
                progress=progress,
            )
        _show_indexed(request, project.root.name, indexed)
    else:
        own = model if isinstance(model, RankingModel) else configured_ranking(project)
        _rank(request, project, cache, choice, own)


def open_java(path: Path, cache: Cache, baseline: str | None = None) -> Project:
    with progress_bar("Reading Java files") as progress:
        project = open_project(path, cache, baseline=baseline, progress=progress)
    require_java(project, path.absolute())
    if not project.index.counts.source_files:
        raise InputError(f"{path} has tests but no source files. Check source_roots in strew.toml.")
    if count := len(project.problems()):
        say(f"Some files were not read in full ({count:,}). 'strew check' lists them.")
    return project


def release_choice(releases: Sequence[str] | None, bugs: Path | None) -> ReleaseChoice:
    if bugs is None:
        return ReleaseChoice(releases or ())
    from strew_server.readers.bug_ids import read_bug_ids

    return ReleaseChoice(releases or (), read_bug_ids(bugs))


def _check_flags(request: Request, method: str, has_tables: bool) -> None:
    ranking = {"--per-line": request.per_line, "--backtest": request.backtest}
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
) -> None:
    lessons = Lessons([], None, [])
    if request.train or request.backtest:
        with progress_bar("Reading past releases") as progress:
            lessons = learn_from_releases(
                project,
                cache,
                choice,
                model,
                train=request.train,
                by_line=request.per_line,
                progress=progress,
            )
    ranking = rank_project(project, cache, model=lessons.trained or model, by_line=request.per_line)
    ranking = replace(ranking, warnings=ranking.warnings + lessons.warnings)
    _save(request, lessons.trained)
    if request.output_format == "json":
        text = json_text(ranking_json(ranking, lessons.trials))
    elif request.output_format == "csv":
        text = ranking_csv(ranking)
        say_all(ranking.warnings)
    elif request.output_format == "html":
        from strew_server.report.html.risk_sections import ranking_section

        text = render_page(project.root.name, [ranking_section(ranking, lessons.trials)])
    else:
        screen = new_screen(request.output)
        write_ranking(screen, ranking, lessons.trials, request.top)
        text = screen.text()
    emit(text, request.output)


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


def _show_indexed(request: Request, title: str, indexed: Indexed) -> None:
    _save(request, indexed.networks if indexed.is_trained else None)
    if request.output_format == "json":
        text = json_text(indexed_json(indexed))
    elif request.output_format == "csv":
        text = indexed_csv(indexed)
        say_all(indexed.warnings)
    elif request.output_format == "html":
        from strew_server.report.html.risk_sections import indexed_section

        text = render_page(title, [indexed_section(indexed)])
    else:
        screen = new_screen(request.output)
        write_indexed(screen, indexed, request.top)
        text = screen.text()
    emit(text, request.output)


def _export_metrics(
    request: Request, project: Project, cache: Cache, choice: ReleaseChoice
) -> None:
    looks_back = request.train or request.releases or request.bugs
    releases, notes = past_releases(project.root, cache, choice) if looks_back else ([], [])
    with progress_bar("Measuring classes") as progress:
        measured = measure_series(project, cache, releases, progress)
    say_all(notes + measured.warnings)
    emit(metrics_csv(project.root.name, measured.series), request.output)


def _save(request: Request, model: RankingModel | Networks | None) -> None:
    if request.save_model and model:
        write_file(request.save_model, model_json(model))
        say(f"Saved {request.save_model}. Use it with --model, or as risk.model in strew.toml.")
    elif request.save_model:
        say(f"Nothing was trained, so {request.save_model} was not written.")


def say_all(warnings: Sequence[str]) -> None:
    """For a format that has no place for them."""
    for warning in warnings:
        say(warning)
