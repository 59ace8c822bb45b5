"""The shipped baselines, and the default's agreement with its committed measurements."""

import csv
import json
import tomllib

import numpy as np
import pytest

from strew_server.files.baseline import load_baseline, shipped_baselines
from tests.calibration.support import java, validate
from tests.support import ROOT, write_files

BASELINES = ROOT / "baselines"
SAMPLES = sorted((ROOT / "tests" / "samples").glob("baseline-*.json"))


@pytest.mark.parametrize("path", [*shipped_baselines().values(), *SAMPLES], ids=str)
def test_each_fits_the_schema(path):
    validate(json.loads(path.read_text()), "baseline")


def test_the_default_is_the_quartiles_of_every_project_in_its_manifest():
    manifest = tomllib.loads((BASELINES / "open-source.toml").read_text())
    validate(manifest, "manifest")
    rows = list(csv.DictReader((BASELINES / "open-source.csv").read_text().splitlines()))
    commits = [each["revision"][:10] for each in manifest["project"]]
    assert [row["project"].partition("@")[2] for row in rows] == commits
    assert len(rows) >= 30
    baseline = load_baseline("open-source")
    for name, limits in (baseline.limits | baseline.nine_metrics.limits).items():
        shares = [0.25, 0.5] if limits.better == "higher" else [0.5, 0.75]
        expected = np.quantile([float(row[name]) for row in rows], shares)
        assert [limits.lower_limit, limits.mean] == pytest.approx(expected)


def test_by_default_an_untested_class_is_red_and_a_tested_one_green(strew, tmp_path):
    write_files(tmp_path, java("Bare", 0, "a/", branches=20) + java("Tried", 2, "b/", branches=20))
    report = strew("check", tmp_path, "--by", "class", "--format", "json").json
    assert [each["color"] for each in report["classes"]] == ["red", "green"]
    assert report["baseline"] == "open-source"
    assert "borrowed from ncsu-inventory" in report["reliability"]["caveat"]
    assert "constant guess" in report["fault_prone"]["caveat"]
    modules = strew("check", tmp_path, "--by", "module", "--format", "json").json["modules"]
    assert [each["fault_prone"]["flag"] for each in modules] == [True, False]
