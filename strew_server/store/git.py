"""Runs git, for reading only, so that a repository's own configuration cannot start a program."""

import os
import re
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path

from strew_server.errors import InputError

_SAFE_OPTIONS = (
    "--no-pager",
    "--no-optional-locks",
    "--literal-pathspecs",
    *("-c", "core.fsmonitor=false"),
    *("-c", f"core.hooksPath={os.devnull}"),
    *("-c", "core.quotePath=false"),
    *("-c", "log.showSignature=false"),
)
# A partial clone fetches missing objects on demand, through whatever transport it configures.
_SAFE_ENVIRONMENT = {"GIT_NO_LAZY_FETCH": "1", "GIT_ALLOW_PROTOCOL": "", "LC_ALL": "C"}
# Git sets these for a hook, relative to the folder in which the hook starts.
_PATH_VARIABLES = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")
_BLOBS_PER_CALL = 500
LACKS_OBJECTS = (
    "is in a partial clone that lacks some files' contents, and strew never fetches. "
    "Clone without --filter."
)


class GitError(InputError):
    """Git is missing, or refused."""


def run_git(folder: Path, *arguments: str, stdin: bytes = b"") -> bytes:
    """Git's output. Commands that diff contents also need `--no-ext-diff --no-textconv`."""
    try:
        result = subprocess.run(
            ["git", *_SAFE_OPTIONS, *arguments],
            cwd=folder,
            env=_environment(folder),
            input=stdin,
            capture_output=True,
            check=False,
        )
    except OSError as error:
        raise GitError(f"Cannot run git in {folder}: {error.strerror}. Install git.") from None
    if result.returncode:
        lines = result.stderr.decode(errors="replace").strip().splitlines() or ["no reason given"]
        if "not a git repository" in lines[0]:
            raise GitError(f"{folder} is not in a git repository. Run this inside one.")
        if "must be run in a work tree" in lines[0]:
            raise GitError(f"{folder} is not in a git work tree. Run this in a checkout.")
        if any("promisor remote" in line for line in lines):
            raise GitError(f"{folder} {LACKS_OBJECTS}")
        raise GitError(f"git {arguments[0]} failed in {folder}: {lines[0]}")
    return result.stdout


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
    try:
        output = run_git(
            folder, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}"
        )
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


def read_blobs(folder: Path, blob_ids: Iterable[str], limit: int) -> Iterator[bytes | None]:
    """Each blob's bytes in order, cut to `limit`; None for one that the repository lacks."""
    ids = list(blob_ids)
    for first in range(0, len(ids), _BLOBS_PER_CALL):
        batch = ids[first : first + _BLOBS_PER_CALL]
        output = run_git(folder, "cat-file", "--batch", stdin="\n".join([*batch, ""]).encode())
        offset = 0
        for _ in batch:
            start = output.index(b"\n", offset) + 1
            size = output[offset:start].split()[-1]
            if size.isdigit():
                yield output[start : start + min(int(size), limit)]
                offset = start + int(size) + 1
            else:
                yield None
                offset = start


def _environment(folder: Path) -> dict[str, str]:
    environment = {**os.environ, **_SAFE_ENVIRONMENT}
    if any(name in environment for name in _PATH_VARIABLES) and _is_in_inner_repository(folder):
        return {name: value for name, value in environment.items() if name not in _PATH_VARIABLES}
    if "GIT_DIR" in environment:
        environment.setdefault("GIT_WORK_TREE", ".")
    for name in _PATH_VARIABLES:
        if environment.get(name):
            environment[name] = str(Path(environment[name]).absolute())
    return environment


def _is_in_inner_repository(folder: Path) -> bool:
    """A hook's variables describe the repository that it runs for, and not its submodules."""
    outer, inner = work_tree_top(Path.cwd()), work_tree_top(folder.resolve())
    return outer is not None and inner is not None and outer in inner.parents
