"""Which file each change belongs to, through renames on any branch.

A path alone does not say: one branch may fix a file under a name that another has given up, and
two merged repositories may each have had a file of that path. So a path has lives. Each begins
with an add or a rename, and a change belongs to the life that its commit's ancestors began and
did not end. A rename joins two lives into one file.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from msgspec.structs import replace

from strew_server.store.commits import Change, Commit
from strew_server.store.moves import DESCRIPTORS, file_name

_Ancestry = int
"""A bit for each commit that begins or ends a life, set if it is among a commit's ancestors."""
_BEFORE_ALL = 0
"""The bit that every commit has, for files that are older than the commits that were read."""


@dataclass(eq=False, slots=True)
class _Life:
    path: str
    began: int
    ended: list[int] = field(default_factory=list)
    was_renamed: bool = False
    joined_to: "_Life | None" = None

    def file(self) -> "_Life":
        """The one life that stands for all that are joined."""
        life = self
        while life.joined_to:
            life.joined_to = life.joined_to.joined_to or life.joined_to
            life = life.joined_to
        return life

    def join(self, other: "_Life") -> None:
        if (own := self.file()) is not (theirs := other.file()):
            own.joined_to = theirs


def under_names_at(commits: Mapping[str, Commit], at: str, paths: Collection[str]) -> list[Commit]:
    """`commits`, which come before their parents, with each file named as in the commit `at`.

    `paths` are that commit's files. A file that is not among them gets a name that is not either.
    """
    lives = _Lives()
    touched, ancestry = lives.follow(commits, at)
    present = sorted(filter(None, (lives.find(path, ancestry) for path in paths)), key=_age)
    names: dict[_Life, list[str]] = defaultdict(list)
    for life in present:
        names[life.file()].append(life.path)
    last_names = {life.file(): life.path for life in sorted(lives.all(), key=_age)}
    name_of = {}
    for life in lives.all():
        if own := names.get(life.file()):
            name_of[life] = life.path if life.path in own else own[-1]
        else:
            folder, slash, name = (last := last_names[life.file()]).rpartition("/")
            name_of[life] = f"{folder}{slash}(another) {name}" if last in paths else last
    return [
        _renamed(each, [name_of[life] for life in touched[each.id]]) for each in commits.values()
    ]


class _Lives:
    def __init__(self) -> None:
        self._by_path: dict[str, list[_Life]] = defaultdict(list)
        self._by_content: dict[tuple[str, str, str], _Life] = {}

    def all(self) -> list[_Life]:
        return [life for lives in self._by_path.values() for life in lives]

    def follow(
        self, commits: Mapping[str, Commit], at: str
    ) -> tuple[dict[str, list[_Life]], _Ancestry]:
        """The life of each commit's each change, and the ancestry of `at`."""
        children = Counter(parent for commit in commits.values() for parent in commit.parents)
        children[at] += 1
        ancestries: dict[str, _Ancestry] = {}
        touched, bit = {}, _BEFORE_ALL
        for commit in reversed(list(commits.values())):
            parents = [ancestries.get(each, 1) for each in commit.parents] or [1]
            ancestry = parents[0]
            for other in parents[1:]:
                ancestry |= other
            if any(change.status != "modified" for change in commit.changes):
                bit += 1
                ancestry |= 1 << bit
            touched[commit.id] = self._apply(commit.changes, parents, bit)
            ancestries[commit.id] = ancestry
            for parent in commit.parents:
                children[parent] -= 1
                if not children[parent]:
                    ancestries.pop(parent, None)
        return touched, ancestries.get(at, 1)

    def find(self, path: str, ancestry: _Ancestry) -> _Life | None:
        lives = self._current(path, ancestry)
        return lives[-1] if lives else None

    def _apply(
        self, changes: Collection[Change], parents: list[_Ancestry], bit: int
    ) -> list[_Life]:
        touched = []
        for change in changes:
            if change.status == "modified" and len(lives := self._by_path[change.path]) == 1:
                touched.append(lives[0])
                continue
            before = parents[change.parent]
            if change.status == "modified":
                life = self._existing(change.path, before)[-1]
            elif change.status == "deleted":
                life = self._end(change.path, before, bit)
                self._match_content(life, change.old_blob, "deleted", "added")
            else:
                life = self._begin(change.path, before, bit)
                if change.old_path:
                    old = self._end(change.old_path, before, bit, is_rename=True)
                    old.join(life)
                else:
                    self._match_content(life, change.new_blob, "added", "deleted")
            touched.append(life)
        return touched

    def _begin(self, path: str, ancestry: _Ancestry, bit: int) -> _Life:
        """A file that was deleted and is put back goes on with its history."""
        life = _Life(path, bit)
        for earlier in self._by_path[path]:
            if not earlier.was_renamed and ancestry >> earlier.began & 1:
                earlier.join(life)
        self._by_path[path].append(life)
        return life

    def _end(self, path: str, ancestry: _Ancestry, bit: int, is_rename: bool = False) -> _Life:
        lives = self._existing(path, ancestry)
        for life in lives:
            life.ended.append(bit)
            life.was_renamed |= is_rename
        return lives[-1]

    def _existing(self, path: str, ancestry: _Ancestry) -> list[_Life]:
        if not (lives := self._current(path, ancestry)):
            lives = [_Life(path, _BEFORE_ALL)]
            self._by_path[path].insert(0, lives[0])
        return lives

    def _current(self, path: str, ancestry: _Ancestry) -> list[_Life]:
        """Several, where two branches added the file. If all were ended, a merge kept the last."""
        seen = [life for life in self._by_path.get(path, ()) if ancestry >> life.began & 1]
        current = [life for life in seen if not any(ancestry >> bit & 1 for bit in life.ended)]
        for life in current[:-1]:
            life.join(current[-1])
        return current or seen[-1:]

    def _match_content(self, life: _Life, blob: str, event: str, counterpart: str) -> None:
        """A move in two commits: the copy is added in one, and the original deleted in another."""
        name = file_name(life.path)
        if blob and name.endswith(".java") and name not in DESCRIPTORS:
            self._by_content[name, blob, event] = life
            if other := self._by_content.get((name, blob, counterpart)):
                other.join(life)


def _age(life: _Life) -> tuple[int, str]:
    return life.began, life.path


def _renamed(commit: Commit, names: list[str]) -> Commit:
    if names == [change.path for change in commit.changes]:
        return commit
    pairs = zip(commit.changes, names, strict=True)
    return replace(commit, changes=tuple(replace(change, path=name) for change, name in pairs))
