"""Measures the libraries with seeded faults again, and refits the shipped test strength.

    python -m benchmarks.rebuild_strength SOURCES...

Each folder holds some of the projects of `baselines/seeded-faults.csv`, under their names.
"""

import csv
import dataclasses
import sys
from contextlib import closing
from pathlib import Path

from msgspec.structs import replace

from benchmarks.corpora import ROOT
from strew_server.calibration.inputs.plan import Sources, make_plan
from strew_server.calibration.models.fitting import calibrate
from strew_server.calibration.models.observations import Method
from strew_server.calibration.models.results import Calibration
from strew_server.calibration.views.files import baseline_text
from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach
from strew_server.store.cache import Cache

TABLE = ROOT / "baselines" / "seeded-faults.csv"
_KEPT = ("project", "version", "set", "faults_seeded", "faults_caught")
_COUNTS = (
    "sloc",
    "tloc",
    "test_cases",
    "assertions",
    "source_classes",
    "test_classes",
    "conditionals",
)
_LINES = ("reached_lines", "unreached_lines", "unknown_lines")


def refit() -> Calibration:
    rows = make_plan(Sources((TABLE,))).rows
    result = calibrate(rows, Method(), name=TABLE.stem, kind="libraries")
    description = f"{len(rows)} public libraries with seeded faults"
    return dataclasses.replace(result, baseline=replace(result.baseline, description=description))


def measure(row: dict[str, str], folders: list[Path], cache: Cache) -> dict[str, object]:
    places = [each / row["project"] for each in folders if (each / row["project"]).is_dir()]
    if not places:
        raise SystemExit(f"None of the folders holds {row['project']}.")
    project = open_project(places[0], cache, baseline="ncsu-inventory", with_shapes=True)
    counts, shares = project.index.counts, measure_reach(project).shares()
    return {
        **{name: row[name] for name in _KEPT},
        **{name: getattr(counts, name) for name in _COUNTS},
        **{name: getattr(shares, name) for name in _LINES},
    }


def main(folders: list[Path]) -> None:
    if folders:
        with closing(Cache.for_user()) as cache:
            known = csv.DictReader(TABLE.read_text().splitlines())
            rows = [measure(row, folders, cache) for row in known]
        with TABLE.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    result = refit()
    TABLE.with_suffix(".json").write_text(baseline_text(result.baseline))
    print(result.verdict.test_strength, result.verdict.discriminant, sep="\n")


if __name__ == "__main__":
    main([Path(each) for each in sys.argv[1:]])
