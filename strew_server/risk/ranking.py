"""Ranks a project's source files by their risk of faults, and says why and what to test next."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from strew_server.metrics.assessment import Assessment
from strew_server.project.index import Index
from strew_server.project.project import Project
from strew_server.project.units import Unit, units_by
from strew_server.risk.inputs.releases import day_of, fix_pattern
from strew_server.risk.inputs.saved_models import read_model, shipped_ranking
from strew_server.risk.models.logistic import RankingModel, per_line
from strew_server.risk.models.reasons import reasons_for
from strew_server.risk.models.signals import (
    Past,
    Signals,
    SourceFile,
    code_signals,
    history_signals,
    pasts_of,
)
from strew_server.store.cache import Cache
from strew_server.store.commits import Commit
from strew_server.store.git import GitError, find_commit
from strew_server.store.history import LACKS_CONTENTS, read_history

_HIGH_RISK_SHARE = 0.2
_LEAST_HIGH_RISK_FILES = 3
_LEAST_FILES_TO_COMPARE = 30


@dataclass(frozen=True, slots=True)
class RankedFile:
    rank: int
    """From 1."""
    score: float
    """Its chance of a fault, were the project like those that the model was fitted on."""
    score_per_line: float
    reasons: list[str]
    unit: Unit
    """Its path, its place in the file, its counts and its tests."""
    tests: Assessment
    past: Past | None

    @property
    def path(self) -> str:
        return self.unit.path


@dataclass(frozen=True, slots=True)
class Ranking:
    files: list[RankedFile]
    """The riskiest first."""
    test_next: list[RankedFile]
    """High risk with weak tests, the most pressing first."""
    by_line: bool
    model: RankingModel
    commits: int
    """0 if the code alone was used."""
    history_until: str | None
    warnings: list[str]


def rank_project(
    project: Project, cache: Cache, *, model: RankingModel | None = None, by_line: bool = False
) -> Ranking:
    """By the model in the settings, or else the shipped one. History is that of HEAD."""
    model = model or configured_ranking(project)
    commits, warnings = _usable_history(project, cache)
    files, signals, pasts = measure_signals(project.index, commits)
    if not files:
        return Ranking([], [], by_line, model, 0, None, ["There is no source file to rank."])
    if len(files) < _LEAST_FILES_TO_COMPARE:
        warnings.append("Files are scored against each other, and so few give only a rough order.")
    if not project.index.counts.test_files:
        warnings.append("No test file is in sight. If this is part of a project, give the whole.")
    formula = model.with_history if commits else model.code_only
    contributions, scores = formula.contributions(signals), formula.scores(signals)
    densities = per_line(scores, signals["lines"])
    order = (densities if by_line else scores).tolist()
    units = {unit.path: unit for unit in units_by(project.index, "file")}
    ranked = []
    for rank, row in enumerate(sorted(range(len(files)), key=lambda row: -order[row]), 1):
        file, unit = files[row], units[files[row].path]
        tests, past = unit.assess(project.baseline), pasts.get(file.path)
        pushes = dict(zip(formula.weights, contributions[row].tolist(), strict=True))
        reasons = reasons_for(file, past, pushes, unit.counts, tests.test_color)
        ranked.append(
            RankedFile(rank, float(scores[row]), float(densities[row]), reasons, unit, tests, past)
        )
    until = day_of(commits[0].time) if commits else None
    return Ranking(
        ranked, _test_next(ranked, by_line), by_line, model, len(commits), until, warnings
    )


def configured_ranking(project: Project) -> RankingModel:
    configuration = project.index.configuration
    own = configuration.settings.risk.model
    model = read_model(configuration.folder / own) if own else None
    return model if isinstance(model, RankingModel) else shipped_ranking()


def measure_signals(
    index: Index, commits: Sequence[Commit]
) -> tuple[list[SourceFile], Signals, Mapping[str, Past]]:
    """The source files by path, and their signals. Without commits, those of the code alone."""
    sources = {file.path: file for file in index.files() if file.kind == "source"}
    hierarchy = index.hierarchy()
    files = []
    for path, file in sorted(sources.items()):
        names, scope = hierarchy.facts(path).uses, hierarchy.scope(path)
        resolved = (scope.resolve(name).path for name in names)
        uses = frozenset(each for each in resolved if each and each != path and each in sources)
        files.append(
            SourceFile(path, file.code_lines, file.conditionals, len(names) - len(uses), uses)
        )
    if not commits or not files:
        return files, code_signals(files), {}
    pasts = pasts_of(files, {file.path for file in index.files() if file.kind == "test"}, commits)
    return files, code_signals(files) | history_signals(files, pasts), pasts


def _usable_history(project: Project, cache: Cache) -> tuple[list[Commit], list[str]]:
    alone = "so the ranking uses the code alone, which does about as well as size."
    try:
        if find_commit(project.root, "HEAD") is None:
            return [], [f"There is no git history yet, {alone}"]
        history = read_history(project.root, cache, fix_pattern=fix_pattern(project))
    except GitError as error:
        if "not in a git repository" in str(error):
            return [], [f"There is no git history here, {alone}"]
        return [], [f"The git history cannot be read, {alone} {error}"]
    if history.is_shallow:
        return [], [f"This clone is shallow, {alone} For its history, run 'git fetch --unshallow'."]
    known = project.index.file
    if sum(any(known(each.path) for each in commit.changes) for commit in history.commits) < 2:
        return [], [f"These files have no git history beyond one commit, {alone}"]
    return history.commits, [LACKS_CONTENTS] * history.lacks_contents


def _test_next(ranked: list[RankedFile], by_line: bool) -> list[RankedFile]:
    """By the risk that is left, as if tests of the baseline's strength took it all away."""

    def exposure(file: RankedFile) -> float:
        assertions = file.tests.scores["R4"]
        enough = assertions.limits.mean if assertions.limits else 0
        tested = min(1, (assertions.value or 0) / enough) if enough else 0
        return (file.score_per_line if by_line else file.score) * (1 - tested)

    high = ranked[: max(_LEAST_HIGH_RISK_FILES, math.ceil(_HIGH_RISK_SHARE * len(ranked)))]
    weak = [
        file
        for file in high
        if file.unit.counts.conditionals
        and (file.tests.test_color in ("red", "orange") or not file.unit.counts.test_cases)
    ]
    return sorted(weak, key=lambda file: -exposure(file))
