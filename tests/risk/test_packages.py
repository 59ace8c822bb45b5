import json

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import balanced_accuracy_score

from strew_server.risk.inputs.saved_models import packages_of, shipped_ranking
from strew_server.risk.models import discriminant
from strew_server.risk.models.discriminant import by_package, fit_packages, try_packages
from strew_server.risk.models.logistic import LabelledRelease, matrix
from strew_server.risk.models.signals import PACKAGE_CODE_SIGNALS, PACKAGE_HISTORY_SIGNALS
from tests.risk.support import check_schema, java
from tests.support import ROOT, commit, git, write_files

SAMPLES = ROOT / "tests/samples"


def report(strew, folder, *flags):
    return check_schema(strew("risk", folder, *flags, "--format", "json").json, "risk")


def flagged(result):
    return [each["name"] for each in result["fault_prone_packages"] if each["flag"]]


def synthetic_release(size, driver):
    random = np.random.default_rng(0)
    names = PACKAGE_CODE_SIGNALS + PACKAGE_HISTORY_SIGNALS
    signals = {name: random.lognormal(size=size).tolist() for name in names}
    order = np.argsort(np.log(signals[driver]) + random.normal(size=size, scale=0.5))
    return LabelledRelease("p", "1", signals, (np.argsort(order) >= size / 2) * 1.0)


def test_the_fit_is_fishers_discriminant(monkeypatch):
    monkeypatch.setattr(discriminant, "_SHRINKAGE", 0)
    release = synthetic_release(200, "lines")
    ours = fit_packages([release]).with_history
    values = matrix(release.signals, list(ours.weights))
    theirs = LinearDiscriminantAnalysis(solver="lsqr").fit(values, release.bugs)
    assert ours.scores(release.signals) == pytest.approx(theirs.predict_proba(values)[:, 1])
    expected = balanced_accuracy_score(release.bugs, theirs.predict(values))
    assert try_packages(ours, release).balanced_accuracy == pytest.approx(expected)


def test_many_labels_outweigh_the_shipped_discriminant_and_few_do_not():
    shipped = packages_of(shipped_ranking())
    many, few = (fit_packages([synthetic_release(n, "quiet_days")], shipped) for n in (2_000, 4))
    assert few.with_history.weights["quiet_days"] < 0 < many.with_history.weights["quiet_days"]


def test_a_package_is_faulty_if_a_file_is_and_unknown_if_all_are():
    signals = {"lines": [1, 2, 4, 8], "quiet_days": [9, 3, 5, 7]}
    bugs = np.array([np.nan, 2, 0, np.nan])
    packages = by_package(LabelledRelease("p", "1", signals, bugs, ["a", "a", "b", "c"]))
    assert packages.signals == {"lines": [3, 4, 8], "quiet_days": [3, 5, 7]}
    assert (packages.known.tolist(), packages.faulty.tolist()) == ([True, True, False], [1, 0])


def test_the_often_fixed_package_is_flagged_among_its_equals(strew, tmp_path):
    files = "".join(java(f"Part{n}", 5, package=f"p{n}") for n in range(8))
    commit(tmp_path, files, "Start", "2020-01-01T12:00Z")
    for edit in (1, 2, 3):
        commit(tmp_path, java("Part5", 5, edit, "p5"), "Fix the sum", f"2022-01-0{edit}T12:00Z")
    result = report(strew, tmp_path)
    assert (len(result["fault_prone_packages"]), flagged(result)) == (8, ["shop.p5"])
    assert result["fault_prone_packages"][0]["reasons"][1:] == [
        "3 commits since 2021-10-04",
        "3 of them fixes",
    ]
    assert result["package_record"]["auc"] > result["package_record"]["size_auc"]
    for form in ("text", "html"):
        shown = " ".join(strew("risk", tmp_path, "--format", form).out.split())
        assert "1 of 8, by size and history" in shown
        assert "of flagged packages had a bug later" in shown


def test_one_package_without_history_has_a_value_and_no_flag(strew, tmp_path):
    write_files(tmp_path, "--- A.java\nclass A {}\n")
    (package,) = report(strew, tmp_path)["fault_prone_packages"]
    assert (package["name"], package["flag"]) == ("(default)", False)
    assert "1 package is too few" in strew("risk", tmp_path).out


def test_training_refits_the_flag_and_saves_its_own_record(strew, shop):
    shipped = report(strew, shop, "--backtest")
    rows = [(e["release"], e["packages"], e["faulty"]) for e in shipped["package_backtest"]]
    assert rows == [(name, 2, 1) for name in ("v1.0", "v2.0", "v3.0")]
    trained = report(strew, shop, "--save-model", shop / "ours.json")
    assert trained["fault_prone_packages"] != shipped["fault_prone_packages"]
    assert trained["package_record"]["tried_on"] == "shop v1.0, v2.0, v3.0"
    assert json.loads((shop / "ours.json").read_text())["version"] == 2
    again = report(strew, shop, "--model", shop / "ours.json")
    assert again["fault_prone_packages"] == trained["fault_prone_packages"]


def test_training_says_when_the_packages_teach_nothing(strew, shop):
    git(shop, "tag", "last")
    commit(shop, java("App", 2, package="app") + java("Hot", 3), "Fix both", "2024-01-01T12:00Z")
    result = report(strew, shop, "--train", "--release", "last")
    assert any("their flag was not trained" in each for each in result["warnings"])
    assert result["fault_prone_packages"] == report(strew, shop)["fault_prone_packages"]


def test_saved_models(strew, shop, tmp_path):
    old, new = (report(strew, shop, "--model", SAMPLES / f"risk-ranking-v{n}.json") for n in (1, 2))
    assert (flagged(old), flagged(new)) == (["shop.core"], ["shop.app"])
    text = (SAMPLES / "risk-ranking-v2.json").read_text()
    (tmp_path / "bad.json").write_text(text.replace("latest_commits", "handlers"))
    assert "must be some of" in strew("risk", shop, "--model", tmp_path / "bad.json").error
