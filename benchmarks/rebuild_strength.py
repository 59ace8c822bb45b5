"""Refits the shipped test strength, on the projects with seeded faults that are not set aside.

    python -m benchmarks.rebuild_strength [--measure]

`--measure` first makes `baselines/mutation-runs.csv` again, as is needed when reach changes.
"""

import csv
import dataclasses
import sys
from contextlib import closing
from statistics import fmean

from msgspec.structs import replace

from benchmarks.corpora import ROOT
from benchmarks.headline_data import Truth, measure, truths
from strew_server.calibration.inputs.plan import Sources, make_plan
from strew_server.calibration.models.fitting import calibrate
from strew_server.calibration.models.observations import Method
from strew_server.calibration.models.results import Calibration
from strew_server.calibration.views.files import baseline_text
from strew_server.metrics.strength_inputs import COVERAGE
from strew_server.store.cache import Cache

TABLE = ROOT / "baselines" / "mutation-runs.csv"
_COUNTS = (
    *("sloc", "tloc", "test_cases", "assertions"),
    *("source_classes", "test_classes", "conditionals"),
)
_LINES = ("reached_lines", "unreached_lines", "unknown_lines")


def kinds() -> list[str]:
    """Of each row of the table."""
    return [row["kind"] for row in csv.DictReader(TABLE.read_text().splitlines())]


def refit() -> Calibration:
    rows = make_plan(Sources((TABLE,))).rows
    result = calibrate(rows, Method(), name=TABLE.stem)
    errors = [
        abs(each.held_out - each.actual)
        for each, kind in zip(result.test_strength.estimates, kinds(), strict=True)
        if kind == "application"
    ]
    stored = result.baseline.test_strength
    best, *others = stored.models
    worse = f"For applications, it was {100 * fmean(errors):.0f} points off."
    baseline = replace(
        result.baseline,
        description=f"{len(rows)} public libraries and applications with seeded faults",
        test_strength=replace(
            stored, models=(replace(best, caveat=f"{best.caveat} {worse}"), *others)
        ),
    )
    return dataclasses.replace(result, baseline=baseline)


def _row(truth: Truth, cache: Cache) -> dict[str, object]:
    project, shares = measure(truth, cache)
    return {
        "project": truth.name,
        "kind": truth.kind,
        "faults_seeded": truth.seeded,
        "faults_caught": truth.caught,
        **{name: getattr(project.index.counts, name) for name in _COUNTS},
        **{name: getattr(shares, name) for name in _LINES},
        COVERAGE: round(shares.coverage_estimate, 4),
    }


def main(arguments: list[str]) -> None:
    if "--measure" in arguments:
        with closing(Cache.for_user()) as cache:
            rows = [_row(each, cache) for each in truths(is_set_aside=False) if each.seeded]
        with TABLE.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    result = refit()
    TABLE.with_suffix(".json").write_text(baseline_text(result.baseline))
    print(result.verdict.test_strength, result.verdict.discriminant, sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
