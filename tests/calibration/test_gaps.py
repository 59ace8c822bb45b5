"""A calibration names its projects, and what it could not see of each."""

import pytest

from tests.risk.support import java
from tests.risk.test_gaps import add_submodule, words
from tests.support import commit, git


@pytest.fixture
def past(tmp_path):
    for size, name in enumerate(("mail", "shop"), 2):
        commit(tmp_path / "past" / name, java("A", size))
    return tmp_path / "past"


@pytest.mark.parametrize("form", ["text", "html", "json"])
def test_a_submodule_is_named_with_its_project(strew, past, tmp_path, form):
    add_submodule(past / "shop", tmp_path)
    shown = words(strew("calibrate", past, "--format", form).out)
    assert "In shop: billing: Not counted: a submodule" in shown
    assert form == "json" or "mail, shop." in shown


def test_a_cached_release_keeps_its_omissions(strew, past, tmp_path):
    shop = past / "shop"
    add_submodule(shop, tmp_path)
    for number in (1, 2):
        commit(shop, java("B", number))
        git(shop, "tag", f"v{number}")
    for _ in range(2):
        notes = strew("calibrate", shop, "--tags=v*", "--format=json").json["notes"]
        assert notes[0].startswith("In shop@v1, shop@v2: billing: Not counted")


@pytest.mark.parametrize("flag", ["--tags=v*", "--author=Ann"])
def test_a_shallow_clone_is_named(strew, past, tmp_path, flag):
    git(past / "shop", "tag", "v1")
    commit(past / "shop", java("B", 1))
    git(tmp_path, "clone", "-q", "--depth=1", (past / "shop").as_uri(), "cut")
    error = strew("calibrate", tmp_path / "cut", flag).error
    assert "shallow" in error
    assert "git fetch --unshallow" in error
