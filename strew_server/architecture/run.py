"""Solves the model that the flags of `strew architecture` ask for."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from strew_server.architecture.analysis import Analysis, analyse_packages
from strew_server.architecture.inputs.architecture_file import (
    apply_what_if,
    architecture_toml,
    read_architecture,
)
from strew_server.architecture.models.markov import solve
from strew_server.architecture.views import formats
from strew_server.architecture.views.chart import architecture_figure
from strew_server.architecture.views.section import architecture_section
from strew_server.errors import InputError, refuse_flags
from strew_server.output.result import Result
from strew_server.risk.inputs.opening import open_java, release_choice
from strew_server.risk.inputs.saved_models import read_model
from strew_server.risk.models.logistic import RankingModel
from strew_server.risk.package_indices import index_project
from strew_server.risk.views.sections import indexed_section
from strew_server.store.cache import Cache
from strew_server.store.extraction import Stages


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """The command's arguments."""

    path: Path
    what_if: list[str] | None
    top: int
    start: list[str] | None
    depth: int | None
    train: bool
    releases: list[str] | None
    bugs: Path | None
    model: Path | None
    stages: Stages


def run_architecture(request: Request, cache: Cache) -> Result:
    analysis = _derive(request, cache) if request.path.is_dir() else _read(request)
    if request.what_if:
        changed = apply_what_if(analysis.architecture, request.what_if)
        analysis = replace(
            analysis, architecture=changed, solution=solve(changed), before=analysis.solution
        )
    indices = [analysis.indexed] if analysis.indexed else []
    return Result(
        title=request.path.resolve().name,
        text=lambda screen: formats.write_architecture(screen, analysis, request.top),
        json=partial(formats.architecture_json, analysis),
        sections=lambda: [architecture_section(analysis), *map(indexed_section, indices)],
        figure=partial(architecture_figure, analysis),
        others={
            "toml": partial(architecture_toml, analysis.architecture),
            "csv": partial(formats.architecture_csv, analysis),
            "dot": partial(formats.architecture_dot, analysis),
        },
        warnings=formats.warnings_of(analysis),
    )


def _derive(request: Request, cache: Cache) -> Analysis:
    networks = read_model(request.model) if request.model else None
    if isinstance(networks, RankingModel):
        raise InputError(
            f"{request.model} is a ranking model. Save one with 'strew risk --method rnn'."
        )
    choice = release_choice(request.releases, request.bugs)
    project = open_java(request.path, cache, request.stages)
    with request.stages("Measuring classes") as progress:
        indexed, classes = index_project(
            project,
            cache,
            networks=networks,
            train=request.train,
            choice=choice,
            depth=request.depth,
            progress=progress,
        )
    return analyse_packages(indexed, classes, request.start or ())


def _read(request: Request) -> Analysis:
    given = read_architecture(request.path)
    flags = {
        "--start": request.start,
        "--depth": request.depth,
        "--train": request.train,
        "--release": request.releases,
        "--bugs": request.bugs,
        "--model": request.model,
    }
    refuse_flags(flags, "is for a project's folder. Leave it out, and edit the file.")
    return Analysis(given, solve(given), [])
