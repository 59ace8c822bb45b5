"""Which commits are fixes, and which are no change at all."""

import pytest

from strew_server.store.cache import Cache
from strew_server.store.commits import BugIds
from strew_server.store.fix_words import is_fix
from strew_server.store.history import read_history
from tests.store.repositories import Repository

TAX = "src/Tax.java"
FIXES = """
    Fix NPE in the parser
    Fixed rounding of totals
    APP-12 fixed the total
    [APP-12] Fixed-rate loans: fix the interest
    Rounding fixed
    fix(core): handle empty input
    fix(license): expired keys were accepted
    fix!: comments were dropped on saving
    APP-7 fix: NPE in CSV import
    Fix crash when a comment is empty
    Fix comment parsing
    Fix wrong total in date formatting
    Fix date formatting
    Fix formatting of negative amounts
    Fix total in the latest
    Fix typo in the query that broke login
    Add a check to fix totals
    Fix import of CSV files
    Fix license check
    Fix test discovery in nested classes
    Fix typo and fix the rounding
    Fix typo that caused a crash
    Fix NPE when the README is missing
    Fix logon for FIX 4.4 sessions
    FIX rounding
    🐛 Round half up
    🐛 (cart) Round half up
    :bug: Round half up
    🚑️ Restore the checkout
    [BUGFIX] Round half up
    Add a null check to avoid an NPE
    Prevent a deadlock on close
    Correct the total of an empty cart
    Totals are wrong for refunds
    Handle empty input||Fixes #12
    Handle empty input||PR: 1234
    Rundungsfehler behoben
    修复空指针
"""
OTHERS = """
    Use a fixed thread pool
    Use fixed delays between retries
    Introduce fixed window rate limiter
    Add a fixed-rate discount
    Fixed-width columns for the report
    Make the buffer's size fixed
    Support FIX 4.4 sessions
    Add FIX gateway
    FIX protocol adapter
    Add hotfix workflow
    Detect deadlocks
    Fix merge conflicts
    Add linear regression of sales
    Add a regression test
    Add a crash reporter
    Enable leak detection
    Add a --fix option
    Add a prefix and a fixture for debugging
    Add gift cards (#12)||* add cards|* fix review notes
    Add gift cards||Fixes #12
    feat: add a bug report form
    docs: fix the example
    ✨ Warn of a deadlock
    📝 Fix the example
    fix(docs): broken link
    fix: typo
    Fix typo
    Fix a typo in the name of a method
    Fix some Checkstyle violations
    Fix formatting
    Fix unused imports
    Fix the build on Java 21
    Fix compilation error
    Fixed the failing tests
    Fix CartTest
    Fix broken link in the README
    Javadoc fixes
    修复错别字
"""


@pytest.fixture
def shop(tmp_path):
    return Repository(tmp_path / "shop", TAX, "src/Fee.java")


def test_fixes_by_their_wording():
    for text, expected in ((FIXES, True), (OTHERS, False)):
        messages = [line.strip().replace("|", "\n") for line in text.strip().splitlines()]
        assert [each for each in messages if is_fix(each) != expected] == []


@pytest.mark.parametrize(
    ("message", "expected", "bugs"),
    [
        ("Merge pull request #7 from shop/bugfix/APP-1", True, {"APP-1"}),
        ("Merge pull request #7 from ann/patch-1\n\nFix a wrong total", True, set()),
        (
            "Merge branch '12-totals' into 'main'\n\nTotals\n\nSee merge request a/b!7",
            False,
            {"12"},
        ),
        ("Merged in hotfix/APP-1-totals (pull request #7)", True, {"APP-1"}),
        ("Pull request #7: Totals\n\nMerge in S/shop from fix/12 to main", True, {"12"}),
        ("Merged PR 7: Fix totals", True, set()),
        ("Merge pull request #7 from bug-hunters/feature/fixed-rate", False, set()),
        ("Merge pull request #7 from ann/fix-typo", False, set()),
        ("Merge branch 'main' into bugfix/APP-1", False, set()),
        ("Merge branch 'cards'\n\n* cards:\n  Fix totals", False, set()),
    ],
)
def test_only_the_merge_names_the_bug(shop, message, expected, bugs):
    shop.branch("side")
    shop.edit("Round half up", TAX)
    shop.merge("side", "-m", message)
    start, brought = shop.edits_of(TAX)
    assert (start.is_fix, brought.is_fix) == (False, expected)
    assert BugIds(frozenset({"APP-1", "7", "12"})).named_in(brought.words) == bugs


def test_a_branch_is_one_bug_and_what_it_took_from_main_is_none(shop):
    shop.git("branch", "bugfix/total")
    shop.edit("On main", "src/Fee.java")
    shop.git("checkout", "-q", "bugfix/total")
    shop.edit("Try", TAX)
    shop.git("merge", "-q", "--no-edit", "main")
    shop.edit("Try again", TAX)
    shop.edit("docs: explain", TAX)
    shop.merge("bugfix/total")
    merge = shop.git("rev-parse", "HEAD")
    assert [each.fix_id for each in shop.edits_of(TAX)] == ["", merge, merge, ""]
    assert not any(each.is_fix for each in shop.edits_of("src/Fee.java"))


def test_a_teams_own_pattern(shop, strew):
    shop.edit("Fix the total", TAX)
    shop.edit("VIKA-3 Pyöristys", TAX)
    shop.branch("vika-4")
    shop.edit("Summa", TAX)
    shop.merge("vika-4")
    edits = shop.edits_of(TAX, fix_pattern=r"^vika-\d")
    assert [each.is_fix for each in edits] == [False, False, True, True]
    settings = shop.folder / "strew.toml"
    settings.write_text("[risk]\nfix_pattern = '^vika-\\d'")
    assert "2 of them fixes" in " ".join(strew("risk", shop.folder).out.split())
    for pattern, cause in (("(", "is not a regular expression"), ("a|", "matches an empty")):
        settings.write_text(f"[risk]\nfix_pattern = '{pattern}'")
        assert cause in strew("risk", shop.folder).error


def test_layout_is_no_change_but_white_space_in_a_string_is(shop):
    shop.replace("Import", TAX, "class", "import a.B;\nimport a.A;\n/** One two. */\nclass")
    shop.replace("Fix it up", TAX, "  int", "\tint")
    shop.replace("Wrap", TAX, "{ return", "{\n    return")
    shop.replace("Sort", TAX, "import a.B;\nimport a.A;", "import a.A;\nimport a.B;")
    shop.replace("Rewrap", TAX, "One two.", "One\n * two.")
    shop.replace("Space", TAX, '"edit ', '"edit  ')
    shop.replace("Times", TAX, "x + 1", "x * 1")
    shop.replace("Divide", TAX, "x * 1", "x / 1")
    assert shop.story(TAX) == ["Start", "Import", "Space", "Times", "Divide"]


def test_commits_that_blame_ignores(shop):
    ignored = shop.replace("Use var", TAX, "String", "var")
    kept = shop.edit("Tune", TAX)
    shop.commit("List", f"--- .git-blame-ignore-revs\n# Not {kept}\n{ignored} # var\n")
    assert shop.story(TAX) == ["Start", "Tune"]


def test_version_stamps_are_no_change_but_a_bots_other_work_is(shop, monkeypatch):
    shop.replace("Version", TAX, "edit 0", "1.0-SNAPSHOT")
    shop.replace("[maven-release-plugin] prepare release shop-1.0", TAX, "1.0-SNAPSHOT", "1.0")
    shop.replace("Release 1.1", TAX, "x + 1", "x - 1")
    monkeypatch.setenv("GIT_AUTHOR_NAME", "helper[bot]")
    shop.replace("Update Tax.java", TAX, "1.0", "1.2-RC1")
    shop.replace("chore(main): release 1.2.0 (#4)", TAX, "1.2-RC1", "one point two")
    shop.replace("Extend", TAX, "x + 2", "x - 2")
    shop.replace("Fix the rate", TAX, "x + 3", "x + 4")
    assert shop.story(TAX) == ["Start", "Version", "Release 1.1", "Extend", "Fix the rate"]


def test_a_cached_history_follows_all_that_it_depends_on(shop):
    cache = Cache.for_user()
    tuned = shop.edit("Tune", TAX)
    shop.commit("List", f"--- sweeps.txt\n{tuned}\n")
    seen = []
    for step in (
        lambda: None,
        lambda: shop.edit("Fix it", TAX),
        lambda: shop.git("config", "blame.ignoreRevsFile", "sweeps.txt"),
        lambda: (shop.folder / ".mailmap").write_text("Real <test@example.invalid>"),
        lambda: shop.git("replace", "--graft", "HEAD~1"),
    ):
        step()
        seen.append(read_history(shop.folder, Cache()))
        assert read_history(shop.folder, cache) == read_history(shop.folder, cache) == seen[-1]
        assert seen[-1] not in seen[:-1]
    assert read_history(shop.folder, cache, fix_pattern="list") != seen[-1]
