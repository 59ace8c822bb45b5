import json

import numpy as np
import pytest
from msgspec.structs import replace
from sklearn.metrics import roc_auc_score

from strew_server.project.project import open_project
from strew_server.risk import backtest
from strew_server.risk.inputs.saved_models import SHIPPED, read_model, shipped_ranking
from strew_server.risk.inputs.sources import measure_signals
from strew_server.risk.models.accuracy import auc, found_within
from strew_server.risk.models.logistic import LabelledRelease, fit_ranking
from strew_server.risk.models.signals import CODE_SIGNALS, HISTORY_SIGNALS
from strew_server.store.cache import Cache
from tests.risk.support import SOURCE, TABLES, check_schema, java
from tests.support import EXAMPLE, ROOT, commit, git, write_files


def report(strew, folder, *flags):
    return check_schema(strew("risk", folder, *flags, "--format", "json").json, "risk")


def names(files):
    return [each["path"].rpartition("/")[2].removesuffix(".java") for each in files]


def test_history_lifts_a_file_above_a_larger_one(strew, shop):
    ranking = report(strew, shop)
    assert names(ranking["files"])[0] == names(ranking["test_next"])[0] == "Hot"
    assert ranking["files"][0]["reasons"][-3:] == [
        "2 commits since 2023-01-30",
        "1 of them a fix",
        "no test reaches it",
    ]
    assert ranking["history"] == {"commits": 13, "until": "2023-05-01"}
    assert report(strew, shop, "--no-cache") == ranking


def test_recent_commits_are_counted_back_from_the_last_change_of_java(strew, shop):
    commit(shop, "--- README.md\nArchived.\n", "Archive", "2026-01-01T12:00Z")
    assert "2 commits since 2023-01-30" in report(strew, shop)["files"][0]["reasons"]


def test_a_late_commit_is_not_said_to_lie_in_an_earlier_quarter(strew, shop):
    commit(shop, java("Big", 16, 1), "Fix the sum", "2026-01-01T12:00Z")
    big = next(each for each in report(strew, shop)["files"] if "Big" in each["path"])
    assert "1 fix since 2023-01-30" in big["reasons"]


def test_a_getter_is_not_worth_testing_next(strew, shop):
    getter = 'class Hot { String name; String name() { return name == null ? "" : name; } }'
    write_files(shop, f"--- {SOURCE}/core/Hot.java\npackage shop.core; public {getter}\n")
    ranking = report(strew, shop)
    assert "Hot" in names(ranking["files"][:3])
    assert "Hot" not in names(ranking["test_next"])


@pytest.mark.parametrize("is_worse", [True, False])
def test_a_saved_model_is_advised_unless_it_did_worse(strew, shop, tmp_path, monkeypatch, is_worse):
    def backwards(_releases, _name, model):
        weights = {name: -weight for name, weight in model.with_history.weights.items()}
        return replace(model, with_history=replace(model.with_history, weights=weights))

    if is_worse:
        monkeypatch.setattr(backtest, "fit_ranking", backwards)
    result = strew("risk", shop, "--save-model", tmp_path / "own.json", "--format=json")
    assert ("Use it with --model" in result.err) != is_worse
    assert ("worse than the shipped" in result.err) == is_worse
    assert ("did worse in the backtest" in " ".join(result.json["warnings"])) == is_worse


def test_a_well_tested_file_is_not_next(strew, shop):
    case = "@org.junit.Test public void t%d() {\nassert new Hot().run(1) > 0;\nassert true;\n}\n"
    cases = "".join(case % n for n in range(9))
    write_files(
        shop, f"--- src/test/java/HotTest.java\npackage shop.core; class HotTest {{\n{cases}}}"
    )
    ranking = report(strew, shop)
    assert names(ranking["files"])[0] == "Hot"
    assert "Hot" not in names(ranking["test_next"])


def test_a_file_that_tests_run_through_another_is_not_next(strew, shop):
    write_files(
        shop,
        f"""
        --- {SOURCE}/core/Door.java
        package shop.core;
        public class Door {{ int open() {{ return new Hot().run(1); }} }}
        --- src/test/java/DoorTest.java
        package shop.core;
        class DoorTest {{ @org.junit.Test public void opens() {{ assert new Door().open() > 0; }} }}
        """,
    )
    ranking, by_name = report(strew, shop), report(strew, shop, "--no-reach")
    assert (ranking["files"][0]["reasons"][-1], ranking["files"][0]["test_color"]) == (
        "tests reach it",
        "green",
    )
    assert "Hot" not in names(ranking["test_next"])
    big = next(each for each in ranking["test_next"] if each["path"].endswith("Big.java"))
    assert big["advice"] == "test run() at line 4"
    assert big["methods"] == [{"class": "shop.core.Big", "name": "run", "line": 4}]
    assert names(by_name["test_next"])[0] == "Hot"
    assert [e["score"] for e in by_name["files"]] == [e["score"] for e in ranking["files"]]


def test_descriptors_are_not_ranked(strew, shop):
    before = report(strew, shop)
    write_files(
        shop,
        f"--- {SOURCE}/package-info.java\npackage shop;\n"
        "--- src/main/java/module-info.java\nmodule shop {}\n",
    )
    assert report(strew, shop) == before


def test_keywords_count_only_in_code(tmp_path):
    write_files(
        tmp_path,
        """
        --- samples/src/A.java
        class A {
          private String text = "private catch (";  // private
          private void run() { try { run(); } catch (Error e) { /* finally { */ } finally { } }
        }
        --- src/com/example/B.java
        package com.example; class B { int is_private = 0; }
        """,
    )
    signals = measure_signals(open_project(tmp_path, Cache()).index, [])[1]
    assert (signals["handlers"], signals["private_members"]) == ([2, 0], [2, 0])
    assert signals["is_example"] == [1, 0]


def test_a_model_of_version_1_gives_the_scores_that_it_gave():
    """The expected values are those of the release that wrote it."""
    model = read_model(ROOT / "tests/samples/risk-ranking-v1-shipped.json")
    names = model.with_history.weights
    signals = {name: [(row * 7 + at * 3) % 11 for row in range(4)] for at, name in enumerate(names)}
    assert model.with_history.scores(signals) == pytest.approx(
        [0.042544882, 0.049129406, 0.112834245, 0.053919109]
    )


def test_per_line_divides_by_the_effort(strew, shop):
    plain = {each["path"]: each["score"] for each in report(strew, shop)["files"]}
    files = report(strew, shop, "--per-line")["files"]
    expected = [plain[each["path"]] / (each["code_lines"] + 20) for each in files]
    assert [each["score"] for each in files] == pytest.approx(sorted(expected, reverse=True))


def test_without_history_it_says_so(strew, shop, tmp_path):
    git(tmp_path, "clone", "-q", "--depth", "2", shop.as_uri(), "shallow")
    plain = write_files(tmp_path / "plain", java("Big", 16) + java("Small", 1))
    for folder, reason in ((tmp_path / "shallow", "is shallow"), (plain, "no git history")):
        ranking = report(strew, folder, "--backtest")
        assert ranking["history"] is None
        assert reason in ranking["warnings"][0]
        assert "too few releases" in ranking["warnings"][-1]
        assert names(ranking["files"])[0] in ("Big", "App")
    git(plain, "init", "-q")
    assert "no git history yet" in strew("risk", plain).out


def test_backtest(strew, shop):
    trials = report(strew, shop, "--backtest")["backtest"]
    rows = [(t["release"], t["files"], t["faulty"], t["auc"], t["size_auc"]) for t in trials]
    assert rows == [(name, 9, 1, 1, 7 / 8) for name in ("v1.0", "v2.0", "v3.0")]
    assert "beat size alone: +0.125" in strew("risk", shop, "--backtest").out
    assert "beat size alone" in strew("risk", shop, "--backtest", "--format", "html").out


def test_a_backtest_sees_nothing_later_than_the_release(strew, shop):
    before = report(strew, shop, "--backtest", "--release", "v1.0")["backtest"]
    for edit in range(1, 6):
        commit(shop, java("Part2", 60, edit), "Extend", f"2023-06-0{edit}T12:00Z")
    assert report(strew, shop, "--backtest", "--release", "v1.0")["backtest"] == before


def test_dates_stand_in_for_tags(strew, shop):
    git(shop, "tag", "-d", "v1.0", "v2.0", "v3.0")
    ranking = report(strew, shop, "--backtest")
    assert ranking["backtest"][-1]["release"] == "2022-05-01"
    assert any("too few release tags" in each for each in ranking["warnings"])


def test_a_tracker_decides_what_is_a_fix(strew, shop, tmp_path):
    (tmp_path / "bugs.csv").write_text("Key,Type\nSHOP-11,Bug\nSHOP-1,Task\n")
    ranking = report(strew, shop, "--backtest", "--bugs", tmp_path / "bugs.csv")
    assert [(each["release"], each["size_auc"]) for each in ranking["backtest"]] == [("v1.0", 0)]
    assert sum("one class only" in each for each in ranking["warnings"]) == 2


def test_an_export_without_types_is_noted(strew, shop, tmp_path):
    (tmp_path / "all.csv").write_text("Key,Created\nSHOP-11,2021-01-01\n")
    ranking = report(strew, shop, "--backtest", "--bugs", tmp_path / "all.csv")
    assert any("does not say which issues are bugs" in each for each in ranking["warnings"])


def test_training_saves_a_model_that_the_settings_can_name(strew, shop):
    trained = report(strew, shop, "--save-model", shop / "ours.json")
    check_schema(json.loads((shop / "ours.json").read_text()), "risk-model")
    assert trained["trained_on"] == "shop v1.0, v2.0, v3.0"
    (shop / "strew.toml").write_text('[risk]\nmodel = "ours.json"')
    assert report(strew, shop)["files"] == trained["files"]


def test_stored_models(strew, shop):
    for path in [*SHIPPED.glob("*.json"), *(ROOT / "tests/samples").glob("risk-*.json")]:
        check_schema(json.loads(path.read_text()), "risk-model")
    sample = ROOT / "tests/samples/risk-ranking-v1.json"
    assert names(report(strew, shop, "--model", sample)["files"])[-1] == "Big"
    assert (
        "is for --method ranking" in strew("risk", shop, "--model", sample, "--method", "rnn").error
    )


def test_many_labels_outweigh_the_shipped_weights():
    random = np.random.default_rng(0)
    signals = {
        name: random.lognormal(size=4000).tolist() for name in CODE_SIGNALS + HISTORY_SIGNALS
    }
    bugs = (np.array(signals["quiet_days"]) > 2).astype(float)
    model = fit_ranking([LabelledRelease("p", "1", signals, bugs)], "", shipped_ranking())
    assert shipped_ranking().with_history.weights["quiet_days"] < 0
    assert auc(model.with_history.scores(signals), bugs) > 0.99


def test_accuracy_with_ties():
    random = np.random.default_rng(0)
    scores, faulty = random.integers(5, size=(2, 200)).astype(float)
    assert auc(scores, (faulty > 2) * 1.0) == pytest.approx(roc_auc_score(faulty > 2, scores))
    assert found_within(np.zeros(200), faulty, np.ones(200), 0.2) == pytest.approx(0.2)


def test_networks_train_on_tags_and_on_their_own_export(strew, shop, tmp_path):
    direct = report(strew, shop, "--method", "rnn", "--train")
    assert direct["releases"] == ["v1.0", "v2.0", "v3.0", "now"]
    assert direct["classes"][0]["path"] == f"{SOURCE}/core/Hot.java"
    strew("risk", shop, "--metrics", "--train", "-o", tmp_path / "metrics.csv")
    assert report(strew, tmp_path / "metrics.csv")["classes"] == direct["classes"]


def test_source_to_indices_to_a_system_figure(strew, shop, tmp_path):
    index = {
        each["name"]: each["index"] for each in report(strew, shop, "--method", "rnn")["packages"]
    }
    core = strew("architecture", shop, "--start", "shop.core", "--format", "json").json
    assert core["reliability"] == pytest.approx(index["shop.core"])
    from_app = ("architecture", shop, "--start", "shop.app")
    derived = check_schema(strew(*from_app, "--format", "json").json, "architecture")
    # App's one reference leads to core, and weighs as much as its ending.
    assert derived["reliability"] == pytest.approx(index["shop.app"] * (1 + index["shop.core"]) / 2)
    strew(*from_app, "--format", "toml", "-o", tmp_path / "model.toml")
    again = strew("architecture", tmp_path / "model.toml", "--format", "json").json
    assert again["reliability"] == pytest.approx(derived["reliability"])
    assert "Reliability index by package" in strew("architecture", shop, "--format", "html").out


def test_flags_that_would_do_nothing_are_refused(strew, shop):
    assert "needs a project's folder" in strew("risk", *TABLES, "--backtest").error
    assert "Add --backtest or --train" in strew("risk", shop, "--release", "v1.0").error
    assert "Unknown revision 'v9'" in strew("risk", shop, "--backtest", "--release", "v9").error


def test_no_more_than_half_of_the_files_are_larger_than_most(strew):
    files = strew("risk", EXAMPLE, "--format=json").json["files"]
    larger = [each["path"] for each in files if "larger than most" in each["reasons"]]
    assert [path.rpartition("/")[2] for path in larger] == ["Loans.java", "Catalogue.java"]
