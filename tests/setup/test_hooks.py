"""`strew init`, and real commits through the hooks."""

import re
import shutil
import subprocess
import sys

import pytest

from strew_server.project.settings import parse_settings
from tests.support import EXAMPLE, ROOT, STREW, commit, git, write_files
from tests.synthetic_java import SETTINGS, source, suite, suite_of_steps


def commits(folder, *arguments):
    """Whether `git commit` gets through. Only the gate may be what stops it."""
    command = ["git", "commit", "-m", "Try", *arguments]
    before = git(folder, "rev-list", "--all", "--count")
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    passed = git(folder, "rev-list", "--all", "--count") != before
    assert re.search(f"The gate '\\w+' {'passes' if passed else 'fails'}", result.stderr), result
    return passed


def stage(folder, description):
    write_files(folder, description)
    git(folder, "add", "-A")


def test_the_plain_hook_blocks_and_allows(strew, tmp_path):
    git(tmp_path, "init", "-q")
    write_files(tmp_path, SETTINGS)
    assert strew("init", tmp_path, "--hook").code == 0
    stage(tmp_path, source("First", 60))
    assert not commits(tmp_path)
    stage(tmp_path, suite("FirstTest", "abcd"))
    assert not commits(tmp_path)
    stage(tmp_path, suite_of_steps("First", 60))
    assert commits(tmp_path)


def test_an_installed_worse_stays_and_works(strew, red):
    strew("init", red, "--hook")
    hook = red / ".git/hooks/pre-commit"
    assert "to '--fail-on untested'" not in strew("init", red, "--hook").out
    hook.write_text(old := hook.read_text().replace("untested", "worse"))
    assert "to '--fail-on untested' in" in strew("init", red, "--hook").out
    assert hook.read_text() == old
    stage(red, source("New", 60))
    assert not commits(red)
    stage(red, suite("OtherTest", "c"))
    assert commits(red)


def test_commit_all_and_commit_file_use_their_own_index(strew, red):
    strew("init", red, "--hook")
    write_files(red, source("Big", 470) + source("Other", 101))
    assert not commits(red, "-a")
    stage(red, suite_of_steps("Big", 470))
    assert not commits(red, "src/main/java/Big.java")
    assert commits(red / "src/main/java", "Other.java")
    assert commits(red, "-a")


def test_a_hook_may_change_its_folder_before_the_gate(red):
    hook = red / ".git/hooks/pre-commit"
    hook.write_text(f"#!/bin/sh\ncd src && '{STREW}' check --staged --fail-on worse ..\n")
    hook.chmod(0o755)
    stage(red, source("Untested", 60))
    assert not commits(red)


def test_a_project_in_a_subfolder_of_a_linked_work_tree(strew, tmp_path):
    main, linked, project = tmp_path / "main", tmp_path / "linked", "-it's é"
    commit(main, SETTINGS + source("Old", 200, f"{project}/src"))
    git(main, "worktree", "add", "-q", str(linked))
    assert strew("init", linked / project, "--hook").code == 0
    stage(linked, source("Outside", 90, "tools"))
    assert commits(linked)
    write_files(linked, source("Old", 290, f"{project}/src"))
    assert not commits(linked / project, "-a")
    write_files(main, source("Old", 290, f"{project}/src"))
    assert not commits(main, "-a")


def test_commits_inside_and_around_a_submodule(strew, red, tmp_path):
    outer = tmp_path / "outer"
    commit(outer, source("Own", 10))
    git(outer, "-c", "protocol.file.allow=always", "submodule", "add", "-q", str(red), "inner")
    strew("init", outer / "inner", "--hook")
    write_files(outer / "inner", source("Big", 470))
    assert not commits(outer / "inner", "-a")
    hook = outer / ".git/hooks/pre-commit"
    hook.write_text(f"#!/bin/sh\n'{STREW}' check inner --staged --fail-on worse\n")
    hook.chmod(0o755)
    git(outer / "inner", "add", "-A")
    assert not commits(outer, "-a")


def test_a_merge_commit_gets_through(strew, red):
    git(red, "checkout", "-qb", "feature")
    commit(red, source("Untested", 200))
    git(red, "checkout", "-q", "main")
    strew("init", red, "--hook")
    git(red, "merge", "-q", "--no-ff", "--no-commit", "feature")
    assert commits(red)


def test_the_hook_goes_where_git_looks(strew, red, tmp_path):
    git(red, "config", "core.hooksPath", str(tmp_path / "for-all"))
    assert "outside this repository" in strew("init", red, "--hook").error
    git(red, "config", "core.hooksPath", ".githooks")
    assert "Installed" in strew("init", red, "--hook").out
    assert "already in" in strew("init", red, "--hook").out
    stage(red, source("New", 60))
    assert not commits(red)


def test_init_shows_what_it_found_and_changes_no_number(strew, tmp_path):
    project = shutil.copytree(EXAMPLE, tmp_path / "p", ignore=shutil.ignore_patterns("strew.toml"))
    before = strew("check", project, "--format", "json").json
    shown = strew("init", project).out
    assert re.search(r"Source +src/main/java \(\d+ files\)", shown)
    assert re.search(r"Tests +src/test/java \(\d+ files\)", shown)
    assert "JUnit 5" in shown
    assert strew("check", project, "--format", "json").json == before

    text = (project / "strew.toml").read_text()
    settings = parse_settings(re.sub(r"(?m)^# (?=\w+ = )", "", text), "uncommented")
    assert settings.requirements.files == ("REQUIREMENTS.md",)
    assert settings.test_roots == ("src/test/java",)


def test_init_keeps_settings_and_installs_no_hook_unasked(strew, red):
    assert "Kept" in strew("init", red).out
    assert git(red, "status", "--porcelain") == ""
    assert not (red / ".git/hooks/pre-commit").exists()


@pytest.mark.external
def test_commits_through_the_pre_commit_framework(red, tmp_path, monkeypatch):
    """`try-repo` builds an environment on each run, so this makes only two commits."""
    ours = tmp_path / "strew"
    for name in ("strew_server", "baselines"):
        shutil.copytree(ROOT / name, ours / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in (".pre-commit-hooks.yaml", "pyproject.toml", "README.md", "LICENSE", "NOTICE"):
        shutil.copy(ROOT / name, ours)
    commit(ours)
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("PIP_COMPILE", "0")
    hook = red / ".git/hooks/pre-commit"
    hook.write_text(f"#!/bin/sh\n{sys.executable} -m pre_commit try-repo {ours} strew --verbose\n")
    hook.chmod(0o755)
    stage(red, source("New", 60))
    write_files(red, suite("UntrackedTest", "x"))
    assert not commits(red)
    git(red, "add", "-A")
    assert commits(red)
