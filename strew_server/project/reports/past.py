"""What git knows of the files at an earlier moment. Without git, it knows nothing."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from strew_server.store.git import GitError, run_git
from strew_server.store.trees import Folder, GitTree

_MOST_LATER_COMMITS = 10
_MOST_SEARCHED = 200
_MOST_MOVES = 5_000


class Mixed(Folder, frozen=True):
    """A folder with some of its files as git has them."""

    def versions(self, paths: Iterable[str]) -> dict[str, str]:
        found = super().versions(paths)
        return {path: self.in_git.get(path, version) for path, version in found.items()}


class Past:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._trees: dict[str, Mapping[str, str]] = {}

    def checked_out(self, time_ns: int) -> str | None:
        """The commit that HEAD was at, on whichever branch. A fresh clone goes by dates."""
        second = time_ns // 10**9
        # Git's times are whole seconds, so a move in the same one may have come afterwards.
        if before := [commit for time, commit in self._moves if time < second]:
            return before[0]
        if same := [commit for time, commit in self._moves if time == second]:
            return same[-1]
        return self._ask("rev-list", "-1", "--first-parent", f"--min-age={second}", "HEAD") or None

    def since(self, time_ns: int) -> list[str]:
        """Where work that was not yet committed may have gone: the index, and the next commits."""
        later = [commit for time, commit in reversed(self._moves) if time >= time_ns // 10**9]
        return ["", *list(dict.fromkeys(later))[:_MOST_LATER_COMMITS]]

    def recent(self) -> list[str]:
        """HEAD's own commits come first, the newest of them first."""
        own, others = (
            self._ask("rev-list", f"-{_MOST_SEARCHED}", *tips).split()
            for tips in (["HEAD"], ["--branches", "--remotes"])
        )
        return list(dict.fromkeys(own + others))

    def files(self, commit: str | None) -> Mapping[str, str]:
        """Each with its blob's id."""
        if commit and commit not in self._trees:
            try:
                self._trees[commit] = GitTree.of_commit(self._root, commit).paths
            except GitError:
                self._trees[commit] = {}
        return self._trees[commit] if commit else {}

    def blobs(self, commits: Sequence[str], paths: Sequence[str]) -> dict[tuple[str, str], str]:
        """By commit and path. The empty commit is the index."""
        pairs = [(commit, path) for commit in commits for path in paths if path.isprintable()]
        asked = b"".join(os.fsencode(f"{commit}:./{path}\n") for commit, path in pairs)
        answers = self._ask("cat-file", "--batch-check", stdin=asked).split("\n")
        found = (re.fullmatch(r"(\w+) blob \d+", each) for each in answers)
        return {pair: blob[1] for pair, blob in zip(pairs, found, strict=False) if blob}

    @cached_property
    def _moves(self) -> list[tuple[int, str]]:
        """Of HEAD, the last first."""
        log = self._ask("log", "-g", f"-{_MOST_MOVES}", "--date=unix", "--format=%gd %H", "HEAD")
        return [(int(time), commit) for time, commit in re.findall(r"\{(\d+)\} (\w+)", log)]

    def _ask(self, *arguments: str, stdin: bytes = b"") -> str:
        try:
            return run_git(self._root, *arguments, stdin=stdin).decode(errors="replace").strip()
        except GitError:
            return ""
