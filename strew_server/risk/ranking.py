"""Ranks a project's source files by their risk of faults, and says why and what to test next."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from strew_server.metrics.baseline import Baseline
from strew_server.metrics.colors import Color
from strew_server.program.reach.answer import Reach
from strew_server.project.project import Project
from strew_server.project.reading_notes import reading_notes
from strew_server.project.units import Unit, units_by
from strew_server.risk.inputs.history_lack import history_lack, lack_from
from strew_server.risk.inputs.releases import day_of, fix_pattern
from strew_server.risk.inputs.saved_models import packages_of, read_model, shipped_ranking
from strew_server.risk.inputs.sources import measure_signals
from strew_server.risk.models.logistic import RankingModel, Record, per_line
from strew_server.risk.models.reasons import reasons_for
from strew_server.risk.next_tests import Gap, gap_in
from strew_server.risk.packages import PackageRisk, flag_packages, record_sentence
from strew_server.store.cache import Cache
from strew_server.store.commits import Commit
from strew_server.store.git import GitError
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
    color: Color | None
    """That of its tests, as `strew check` has it."""

    @property
    def path(self) -> str:
        return self.unit.path


@dataclass(frozen=True, slots=True)
class Ranking:
    files: list[RankedFile]
    """The riskiest first."""
    test_next: list[tuple[RankedFile, Gap]]
    """High risk with weak tests, the most pressing first."""
    by_line: bool
    baseline: Baseline
    model: RankingModel
    commits: int
    """0 if the code alone was used."""
    history_until: str | None
    warnings: list[str]
    fault_prone_packages: Sequence[PackageRisk] = ()
    """Every package with source, flagged or not, the most probable first."""
    package_record: str = ""
    """One sentence on how far to trust the flags."""
    package_figures: Record | None = None
    uses_reach: bool = False


def rank_project(
    project: Project,
    cache: Cache,
    *,
    model: RankingModel | None = None,
    by_line: bool = False,
    reach: Reach | None = None,
) -> Ranking:
    """By the model in the settings, or else the shipped one. History is that of HEAD.

    `reach` changes no score. Without it, a file has only the tests that name it.
    """
    model, baseline = model or configured_ranking(project), project.baseline
    commits, of_history = _usable_history(project, cache)
    warnings = reading_notes(project)
    files, signals, pasts = measure_signals(project.index, commits)
    if not files:
        warnings.append("There is no source file to rank.")
        return Ranking([], [], by_line, baseline, model, 0, None, warnings)
    warnings += of_history
    if len(files) < _LEAST_FILES_TO_COMPARE:
        warnings.append("Files are scored against each other, and so few give only a rough order.")
    if not project.index.counts.test_files:
        warnings.append("No test file is in sight. If this is part of a project, give the whole.")
    if reach and reach.note:
        warnings.append(reach.note)
    formula = model.with_history if commits else model.code_only
    contributions, scores = formula.contributions(signals), formula.scores(signals)
    densities = per_line(scores, signals["lines"])
    order = (densities if by_line else scores).tolist()
    units = {unit.path: unit for unit in units_by(project.index, "file", reach)}
    median_lines = median(file.lines for file in files)
    ranked = []
    for rank, row in enumerate(sorted(range(len(files)), key=lambda row: -order[row]), 1):
        file, unit = files[row], units[files[row].path]
        color, past = unit.color(baseline), pasts.get(file.path)
        pushes = dict(zip(formula.weights, contributions[row].tolist(), strict=True))
        reasons = reasons_for(file, past, pushes, unit.counts, unit.shares, median_lines)
        ranked.append(
            RankedFile(rank, float(scores[row]), float(densities[row]), reasons, unit, color)
        )
    until = day_of(commits[0].time) if commits else None
    discriminant = packages_of(model).with_history if commits else packages_of(model).code_only
    packages = flag_packages(files, signals, pasts, {e.path: e.rank for e in ranked}, discriminant)
    return Ranking(
        ranked,
        _test_next(ranked, by_line, baseline, reach),
        by_line,
        baseline,
        model,
        len(commits),
        until,
        warnings,
        fault_prone_packages=packages,
        package_record=record_sentence(discriminant, len(packages)),
        package_figures=discriminant.record,
        uses_reach=reach is not None,
    )


def high_risk(ranked: list[RankedFile]) -> list[RankedFile]:
    return ranked[: max(_LEAST_HIGH_RISK_FILES, math.ceil(_HIGH_RISK_SHARE * len(ranked)))]


def configured_ranking(project: Project) -> RankingModel:
    configuration = project.index.configuration
    own = configuration.settings.risk.model
    model = read_model(configuration.folder / own) if own else None
    return model if isinstance(model, RankingModel) else shipped_ranking()


def _usable_history(project: Project, cache: Cache) -> tuple[list[Commit], list[str]]:
    alone = "the ranking uses the code alone, which does about as well as size"
    if lack := history_lack(project.root):
        return [], [lack.so(alone)]
    try:
        history = read_history(project.root, cache, fix_pattern=fix_pattern(project))
    except GitError as error:
        return [], [lack_from(error).so(alone)]
    known = project.index.file
    if sum(any(known(each.path) for each in commit.changes) for commit in history.commits) < 2:
        return [], [f"These files have no git history beyond one commit, so {alone}."]
    return history.commits, [LACKS_CONTENTS] * history.lacks_contents


def _test_next(
    ranked: list[RankedFile], by_line: bool, baseline: Baseline, reach: Reach | None
) -> list[tuple[RankedFile, Gap]]:
    """By the risk that no test guards."""
    weak = [
        (file, gap) for file in high_risk(ranked) if (gap := gap_in(file.unit, baseline, reach))
    ]
    return sorted(
        weak, key=lambda e: -(e[0].score_per_line if by_line else e[0].score) * e[1].share
    )
