"""The open-source baseline: that it rebuilds, and how it treats projects that it has not seen."""

from contextlib import closing
from pathlib import Path

from benchmarks.corpora import CLONES, ROOT
from benchmarks.harness import Scorecard
from strew_server.calibration.inputs.observing import Observed, observe
from strew_server.calibration.inputs.plan import Sources
from strew_server.calibration.models.fitting import calibrate
from strew_server.calibration.models.observations import Method
from strew_server.files.baseline import load_baseline
from strew_server.metrics.colors import color_of
from strew_server.store.cache import Cache


def run(card: Scorecard) -> None:
    shipped = load_baseline("open-source")
    own = _observe(ROOT / "baselines" / "open-source.toml")
    result = calibrate(own.rows, Method())
    drift = max(
        abs(fit.limits.mean / shipped.limits[n].mean - 1) for n, fit in result.limits.items()
    )
    card.at_most("the shipped limits' drift from a rebuild", drift, 0.01)
    unseen = _observe(Path(__file__).with_name("unseen_projects.toml")).rows
    shares = []
    for name, limits in shipped.limits.items():
        red = sum(color_of(row.values[name], limits) == "red" for row in unseen)
        left_out = result.limits[name].held_out_red["leave-one-out"]
        card.note(f"{name} red", f"{left_out:.0%} left out in turn, {red} of {len(unseen)} unseen")
        shares.append(red / len(unseen))
    card.at_least("mean share of unseen projects red on a ratio", sum(shares) / len(shares), 0.15)
    card.at_most("mean share of unseen projects red on a ratio", sum(shares) / len(shares), 0.35)


def _observe(manifest: Path) -> Observed:
    with closing(Cache.for_user()) as cache:
        observed = observe(Sources((manifest,), clones=CLONES), cache)
    if observed.problems:
        raise SystemExit(f"This benchmark needs all of {manifest}. {observed.problems[0][1]}")
    return observed
