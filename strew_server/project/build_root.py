"""Finds the top of the build that a file or folder is part of."""

import os
import re
from itertools import pairwise
from pathlib import Path

from strew_server.files.text import decode_text
from strew_server.project.build_files import USUAL_BUILD_FILES
from strew_server.project.folder_names import LANGUAGE_FOLDER
from strew_server.project.settings import SETTINGS_FILE

_TOP_FILES = (
    "settings.gradle",
    "settings.gradle.kts",
    "MODULE.bazel",
    "WORKSPACE",
    "WORKSPACE.bazel",
)
_MOST_BYTES = 2_000_000


def find_build_root(path: Path) -> Path | None:
    """The folder whose check takes in `path` with all its tests; None if nothing marks one.

    That is the nearest `strew.toml`, Gradle settings or Bazel workspace, or the outermost Maven
    parent that lists the module. Failing those it is the nearest module. The search ends at the
    top of a git repository.
    """
    path = Path(os.path.normpath(path.absolute()))
    folders = _up_to_the_repository(path if _is_folder(path) else path.parent)
    root = None
    for folder in folders:
        if _has(folder, SETTINGS_FILE):
            return folder
        if _has(folder, *_TOP_FILES) and (root is None or not _has(root, "pom.xml")):
            return folder
        if root is None:
            if _has(folder, *USUAL_BUILD_FILES) or _is_above_src(folder, path):
                root = folder
        elif _aggregates(folder, root):
            root = folder
    return root or _by_its_folders(folders)


def part_note(path: Path) -> str:
    """Empty for the top of a build, and for what is in none."""
    top = find_build_root(path.resolve())
    if top is None or top == path.resolve():
        return ""
    return (
        f"This is only a part of the project {top.name}, whose other tests are not seen. "
        "To count them, run strew in its top folder."
    )


def _up_to_the_repository(start: Path) -> list[Path]:
    folders = []
    for folder in (start, *start.parents):
        folders.append(folder)
        if os.path.lexists(folder / ".git"):
            break
    return folders


def _has(folder: Path, *names: str) -> bool:
    """Unlike `Path.is_file`, this is never an error in a folder that cannot be read."""
    return any(os.path.isfile(folder / name) for name in names)  # noqa: PTH113


def _is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 - As in `_has`.


def _is_above_src(folder: Path, path: Path) -> bool:
    """Maven's layout marks a module even with no build file."""
    below = path.relative_to(folder).parts
    if below[:1] not in ((), ("src",)):
        return False
    if len(below) > 2 and LANGUAGE_FOLDER.fullmatch(below[2]):
        return True
    return _is_folder(folder / "src/main/java")


def _aggregates(folder: Path, module: Path) -> bool:
    """Whether this folder's build takes in the module."""
    if _has(folder, "build.xml") and _has(module, "build.xml"):
        return True
    if not _has(module, *USUAL_BUILD_FILES) and _has(folder, *USUAL_BUILD_FILES):
        return True
    if not _has(folder, "pom.xml"):
        return False
    try:
        with (folder / "pom.xml").open("rb") as file:
            text = decode_text(file.read(_MOST_BYTES))
    except OSError:
        return False
    text = re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL)
    listed = re.findall(r"<(?:module|subproject)>\s*([^<]+?)\s*<", text)
    if not listed:  # Maven 4 finds the subprojects of such a parent by itself.
        return "/POM/4.1" in text and ">pom</packaging>" in text and module.parent == folder
    folders = (os.path.normpath(folder / re.sub(r"[^/]*\.xml$", "", each)) for each in listed)
    return str(module) in folders


def _by_its_folders(folders: list[Path]) -> Path | None:
    """With no build file: the folder above a `src` or `test` that has the other beside it."""
    for inner, folder in pairwise(folders):
        tests = [name for name in ("test", "tests", "javatests") if _is_folder(folder / name)]
        sources = [name for name in ("src", "java") if _is_folder(folder / name)]
        if tests and sources and inner.name in tests + sources:
            return folder
    return None
