"""The shipped baselines, and the default's agreement with its committed measurements."""

import csv
import json
import tomllib

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.special import expit

from strew_server.files.baseline import load_baseline, shipped_baselines
from strew_server.metrics.assessment import assess
from strew_server.metrics.counts import Counts
from tests.calibration.support import java, validate
from tests.support import ROOT, write_files

BASELINES = ROOT / "baselines"
SAMPLES = sorted((ROOT / "tests" / "samples").glob("baseline-*.json"))


@pytest.mark.parametrize("path", [*shipped_baselines().values(), *SAMPLES], ids=str)
def test_each_fits_the_schema(path):
    validate(json.loads(path.read_text()), "baseline")


@pytest.mark.parametrize("shipped", ["open-source", "applications"])
def test_the_limits_are_the_quartiles_of_every_project_in_the_manifest(shipped):
    manifest = tomllib.loads((BASELINES / f"{shipped}.toml").read_text())
    validate(manifest, "manifest")
    rows = list(csv.DictReader((BASELINES / f"{shipped}.csv").read_text().splitlines()))
    commits = [each["revision"][:10] for each in manifest["project"]]
    assert [row["project"].partition("@")[2] for row in rows] == commits
    assert len(rows) >= 40
    baseline = load_baseline(shipped)
    nine = baseline.nine_metrics.limits if shipped == "open-source" else {}
    for name, limits in (baseline.limits | nine).items():
        shares = [0.25, 0.5] if limits.better == "higher" else [0.5, 0.75]
        expected = np.quantile([float(row[name]) for row in rows], shares)
        assert [limits.lower_limit, limits.mean] == pytest.approx(expected)


def test_the_default_reliability_is_the_least_squares_fit_of_its_table():
    rows = list(csv.DictReader((BASELINES / "conformance.csv").read_text().splitlines()))
    names = "sloc", "tloc", "test_cases", "assertions", "cases", "failures"
    table = np.array([[int(row[name]) for name in names] for row in rows])
    sloc, tloc, tests, assertions, cases, failures = table.T
    x = np.log((tests / sloc + 0.005) * (tloc / sloc + 0.1) * (assertions / sloc + 0.01)) / 3
    fit = sm.OLS(np.log((cases - failures + 0.5) / (failures + 0.5)), sm.add_constant(x)).fit()
    expected = fit.get_prediction().summary_frame()
    default = load_baseline("open-source")
    ours = [assess(Counts(*map(int, row[:4])), default).reliability for row in table]
    assert [each.estimate for each in ours] == pytest.approx(expit(expected["mean"]).tolist())
    lows = expit(expected["obs_ci_lower"]).tolist()
    assert [each.prediction[0] for each in ours] == pytest.approx(lows)


def test_by_default_an_untested_class_is_red_and_a_tested_one_green(strew, tmp_path):
    write_files(tmp_path, java("Bare", 0, "a/", branches=20) + java("Tried", 2, "b/", branches=20))
    report = strew("check", tmp_path, "--by", "class", "--format", "json").json
    assert [each["color"] for each in report["classes"]] == ["red", "green"]
    assert report["baseline"] == "open-source"
    assert "strew calibrate" in report["reliability"]["caveat"]
    assert "constant guess" in report["fault_prone"]["caveat"]
    modules = strew("check", tmp_path, "--by", "module", "--format", "json").json["modules"]
    assert [each["fault_prone"]["flag"] for each in modules] == [True, False]
