"""The gate in a manager's settings, however they are written."""

import json
import tomllib

import pytest
import tomlkit
import yaml

from strew_server.setup.gate_command import GateCommand
from strew_server.setup.lefthook import with_command
from strew_server.setup.pre_commit import with_hook
from tests.setup.test_hook_managers import GATE, PRE_COMMIT, PREK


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
    edited = with_hook(text, ".yaml", gate)
    assert yaml.safe_load(edited)["repos"][-1]["hooks"][0]["id"] == gate.name
    assert [line.partition("#")[2] for line in edited.splitlines() if "#" in line] == [
        line.partition("#")[2] for line in text.splitlines() if "#" in line
    ]
    assert edited.count("\r") in (0, edited.count("\n"))
    assert with_hook(edited, ".yaml", gate) == edited


def test_each_project_of_a_repository_gets_its_own_gate():
    text = "repos:\n- repo: somewhere\n  hooks:\n  - id: strew\n    args: [app]\n"
    assert with_hook(text, ".yaml", GateCommand("app")) == text
    assert "id: strew-app2" in with_hook(text, ".yaml", GateCommand("app2"))


@pytest.mark.parametrize(
    "text",
    [
        "",
        PREK,
        "\ufeff" + PREK.replace("\n", "\r\n") + "[update]\r\ncooldown_days = 1",
        "repos = []  # None yet.\n",
        "# Ours.\r\nrepos = [\r\n  {repo = 'builtin', hooks = [{id = 'a'}]},  # Keep.\r\n]\r\n",
    ],
)
def test_preks_settings_in_any_style(text):
    edited = with_hook(text, ".toml", GATE)
    assert tomlkit.parse(edited.lstrip("\ufeff"))["repos"][-1]["hooks"][0]["id"] == "strew"
    kept = iter(edited)
    assert all(letter in kept for letter in text)
    assert edited.count("\r") in (0, edited.count("\n"))
    assert with_hook(edited, ".toml", GATE) == edited


@pytest.mark.parametrize(
    ("text", "suffix"),
    [
        ("# All commented out.\n", ".yml"),
        ("pre-push:\n    commands:\n        a:\n            run: b", ".yml"),
        ("pre-commit:\n  parallel: true\npre-push: {}\n", ".yml"),
        ('{\n\t"pre-commit": {\n\t\t"commands": {"a": {"run": "b"}}\n\t}\n}\n', ".json"),
        ("", ".json"),
        ("# Ours.\n[pre-commit.commands.a]\nrun = 'b'", ".toml"),
        ("[pre-commit]\ncommands = {a = {run = 'b'}}\n", ".toml"),
        ("pre-commit = {parallel = true}\n", ".toml"),
    ],
)
def test_lefthooks_settings_in_any_style(text, suffix):
    edited = with_command(text, suffix, GATE)
    load = {".yml": yaml.safe_load, ".json": json.loads, ".toml": tomllib.loads}[suffix]
    assert load(edited)["pre-commit"]["commands"]["strew"] == {"run": GATE.unquoted_line}
    assert with_command(edited, suffix, GATE) == edited


def test_lefthooks_jobs_get_a_job():
    jobs = yaml.safe_load(with_command("pre-commit:\n  jobs:\n  - run: a\n", ".yml", GATE))
    assert jobs["pre-commit"]["jobs"][1] == {"name": "strew", "run": GATE.unquoted_line}
