import json
import math
from statistics import fmean

import numpy as np
import pytest

from benchmarks.rnn_accuracy import PROJECTS, last_release
from strew_server.risk.models.metric_series import (
    MetricTable,
    predecessors,
    sequences_to_last,
    with_past_defects,
)
from strew_server.risk.models.networks import CATEGORIES
from strew_server.risk.models.package_index import (
    ClassVerdict,
    category_weights,
    fold_packages,
    package_indices,
)
from strew_server.risk.models.rnn import Training, Weights, loss_and_gradient, predict, train
from tests.risk.support import TABLES, check_schema
from tests.support import ROOT


def test_equations_1_to_3_by_hand():
    weights = Weights(*map(np.array, ([[0.5]], [[-0.3]], [2.0], [0.1], [-1.0])))
    state = math.tanh(0.5 * 2 - 0.3 * math.tanh(0.5 * 1 + 0.1) + 0.1)
    output = 1 / (1 + math.exp(1 - 2 * state))
    sequences = np.array([[[1.0]], [[2.0]]])
    assert predict(weights, sequences) == pytest.approx([output])
    loss, _ = loss_and_gradient(weights, sequences, np.ones(1), 0.1)
    assert loss == pytest.approx(-math.log(output) + 0.05 * (0.25 + 0.09 + 4))


def test_gradients_match_finite_differences():
    random = np.random.default_rng(1)
    weights = Weights(*(random.normal(size=shape) for shape in ((3, 2), (3, 3), 3, 3, 1)))
    data = (
        random.normal(size=(4, 9, 2)),
        random.integers(2, size=9).astype(float),
        0.07,
    )
    for values, slopes in zip(weights, loss_and_gradient(weights, *data)[1], strict=True):
        for place in np.ndindex(values.shape):
            values[place] += 1e-6
            above = loss_and_gradient(weights, *data)[0]
            values[place] -= 2e-6
            below = loss_and_gradient(weights, *data)[0]
            values[place] += 1e-6
            assert slopes[place] == pytest.approx((above - below) / 2e-6, abs=1e-7)


def test_it_learns_what_only_the_first_step_shows():
    sequences = np.random.default_rng(0).normal(size=(3, 300, 1))
    labels = (sequences[0, :, 0] > 0).astype(float)
    outputs = predict(train(sequences, labels, Training()), sequences)
    assert ((outputs > 0.5) == labels).mean() > 0.9


def test_table_5_gives_the_papers_figure():
    """Seven flags among ten classes and six categories."""
    rows = ["000000"] * 4 + ["100000", "101000", "001000", "010001", "000001", "000000"]
    verdicts = [
        ClassVerdict(
            f"C{n}", None, {}, [c for c, flag in zip(CATEGORIES, row, strict=True) if flag == "1"]
        )
        for n, row in enumerate(rows)
    ]
    packages = {each.name: "browser" for each in verdicts}
    (equal,) = package_indices(verdicts, packages, category_weights({}, CATEGORIES))
    assert f"{equal.index:.2%}" == "88.33%"
    (weighted,) = package_indices(verdicts, packages, category_weights({"size": 5}, CATEGORIES))
    assert weighted.index == pytest.approx(1 - 7 / 100)


def test_the_papers_package_counts(shared):
    from benchmarks.risk_data import promise_labels

    for release, count in ((("jedit", "4.3"), 23), (("ant", "1.7"), 15)):
        assert len(set(fold_packages(list(promise_labels(*release)), 1, "").values())) == count


def test_the_last_releases_of_promise(shared):
    assert fmean(last_release(project).auc for project in PROJECTS) >= 0.72


def test_new_moved_and_renamed_classes():
    earlier = MetricTable(
        "1",
        ["a.Kept", "a.Moved", "a.Old"],
        {"loc": [1, 10, 100]},
        [0, 2, 3],
        ["K", "M", "a/Old.java"],
    )
    names, paths = ["a.New", "b.Moved", "a.Kept", "a.Fresh"], ["a/New.java", "M2", "K", "F"]
    later = MetricTable(
        "2", names, {"loc": [1, 2, 3, 4]}, None, paths, {"a/New.java": "a/Old.java"}
    )
    assert predecessors(earlier, later) == [2, 1, 0, -1]
    assert with_past_defects([earlier, later])[1].columns["ndpv"] == [3, 2, 0, 0]
    steps = sequences_to_last([earlier, later], ["loc"])[:, :, 0]
    assert len(set(steps[:, 3])) == 1
    assert steps[0, 0] == steps[2, 0] > 0 > steps[3, 0]


def rewritten(folder, change):
    for table in TABLES:
        rows = [line.split(",") for line in table.read_text().splitlines()]
        lines = (
            ",".join(change(row, table) if at else change(row, None)) for at, row in enumerate(rows)
        )
        (folder / table.name).write_text("\n".join(lines))
    return [folder / table.name for table in TABLES]


def test_a_saved_model_gives_the_same_verdicts(strew, tmp_path):
    saved = tmp_path / "model.json"
    first = check_schema(
        strew("risk", *TABLES, "--save-model", saved, "--format", "json").json, "risk"
    )
    assert len(check_schema(json.loads(saved.read_text()), "risk-model")["networks"]) == 6
    assert strew("risk", *TABLES, "--model", saved, "--format", "json").json == first
    assert strew("risk", *TABLES, "--format", "json").json == first


def test_the_last_releases_labels_change_no_score(strew, tmp_path):
    hidden = rewritten(tmp_path, lambda row, table: [*row[:-1], ""] if table == TABLES[-1] else row)
    blind, seen = (strew("risk", *paths, "--format", "json").json for paths in (hidden, TABLES))
    assert blind["classes"] == seen["classes"]
    assert blind["auc"] is None
    assert seen["auc"] > 0.5


def test_a_missing_category(strew, tmp_path):
    paths = rewritten(tmp_path, lambda row, _: row[:20] + row[23:])
    report = strew("risk", *paths, "--format", "json").json
    assert report["weights"] == dict.fromkeys(list(CATEGORIES)[1:], 0.2)
    assert "The complexity category is missing" in report["warnings"][0]


def test_fallbacks_give_their_reason(strew, tmp_path):
    assert "Too few releases" in strew("risk", TABLES[0]).out
    clean = rewritten(tmp_path, lambda row, table: [*row[:-1], "0"] if table else row)
    outcome = strew("risk", *clean, "--save-model", tmp_path / "model.json", "--format", "json")
    assert "one class only. The shipped networks are used." in outcome.json["warnings"][0]
    assert "was not written" in outcome.err
    assert not (tmp_path / "model.json").exists()
    assert "The oldest must come first" in strew("risk", *TABLES[::-1], "--format", "csv").err


def test_weights_are_a_setting(strew, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "strew.toml").write_text("[risk]\ncategory_weights = {size = 5}")
    assert strew("risk", *TABLES, "--format", "json").json["weights"]["size"] == 0.5
    (tmp_path / "strew.toml").write_text("[risk]\ncategory_weights = {sise = 5}")
    assert "Did you mean 'size'?" in strew("risk", *TABLES).error


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,loc,bug\nA,1,0\nA,2,1", "row 3, column 'name': 'A' is in this release twice"),
        ("name,loc,bug\nA,-1,0", "row 2, column 'loc': -1 is negative"),
        ("name,loc,bug\nA,1,0\nB,1,", "row 3, column 'bug': it has no value"),
        ("name,colour,bug\nA,1,0", "has no class metrics"),
        ("wmc,loc,bug\n1,1,0", "has no column 'name'"),
    ],
)
def test_bad_tables(strew, tmp_path, text, message):
    (tmp_path / "table.csv").write_text(text)
    assert message in strew("risk", tmp_path / "table.csv").error


def test_the_first_model_format_still_reads(strew, tmp_path):
    sample = ROOT / "tests/samples/risk-rnn-v1.json"
    (tmp_path / "t.csv").write_text("name,loc\np.Small,1\np.Large,99")
    report = strew("risk", tmp_path / "t.csv", "--model", sample, "--format", "json").json
    assert report["classes"][0]["score"] == pytest.approx(1 / (1 + math.exp(-math.tanh(1))))
    assert report["packages"][0]["index"] == 0.5
    (tmp_path / "m.json").write_text(sample.read_text().replace("[[1.0]]", "[[1.0, 2.0]]"))
    assert "do not fit" in strew("risk", tmp_path / "t.csv", "--model", tmp_path / "m.json").error
