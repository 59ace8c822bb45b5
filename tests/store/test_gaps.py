"""What a check cannot see is named beside its result."""

import os
import shutil
import tracemalloc

import pytest

from strew_server.store import git as git_module
from strew_server.store.trees import GitTree
from tests.platforms import need_posix, posix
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
    need_posix()
    folder.mkdir(exist_ok=True)
    (folder / "git").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "git").chmod(0o755)
    return folder


def test_a_sparse_checkout(checked, repository, strew):
    git(repository, "sparse-checkout", "set", "app")
    assert not (repository / "lib").exists()
    assert checked() == checked("--staged") == checked("--against=HEAD") == (2, {})
    assert "1 file that the sparse checkout leaves out" in strew("check", repository).out


def test_a_gate_sees_what_a_sparse_checkout_leaves_out(repository, strew):
    git(repository, "checkout", "-q", "-b", "more")
    steps = "n += n / 2;\n" * 60
    commit(repository, f"--- lib/B.java\nclass B {{ int b(int n) {{\n{steps} return n; }} }}\n")
    git(repository, "sparse-checkout", "set", "app")
    for gate in ("worse", "untested"):
        assert strew("check", repository, "--against=main", "--fail-on", gate).code == 1
    git(repository, "sparse-checkout", "disable")
    commit(repository, "--- test/BTest.java\nclass BTest { @Test void b() { new B().b(1); } }\n")
    git(repository, "sparse-checkout", "set", "lib")
    assert strew("check", repository, "--against=main", "--fail-on=untested").code == 0


def test_a_sparse_checkout_of_a_partial_clone(repository, strew, tmp_path):
    git(repository, "config", "uploadpack.allowFilter", "true")
    git(tmp_path, "clone", "-q", "--filter=blob:none", "--sparse", repository.as_uri(), "part")
    part = tmp_path / "part"
    assert "sparse checkout" in strew("check", part).error
    git(part, "sparse-checkout", "set", "app")
    for flags in ((), ("--against=HEAD",), ("--staged", "--fail-on=worse")):
        report = strew("check", part, "--format=json", *flags).json
        assert report["counts"]["source_files"] == 1
        assert [each["path"] for each in report["problems"]] == ["lib"]


@pytest.mark.parametrize(
    "command",
    [
        *(f"check --format={each}" for each in ("text", "markdown", "sarif", "gitlab", "csv")),
        *("check --staged", "check --against=HEAD --fail-on=worse", "init", "trend"),
        *(f"trend --format={each}" for each in ("json", "csv", "html")),
    ],
)
def test_a_submodule_is_named_by(command, repository, strew, tmp_path):
    commit(tmp_path / "java", "--- C.java\nclass C {}\n")
    add = ("-c", "protocol.file.allow=always", "submodule", "add", "-q")
    git(repository, *add, str(tmp_path / "java"), "billing")
    commit(repository)
    result = strew(*command.split(), repository)
    assert "billing" in result.out + result.err
    assert "a submodule" in result.out + result.err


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
@posix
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


@pytest.mark.parametrize("victim", ["ls-files", "rev-parse", "merge-base"])
def test_a_killed_git_changes_no_result(repository, strew, tmp_path, monkeypatch, victim):
    script = f'case "$* " in *\\ {victim}\\ *) kill -9 $$;; esac; exec {shutil.which("git")} "$@"'
    monkeypatch.setenv("PATH", str(fake_git(tmp_path / "bin", script)))
    assert "was killed" in strew("check", repository, "--against=main").error
