"""How near growth fits come to the best known optima, and how well the forecasts hold."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from benchmarks import growth_data as data
from benchmarks.harness import Scorecard
from strew_server.growth import History, Options, analyse
from strew_server.growth.inputs.histories import read_bug_history, read_releases
from strew_server.growth.inputs.options import InputOptions
from strew_server.growth.models.catalogue import shortfall
from strew_server.growth.models.fitting import fit_curve
from strew_server.growth.models.holdout import first_part
from strew_server.store.cache import Cache


@dataclass(frozen=True)
class Scores:
    series: int
    pre: float
    """The median |PRE| of the total at the end."""
    coverage: float
    interval_score: float
    """The mean of (width + 40 × the distance outside) / the faults seen in training."""
    best_aic_pre: float

    def __str__(self) -> str:
        return (
            f"{self.series} series, median |PRE| {self.pre:.3f} (best-AIC model "
            f"{self.best_aic_pre:.3f}), coverage {self.coverage:.0%}, "
            f"interval score {self.interval_score:.2f}"
        )


def run(card: Scorecard) -> None:
    gaps = [
        float(row["llf"]) - fit_curve(data.series(row["dataset"]), row["model"]).llf
        for row in data.reference("growth-best-known")
    ]
    card.at_most(f"largest shortfall in LLF, of {len(gaps)} fits", max(gaps), 0.01)
    public = list(map(data.series, data.series_names()))
    scores = score_forecasts(public, 1 / 3)
    card.at_most("last third: median |PRE|", scores.pre, 0.07)
    card.at_least("last third: coverage of the 95% interval", scores.coverage, 0.9)
    card.at_most("last third: interval score", scores.interval_score, 1.15)
    exports = sorted((data.DATA / "trackers").iterdir())
    whole = [read_bug_history(path, InputOptions(types=["all"])).history for path in exports]
    releases = read_releases([data.DATA / "trackers/jira_hadoop.csv"], InputOptions(), Cache())[0]
    by_release = [each["created"] for each in releases.values() if "created" in each]
    for name, histories in (("public", public), ("exports", whole), ("releases", by_release)):
        for held_out in (0.5, 0.4, 1 / 3, 0.25, 0.15):
            card.note(f"{name}, last {held_out:.0%}", score_forecasts(histories, held_out))


def score_forecasts(histories: Iterable[History], held_out: float) -> Scores:
    rows = []
    for history in histories:
        training = first_part(history, held_out)
        if not shortfall(training):
            analysis = analyse(training, Options(horizon=history.end - training.end))
            forecast, actual = analysis.forecast, history.faults - training.faults
            outside = max(0, forecast.low - actual, actual - forecast.high)
            best = analysis.fits[0].curve.mean(np.array([history.end]))[0]
            rows.append(
                (
                    abs(1 - history.faults / (training.faults + forecast.value)),
                    outside == 0,
                    (forecast.high - forecast.low + 40 * outside) / training.faults,
                    abs(1 - history.faults / best),
                )
            )
    pre, inside, score, best_pre = np.array(rows).T
    return Scores(len(rows), np.median(pre), inside.mean(), score.mean(), np.median(best_pre))
