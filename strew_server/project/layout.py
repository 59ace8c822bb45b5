"""Where a file stands in a project: source, test or left out, and in which module.

A folder is judged by where the source root is, which is the path less the package, so a package
called `test` or `build` means nothing.
"""

import re
from collections.abc import Callable
from itertools import takewhile
from typing import Literal

from strew_server.errors import InputError
from strew_server.project.build_files import BuildFiles
from strew_server.project.settings import SETTINGS_FILE, Configuration

Place = Literal["source", "test", "left out"]
ROOT_MODULE = "."

_OUTPUT_FOLDERS = frozenset({"target", "build", "out", "bin"})
_GENERATED_FOLDER = re.compile(
    r"generated(?:[-_].*|[A-Z].*)?|(?:.*[-_])?gen(?:erated)?|\.apt_generated"
)
_TEST_FOLDER = re.compile(
    r"(?:.*[-_.])?[tT]ests?|tst|(?:unit|integration)tests?|test(?:cases|suite|src)"
    r"|tests?[-_](?:src|sources?|java|super)|.*[a-z0-9]Tests?"
)
_TEST_SOURCE_SET = re.compile(r"it|test(?:[A-Z0-9_-].*)?|" + _TEST_FOLDER.pattern)
_SIDE_FOLDER = re.compile(r"buildSrc|build-logic|(?:.*-)?(?:docs|documentation|examples|samples)")
_RESOURCE_FOLDER = re.compile(r"resources(?:-.*)?|test-?(?:resources|data)", re.IGNORECASE)


class Layout:
    def __init__(self, configuration: Configuration, build_files: BuildFiles) -> None:
        settings = configuration.settings
        self.build_files = build_files
        self._prefix = configuration.prefix
        self._build_folders = frozenset(build_files.folders)
        self._is_excluded = path_matcher(settings.exclude, "exclude")
        self._in_test_root = path_matcher(_anchored(settings.test_roots), "test_roots")
        self._in_source_root = path_matcher(_anchored(settings.source_roots), "source_roots")
        self._has_source_roots = bool(settings.source_roots)
        self._by_source_root: dict[str, tuple[Place, str]] = {}

    def excludes(self, path: str) -> bool:
        """Whether the path alone shows that a file does not count, so that it need not be read."""
        return (
            path.startswith(".")
            or "/." in path
            or "node_modules/" in path
            or self._is_excluded(self._prefix + path)
        )

    def locate(self, path: str, package: str) -> tuple[Place, str]:
        """The file's place and its module."""
        root = source_root(path, package)
        if root not in self._by_source_root:
            folders = root.split("/") if root else []
            self._by_source_root[root] = self._place(folders), self._module(folders)
        place, module = self._by_source_root[root]
        if self._in_test_root(self._prefix + path):
            return ("left out" if _in_resources(root.split("/")) else "test"), module
        if self._in_source_root(self._prefix + path):
            return "source", module
        if self._has_source_roots and place == "source":
            return "left out", module
        return place, module

    def _place(self, folders: list[str]) -> Place:
        if _in_resources(folders) or any(
            self._is_output(folders, depth) for depth in range(len(folders))
        ):
            return "left out"
        root = "/".join(folders) + "/"
        if any(root.startswith(declared + "/") for declared in self.build_files.test_roots):
            return "test"
        if "src" in folders[:-1]:
            source_set = folders[folders.index("src") + 1]
            if source_set == "main":
                return "source"
            if _TEST_SOURCE_SET.fullmatch(source_set):
                return "test"
        return "test" if any(map(_TEST_FOLDER.fullmatch, folders)) else "source"

    def _is_output(self, folders: list[str], depth: int) -> bool:
        name = folders[depth]
        if name not in _OUTPUT_FOLDERS and not _GENERATED_FOLDER.fullmatch(name):
            return False
        is_module = "/".join(folders[: depth + 1]) in self._build_folders or (
            folders[depth + 1 : depth + 3] in (["src", "main"], ["src", "test"])
        )
        return not is_module

    def _module(self, folders: list[str]) -> str:
        """The folder above `src/<set>/java`, or else the nearest one with a build file."""
        above_src = folders[: folders.index("src")] if "src" in folders else folders
        if folders[len(above_src) + 2 : len(above_src) + 3] == ["java"]:
            return "/".join(above_src) or ROOT_MODULE
        for depth in range(len(above_src), 0, -1):
            if (folder := "/".join(above_src[:depth])) in self._build_folders:
                return folder
        return ROOT_MODULE


def source_root(path: str, package: str) -> str:
    """The file's folder, less as much of its package as the folder names."""
    folder = path.rpartition("/")[0]
    if package:
        names = package.replace(".", "/")
        if folder == names or folder.endswith("/" + names):
            return folder[: -len(names)].rstrip("/")
    # The package does not match the folder, or the project's folder lies inside the package.
    if conventional := re.match(r"(?:.*?/)?src/[^/]+/java(?=/|$)", folder):
        return conventional[0]
    folders, parts = folder.split("/"), package.split(".")
    while folders and parts and folders[-1] == parts.pop():
        folders.pop()
    return "/".join(folders)


def is_beside_the_product(path: str, package: str) -> bool:
    """Build logic, documentation or examples, which need no tests."""
    folders = source_root(path, package).split("/")
    return any(map(_SIDE_FOLDER.fullmatch, takewhile(lambda name: name != "src", folders)))


def path_matcher(patterns: tuple[str, ...], setting: str) -> Callable[[str], bool]:
    """A test of paths against patterns in the style of `.gitignore`."""
    if not patterns:
        return lambda _: False
    from pathspec import GitIgnoreSpec

    try:
        lines = [re.sub(r"^\./", "/", pattern.replace("\\", "/")) for pattern in patterns]
        return GitIgnoreSpec.from_lines(lines).match_file
    except (ValueError, re.error) as error:
        raise InputError(
            f"{SETTINGS_FILE}: bad pattern in '{setting}' ({error}). Write it as in .gitignore."
        ) from None


def _anchored(roots: tuple[str, ...]) -> tuple[str, ...]:
    folders = (root.replace("\\", "/").removeprefix("./").strip("/") for root in roots)
    return tuple("/**" if folder in ("", ".") else f"/{folder}/" for folder in folders)


def _in_resources(folders: list[str]) -> bool:
    """A module may be called `resources`; a resource folder lies below `src` or a test folder."""
    for depth, name in enumerate(folders):
        if _RESOURCE_FOLDER.fullmatch(name) and (
            name.lower().startswith("test")
            or any(above == "src" or _TEST_FOLDER.fullmatch(above) for above in folders[:depth])
        ):
            return True
    return False
