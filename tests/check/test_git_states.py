"""The gate in each state that a repository can be in."""

import os
import shutil
import subprocess

import pytest

from tests.platforms import need_git, posix
from tests.support import commit, git, write_files
from tests.synthetic_java import GATE, source, suite


@pytest.fixture
def added(strew):
    """The source lines that a check sees the change add."""

    def run(folder, *arguments):
        report = strew("check", folder, *(arguments or GATE), "--format", "json").json
        return report["change"]["counts"]["sloc"]

    return run


def stage(folder, description):
    write_files(folder, description)
    git(folder, "add", "-A")


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def test_staged_means_the_index(added, red):
    stage(red, source("New", 10))
    write_files(red, source("New", 300) + source("Untracked", 200))
    (red / "src/main/java/Other.java").unlink()
    assert added(red) == 10
    assert added(red, "--against", "HEAD") == 300 + 200 - 100


def test_a_first_commit(strew, added, tmp_path):
    git(tmp_path, "init", "-q")
    stage(tmp_path, "--- README.md\nNo Java yet.\n")
    assert strew("check", tmp_path, *GATE).code == 0
    stage(tmp_path, source("First", 60))
    assert (strew("check", tmp_path, *GATE).code, added(tmp_path)) == (1, 60)
    stage(tmp_path, suite("FirstTest", "a"))
    assert strew("check", tmp_path, *GATE).code == 0


def test_deleting_everything_passes(strew, added, green):
    git(green, "rm", "-rq", "src")
    assert (strew("check", green, *GATE).code, added(green)) == (0, -20)


def test_a_pull_request_is_measured_from_the_merge_base(added, red):
    git(red, "branch", "feature")
    commit(red, source("OnMain", 70))
    git(red, "checkout", "-q", "feature")
    commit(red, source("OnFeature", 30))
    assert added(red, "--against", "main") == 30
    assert added(red, "--against", "main", "--staged") == 30 - 70
    git(red, "merge", "-q", "--no-commit", "main")
    assert added(red, "--against", "main") == 30


def test_a_merge_answers_only_for_its_own_lines(strew, added, red):
    git(red, "branch", "feature")
    commit(red, source("Big", 460) + source("OnMain", 70))
    git(red, "checkout", "-q", "feature")
    commit(red, source("Big", 480).replace("step4", "other4") + source("OnFeature", 90))
    subprocess.run(["git", "merge", "main"], cwd=red, capture_output=True)
    assert "Big.java has a merge conflict" in strew("check", red, *GATE).error
    stage(red, source("Big", 540))
    assert (strew("check", red, *GATE).code, added(red)) == (0, 0)
    stage(red, source("Smuggled", 55))
    assert (strew("check", red, *GATE).code, added(red)) == (1, 55)


def test_a_subfolder_sees_only_itself(added, tmp_path):
    commit(tmp_path, "--- README.md\n")
    stage(tmp_path, source("In", 10, "a b/é/src") + source("Out", 99, "other/src"))
    assert added(tmp_path / "a b" / "é") == 10
    commit(tmp_path)
    stage(tmp_path, source("In", 17, "a b/é/src"))
    assert added(tmp_path / "a b" / "é") == added(tmp_path / "a b" / "é", "--against", "@") == 7


@pytest.mark.parametrize(
    "folder",
    [
        "my code",
        "Größe/日本",
        "-rf",
        *(pytest.param(each, marks=posix) for each in ("tab\there", "caf\udce9")),
    ],
)
def test_unusual_paths(strew, red, folder):
    stage(red, source("New", 60, f"{folder}/src"))
    outcome = strew("check", red, *GATE, "--format", "json")
    assert outcome.code == 1
    assert outcome.json["change"]["classes"][0]["path"] == f"{folder}/src/New.java"


def test_crlf_conversion_is_no_change(strew, red):
    git(red, "config", "core.autocrlf", "true")
    shutil.rmtree(red / "src")
    git(red, "checkout", "--", "src")
    assert b"\r\n" in (red / "src/main/java/Big.java").read_bytes()
    for mode in ("--staged", "--against=HEAD"):
        assert strew("check", red, mode, "--format", "json").json["change"]["classes"] == []


def test_submodules_and_links_are_left_out(added, red, green):
    git(red, "-c", "protocol.file.allow=always", "submodule", "add", "-q", str(green), "library")
    (red / "src/main/java/Link.java").symlink_to(green / "src/main/java/Small.java")
    stage(red, "")
    assert added(red) == added(red, "--against", "HEAD") == 0


def test_a_sparse_checkout_deletes_nothing(added, red):
    commit(red, source("Far", 80, "far/src/main/java"))
    git(red, "sparse-checkout", "set", "src")
    assert not (red / "far").exists()
    assert added(red) == added(red, "--against", "HEAD") == 0


def test_a_shallow_clone(strew, added, red, tmp_path):
    git(red, "branch", "old")
    commit(red, source("Later", 5))
    git(tmp_path, "clone", "-q", "--depth=1", "--no-single-branch", red.as_uri(), "shallow")
    shallow = tmp_path / "shallow"
    stage(shallow, source("New", 60))
    assert added(shallow) == 60
    assert "--unshallow" in strew("check", shallow, "--against", "HEAD~1").error
    assert "--unshallow" in strew("check", shallow, "--against", "origin/old").error


def test_a_partial_clone_is_refused_rather_than_miscounted(strew, red, tmp_path):
    commit(red, source("Big", 300))
    git(red, "config", "uploadpack.allowFilter", "true")
    git(tmp_path, "clone", "-q", "--filter=blob:none", red.as_uri(), "partial")
    assert "partial clone" in strew("check", tmp_path / "partial", "--against", "HEAD~1").error
    assert "partial clone" in strew("trend", tmp_path / "partial").error


@pytest.mark.parametrize(
    "revision", ["nope", "", "^HEAD", "HEAD..HEAD", "HEAD:src", "--all", "--output=written", "a\nb"]
)
@pytest.mark.parametrize(("command", "flag"), [("check", "--against"), ("trend", "--until")])
def test_an_unknown_revision(strew, red, command, flag, revision):
    assert "Unknown revision" in strew(command, red, f"{flag}={revision}").error
    assert not (red / "written").exists()


@pytest.mark.parametrize(
    "command", ["check --staged", "check --against main", "trend", "init --hook"]
)
def test_outside_a_repository(strew, tmp_path, command):
    need_git()
    write_files(tmp_path, source("Alone", 5))
    assert "not in a git repository" in strew(*command.split(), tmp_path).error
    assert not (tmp_path / "strew.toml").exists()


def test_a_bare_repository_has_a_trend_but_nothing_staged(strew, red, tmp_path):
    git(tmp_path, "clone", "-q", "--bare", str(red), "bare")
    assert "not in a git work tree" in strew("check", tmp_path / "bare", *GATE).error
    assert strew("trend", tmp_path / "bare").code == 0


def test_unrelated_histories_and_single_files_are_refused(strew, red):
    assert "is a file" in strew("check", red / "src/main/java/Big.java", "--staged").error
    git(red, "checkout", "-q", "--orphan", "other")
    commit(red, message="Another start")
    assert "share no history" in strew("check", red, "--against", "main").error


def test_nothing_is_written_and_nothing_configured_is_run(strew, red, tmp_path):
    commit(red, source("Big", 410) + "--- .gitattributes\n* filter=own diff=own merge=own\n")
    git(red, "tag", "v1")
    stage(red, source("New", 60))
    write_files(red, source("Other", 101))
    program = tmp_path / "program"
    program.write_text(f"#!/bin/sh\ntouch {tmp_path}/ran\n")
    program.chmod(0o755)
    for key in [
        *("core.fsmonitor", "core.pager", "diff.external", "diff.own.textconv", "gpg.program"),
        *("filter.own.clean", "filter.own.smudge", "merge.own.driver", "pager.rev-list"),
    ]:
        git(red, "config", key, str(program))
    git(red, "config", "log.showSignature", "true")
    shutil.copy(program, red / ".git/hooks/post-index-change")
    before = snapshot(red)
    assert strew("check", red, *GATE).code == 1
    assert strew("check", red, "--against", "HEAD~1").code == 0
    assert strew("trend", red).code == 0
    assert snapshot(red) == before
    assert not os.path.lexists(tmp_path / "ran")
    git(red, "status")
    assert (tmp_path / "ran").exists(), "plain git does run it"


def test_a_warm_run_agrees_with_a_cold_one(strew, tmp_path):
    base = "--- src/test/java/Base.java\nabstract class Base extends junit.framework.TestCase {}\n"
    heir = "--- src/test/java/Heir.java\nclass Heir extends Base { public void testIt() {} }\n"
    commit(tmp_path, base + heir + "".join(source(f"C{each}", 5) for each in range(25)))
    strew("check", tmp_path, *GATE)
    stage(tmp_path, "--- src/test/java/Base.java\nabstract class Base {}\n")
    warm = strew("check", tmp_path, *GATE, "--format", "json").json
    assert warm == strew("check", tmp_path, *GATE, "--format", "json", "--no-cache").json
    assert warm["change"]["counts"]["test_cases"] == -1
