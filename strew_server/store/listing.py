"""Which files a folder holds, leaving out what git ignores."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from strew_server.files.text import decode_text
from strew_server.store.git import GitError, run_git, split_records, work_tree_top

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

_IgnoreRules = tuple[tuple[str, "GitIgnoreSpec"], ...]
"""Each `.gitignore` with the folder that it is in, innermost first."""


def list_files(root: Path) -> tuple[list[str], dict[str, str]]:
    """Paths relative to `root`, and the reason for each folder that could not be read."""
    if work_tree_top(root):
        paths = _ask_git(root)
        # No Java means a folder that the enclosing repository ignores, or a folder of clones.
        if any(path.endswith(".java") for path in paths):
            return paths, {}
    return _walk(root)


def _ask_git(root: Path) -> list[str]:
    try:
        output = run_git(root, "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    except GitError:
        return []
    return split_records(output)


def _walk(root: Path) -> tuple[list[str], dict[str, str]]:
    paths: list[str] = []
    unreadable: dict[str, str] = {}
    followed = [root.resolve()]
    pending: list[tuple[str, _IgnoreRules]] = [("", ())]
    while pending:
        prefix, rules = pending.pop()
        try:
            with os.scandir(root / prefix) as scan:
                entries = sorted(scan, key=lambda entry: entry.name)
        except OSError as error:
            unreadable[prefix.rstrip("/") or "."] = error.strerror or "unreadable"
            continue
        if any(entry.name == ".gitignore" for entry in entries):
            rules = (*_read_ignore_rules(root, prefix), *rules)
        for entry in entries:
            path = prefix + entry.name
            if not _is_folder(entry):
                if not rules or not _is_ignored(path, rules):
                    paths.append(path)
            elif not (
                entry.name.startswith(".")
                or entry.name == "node_modules"
                or _is_ignored(path + "/", rules)
                or (entry.is_symlink() and not _claim_target(Path(entry.path), followed))
            ):
                pending.append((path + "/", rules))
    return paths, unreadable


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # A link that leads back to itself.
        return False


def _claim_target(link: Path, followed: list[Path]) -> bool:
    """Whether a link leads somewhere new. This ends loops, and counts no file twice."""
    target = link.resolve()
    if any(target.is_relative_to(seen) or seen.is_relative_to(target) for seen in followed):
        return False
    followed.append(target)
    return True


def _read_ignore_rules(root: Path, prefix: str) -> _IgnoreRules:
    from pathspec import GitIgnoreSpec

    try:
        lines = decode_text((root / prefix / ".gitignore").read_bytes()).splitlines()
    except OSError:
        return ()
    valid: list[Any] = []
    for line in lines:
        try:
            valid += GitIgnoreSpec.from_lines([line]).patterns
        except ValueError:  # Git passes over a malformed pattern too.
            continue
    return ((prefix, GitIgnoreSpec(valid)),)


def _is_ignored(path: str, rules: _IgnoreRules) -> bool:
    for prefix, spec in rules:
        ignored = spec.check_file(path[len(prefix) :]).include
        if ignored is not None:
            return ignored
    return False
