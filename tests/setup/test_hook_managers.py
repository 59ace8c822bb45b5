"""`strew init --hook` beside a team's own checks, with real commits from a bare PATH."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

from strew_server.setup.gate_command import GateCommand
from strew_server.setup.hook_configs import lefthook_with_gate, pre_commit_with_gate
from tests.support import commit, git, write_files
from tests.synthetic_java import source

OWN_CHECK = "test ! -e forbidden"
PRE_COMMIT = f"""\
# Our checks.
repos:
-   repo: local
    hooks:
    -   id: ours  # Keep this.
        name: ours
        entry: {OWN_CHECK}
        language: system
        pass_filenames: false
# The end.
fail_fast: false
"""
LEFTHOOK = f"# Our checks.\npre-commit:\n  commands:\n    ours:\n      run: {OWN_CHECK}  # Keep.\n"
GATE = GateCommand("")


def run(folder, *command):
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def write_script(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)
    return path


def plain(folder):
    return write_script(folder / ".git/hooks/pre-commit", f"#!/bin/sh\n# Ours.\n{OWN_CHECK}\n")


def plain_with_exec(folder):
    git(folder, "config", "core.hooksPath", ".githooks")
    return write_script(folder / ".githooks/pre-commit", f"#!/usr/bin/env bash\nexec {OWN_CHECK}")


def python(folder):
    script = f"#!{sys.executable}\nimport os\nraise SystemExit(os.path.exists('forbidden'))\n"
    write_script(folder / ".git/hooks/pre-commit", script)


def husky(folder):
    package = folder.parent / "husky"
    if not shutil.which("npm"):
        pytest.skip("needs npm")
    run(folder, "npm", "install", "--prefix", package, "--ignore-scripts", "husky@9.1.7")
    run(folder, "node", package / "node_modules/husky/bin.js")
    return (
        write_files(folder, f"--- .husky/pre-commit\n# Ours.\n{OWN_CHECK}\n") / ".husky/pre-commit"
    )


def pre_commit(folder):
    (folder / ".pre-commit-config.yaml").write_text(PRE_COMMIT)
    run(folder, sys.executable, "-m", "pre_commit", "install")
    return folder / ".pre-commit-config.yaml"


def lefthook(folder):
    (folder / "lefthook.yml").write_text(LEFTHOOK)
    run(folder, Path(sys.executable).with_name("lefthook"), "install")
    return folder / "lefthook.yml"


def try_commit(folder, description):
    """Whether it got through, and what the hooks said. A refused change is undone."""
    write_files(folder, description)
    git(folder, "add", "-A")
    bare = {
        **os.environ,
        "PATH": os.pathsep.join([str(Path(shutil.which("git")).parent), os.defpath]),
    }
    assert not shutil.which("strew", path=bare["PATH"])
    result = subprocess.run(
        ["git", "commit", "-m", "Try"], cwd=folder, env=bare, capture_output=True, text=True
    )
    git(folder, "reset", "-q", "--hard")
    return result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize(
    "install",
    [
        plain,
        *(
            pytest.param(each, marks=pytest.mark.external)
            for each in (plain_with_exec, python, husky, pre_commit, lefthook)
        ),
    ],
)
def test_the_gate_and_the_teams_own_check_both_block(strew, red, install, tmp_path, monkeypatch):
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "home"))
    path = install(red)
    before = path.read_text().splitlines() if path else []
    assert "  + " in strew("init", red, "--hook").out
    if path:
        assert [line for line in path.read_text().splitlines() if line in before] == before
    git(red, "add", "-A")
    git(red, "commit", "-q", "--allow-empty", "--no-verify", "-m", "Gate")
    again = strew("init", red, "--hook").out
    assert ("already in" in again, "  + " in again, "Set " in again) == (True, False, False)
    assert git(red, "status", "--porcelain") == ""

    passed, said = try_commit(red, source("Untested", 60))
    assert not passed
    assert "The gate" in said
    assert not try_commit(red, "--- forbidden\n")[0]
    assert try_commit(red, "--- NOTES.md\nHarmless.\n")[0]


def test_a_manager_that_is_not_installed_yet_leaves_no_dead_gate(strew, red):
    commit(red, f"--- .pre-commit-config.yaml\n{PRE_COMMIT}")
    assert "pre-commit install" in strew("init", red, "--hook").out
    assert "--fail-on" in (red / ".pre-commit-config.yaml").read_text()
    assert not try_commit(red, source("Untested", 60))[0]


def test_a_last_line_that_hid_the_teams_check_is_moved_up(strew, red):
    hook = plain(red)
    hook.write_text(
        hook.read_text() + "strew check --staged --against HEAD --fail-on worse || exit 1\n"
    )
    assert "  - strew check" in strew("init", red, "--hook").out
    assert hook.read_text().endswith(f"{OWN_CHECK}\n")


def test_under_husky_8_the_gate_follows_its_preamble(strew, red):
    preamble = '#!/usr/bin/env sh\n. "$(dirname -- "$0")/_/husky.sh"\n'
    hook = write_script(red / ".husky/pre-commit", f"{preamble}\nnpm test\n")
    git(red, "config", "core.hooksPath", ".husky")
    strew("init", red, "--hook")
    assert hook.read_text().startswith(f"{preamble}# strew")


@pytest.mark.parametrize(
    ("path", "text", "cause"),
    [
        (".pre-commit-config.yaml", "repos: [\n", "does not parse at line 2"),
        ("lefthook.yml", "pre-commit: 3\n", "unexpected form"),
        ("lefthook.yml", "a: &a\n  commands: {}\npre-commit: *a\n", "change its meaning"),
        (".git/hooks/pre-commit", "#!/bin/sh\nswitched off\n", "not executable"),
    ],
)
def test_a_refusal_changes_nothing(strew, red, path, text, cause):
    (red / path).write_text(text)
    assert cause in strew("init", red, "--hook").error
    assert (red / path).read_text() == text
    assert "strew.path" not in git(red, "config", "--list")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "repos: []  # None yet.\n",
        "repos:\n",
        PRE_COMMIT.replace("\n", "\r\n"),
        "\ufeff" + PRE_COMMIT,
        "repos:\n  - repo: a\n    hooks:\n      - id: b\n        files: |\n          c\n\n# d\nci:",
        "repos: [{repo: a, hooks: [{id: b}]},]\n",
    ],
)
@pytest.mark.parametrize("gate", [GATE, GateCommand("it's é")])
def test_pre_commits_settings_in_any_style(text, gate):
    edited = pre_commit_with_gate(text, gate)
    assert yaml.safe_load(edited)["repos"][-1]["hooks"][0]["id"] == gate.name
    assert [line.partition("#")[2] for line in edited.splitlines() if "#" in line] == [
        line.partition("#")[2] for line in text.splitlines() if "#" in line
    ]
    assert edited.count("\r") in (0, edited.count("\n"))
    assert pre_commit_with_gate(edited, gate) == edited


def test_each_project_of_a_repository_gets_its_own_gate():
    text = "repos:\n- repo: somewhere\n  hooks:\n  - id: strew\n    args: [app]\n"
    assert pre_commit_with_gate(text, GateCommand("app")) == text
    assert "id: strew-app2" in pre_commit_with_gate(text, GateCommand("app2"))


@pytest.mark.parametrize(
    ("text", "load"),
    [
        ("# All commented out.\n", yaml.safe_load),
        ("pre-push:\n    commands:\n        a:\n            run: b", yaml.safe_load),
        ("pre-commit:\n  parallel: true\npre-push: {}\n", yaml.safe_load),
        ('{\n\t"pre-commit": {\n\t\t"commands": {"a": {"run": "b"}}\n\t}\n}\n', json.loads),
        ("# Ours.\n[pre-commit.commands.a]\nrun = 'b'", tomllib.loads),
    ],
)
def test_lefthooks_settings_in_any_style(text, load):
    edited = lefthook_with_gate(text, GATE, load is tomllib.loads)
    assert load(edited)["pre-commit"]["commands"]["strew"] == {"run": GATE.line}
    assert lefthook_with_gate(edited, GATE, load is tomllib.loads) == edited


def test_lefthooks_jobs_get_a_job():
    edited = lefthook_with_gate("pre-commit:\n  jobs:\n  - run: a\n", GATE, False)
    assert yaml.safe_load(edited)["pre-commit"]["jobs"][1] == {"name": "strew", "run": GATE.line}
