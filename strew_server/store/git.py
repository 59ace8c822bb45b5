"""Runs git, for reading only, so that a repository's own configuration cannot start a program."""

import errno
import os
import re
import subprocess
from collections.abc import Iterable, Iterator
from itertools import accumulate, groupby
from pathlib import Path

from strew_server.errors import InputError
from strew_server.store.git_program import GitError as GitError
from strew_server.store.git_program import find_git

_SAFE_OPTIONS = (
    "--no-pager",
    "--no-optional-locks",
    "--literal-pathspecs",
    *("-c", "core.fsmonitor=false"),
    *("-c", f"core.hooksPath={os.devnull}"),
    *("-c", "core.quotePath=false"),
    *("-c", "core.longpaths=true"),
    *("-c", "core.bigFileThreshold=16m"),  # A diff then loads no larger file.
    *("-c", "log.showSignature=false"),
)
# A partial clone fetches missing objects on demand, through whatever transport it configures.
_SAFE_ENVIRONMENT = {"GIT_NO_LAZY_FETCH": "1", "GIT_ALLOW_PROTOCOL": "", "LC_ALL": "C"}
# Git sets these for a hook, relative to the folder in which the hook starts.
_PATH_VARIABLES = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")
_BLOBS_PER_CALL = 500
_BYTES_PER_CALL = 50_000_000
LACKS_OBJECTS = (
    "is in a partial clone that lacks some files' contents, and strew never fetches. "
    "Clone without --filter."
)


class NoRepositoryError(GitError):
    """Git finds no repository around the folder."""


class GitKilledError(InputError):
    """No `GitError`, on which callers may go on with less: chance must not change a figure."""


def run_git(folder: Path, *arguments: str, stdin: bytes = b"") -> bytes:
    """Git's output. Commands that diff contents also need `--no-ext-diff --no-textconv`."""
    return run_git_for_warnings(folder, *arguments, stdin=stdin)[0]


def run_git_for_warnings(folder: Path, *arguments: str, stdin: bytes = b"") -> tuple[bytes, str]:
    """Git's output, and what it warned of although it went on."""
    try:
        result = subprocess.run(
            [find_git(folder), *_SAFE_OPTIONS, *arguments],
            cwd=folder,
            env=_environment(folder),
            input=stdin,
            capture_output=True,
            check=False,
        )
    except OSError as error:
        if error.errno == errno.ENOMEM:
            raise MemoryError from None
        raise GitError(f"Cannot run git in {folder}: {error.strerror}. Check both.") from None
    said = result.stderr.decode(errors="replace")
    if result.returncode:
        raise _refusal(folder, arguments[0], said, was_killed=result.returncode < 0)
    return result.stdout, said


def _refusal(folder: Path, command: str, said: str, was_killed: bool) -> Exception:
    first = said.strip().partition("\n")[0] or "no reason given"
    if "not a git repository" in first:
        return NoRepositoryError(f"{folder} is not in a git repository. Run this inside one.")
    if "must be run in a work tree" in first:
        return GitError(f"{folder} is not in a git work tree. Run this in a checkout.")
    if "promisor remote" in said:
        return GitError(f"{folder} {LACKS_OBJECTS}")
    if remedy := re.search(r"git config --global --add safe\.directory .*", said):
        return GitError(
            f"git refuses this repository, as another user owns it. "
            f"If you trust it, run: {remedy[0]}"
        )
    if "out of memory" in said.lower() or "Cannot allocate memory" in said:
        return MemoryError()
    if was_killed:
        return GitKilledError(
            f"git {command} was killed, as happens when memory runs out. Try again."
        )
    return GitError(f"git {command} failed in {folder}: {first}")


def resolve_commit(folder: Path, revision: str) -> str:
    """The full id of a user's revision. Only such ids are passed on to other git commands."""
    if commit_id := find_commit(folder, revision):
        return commit_id
    remedy = "Check the name, or fetch it first."
    if is_shallow(folder):
        remedy = "This clone is shallow: check the name, or run 'git fetch --unshallow'."
    elif find_commit(folder, "HEAD") is None:
        remedy = "This branch has no commits yet: make one."
    raise GitError(f"Unknown revision '{revision}' in {folder}. {remedy}")


def find_commit(folder: Path, revision: str) -> str | None:
    """As `resolve_commit`, with None for a name that is no commit's. The repository must exist."""
    # No revision starts with a dash, and git before 2.30 could not be told that it is no option.
    wanted = "" if revision.startswith("-") else f"{revision}^{{commit}}"
    try:
        output = run_git(folder, "rev-parse", "--verify", "--quiet", wanted)
    except (GitError, ValueError):
        run_git(folder, "rev-parse", "--git-dir")
        return None
    # `^main` verifies too, and gives an id with that mark before it.
    return output.decode().strip() if re.fullmatch(rb"[0-9a-f]+\s*", output) else None


def rev_list(folder: Path, *arguments: str, revisions: Iterable[str] = ()) -> list[str]:
    """The lines of `git rev-list`. `revisions` go through stdin, so there may be any number."""
    stdin = "".join(f"{each}\n" for each in revisions).encode()
    output = run_git(folder, "rev-list", "--stdin", *arguments, stdin=stdin)
    return output.decode(errors="replace").split("\n")[:-1]


def merge_base(folder: Path, *commit_ids: str) -> str | None:
    """None where the histories do not meet, or not within a shallow clone."""
    try:
        return run_git(folder, "merge-base", *commit_ids).decode().strip()
    except GitError:
        return None


def is_shallow(folder: Path) -> bool:
    return run_git(folder, "rev-parse", "--is-shallow-repository").strip() == b"true"


def git_path(folder: Path, name: str) -> Path:
    """Where git keeps one of its own files, such as `MERGE_HEAD`, in any kind of work tree."""
    return folder / os.fsdecode(run_git(folder, "rev-parse", "--git-path", name)).rstrip("\n")


def work_tree_top(folder: Path) -> Path | None:
    """The top of the work tree around an absolute path, found without running git."""
    return next((each for each in (folder, *folder.parents) if (each / ".git").exists()), None)


def split_records(output: bytes) -> list[str]:
    """The records of `-z` output, decoded as file names are."""
    return os.fsdecode(output).split("\0")[:-1]


def has_blobs(folder: Path, blob_ids: list[str]) -> bool:
    """A partial clone is slow to miss one, so this stops at the first batch that does."""
    starts = range(0, len(blob_ids), _BLOBS_PER_CALL)
    batches = (blob_ids[first : first + _BLOBS_PER_CALL] for first in starts)
    try:
        return not any(b" missing" in _cat_file(folder, "--batch-check", each) for each in batches)
    except GitError:
        return False


def read_blobs(folder: Path, blob_ids: Iterable[str], limit: int) -> Iterator[bytes | None]:
    """Each blob's bytes in order; None for one that the repository lacks.

    One of `limit` bytes or more is never read: that many zeros stand for it.
    """
    ids = list(blob_ids)
    for first in range(0, len(ids), _BLOBS_PER_CALL):
        batch = ids[first : first + _BLOBS_PER_CALL]
        answers = _cat_file(folder, "--batch-check", batch).splitlines()
        sizes = [int(last) if (last := line.split()[-1]).isdigit() else None for line in answers]
        wanted = [
            (each, size) for each, size in zip(batch, sizes, strict=True) if size and size < limit
        ]
        contents = _contents(folder, wanted)
        for size in sizes:
            if size is None:
                yield None
            else:
                yield next(contents) if 0 < size < limit else bytes(min(size, limit))


def _contents(folder: Path, blobs: list[tuple[str, int]]) -> Iterator[bytes]:
    """These are given with their sizes, so that no call's output grows past a bound."""
    ends = accumulate(size for _, size in blobs)
    for _, numbered in groupby(
        zip(ends, blobs, strict=True), lambda each: each[0] // _BYTES_PER_CALL
    ):
        group = [blob for _, blob in numbered]
        output, offset = _cat_file(folder, "--batch", [blob_id for blob_id, _ in group]), 0
        for _, size in group:
            start = output.index(b"\n", offset) + 1
            yield output[start : start + size]
            offset = start + size + 1


def _cat_file(folder: Path, mode: str, blob_ids: list[str]) -> bytes:
    return run_git(folder, "cat-file", mode, "--buffer", stdin="\n".join([*blob_ids, ""]).encode())


def _environment(folder: Path) -> dict[str, str]:
    environment = {**os.environ, **_SAFE_ENVIRONMENT}
    if any(name in environment for name in _PATH_VARIABLES) and _is_in_inner_repository(folder):
        return {name: value for name, value in environment.items() if name not in _PATH_VARIABLES}
    if "GIT_DIR" not in environment and "GIT_WORK_TREE" not in environment:
        return environment  # Git finds the top itself, and takes the index's path from there.
    environment.setdefault("GIT_WORK_TREE", ".")
    for name in _PATH_VARIABLES:
        if environment.get(name):
            environment[name] = str(Path(environment[name]).absolute())
    return environment


def _is_in_inner_repository(folder: Path) -> bool:
    """A hook's variables describe the repository that it runs for, and not its submodules."""
    outer, inner = work_tree_top(Path.cwd()), work_tree_top(folder.resolve())
    return outer is not None and inner is not None and outer in inner.parents
