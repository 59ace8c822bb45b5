"""What a check cannot see is named beside its result."""

import os
import shutil
import tracemalloc

import pytest

from strew_server.store import git as git_module
from strew_server.store.trees import GitTree
from tests.support import commit, git, write_files

FILES = "--- app/A.java\nclass A {}\n--- lib/B.java\nclass B {}\n"


@pytest.fixture
def repository(tmp_path):
    commit(tmp_path / "project", FILES)
    return tmp_path / "project"


@pytest.fixture
def checked(strew, repository):
    def check(*arguments):
        report = strew("check", repository, "--no-reach", "--format=json", *arguments).json
        problems = {each["path"]: each["message"] for each in report["problems"]}
        return report["counts"]["source_files"], problems

    return check


def fake_git(folder, script):
    folder.mkdir(exist_ok=True)
    (folder / "git").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "git").chmod(0o755)
    return folder


def test_a_sparse_checkout(checked, repository, strew):
    git(repository, "sparse-checkout", "set", "app")
    files, problems = checked()
    assert (files, list(problems)) == (1, ["lib"])
    assert "sparse checkout" in problems["lib"]
    assert checked("--staged") == (2, {})
    git(repository, "sparse-checkout", "set", "nothing")
    assert "sparse checkout" in strew("check", repository).error


def test_submodules_and_other_repositories(checked, repository, tmp_path):
    commit(tmp_path / "java", "--- C.java\nclass C {}\n")
    commit(tmp_path / "theme", "--- a.css\n")
    add = ("-c", "protocol.file.allow=always", "submodule", "add", "-q")
    for source, path in [("java", "a"), ("java", "b"), ("java", "third_party/c"), ("theme", "d")]:
        git(repository, *add, str(tmp_path / source), path)
    commit(repository)
    git(repository, "submodule", "deinit", "-q", "b")
    commit(repository / "clone", "--- D.java\nclass D {}\n")
    files, problems = checked()
    assert (files, list(problems)) == (2, ["a", "b", "clone"])
    assert "not checked out" in problems["b"]
    write_files(repository, '--- strew.toml\nexclude = ["a/", "b", "/clone"]\n')
    assert checked() == (2, {})


def test_a_repository_of_another_user(checked, repository, strew, monkeypatch):
    monkeypatch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
    files, problems = checked()
    assert files == 2
    assert "safe.directory" in problems["."]
    assert "safe.directory" in strew("check", repository, "--staged").error


@pytest.mark.parametrize("in_git", [True, False])
def test_a_path_that_is_too_long(checked, repository, monkeypatch, in_git):
    if not in_git:
        shutil.rmtree(repository / ".git")
    monkeypatch.chdir(repository)
    for _ in range(20):
        os.mkdir("d" * 250)  # noqa: PTH102 - Only a relative path gets this deep.
        os.chdir("d" * 250)
    with open("C.java", "w") as file:  # noqa: PTH123
        file.write("class C {}")
    os.chdir(repository)
    files, problems = checked()
    assert files == 2
    assert ["too long" in message for message in problems.values()] == [True]


def test_a_huge_blob_is_not_read(checked, repository, monkeypatch):
    with (repository / "Huge.java").open("wb") as file:
        file.truncate(40_000_000)
    commit(repository, "--- Empty.java\n")
    tree = GitTree.staged(repository)
    monkeypatch.setattr(git_module, "_BYTES_PER_CALL", 12)
    tracemalloc.start()
    small, huge, empty, last = tree.read(["app/A.java", "Huge.java", "Empty.java", "lib/B.java"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (small, empty, last) == (b"class A {}\n", b"", b"class B {}\n")
    assert len(huge) < peak < 10_000_000
    assert "larger than" in checked("--staged")[1]["Huge.java"]


def test_git_is_not_taken_from_the_project(checked, repository, monkeypatch):
    for folder in (repository, repository / "tools"):
        fake_git(folder, f": > {repository}/ran")
    monkeypatch.chdir(repository)
    entries = ["", ".", "tools", str(repository / "tools"), os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(entries))
    assert checked("--staged") == (2, {})
    assert not (repository / "ran").exists()


def test_an_old_git_is_refused(checked, repository, strew, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(fake_git(tmp_path / "old", "echo git version 2.27.1.windows.1")))
    assert "git 2.27, which is too old" in strew("check", repository, "--staged").error
    assert "2.28 or newer" in checked()[1]["."]


def test_git_does_not_inherit_stdin(repository, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{fake_git(tmp_path / 'bin', 'cat')}{os.pathsep}{os.defpath}")
    reader, writer = os.pipe()
    os.write(writer, b"the editor's message")
    os.close(writer)
    saved = os.dup(0)
    os.dup2(reader, 0)
    try:
        assert git_module.run_git(repository, "status") == b""
        assert os.read(0, 100) == b"the editor's message"
    finally:
        os.dup2(saved, 0)
        os.close(saved)
        os.close(reader)
