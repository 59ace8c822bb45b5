"""The places that files come from: a folder, a commit, or git's index."""

import hashlib
import os
import re
import stat
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Protocol

from msgspec import Struct

from strew_server.java.facts import MAX_FILE_BYTES, Flaw
from strew_server.store.git import GitError, has_blobs, read_blobs, run_git, split_records
from strew_server.store.listing import SUBMODULE_MODE, inner_gap, list_files, sparse_gap

UNKNOWN_VERSION = ""
"""The version of a file that has to be read to know whether it changed."""
_READ_LIMIT = MAX_FILE_BYTES + 1
_LONGEST_WINDOWS_PATH = 260
REGULAR_FILE_MODES = ("100644", "100755")


class Unreadable(Struct, frozen=True):
    reason: str


class Tree(Protocol):
    """A set of files, by path relative to the project and with `/`."""

    @property
    def paths(self) -> Iterable[str]: ...

    @property
    def gaps(self) -> Mapping[str, Flaw]:
        """For each folder that is not all there, a cause and a remedy."""

    def java_versions(self) -> Mapping[str, str]:
        """For each Java file, a text that changes whenever its content does."""

    def versions(self, paths: Iterable[str]) -> Mapping[str, str]:
        """The same for files of any kind."""

    def known_content_id(self, path: str) -> str | None:
        """The file's `content_id`, where that is known without reading it."""

    def read(self, paths: Iterable[str]) -> Iterator[bytes | Unreadable]:
        """The contents in order. Of a file past the size limit, only the length tells."""


def content_id(data: bytes) -> str:
    """Git's id for this content, so that folders and revisions share cached facts."""
    return hashlib.sha1(b"blob %d\0%b" % (len(data), data), usedforsecurity=False).hexdigest()


class Folder(Struct, frozen=True):
    root: Path
    paths: list[str]
    gaps: Mapping[str, Flaw] = {}
    in_git: Mapping[str, str] = {}
    """The blob ids of the files that a sparse checkout leaves out. They are read from git."""

    @classmethod
    def scan(cls, root: Path) -> "Folder":
        listing = list_files(root)
        return cls(root, listing.paths, listing.gaps, listing.in_git)

    def java_versions(self) -> dict[str, str]:
        return self.versions([path for path in self.paths if path.endswith(".java")])

    def versions(self, paths: Iterable[str]) -> dict[str, str]:
        prefix = os.path.join(self.root, "")  # noqa: PTH118 - Path objects triple this loop's time.
        now = time.time_ns()
        versions = {}
        for path in paths:
            version = self._version(prefix + path.replace("/", os.sep), now)
            if version is not None or (version := self.in_git.get(path)):
                versions[path] = version
        return versions

    def known_content_id(self, path: str) -> None:
        return None

    def read(self, paths: Iterable[str]) -> Iterator[bytes | Unreadable]:
        for is_absent, run in groupby(paths, self.in_git.__contains__):
            read = GitTree(self.root, self.in_git).read if is_absent else self._read
            yield from read(run)

    def _read(self, paths: Iterable[str]) -> Iterator[bytes | Unreadable]:
        prefix = os.path.join(self.root, "")  # noqa: PTH118 - as above.
        for path in paths:
            name = prefix + path.replace("/", os.sep)  # After \\?\, Windows takes no other.
            try:
                status = os.stat(name)  # noqa: PTH116
                if not stat.S_ISREG(status.st_mode):
                    yield Unreadable("not a regular file")
                    continue
                with open(name, "rb") as file:  # noqa: PTH123
                    data = file.read(_READ_LIMIT if status.st_size >= _READ_LIMIT else -1)
            except OSError as error:
                is_too_long = _is_too_long(str(self.root / path))
                yield Unreadable(
                    "its path is too long" if is_too_long else error.strerror or "unreadable"
                )
            else:
                yield data

    def _version(self, file: str, now: int) -> str | None:
        """None for a file that is gone, or that only links to another of the project's."""
        try:
            status = os.lstat(file)
        except (FileNotFoundError, NotADirectoryError):
            return UNKNOWN_VERSION if _is_too_long(file) else None
        except OSError:
            return UNKNOWN_VERSION
        if stat.S_ISLNK(status.st_mode):
            target = Path(os.path.realpath(file))
            is_copy = target.is_relative_to(self.root.resolve()) and os.path.isfile(file)  # noqa: PTH113
            return None if is_copy and target.suffix == Path(file).suffix else UNKNOWN_VERSION
        # A file changed within the clock's last tick could change again and keep its times.
        modified, changed = status.st_mtime_ns, status.st_ctime_ns
        tick = 2 * 10**9 if modified % 10**9 == 0 else 5 * 10**7
        if now - modified < tick or now - changed < tick:
            return UNKNOWN_VERSION
        return f"{status.st_size} {modified} {changed}"


class GitTree(Struct, frozen=True, dict=True):
    """Files read from git's objects, below `folder`. Links and submodules are left out."""

    folder: Path
    paths: Mapping[str, str]
    """Each path with its blob id."""
    submodules: tuple[str, ...] = ()
    lost: tuple[str, ...] = ()
    """Those left out of `paths`, as a sparse checkout of a partial clone lacks them."""

    @cached_property
    def gaps(self) -> dict[str, Flaw]:
        inner = {path: gap for path in self.submodules if (gap := inner_gap(self.folder / path))}
        return inner | sparse_gap(self.lost)

    @classmethod
    def of_commit(cls, folder: Path, commit_id: str) -> "GitTree":
        return cls(folder, *_entries(run_git(folder, "ls-tree", "-r", "-z", commit_id), 2))

    @classmethod
    def staged(cls, folder: Path) -> "GitTree":
        listing = run_git(folder, "ls-files", "--stage", "-z", "-t")
        if not listing:  # A bare repository also lists nothing, but refuses this.
            run_git(folder, "rev-parse", "--show-toplevel")
        if conflict := re.search(rb"\0. \d+ \w+ [123]\t([^\0]*)", b"\0" + listing):
            path = os.fsdecode(conflict[1])
            raise GitError(f"{path} has a merge conflict. Resolve it, and 'git add' the file.")
        tree = cls(folder, *_entries(re.sub(rb"\0. ", b"\0", b"\0" + listing)[1:], 1))
        skipped = map(os.fsdecode, re.findall(rb"\0S [^\t]*\t([^\0]*)", b"\0" + listing))
        absent = {path: tree.paths[path] for path in skipped if path in tree.paths}
        if has_blobs(folder, list(absent.values())):
            return tree
        return cls(
            folder, tree.changed(dict.fromkeys(absent)).paths, tree.submodules, tuple(absent)
        )

    def changed(self, edits: Mapping[str, str | None]) -> "GitTree":
        """The tree with these paths at these blob ids; None takes a file away."""
        paths = dict(self.paths)
        for path, blob_id in edits.items():
            if blob_id is None:
                paths.pop(path, None)
            else:
                paths[path] = blob_id
        return GitTree(self.folder, paths, self.submodules)

    def java_versions(self) -> dict[str, str]:
        return {path: blob_id for path, blob_id in self.paths.items() if path.endswith(".java")}

    def versions(self, paths: Iterable[str]) -> dict[str, str]:
        return {path: self.paths[path] for path in paths}

    def known_content_id(self, path: str) -> str:
        return self.paths[path]

    def read(self, paths: Iterable[str]) -> Iterator[bytes | Unreadable]:
        for data in read_blobs(self.folder, (self.paths[path] for path in paths), _READ_LIMIT):
            yield Unreadable("missing from this clone") if data is None else data


def _is_too_long(file: str) -> bool:
    """Windows says of such a path only that it is not found, unless long paths are switched on."""
    return (
        sys.platform == "win32"
        and len(file) >= _LONGEST_WINDOWS_PATH
        and os.path.lexists("\\\\?\\" + os.path.normpath(file))
    )


def _entries(listing: bytes, id_column: int) -> tuple[dict[str, str], tuple[str, ...]]:
    """The files' blob ids, and the submodules."""
    blob_ids, submodules = {}, []
    for record in split_records(listing):
        if record.startswith(REGULAR_FILE_MODES):
            columns, _, path = record.partition("\t")
            blob_ids[path] = columns.split()[id_column]
        elif record.startswith(SUBMODULE_MODE):
            submodules.append(record.partition("\t")[2])
    return blob_ids, tuple(submodules)
