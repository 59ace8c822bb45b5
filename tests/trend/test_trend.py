import csv
import io
from itertools import pairwise

import pytest

from strew_server.store.cache import Cache
from strew_server.trend.chart import trend_figure
from strew_server.trend.measuring import measure_trend
from tests.support import commit, git, write_files
from tests.synthetic_java import SETTINGS, source, suite


@pytest.fixture
def history(tmp_path):
    """Five commits, on the first five days of 2024."""
    steps = [
        SETTINGS,
        source("Cart", 20) + source("Tax", 10) + suite("CartTest", "a"),
        source("Cart", 40) + suite("CartTest", "abc"),
        "--- README.md\nNo Java.\n",
        source("Tax", 110),
    ]
    for day, files in enumerate(steps, 1):
        commit(tmp_path / "shop", files, f"Day {day}", f"2024-01-0{day}T12:00:00Z")
    return tmp_path / "shop"


@pytest.fixture
def trend(strew, validate):
    def run(folder, *arguments):
        report = strew("trend", folder, *arguments, "--format", "json").json
        validate(report, "trend")
        return report

    return run


def days(report):
    return [int(point["subject"][-1]) for point in report["points"]]


def tags(report):
    return [point["tag"] for point in report["points"]]


def test_it_reads_commits_and_not_the_work_tree(trend, history):
    write_files(history, source("Tax", 999))
    report = trend(history)
    assert [point["counts"]["sloc"] for point in report["points"]] == [0, 30, 50, 50, 150]
    assert report["points"][-1]["ratios"]["R1"]["value"] == 3 / 150
    assert report["points"][0]["time"] == "2024-01-01T12:00:00+00:00"
    assert report["summary"].startswith("The tests fell behind the code.")
    grown = [(c["name"], c["after"]["sloc"], c["tests_grew"]) for c in report["grown_classes"]]
    assert grown == [("Tax", 110, False), ("Cart", 40, True)]
    assert trend(history) == trend(history, "--no-cache") == report


def test_each_point_is_what_a_check_of_that_commit_gives(strew, trend, history):
    pom = "--- pom.xml\n<testSourceDirectory>checks</testSourceDirectory>\n"
    commit(history, source("Helper", 30, "checks"))
    commit(history, pom)
    git(history, "mv", "src/main/java/Tax.java", "checks")
    commit(history)
    for point in trend(history, "--since", "HEAD~4")["points"]:
        git(history, "checkout", "-q", point["commit"])
        check = strew("check", history, "--format", "json", "--no-cache").json
        assert (point["counts"], point["ratios"]) == (check["counts"], check["ratios"])


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("--over commits --points 2", [4, 5]),
        ("--over history --points 3", [1, 3, 5]),
        ("--since HEAD~3 --until HEAD~1", [2, 3, 4]),
        ("--over commits --since HEAD~3 --points 3", [3, 4, 5]),
    ],
)
def test_choosing_commits(trend, history, arguments, expected):
    assert days(trend(history, *arguments.split())) == expected


def test_tags_follow_one_line_of_releases(trend, history):
    git(history, "tag", "v1", "HEAD~3")
    git(history, "tag", "v1-rc1", "HEAD~3")
    git(history, "tag", "-a", "-m", "Two", "v2", "HEAD~2")
    git(history, "tag", "not-a-commit", "HEAD:strew.toml")
    for name, start in (("v1.1", "v1"), ("v3", "main~1")):
        git(history, "checkout", "-q", start)
        commit(history, source("Fix", 3), date="2025-01-01T00:00:00Z")
        git(history, "tag", name)
    git(history, "checkout", "-q", "main")
    assert tags(trend(history)) == ["v1", "v2", "v3", None]
    assert tags(trend(history, "--points", "2")) == ["v3", None]
    assert tags(trend(history, "--over", "tags", "--until", "v2")) == ["v1", "v2"]


def test_a_subfolder_skips_the_commits_of_others(trend, history):
    report = trend(history / "src")
    assert days(report) == [2, 3, 5]
    assert [point["counts"]["sloc"] for point in report["points"]] == [30, 50, 150]


def test_a_moved_class_has_not_grown(trend, history):
    (history / "src/main/java/Tax.java").unlink()
    commit(history, source("Tax", 110, "src/main/java/p").replace("class ", "package p; class "))
    assert trend(history, "--since", "HEAD~1")["grown_classes"] == []


def test_a_renamed_class_has_grown_only_by_what_it_gained(trend, history):
    old, new = (history / f"src/main/java/{name}.java" for name in ("Tax", "Levy"))
    new.write_text(old.read_text().replace("class Tax", "class Levy"))
    old.unlink()
    commit(history)
    assert trend(history, "--since", "HEAD~1")["grown_classes"] == []
    commit(history, source("Levy", 400))
    (grown,) = trend(history, "--since", "HEAD~2")["grown_classes"]
    assert (grown["name"], grown["before"]["sloc"], grown["after"]["sloc"]) == ("Levy", 110, 400)


def test_the_table_the_csv_and_the_chart(strew, history, tmp_path):
    commit(history, message="=SUM(1;2)", date="2024-01-06T12:00:00Z")
    text = strew("trend", history, "--chart", tmp_path / "trend.png").out
    assert "2024-01-05 150 3 0.0200 ▲" in " ".join(text.split())
    assert "+100 · no test case names it Tax" in " ".join(text.split())
    assert (tmp_path / "trend.png").read_bytes().startswith(b"\x89PNG")
    last = list(csv.DictReader(io.StringIO(strew("trend", history, "--format", "csv").out)))[-1]
    assert (last["subject"], last["sloc"], last["R1"]) == ("'=SUM(1;2)", "150", "0.02")


def test_strength_leads_and_no_unusable_reliability_is_shown(strew, trend, history):
    assert "has no model of test strength" in strew("trend", history).out
    (history / "strew.toml").unlink()
    report = trend(history)
    first, last = (report["points"][at]["test_strength"]["estimate"] for at in (1, -1))
    assert report["points"][0]["test_strength"] is None
    assert f"The ratio score is {100 * last:.0f}," in report["strength_summary"]
    assert f"from {100 * first:.0f} at" in report["strength_summary"]
    assert strew("trend", history).out.splitlines()[1].startswith("  The ratio score is ")
    assert "The ratio score is " in strew("trend", history, "--format", "html").out
    rows = csv.DictReader(io.StringIO(strew("trend", history, "--format", "csv").out))
    shown = [bool(row["reliability"]) for row in rows]
    assert shown == [point["reliability"]["usable"] for point in report["points"]]
    assert not all(shown)


@pytest.mark.parametrize("name", ["shop-parent-{}.10.0.RELEASE", "{}-WIDE-WINDOW-MODE-EDITION"])
def test_the_charts_labels_do_not_overlap(history, name):
    for version in range(9):
        commit(history, source("Cart", 50 + version))
        git(history, "tag", name.format(version))
    figure = trend_figure(measure_trend(history, Cache()))
    figure.draw_without_rendering()
    for axes in figure.axes:
        boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert len(boxes) >= 2
        assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_what_it_cannot_draw(strew, history, tmp_path):
    assert ".png or .svg" in strew("trend", history, "--chart", tmp_path / "a.gif").error
    assert "No tag" in strew("trend", history, "--over", "tags").error
    assert "comes after" in strew("trend", history, "--since", "HEAD", "--until", "HEAD~1").error
    assert "No Java" in strew("trend", history, "--until", "HEAD~4").error
    git(tmp_path, "init", "-q", "empty")
    assert "no commits yet" in strew("trend", tmp_path / "empty").error
    git(tmp_path, "clone", "-q", "--depth=1", history.as_uri(), "shallow")
    assert "--unshallow" in strew("trend", tmp_path / "shallow").out
