"""Which files a folder holds, leaving out what git ignores."""

import errno
import os
import posixpath
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from strew_server.files.text import decode_text
from strew_server.java.facts import Flaw, not_counted
from strew_server.languages.catalogue import ENDINGS
from strew_server.store.git import (
    GitError,
    NoRepositoryError,
    has_blobs,
    run_git_for_warnings,
    split_records,
    work_tree_top,
)

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

_IgnoreRules = tuple[tuple[str, "GitIgnoreSpec"], ...]
"""Each `.gitignore` with the folder that it is in, innermost first."""
SUBMODULE_MODE, _LINK_MODE = "160000", "120000"
# Git cuts a very long warning short, and its reason with it.
_COULD_NOT_OPEN = r"(?m)^warning: could not open directory '(.*?)/?(?:': (.*))?$"
_TOO_LONG = os.strerror(errno.ENAMETOOLONG)


class Listing(NamedTuple):
    paths: list[str]
    """Relative to the folder."""
    gaps: dict[str, Flaw]
    """For each folder that is not all there, a cause and a remedy."""
    in_git: Mapping[str, str] = {}
    """The blob ids of the files that a sparse checkout leaves out."""
    lost: Sequence[str] = ()
    """Those files, where the clone is partial too."""
    links: Sequence[str] = ()


def list_files(root: Path) -> Listing:
    refusal = {}
    try:
        # Git lists no Java in a folder that the enclosing repository ignores, or one of clones.
        if work_tree_top(root) and (listing := list_work_tree(root, only_with_java=True)).paths:
            return listing
    except NoRepositoryError:
        pass
    except GitError as error:
        said = f"Listed by .gitignore alone, which may differ from git's own list: {error}"
        refusal["."] = Flaw("not counted", said)
    paths, gaps = _walk(root)
    return Listing(paths, refusal | gaps)


def list_work_tree(root: Path, only_with_java: bool = False) -> Listing:
    options = ("-z", "-t", "--stage", "--others", "--exclude-standard")
    output, warnings = run_git_for_warnings(root, "ls-files", *options)
    if only_with_java and b".java\0" not in output:
        return Listing([], {})
    records = split_records(output)
    paths = [each[2:] if each[0] == "?" else each.partition("\t")[2] for each in records]
    gaps = {
        folder: _unreadable(reason or _TOO_LONG, reason in ("", _TOO_LONG))
        for folder, reason in re.findall(_COULD_NOT_OPEN, warnings)
    }
    absent, links = {}, []
    for record, path in zip(records, paths, strict=True):
        if record.startswith("H 100"):
            continue
        mode = "" if record[0] == "?" else record[2:8]
        if mode == SUBMODULE_MODE or path[-1] == "/":
            if gap := inner_gap(root / path):
                gaps[path.rstrip("/")] = gap
        elif mode == _LINK_MODE:
            links.append(path)
        elif record[0] == "S" and not os.path.lexists(root / path):
            absent[path] = record.split()[2]
    if has_blobs(root, list(absent.values())):
        return Listing(paths, gaps, absent, (), links)
    return Listing(paths, gaps | sparse_gap(absent), {}, list(absent), links)


def sparse_gap(lost: Iterable[str]) -> dict[str, Flaw]:
    if not (code := [path for path in lost if path.endswith(ENDINGS)]):
        return {}
    folder = posixpath.commonpath(map(posixpath.dirname, code)) or "."
    reason = (
        f"{len(code):,} of the code files here, which this sparse checkout "
        "of a partial clone lacks. Add them with 'git sparse-checkout add'."
    )
    return {folder: not_counted(reason, "not checked out")}


def inner_gap(repository: Path) -> Flaw | None:
    """Git lists a repository inside this one as a single entry."""
    if not os.path.lexists(repository / ".git"):
        reason = "a submodule that is not checked out. If it holds no Java, exclude it."
        return not_counted(reason, "not checked out")
    for _, folders, names in os.walk(repository):
        folders[:] = [name for name in folders if name[0] != "." and name != "node_modules"]
        if any(name.endswith(".java") for name in names):
            return not_counted("a submodule or other repository. Run strew in it, or exclude it.")
    return None


def _unreadable(reason: str, is_too_long: bool) -> Flaw:
    remedy = "Shorten its path" if is_too_long else "Make it readable"
    return Flaw("not counted", f"Folder not counted: {reason}. {remedy}, or ignore it.")


def _walk(root: Path) -> tuple[list[str], dict[str, Flaw]]:
    paths: list[str] = []
    gaps: dict[str, Flaw] = {}
    followed = [root.resolve()]
    pending: list[tuple[str, _IgnoreRules]] = [("", ())]
    while pending:
        prefix, rules = pending.pop()
        try:
            with os.scandir(root / prefix) as scan:
                entries = sorted(scan, key=lambda entry: entry.name)
        except OSError as error:
            flaw = _unreadable(error.strerror or "unreadable", error.errno == errno.ENAMETOOLONG)
            gaps[prefix.rstrip("/") or "."] = flaw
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
    return paths, gaps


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
