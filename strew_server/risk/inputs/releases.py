"""A repository's past releases, each with the fixes that followed it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

from strew_server.errors import InputError
from strew_server.project.build_files import read_build_files
from strew_server.project.index import Index
from strew_server.project.project import Project, open_index
from strew_server.risk.inputs.history_lack import history_lack
from strew_server.risk.models.signals import DAY
from strew_server.store.cache import Cache
from strew_server.store.commits import BugIds
from strew_server.store.extraction import Progress
from strew_server.store.git import LACKS_OBJECTS, GitError, GitKilledError, resolve_commit, rev_list
from strew_server.store.history import commits_after
from strew_server.store.revisions import choose_revisions
from strew_server.store.trees import GitTree

_MOST_RELEASES = 4
_DAYS_FOR_BUGS_TO_SHOW = 180
_FILES_IN_A_SWEEP = 30
_MOST_TAGS = 10_000
_PRE_RELEASE = re.compile(
    r"(?i)(?<![a-z])(?:alpha|beta|pre|preview|rc|cr|snapshot|[bm](?=\d))(?![a-z])"
)


@dataclass(frozen=True, slots=True)
class ReleaseChoice:
    names: Sequence[str] = ()
    """By default they are chosen from the tags."""
    bug_ids: BugIds | None = None
    """With these, a fix is a commit that names one; otherwise its wording decides."""


@dataclass(frozen=True, slots=True)
class Release:
    name: str
    commit_id: str
    time: int
    bugs: Counter[str]
    """By path: the fixes between this release and the next, or the present."""


def past_releases(
    project: Project, cache: Cache, choice: ReleaseChoice
) -> tuple[list[Release], list[str]]:
    """Oldest first, with notes on how they were chosen, or on why there are none."""
    root = project.root
    if lack := history_lack(root):
        if choice.names:
            resolve_commit(root, "HEAD")  # A name is an error where there is no repository.
        return [], [lack.so("there is no past release")]
    head = _release(root, "HEAD", "HEAD")
    named = {each.commit_id: each for each in (_release(root, n, n) for n in choice.names)}
    named.pop(head.commit_id, None)
    chosen, notes = (
        (sorted(named.values(), key=lambda each: each.time), [])
        if choice.names
        else _choose(root, head)
    )
    releases = [
        replace(release, bugs=_bugs(project, cache, release, following, choice.bug_ids))
        for release, following in pairwise([*chosen, head])
    ]
    if choice.bug_ids and releases and not any(each.bugs for each in releases):
        notes.append("No commit after those releases names a bug of the tracker's export.")
    return releases, [*notes, *(choice.bug_ids.notes if choice.bug_ids else ())]


def indices_at(
    project: Project, cache: Cache, commit_ids: Sequence[str], progress: Progress | None = None
) -> Iterator[Index]:
    """One index, brought to each commit in turn, so that only what differs is read."""
    index = None
    for commit_id in commit_ids:
        tree = GitTree.of_commit(project.root, commit_id)
        if index is None:
            index = open_index(project.root, project.index.configuration, tree, cache, progress)
        else:
            index.sync(tree, read_build_files(tree), progress)
        if index.unread():
            raise GitError(f"{project.root} {LACKS_OBJECTS}")
        yield index


def fix_pattern(project: Project) -> str | None:
    return project.index.configuration.settings.risk.fix_pattern


def commit_at(root: Path, time: int, tip: str = "HEAD") -> str | None:
    """The last commit on the main line at that time."""
    options = ("--first-parent", "--max-count=1", f"--min-age={max(time, 0)}")
    return next(iter(rev_list(root, *options, revisions=[tip])), None)


def commit_time(root: Path, commit_id: str) -> int:
    return int(rev_list(root, "--timestamp", "-1", revisions=[commit_id])[0].split()[0])


def day_of(time: int) -> str:
    return datetime.fromtimestamp(min(time, 2**37), UTC).date().isoformat()


def _release(root: Path, name: str, revision: str) -> Release:
    commit_id = resolve_commit(root, revision)
    return Release(name, commit_id, commit_time(root, commit_id), Counter())


def _choose(root: Path, head: Release) -> tuple[list[Release], list[str]]:
    """Releases must lie far enough apart for bugs to show; in a young project, less far."""
    roots = rev_list(root, "--timestamp", "--max-parents=0", revisions=[head.commit_id])
    age = head.time - min(int(line.split()[0]) for line in roots)
    gap = min(_DAYS_FOR_BUGS_TO_SHOW * DAY, age // (2 * _MOST_RELEASES))
    try:
        revisions = choose_revisions(root, "tags", _MOST_TAGS)[1]
    except GitKilledError:
        raise
    except InputError:  # There is no tag.
        revisions = []
    chosen = [head]
    for each in reversed(revisions):
        time = int(each.time.timestamp())
        is_release = each.tag and re.search(r"\d", each.tag) and not _PRE_RELEASE.search(each.tag)
        if is_release and each.commit_id != head.commit_id and chosen[-1].time - time >= gap:
            chosen.append(Release(each.label, each.commit_id, time, Counter()))
    if len(chosen) > 2:
        return chosen[_MOST_RELEASES:0:-1], []
    dated = [head]
    while gap >= DAY and len(dated) <= _MOST_RELEASES:
        if not (commit_id := commit_at(root, dated[-1].time - gap, head.commit_id)):
            break
        time = commit_time(root, commit_id)
        dated.append(Release(day_of(time), commit_id, time, Counter()))
    if len(dated) > len(chosen):
        note = (
            f"There are too few release tags, so commits at least {gap // DAY} days apart stand in."
        )
        return dated[:0:-1], [note]
    return chosen[:0:-1], []


def _bugs(
    project: Project, cache: Cache, release: Release, following: Release, ids: BugIds | None
) -> Counter[str]:
    root = project.root
    commits = commits_after(
        root, cache, release.commit_id, following.commit_id, fix_pattern(project)
    )
    if rev_list(root, "-1", revisions=[release.commit_id, f"^{following.commit_id}"]):
        # It was made on a branch, while the main line went on.
        commits = [commit for commit in commits if commit.time > release.time]
    fixes: set[tuple[str, str]] = set()
    for commit in commits:
        edited = [e.path for e in commit.changes if e.status in ("modified", "renamed")]
        java = [path for path in edited if path.endswith(".java")]
        bugs = ids.named_in(commit.words) if ids else [commit.fix_id] * commit.is_fix
        if len(java) <= _FILES_IN_A_SWEEP:
            fixes.update((path, bug) for path in java for bug in bugs)
    return Counter(path for path, _ in fixes)
