"""What a release manager reads on the first screen. All histories here are synthetic."""

import math
from datetime import date, timedelta
from itertools import pairwise

import pytest

from strew_server.growth import History, analyse
from tests.growth.conftest import FALLING, START


@pytest.fixture
def said(strew):
    def run(*arguments):
        return " ".join(strew("growth", *arguments, "--format", "markdown").out.split())

    return run


def only_open(*numbers):
    """Bug 0 is minor, 1 is a blocker and 2 is major."""
    return lambda number: 999 if number in numbers else 1


@pytest.mark.parametrize(
    ("still_open", "target", "is_met"),
    [
        ((0, 2), "open:blocker=0", True),
        ((0, 2), "open:critical=0", True),
        ((0, 2), "open:Major=0", False),
        ((0, 1), "open:major=0", False),
        ((0, 1), "open:critical=0", False),
        ((0, 1, 2), "open:major=2", True),
    ],
)
def test_a_target_counts_a_severity_and_the_worse_ones(growth, export, still_open, target, is_met):
    path = export(FALLING, only_open(*still_open))
    report = growth(path, "--target", target, "--fail-on", "any")
    assert report["targets"][0]["met"] == report["gate"]["passed"] == is_met


def test_a_severity_that_cannot_be_placed_never_passes(strew, export):
    path = export(FALLING, only_open(1))
    assert "Did you mean" in strew("growth", path, "--target", "open:blokker=0").error
    path.write_text(path.read_text().replace("Blocker", "Drop everything"))
    assert "no severity 'critical'" in strew("growth", path, "--target", "open:critical=0").error


def test_numbered_priorities_rank_by_their_word(growth, export):
    path = export(FALLING, only_open(1))
    path.write_text(path.read_text().replace("Blocker", "P1-Highest"))
    assert not growth(path, "--target", "open:high=0")["targets"][0]["met"]


def test_a_target_says_what_it_could_not_count(said, export):
    path = export(FALLING, only_open(1))
    path.write_text(path.read_text().replace("Blocker", ""))
    text = said(path, "--target", "open:blocker=0")
    assert "met | no issue in the export is rated so high; without 1 open bug" in text


def test_an_export_of_closed_bugs_does_not_show_that_none_is_open(said, export):
    assert "not met | the export may lack the open" in said(export(FALLING), "--target", "open=0")
    assert "they are not counted" in said(export(FALLING), "--fail-on", "any")


def test_the_gate_comes_first_and_each_target_says_whether_it_is_met(said, export):
    flags = ("--target", "open=0", "--target", "intensity=5", "--target", "intensity=0.1")
    text = said(export(FALLING, only_open(0)), *flags, "--fail-on", "any", "--type", "bug")
    assert "(type bug)" in text
    assert "| :-- | Release gate | failed | 2 targets not met |" in text.replace("| |", "|")
    assert "in 14.1 weeks to 2024-04-08" in text
    assert "At most 5 per week | met |" in text
    assert "At most 0.1 per week | not met | expected" in text
    assert "At most 0 open | not met | 1 bug still open;" in text


def test_a_backlog_that_grows_does_not_clear(growth, said, export):
    path = export([7] * 16, lambda number: 999 if number % 2 else 0)
    assert growth(path)["open_bugs"]["clear_date_with_new"] is None
    assert "Backlog clears | not in sight | 14 closed and 28 opened" in said(path)


def test_a_backlog_that_shrinks_clears_at_the_net_rate(growth, export):
    # The last 28 days opened 28 bugs, and closed those and 7 old ones. 14 are left.
    lag = lambda number: 999 if number < 14 else 80 if number < 21 else 0  # noqa: E731
    backlog = growth(export([7] * 16, lag))["open_bugs"]
    assert backlog["clear_date_with_new"] == str(START + timedelta(111 + 14 * 28 // 7))


def test_silence_after_the_export_ends_is_named_beside_the_verdict(said, export):
    path = export([8] * 12, only_open(0))
    answer = said(path, "--until", "2024-09-01").partition("What was read")[0]
    assert "The input ends on 2024-03-25, and the 160 days" in answer
    assert "The input ends" not in said(path, "--until", "2024-04-01")


def test_a_day_still_to_come_was_not_observed(strew, export):
    release = date.today() + timedelta(30)
    assert "--horizon" in strew("growth", export([8] * 12), "--until", str(release)).error


def test_a_history_that_died_out_has_few_faults_left():
    counts = [0, 1, 0, 2, 3, 6, 4, 9, 6, 11, 8, 9, 10, 7, 8, 6, 3, 4, 1, 2, *[0] * 7]
    analysis = analyse(History.from_counts(counts))
    assert analysis.forecast.value <= analysis.remaining.value < 5


@pytest.mark.parametrize("faults", [30_000, 300_000])
def test_a_large_history_that_died_out_has_a_low_rate(faults):
    found = [round(faults * (1 - math.exp(-((week / 9) ** 2)))) for week in range(36)]
    counts = [later - earlier for earlier, later in pairwise(found)]
    counts = counts[: counts.index(0) + 3]
    analysis = analyse(History.from_counts(counts))
    assert analysis.intensity <= min(1, analysis.remaining.value)


def versions(file, named):
    rows = (f"A-{day},Bug,{START + timedelta(day)},{named(day)}" for day in range(60))
    return file("|".join(["Key,Type,Created,Affects Version/s", *rows]))


def test_the_version_to_follow_is_that_of_the_latest_bugs(said, file):
    assert "--version 2.0 " in said(versions(file, lambda day: "1.0" if day < 45 else "2.0"))
    assert "several versions" not in said(versions(file, lambda day: f"2.0;1.{day % 3}"))


@pytest.mark.parametrize(
    "footer",
    [
        "Generated at Mon Apr 15 09:00:00 UTC 2024 by a user using Jira 9.4.1#940001-sha1:ab12.",
        "Erstellt am Mon Apr 15 09:00:00 UTC 2024 mit Jira 1001.0.0-SNAPSHOT#100250-rev:ab12.",
    ],
)
def test_jiras_footer_is_no_issue(growth, export, footer):
    path = export(FALLING)
    path.write_text(f"{path.read_text()}\n{footer},,,,,\n")
    assert growth(path)["data"]["records"] == sum(FALLING)


def test_one_that_is_left_out_is_singular(said, export):
    path = export(FALLING)
    path.write_text(path.read_text().replace("Done", "Duplicate", 1))
    assert "Left out: 1 duplicate." in said(path)


def test_full_width_letters_name_the_same_status(growth, file):
    done = "".join(chr(ord(letter) + 0xFEE0) for letter in "Done")
    rows = (f"A-{day},{done if day else 'Open'},{START + timedelta(day)}" for day in range(30))
    assert growth(file("|".join(["Key,Status,Created", *rows])))["open_bugs"]["count"] == 1
