"""What the ranking, the networks and the architecture could not see is named in their results."""

import html
import os
import shutil
import subprocess
import sys

import pytest

from strew_server.lsp.analysis.saved import rank
from strew_server.lsp.analysis.values import Address
from tests.platforms import need_posix
from tests.risk.support import SOURCE, java
from tests.support import ROOT, commit, git, write_files

pytestmark = pytest.mark.external

HISTORY_READERS = ["risk", "risk --metrics", "risk --method=rnn", "architecture"]


def words(text):
    return " ".join(html.unescape(text).split())


def add_submodule(project, tmp_path):
    commit(tmp_path / "java", "--- C.java\nclass C {}\n")
    add = ("-c", "protocol.file.allow=always", "submodule", "add", "-q")
    git(project, *add, str(tmp_path / "java"), "billing")
    commit(project, date="2023-06-01T12:00Z")


def git_that(script, tmp_path, monkeypatch):
    """One that runs `script` before it goes on as usual."""
    need_posix()
    fake = tmp_path / "bin" / "git"
    fake.parent.mkdir()
    fake.write_text(f'#!/bin/sh\n{script}\nexec {shutil.which("git")} "$@"\n')
    fake.chmod(0o755)
    monkeypatch.setenv("PATH", f"{fake.parent}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize("command", ["risk", "risk --method=rnn", "architecture"])
def test_a_submodule_is_named_in_every_format(strew, shop, tmp_path, command):
    add_submodule(shop, tmp_path)
    for form in ("text", "json", "html", "csv"):
        result = strew(*command.split(), shop, "--format", form)
        shown = result.err if form == "csv" else result.out
        assert "billing: Not counted: a submodule" in words(shown), form


def test_the_metrics_the_report_and_the_server_name_a_submodule(strew, shop, tmp_path):
    add_submodule(shop, tmp_path)
    assert "billing: Not counted" in strew("risk", shop, "--metrics").err
    assert rank(Address(shop.as_uri(), shop)).notes[0].startswith("billing: Not counted")
    page = strew("report", shop).out
    risk, architecture = page.split('id="risk"')[1].split('id="architecture"')
    assert "billing: Not counted" in risk
    assert "billing: Not counted" in architecture


def test_syntax_errors_get_one_sentence(strew, shop):
    write_files(shop, "".join(f"--- {SOURCE}/{e}.java\nclass {e} {{ int ( }}\n" for e in "AB"))
    result = strew("risk", shop, "--format=json")
    assert result.err == ""
    assert result.json["warnings"][0] == (
        f"2 files have syntax errors, so their counts may be off. The first is {SOURCE}/A.java."
    )


@pytest.mark.parametrize("command", [*HISTORY_READERS, "risk --backtest"])
@pytest.mark.parametrize("cause", ["safe.directory", "too old"])
def test_a_refusal_is_not_blamed_on_the_clone(strew, shop, tmp_path, monkeypatch, command, cause):
    if cause == "too old":
        git_that("echo git version 2.27.1; exit", tmp_path, monkeypatch)
    else:
        monkeypatch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
    result = strew(*command.split(), shop)
    said = words(result.out + result.err)
    assert cause in said.partition("The git history cannot be read")[2]
    assert "shallow" not in said
    assert "no git history" not in said


@pytest.mark.parametrize("command", HISTORY_READERS)
@pytest.mark.parametrize("victim", ["log*-M", "cat-file", "check-mailmap", "rev-list"])
def test_a_killed_git_is_an_error(strew, shop, tmp_path, monkeypatch, command, victim):
    git_that(f'case "$* " in *\\ {victim}\\ *) kill -9 $$;; esac', tmp_path, monkeypatch)
    assert "killed" in strew(*command.split(), shop, "--no-cache").error


def test_a_partial_clone_says_what_it_lacks(strew, shop, tmp_path):
    git(shop, "config", "uploadpack.allowFilter", "true")
    git(tmp_path, "clone", "-q", "--filter=blob:none", shop.as_uri(), "part")
    assert "(NML) are not counted" in strew("risk", tmp_path / "part", "--metrics").err
    assert "partial clone" in strew("risk", tmp_path / "part", "--backtest").error


def test_history_is_not_taken_from_the_cache_of_another_locale(shop):
    commit(shop, java("Заказ", 3), date="2023-06-01T12:00Z")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    for locale in ({"PYTHONUTF8": "1"}, ascii_only):
        command = [sys.executable, "-m", "strew_server", "risk", shop, "--no-reach"]
        shown = subprocess.check_output(command, cwd=ROOT, env=os.environ | locale)
        assert b"committed" not in shown
