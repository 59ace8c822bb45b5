"""The risk ranking and its backtest as text, JSON and CSV."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from posixpath import basename
from statistics import fmean

from strew_server.output.csv_text import csv_text
from strew_server.output.json_text import SCHEMA_VERSION
from strew_server.output.outline import write_notes
from strew_server.output.terminal import Cell, Screen, Styled, colored
from strew_server.output.wording import advice, percent, plural
from strew_server.risk.backtest import Lessons
from strew_server.risk.models.trials import Trial
from strew_server.risk.next_tests import Gap
from strew_server.risk.ranking import RankedFile, Ranking, high_risk
from strew_server.risk.views.package_flags import package_verdict, packages_json, write_packages

BACKTEST_HEADER = ("Release", "Files", "Fixed later", "AUC", "by size", "Found", "by size")
SCORE_MEANING = (
    "A score compares a file with the others here. It is not the chance that the file has a bug."
)
_CSV_COLUMNS = ("rank", "path", "score", "code_lines", "test_cases", "assertions", "test_color")
_LEAST_DIFFERENCE = 0.005


def ranking_json(ranking: Ranking, lessons: Lessons) -> dict[str, object]:
    history = {"commits": ranking.commits, "until": ranking.history_until}
    return {
        "schema": SCHEMA_VERSION,
        "method": "ranking",
        "trained_on": ranking.model.trained_on,
        "history": history if ranking.commits else None,
        "per_line": ranking.by_line,
        "uses_reach": ranking.uses_reach,
        "files": [_file_json(file, ranking) for file in ranking.files],
        "test_next": [_next_json(file, gap, ranking) for file, gap in ranking.test_next],
        **packages_json(ranking),
        "backtest": [asdict(trial) for trial in lessons.trials],
        "package_backtest": [asdict(trial) for trial in lessons.package_trials],
        "warnings": ranking.warnings,
    }


def ranking_csv(ranking: Ranking) -> str:
    rows = (
        [
            *(file.rank, file.path, _score(file, ranking), file.unit.counts.sloc),
            *(file.unit.counts.test_cases, file.unit.counts.assertions, file.color),
            ", ".join(file.reasons),
        ]
        for file in ranking.files
    )
    return csv_text([*_CSV_COLUMNS, "reasons"], rows)


def write_ranking(screen: Screen, ranking: Ranking, lessons: Lessons, top: int) -> None:
    if trials := lessons.trials:
        screen.heading("Backtest", "each release ranked with nothing later than itself")
        screen.table(backtest_rows(trials), "<>>>>>>", BACKTEST_HEADER)
        screen.paragraph(backtest_verdict(trials))
        screen.paragraph(backtest_key(ranking), "dim")
        if lessons.package_trials:
            screen.paragraph(package_verdict(lessons.package_trials))
    title = "Riskiest files for each line to review" if ranking.by_line else "Riskiest files"
    screen.heading(title, basis(ranking))
    shown = ranking.files[:top]
    width = len(str(len(shown)))
    for file in shown:
        folder, slash, name = file.path.rpartition("/")
        start = f"  {file.rank:>{width}}  {file.score:.2f}  "
        screen.line(start, Styled(folder + slash, "dim"), Styled(name, "bold"))
        lines = [plural(file.unit.counts.sloc, "line")] * ranking.by_line
        screen.paragraph(", ".join(lines + file.reasons), bullet=" " * (len(start) - 2))
    if len(ranking.files) > top:
        screen.paragraph(f"and {len(ranking.files) - top:,} more: see them with --top N.", "dim")
    screen.heading("Test next", gaps_meaning(ranking))
    namesakes = Counter(basename(file.path) for file in ranking.files)
    rows: list[list[Cell]] = [
        [
            file.path if namesakes[basename(file.path)] > 1 else basename(file.path),
            f"#{file.rank}",
            colored(file.color),
            next_step(file, gap, ranking),
        ]
        for file, gap in ranking.test_next[:top]
    ]
    if rows:
        screen.table(rows, "<><<")
    else:
        screen.paragraph(nothing_next(ranking))
    write_packages(screen, ranking, top)
    write_notes(screen, [*ranking.warnings, SCORE_MEANING])


def basis(ranking: Ranking) -> str:
    files = plural(len(ranking.files), "source file")
    if not ranking.commits:
        return f"{files}, by the code alone"
    return f"{files}, {plural(ranking.commits, 'commit')} up to {ranking.history_until}"


def gaps_meaning(ranking: Ranking) -> str:
    if ranking.uses_reach:
        return "risky files with much untested code, by risk times that share"
    return "risky files that few tests name"


def nothing_next(ranking: Ranking) -> str:
    if not ranking.uses_reach:
        return "None of the riskiest files has weak tests."
    unclear = sum(e.color is None and e.unit.has_logic for e in high_risk(ranking.files))
    doubt = f" For {unclear:,} of them, reach cannot tell what the tests run." * (unclear > 0)
    return (
        f"None of the riskiest files has much untested code that is in use.{doubt} "
        "'strew check' lists single methods."
    )


def next_step(file: RankedFile, gap: Gap, ranking: Ranking) -> str:
    if gap.methods:
        first, *others = gap.methods
        rest = f" and {plural(len(others), 'method', 'more')}" if others else ""
        return f"test {first.name}() at line {first.name_line + 1}{rest}"
    if not file.unit.counts.test_cases:
        return "write its first direct test"
    scores = file.unit.assess(ranking.baseline).scores
    steps = (
        advice(scores[name]) for name in ("R4", "R1", "R3") if scores[name].color == file.color
    )
    return next(filter(None, steps), "add tests")


def backtest_rows(trials: Sequence[Trial]) -> list[list[str]]:
    def figures(group: Sequence[Trial]) -> list[str]:
        columns = zip(*((t.auc, t.size_auc, t.found, t.size_found) for t in group), strict=True)
        ours, size, found, size_found = map(fmean, columns)
        return [f"{ours:.3f}", f"{size:.3f}", percent(found), percent(size_found)]

    rows = [[t.release, f"{t.files:,}", f"{t.faulty:,}", *figures([t])] for t in trials]
    return rows + [["mean", "", "", *figures(trials)]] * (len(trials) > 1)


def backtest_verdict(trials: Sequence[Trial]) -> str:
    gain = fmean(trial.auc - trial.size_auc for trial in trials)
    wins = sum(trial.auc > trial.size_auc for trial in trials)
    verdict = "did as well as"
    if abs(gain) >= _LEAST_DIFFERENCE:
        verdict = "beat" if gain > 0 else "did worse than"
    return (
        f"The ranking {verdict} size alone: {gain:+.3f} in mean AUC, and ahead in {wins} of "
        f"{plural(len(trials), 'release')}."
    )


def backtest_key(ranking: Ranking) -> str:
    fifth = "first fifth of the lines (by size: smallest first)" if ranking.by_line else "top fifth"
    return (
        "AUC is the chance that a file that was fixed later ranked above one that was not. "
        f"Found is the share of those files in the {fifth}."
    )


def _score(file: RankedFile, ranking: Ranking) -> float:
    return file.score_per_line if ranking.by_line else file.score


def _next_json(file: RankedFile, gap: Gap, ranking: Ranking) -> dict[str, object]:
    methods = [{"class": e.class_name, "name": e.name, "line": e.line + 1} for e in gap.methods]
    return {"path": file.path, "advice": next_step(file, gap, ranking), "methods": methods}


def _file_json(file: RankedFile, ranking: Ranking) -> dict[str, object]:
    counts = file.unit.counts
    return {
        "rank": file.rank,
        "path": file.path,
        "score": _score(file, ranking),
        "code_lines": counts.sloc,
        "test_cases": counts.test_cases,
        "assertions": counts.assertions,
        "test_color": file.color,
        "reasons": file.reasons,
    }
