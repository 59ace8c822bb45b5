"""A file keeps its own history, and gets no other's."""

import pytest

from strew_server.store.cache import Cache
from strew_server.store.history import commits_after, read_history
from tests.store.repositories import Repository, java

TAX, APP = "src/Tax.java", "src/App.java"


@pytest.fixture
def shop(tmp_path):
    return Repository(tmp_path / "shop", TAX, APP, "src/Fee.java")


@pytest.fixture
def mono(tmp_path):
    """Its `App.java` has the same path as the shop's."""
    repository = Repository(tmp_path / "mono", "src/Page.java", "src/Menu.java")
    repository.commit("Site", f"--- {APP}\nclass App {{ Page page; }}\n")
    return repository


def subtree(mono, action, shop, *options):
    mono.git("subtree", action, "-q", "--prefix=billing", *options, str(shop.folder), "main")


def test_a_subtree_keeps_its_history_apart_from_files_of_the_same_path(shop, mono):
    shop.edit("Shop's app", APP)
    shop.edit("Shop's page", "src/Page.java")
    shop.git("rm", "-q", "src/Page.java")
    shop.commit("Drop the page")
    subtree(mono, "add", shop)
    mono.edit("Later", f"billing/{APP}")
    assert mono.story(f"billing/{APP}") == ["Start", "Shop's app", "Later"]
    assert mono.story(APP, within="billing") == ["Start", "Shop's app", "Later"]
    assert mono.story(APP) == ["Site"]
    assert mono.story("src/Page.java") == ["Start"]


def test_later_pulls_of_a_subtree_bring_edits_new_files_and_renames(shop, mono):
    subtree(mono, "add", shop)
    mono.edit("Ours", "billing/src/Fee.java")
    shop.edit("Theirs", TAX, APP, "src/Menu.java")
    shop.move("src/Fee.java", "src/fees/Fee.java")
    subtree(mono, "pull", shop, "-m", "Update")
    assert mono.story(f"billing/{TAX}") == mono.story(f"billing/{APP}") == ["Start", "Theirs"]
    assert mono.story("billing/src/Menu.java") == ["Theirs"]
    assert mono.story("billing/src/fees/Fee.java") == ["Start", "Ours"]
    assert (mono.story("src/Menu.java"), mono.story(APP)) == (["Start"], ["Site"])


def test_an_unrelated_history_that_moved_aside_before_its_merge(shop, mono):
    shop.edit("Shop's app", APP)
    shop.move("src", "billing/src")
    mono.edit("Site again", APP)
    mono.git("fetch", "-q", str(shop.folder), "main:shop")
    mono.merge("shop", "--allow-unrelated-histories")
    assert mono.story(f"billing/{APP}") == ["Start", "Shop's app"]
    assert mono.story(APP) == ["Site", "Site again"]


@pytest.mark.parametrize("is_moved_first", [True, False])
def test_fixes_under_the_old_name_on_another_branch(shop, is_moved_first):
    shop.git("branch", "old")
    for is_move in (is_moved_first, not is_moved_first):
        shop.git("checkout", "-q", "main" if is_move else "old")
        if is_move:
            shop.move("src", "core/src")
            shop.move(f"core/{TAX}", "core/src/Levy.java")
        else:
            shop.edit("Mend", TAX, "src/New.java")
    shop.git("checkout", "-q", "main")
    shop.git("-c", "merge.directoryRenames=true", "merge", "-q", "--no-edit", "old")
    assert shop.story("core/src/Levy.java") == ["Start", "Mend"]
    assert shop.story("core/src/New.java") == ["Mend"]


def test_a_release_is_charged_with_fixes_from_a_branch_older_than_its_move(shop):
    shop.git("branch", "old")
    release = shop.move("src", "core/src")
    shop.git("checkout", "-q", "old")
    shop.edit("Mend", TAX)
    shop.merge("old")
    head = shop.move("core", "lib")
    commits = commits_after(shop.folder, Cache(), release, head)
    assert [[e.path for e in c.changes] for c in commits if c.message == "Mend"] == [
        [f"core/{TAX}"]
    ]


def test_a_rename_that_a_merge_threw_away(shop):
    shop.branch("idea")
    shop.move(TAX, "src/Levy.java")
    shop.merge("idea", "-s", "ours")
    shop.edit("Later", TAX)
    assert shop.story(TAX) == ["Start", "Later"]


def test_a_new_file_takes_a_name_that_was_given_up(shop):
    shop.edit("Old", TAX)
    shop.move(TAX, "src/Levy.java")
    shop.commit("New", f"--- {TAX}\ninterface Tax {{}}\n")
    assert (shop.story("src/Levy.java"), shop.story(TAX)) == (["Start", "Old"], ["New"])


def test_a_file_that_is_put_back_rewritten_as_it_moves_or_moved_in_two_steps(shop):
    shop.git("rm", "-q", TAX, "src/Fee.java")
    shop.commit("Rewrite", "--- fees/Fee.java\nrecord Fee(int cents) {}\n")
    shop.edit("Put back", TAX)
    shop.commit("Copy", f"--- app/App.java\n{java('App')}")
    shop.git("rm", "-q", APP)
    shop.commit("Remove")
    assert shop.story(TAX) == ["Start", "Rewrite", "Put back"]
    assert shop.story("fees/Fee.java") == ["Start", "Rewrite"]
    assert shop.story("app/App.java")[0] == "Start"


def test_a_file_that_a_merge_adds_is_committed(shop):
    shop.branch("side")
    shop.edit("Side", TAX)
    shop.merge("side", "--no-commit")
    shop.edit("Join", "src/Glue.java")
    assert (shop.story("src/Glue.java"), shop.story(TAX)) == (["Join"], ["Start", "Side"])


def test_a_cherry_pick_that_is_merged_back_counts_once(shop):
    shop.git("branch", "old")
    shop.edit("Other", APP)
    picked = shop.edit("Mend", TAX)
    shop.git("checkout", "-q", "old")
    shop.git("cherry-pick", picked)
    shop.merge("old")
    assert shop.story(TAX) == ["Start", "Mend"]


def test_a_clone_that_lacks_only_large_files_loses_nothing(shop, tmp_path):
    shop.git("config", "uploadpack.allowFilter", "true")
    shop.commit("Library", "--- old.jar\n" + "old\n" * 5_000)
    shop.git("rm", "-q", "old.jar")
    shop.commit("Upgrade", "--- new.jar\n" + "new\n" * 5_000)
    shop.git("mv", TAX, "src/Levy.java")
    shop.replace("Rename", "src/Levy.java", "class Tax", "class Levy")
    shop.git("clone", "-q", "--filter=blob:limit=9k", shop.folder.as_uri(), str(tmp_path / "part"))
    assert read_history(tmp_path / "part", Cache()) == read_history(shop.folder, Cache())


def test_a_clone_without_blobs_follows_packages_and_says_what_it_loses(shop, strew, tmp_path):
    shop.git("config", "uploadpack.allowFilter", "true")
    shop.git("rm", "-q", TAX)
    shop.edit("Move", "taxes/Tax.java")
    shop.edit("Tune", APP)
    shop.git("clone", "-q", "--filter=blob:none", shop.folder.as_uri(), str(tmp_path / "partial"))
    history = read_history(tmp_path / "partial", Cache())
    assert "taxes/Tax.java" in [change.path for change in history.commits[-1].changes]
    assert "Clone without --filter" in " ".join(strew("risk", tmp_path / "partial").out.split())
    assert "--filter" not in strew("risk", shop.folder).out
