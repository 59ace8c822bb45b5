import pytest

from strew_server.store import commit_log
from strew_server.store.cache import Cache
from strew_server.store.commits import BugIds
from strew_server.store.history import read_history
from strew_server.trackers.bug_ids import read_bug_ids
from tests.support import commit, git


def test_renames_swaps_subfolders_and_the_mailmap(tmp_path):
    commit(tmp_path, "--- a b.txt\nfirst\n--- other\nsecond\n", "One")
    (tmp_path / "lib").mkdir()
    git(tmp_path, "mv", "a b.txt", "lib/é.txt")
    commit(tmp_path, message="Two")
    commit(tmp_path, "--- a b.txt\nunrelated\n--- .mailmap\nReal <test@example.invalid>\n", "Three")
    git(tmp_path, "config", "diff.renames", "false")
    commits = read_history(tmp_path / "lib", Cache()).commits
    seen = [(c.message, c.author_name, [(e.path, e.status) for e in c.changes]) for c in commits]
    assert seen == [("Two", "real", [("é.txt", "moved")]), ("One", "real", [("é.txt", "added")])]


def test_only_new_commits_are_read_again(tmp_path, monkeypatch):
    cache = Cache.for_user()
    commit(tmp_path, "--- a\n1\n")
    read_history(tmp_path, cache)
    new, asked, log = commit(tmp_path, "--- a\n2\n"), [], commit_log._log
    monkeypatch.setattr(commit_log, "_log", lambda *a: asked.append(a[1]) or log(*a))
    assert read_history(tmp_path, cache) == read_history(tmp_path, Cache())
    assert asked[0] == [new]


def test_commits_that_name_a_bug():
    ids = BugIds(frozenset({"APP-1", "12", "345"}))
    assert ids.named_in("app-1: see #12 and Bugzilla Report 345") == {"APP-1", "12", "345"}
    assert ids.named_in("APP-12 takes 345 ms") == set()


def test_tracker_exports(tmp_path):
    (tmp_path / "jira.csv").write_text("Issue key,Issue id,Issue Type\nA-1,90,Bug\nA-2,91,Task\n")
    assert read_bug_ids(tmp_path / "jira.csv").ids == {"A-1"}
    issue = '{"number": %d, "created_at": "2020-01-01", "labels": [{"name": "%s"}]}'
    (tmp_path / "github.json").write_text(f"[{issue % (7, 'bug')}, {issue % (8, 'idea')}]")
    assert read_bug_ids(tmp_path / "github.json").ids == {"7"}


@pytest.mark.parametrize(
    "ids", ['"id": 90007, "iid": 7', '"id": "I_kwDOAb", "number": 7', '"id": 90007, "number": 7']
)
def test_commits_name_an_issue_by_its_number_in_the_project(tmp_path, ids):
    (tmp_path / "bugs.json").write_text(f'[{{{ids}, "created_at": "2020-01-01"}}]')
    assert read_bug_ids(tmp_path / "bugs.json").ids == {"7"}


def test_a_partial_clone_has_history_but_no_line_counts(strew, shop, tmp_path):
    git(shop, "config", "uploadpack.allowFilter", "true")
    git(tmp_path, "clone", "-q", "--filter=blob:none", shop.as_uri(), "partial")
    partial = strew("risk", tmp_path / "partial", "--method", "rnn", "--format", "json").json
    assert partial["warnings"] == [
        "This clone lacks the contents of old files, so changed lines (NML) are not counted. "
        "Clone without --filter.",
        "The process network does without NML.",
    ]
    files = (
        strew("risk", each, "--format", "json").json["files"]
        for each in (tmp_path / "partial", shop)
    )
    assert next(files) == next(files)


def test_bug_types_are_those_of_growth(tmp_path):
    (tmp_path / "jira.csv").write_text("Issue key,Issue Type\nA-1,Anomalie\nA-2,Task\n")
    assert read_bug_ids(tmp_path / "jira.csv").ids == {"A-1"}
