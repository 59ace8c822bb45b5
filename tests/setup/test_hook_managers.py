"""`strew init --hook` beside a team's own checks, with real commits from a bare PATH."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from strew_server.setup.gate_command import GateCommand
from tests.platforms import need_posix, posix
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
PREK = f"""\
# Our checks, in TOML 1.1.
[[repos]]
repo = "local"
hooks = [
  {{
    id = "ours", name = "ours", entry = "{OWN_CHECK}",
    language = "system", always_run = true, pass_filenames = false,
  }},
]
"""
LEFTHOOKS = {
    "yaml": f"--- lefthook.yml\n{LEFTHOOK}",
    "jsonc": f"""--- lefthook.jsonc
// Our checks: {{see http://wiki}}
{{"pre-commit": {{"commands": {{ /* Keep. */
  "ours": {{"run": "{OWN_CHECK} # //"}},
}}}}}}
""",
    "toml-and-private": f"--- lefthook.toml\n[[pre-commit.jobs]]\nrun = '{OWN_CHECK}'\n"
    "--- lefthook-local.yml\ncolors: false\n--- .gitignore\nlefthook-local.yml\n",
    "exclude": f"--- lefthook.yml\n{LEFTHOOK}  exclude: ['*.java']\n",
    "files": "--- lefthook.yml\npre-commit:\n  files: git ls-files forbidden\n"
    f"  jobs:\n  - run: {OWN_CHECK}\n",
    "extends": f"--- lefthook.yml\nextends: [more.yml]\nsource_dir: hooks\n{LEFTHOOK}"
    "--- more.yml\npre-commit:\n  exclude: ['*.java']\n",
}
GATE = GateCommand("")


def run(folder, *command):
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def write_script(path, text):
    need_posix()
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


def husky_4(folder):
    if not shutil.which("npm"):
        pytest.skip("needs npm")
    manifest = {"husky": {"skipCI": False, "hooks": {"pre-commit": OWN_CHECK}}}
    commit(folder, f"--- package.json\n{json.dumps(manifest)}\n--- .gitignore\nnode_modules\n")
    options = ("--ignore-scripts", "--no-audit", "--no-package-lock")
    run(folder, "npm", "install", *options, "husky@4.3.8")
    reinstall_husky_4(folder)


def reinstall_husky_4(folder, action="install"):
    """What its own script does at each `npm install`."""
    variables = (f"INIT_CWD={folder}", "npm_config_user_agent=npm/10 node/20")
    run(folder, "env", *variables, "node", "node_modules/husky/husky.js", action)


def prek(folder, *options, path="prek.toml"):
    """Beside settings of pre-commit, which prek then passes over."""
    write_files(folder, f"--- {path}\n{PREK}--- .pre-commit-config.yaml\nrepos: []\n")
    run((folder / path).parent, tool("prek"), "install", *options)
    return folder / path


def prek_in_a_subfolder(folder):
    path = prek(folder, path="tools/prek.toml")
    path.write_text(path.read_text().replace("forbidden", "../forbidden"))
    return path


def lefthook_with(files):
    def install(folder):
        write_files(folder, files)
        run(folder, tool("lefthook"), "install")
        return folder / files.split()[1]

    return install


def tool(name):
    return Path(sys.executable).with_name(name)


def try_commit(folder, description):
    """Whether it got through, and what the hooks said. A refused change is undone."""
    need_posix()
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
            for each in (plain_with_exec, python, husky, pre_commit, prek, prek_in_a_subfolder)
        ),
        *(
            pytest.param(lefthook_with(files), id=f"lefthook-{name}", marks=pytest.mark.external)
            for name, files in LEFTHOOKS.items()
        ),
    ],
)
def test_the_gate_and_the_teams_own_check_both_block(strew, red, install, tmp_path, monkeypatch):
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("PREK_HOME", str(tmp_path / "home"))
    path = install(red)
    before = path.read_text() if path else ""
    assert "  + " in strew("init", red, "--hook").out
    if path:
        after = path.read_text()
        assert "strew" in after
        kept = iter(after)
        assert all(letter in kept for letter in before)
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


@pytest.mark.external
@pytest.mark.parametrize("stub", ["husky's", "with a dead gate", "not there yet"])
def test_under_husky_4_the_gate_runs_and_outlives_npm_install(strew, red, stub):
    husky_4(red)
    hook = red / ".git/hooks/pre-commit"
    if stub == "with a dead gate":
        comment = "# strew's gate. Keep it first, so that it hides no other check's failure."
        hook.write_text(f"{hook.read_text()}{comment}\n{GATE.line} || exit 1\n")
    elif stub == "not there yet":
        reinstall_husky_4(red, "uninstall")
    strew("init", red, "--hook")
    commit(red)
    reinstall_husky_4(red)
    assert "already in" in strew("init", red, "--hook").out
    assert hook.read_text().count("--fail-on") == 1
    assert "The gate 'untested' fails" in try_commit(red, source("Untested", 60))[1]
    write_files(red, "--- forbidden\n")
    assert subprocess.run([hook], cwd=red, capture_output=True).returncode == 1
    reinstall_husky_4(red, "uninstall")
    assert try_commit(red, "--- NOTES.md\nHarmless.\n")[0]


@pytest.mark.external
@pytest.mark.parametrize("selector", ["ours", "--skip=strew"])
def test_a_prek_that_runs_only_some_hooks_is_refused(strew, red, selector, tmp_path, monkeypatch):
    monkeypatch.setenv("PREK_HOME", str(tmp_path / "home"))
    prek(red, selector)
    assert "prek install -f" in strew("init", red, "--hook").error


@pytest.mark.parametrize("project", ["", "it's mine"])
def test_lefthooks_command_needs_no_double_quotes(strew, tmp_path, project):
    """On Windows lefthook runs `sh -c "COMMAND"`, and escapes nothing."""
    top = tmp_path / "top"
    commit(top, "--- lefthook.yml\n" + source("Old", 20, f"{project or '.'}/src"))
    strew("init", top / project, "--hook")
    assert "  + " not in strew("init", top / project, "--hook").out
    [job] = yaml.safe_load((top / "lefthook.yml").read_text())["pre-commit"]["commands"].values()
    assert '"' not in job["run"]
    write_script(tmp_path / "Program Files s/strew", "#!/bin/sh\necho the wrong one\n")
    program = write_script(tmp_path / "Program Files [s]/strew", '#!/bin/sh\necho "$#:$7"\n')
    git(top, "config", "strew.path", str(program))
    said = subprocess.run(["sh", "-c", job["run"]], cwd=top, capture_output=True, text=True).stdout
    assert said == (f"7:./{project}\n" if project else "6:\n")


@pytest.mark.parametrize(
    ("name", "dump", "load"),
    [("lefthook.yml", yaml.dump, yaml.safe_load), ("lefthook.json", json.dumps, json.loads)],
)
@pytest.mark.parametrize("project", ["", "src"])
def test_lefthooks_older_command_loses_its_double_quotes(strew, red, name, dump, load, project):
    gate = GateCommand(project)
    old = {"pre-commit": {"commands": {gate.name: {"run": gate.line}}}}
    (red / name).write_text(dump(old, **({"width": 999} if dump is yaml.dump else {})))
    strew("init", red / project, "--hook")
    [job] = load((red / name).read_text())["pre-commit"]["commands"].values()
    assert '"' not in job["run"]
    assert job["run"] == gate.unquoted_line


@pytest.mark.parametrize(
    ("path", "text", "said", "unsaid"),
    [
        ("lefthook.yml", "pre-commit:\n  skip: [merge]\n", "also hold for the gate", "anew"),
        ("lefthook-local.yml", LEFTHOOK, "Installed the gate", "Commit "),
        ("prek.toml", PREK, "prek install", "anew"),
        (".git/hooks/pre-commit", '#!/bin/sh\n[ "$SKIP_SIMPLE_GIT_HOOKS" ]\n', "anew", "Commit "),
    ],
)
def test_what_is_left_to_do_is_said(strew, red, path, text, said, unsaid):
    write_script(red / path, text)
    out = strew("init", red, "--hook").out
    assert (said in out, unsaid in out) == (True, False)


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
    assert "--fail-on worse" in hook.read_text()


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
        ("lefthook.yml", "pre-commit:\n  skip: true\n", "switch the gate off"),
        ("lefthook.yml", "pre-commit:\n  exclude_tags: [strew]\n", "switch the gate off"),
        ("prek.toml", "\n[[repos]\n", "does not parse at line 2"),
        pytest.param(".git/hooks/pre-commit", "#!/bin/sh\noff\n", "not executable", marks=posix),
    ],
)
def test_a_refusal_changes_nothing(strew, red, path, text, cause):
    (red / path).write_text(text)
    assert cause in strew("init", red, "--hook").error
    assert (red / path).read_text() == text
    assert "strew.path" not in git(red, "config", "--list")
