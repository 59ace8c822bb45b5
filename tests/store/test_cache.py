"""The cache never changes a result."""

import os
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from strew_server.project import index
from tests.support import commit, write_files


@pytest.fixture
def agrees(strew, tmp_path):
    """On enough files for the index itself to be saved."""
    for number in range(25):
        source = f"class C{number} extends Base {{ public void testA() {{}} }}"
        (tmp_path / f"C{number}.java").write_text(source)
    (tmp_path / "Base.java").write_text("class Base {}")

    def compare():
        cached = strew("check", tmp_path, "--by=file", "--format=json").json
        assert cached == strew("check", tmp_path, "--by=file", "--format=json", "--no-cache").json
        return cached["counts"]["test_cases"]

    assert compare() == 0
    return compare


@pytest.fixture
def database():
    return Path(os.environ["STREW_CACHE_DIR"], "cache.sqlite")


def test_a_change_reaches_the_files_that_depend_on_it(agrees, tmp_path):
    write_files(tmp_path, "--- Base.java\nclass Base extends junit.framework.TestCase {}\n")
    assert agrees() == 25
    (tmp_path / "C3.java").unlink()
    assert agrees() == 24


def test_a_corrupt_file(agrees, database):
    database.write_bytes(b"not a database" * 500)
    assert agrees() == 0


def test_corrupt_values(agrees, database):
    with closing(sqlite3.connect(database)) as connection, connection:
        assert connection.execute("UPDATE entries SET value = x'9100'").rowcount > 25
    assert agrees() == 0


def test_a_locked_file(agrees, database):
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        connection.execute("BEGIN EXCLUSIVE")
        assert agrees() == 0


def test_a_folder_that_cannot_be_written(agrees, database, monkeypatch):
    monkeypatch.setenv("STREW_CACHE_DIR", str(database / "below a file"))
    assert agrees() == 0


def test_the_first_hook_starts_from_the_index_of_a_check(agrees, strew, tmp_path, monkeypatch):
    time.sleep(0.1)  # Until then the files' times are not trusted, and each check reads them all.
    assert agrees() == 0
    commit(tmp_path, "--- Base.java\nclass Base extends junit.framework.TestCase {}\n")
    assert agrees() == 25
    measured = []
    measure = index.measure_file
    monkeypatch.setattr(index, "measure_file", lambda *given: measured.append(1) or measure(*given))
    report = strew("check", tmp_path, "--staged", "--no-reach", "--format=json").json
    assert (report["counts"]["test_cases"], len(measured)) == (25, 0)


def test_a_saved_index_follows_an_edited_build_file(strew, tmp_path):
    sources = "".join(f"--- qa/C{number}.java\nclass C{number} {{}}\n" for number in range(25))
    commit(tmp_path, f"--- A.java\nclass A {{}}\n--- pom.xml\n<project/>\n{sources}")

    def test_files():
        report = strew("check", tmp_path, "--staged", "--no-reach", "--format=json").json
        return report["counts"]["test_files"]

    assert test_files() == 0
    commit(tmp_path, "--- pom.xml\n<testSourceDirectory>qa</testSourceDirectory>\n")
    assert test_files() == 25
