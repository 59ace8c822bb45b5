"""Runs git, for reading only, so that a repository's own configuration cannot start a program."""

import os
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


class GitError(InputError):
    """Git is missing, or refused."""


def run_git(folder: Path, *arguments: str, stdin: bytes = b"") -> bytes:
    """Git's output. Commands that diff contents also need `--no-ext-diff --no-textconv`."""
    try:
        result = subprocess.run(
            ["git", *_SAFE_OPTIONS, *arguments],
            cwd=folder,
            env=_environment(),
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
        raise GitError(f"git {arguments[0]} failed in {folder}: {lines[0]}")
    return result.stdout


def resolve_commit(folder: Path, revision: str) -> str:
    """The full id of a user's revision. Only such ids are passed on to other git commands."""
    run_git(folder, "rev-parse", "--git-dir")
    try:
        output = run_git(
            folder, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}"
        )
    except (GitError, ValueError):
        raise GitError(
            f"Unknown revision '{revision}' in {folder}. Check the name, or fetch it first."
        ) from None
    return output.decode().strip()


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


def _environment() -> dict[str, str]:
    environment = {**os.environ, **_SAFE_ENVIRONMENT}
    if "GIT_DIR" in environment:
        environment.setdefault("GIT_WORK_TREE", ".")
    for name in _PATH_VARIABLES:
        if environment.get(name):
            environment[name] = str(Path(environment[name]).absolute())
    return environment
