"""Where a file stands in a project: source, test or left out, and in which module.

A folder is judged by where the source root is, which is the path less the package, so a package
called `test` or `build` means nothing.
"""

import posixpath
import re
from collections.abc import Callable
from itertools import takewhile
from typing import Literal

from strew_server.errors import InputError
from strew_server.project.bazel import is_test_only
from strew_server.project.build_files import BuildFiles
from strew_server.project.folder_names import (
    BENCHMARK_FOLDER,
    GENERATED_FOLDER,
    LANGUAGE_FOLDER,
    OUTPUT_FOLDERS,
    SIDE_FOLDER,
    TEST_FOLDER,
    TEST_MODULE,
    TEST_ROOT_NAMES,
    VENDORED_FOLDER,
    in_resources,
    is_test_source_set,
)
from strew_server.project.settings import SETTINGS_FILE, Configuration

Place = Literal["source", "test", "left out"]
Reason = Literal[
    "generated",
    "vendored",
    "benchmark",
    "build output",
    "resources",
    "excluded",
    "outside source_roots",
    "hidden",
]
"""Why a file is left out."""
Origin = Literal["", "generated", "benchmark"]
"""What a file's own text shows it to be."""
Standing = Literal["source", "test"] | Reason
ROOT_MODULE = "."

_PLACES: dict[Standing, Place] = {"source": "source", "test": "test"}
_CONVENTIONAL_ROOT = re.compile(
    rf"(?:.*?/)?src/(?:[^/]+/(?=main/|test/))?[^/]+/(?:{LANGUAGE_FOLDER.pattern})(?=/|$)"
)
_JVM_TEST_FOLDER = re.compile(r"(?:^|/)src/[^/]+/(?:resources|java|kotlin|groovy)/")
_NOT_RUN_FOLDERS = re.compile(r"docs?|javascript|webapp|.*(?:cypress|playwright).*")
_FEATURE_ROOT = re.compile(r"(?:.*?/)?(?:resources|features)(?=/)")


class Layout:
    def __init__(self, configuration: Configuration, build_files: BuildFiles) -> None:
        settings = configuration.settings
        self.build_files = build_files
        self._prefix = configuration.prefix
        self._build_folders = frozenset(build_files.folders)
        self._vendored = tuple(folder + "/" for folder in build_files.vendored)
        self._is_excluded = path_matcher(settings.exclude, "exclude")
        self._is_included = path_matcher(settings.include, "include")
        sources, tests = _anchored(settings.source_roots), _anchored(settings.test_roots)
        # One folder for both says nothing about which files are tests.
        tests = tuple(root for root in tests if root not in sources)
        self._in_test_root = path_matcher(tests, "test_roots")
        self._in_source_root = path_matcher(sources, "source_roots")
        self._has_source_roots = bool(sources)
        self._by_source_root: dict[tuple[str, bool], tuple[Standing, str]] = {}

    def excludes(self, path: str) -> bool:
        """Whether the path alone shows that a file does not count, so that it need not be read."""
        return self.why_excluded(path) is not None

    def why_excluded(self, path: str) -> Reason | None:
        if path.startswith(".") or "/." in path:
            return "hidden"
        if "node_modules/" in path:
            return "vendored"
        return "excluded" if self._is_excluded(self._prefix + path) else None

    def is_vendored(self, path: str) -> bool:
        return self.standing(path, "")[0] == "vendored"

    def locate(self, path: str, package: str, origin: Origin = "") -> tuple[Place, str]:
        """The file's place and its module."""
        standing, module = self.standing(path, package, origin)
        return _PLACES.get(standing, "left out"), module

    def standing(self, path: str, package: str, origin: Origin = "") -> tuple[Standing, str]:
        """As `locate`, with the reason in place of `left out`."""
        named = self._prefix + path
        is_included, is_feature = self._is_included(named), path.endswith(".feature")
        root = source_root(path, package)
        if is_feature and (above := _FEATURE_ROOT.match(path)):
            root = posixpath.dirname(above[0])
        standing, module = self._judge_root(root, is_included)
        if path.startswith(self._vendored) and not is_included:
            standing = "vendored"
        if origin == "generated" and not is_included:
            return "generated", module
        if self._in_test_root(named):
            is_resource = in_resources(root.split("/")) and not is_included
            return ("resources" if is_resource else "test"), module
        if is_feature and standing in ("source", "test"):
            return ("resources" if self._is_not_run(path) and not is_included else "test"), module
        if self._in_source_root(named):
            return "source", module
        if standing == "source" and not is_included:
            standing = self._judge_source(path, origin)
        return standing, module

    def _is_not_run(self, feature: str) -> bool:
        """A feature among the documents, or in another language's project, tests no Java."""
        if _JVM_TEST_FOLDER.search(feature):
            return False
        folders, builds = feature.split("/")[:-1], self.build_files
        is_foreign = _deepest(folders, builds.other_builds) > _deepest(folders, builds.folders)
        return is_foreign or any(map(_NOT_RUN_FOLDERS.fullmatch, folders))

    def _judge_source(self, path: str, origin: Origin) -> Standing:
        if origin:
            return origin
        packages, folder = self.build_files.bazel_packages, path
        while packages and folder:
            folder = posixpath.dirname(folder)
            if folder in packages:
                if is_test_only(packages[folder], path[len(folder) :].lstrip("/")):
                    return "test"
                break
        return "outside source_roots" if self._has_source_roots else "source"

    def _judge_root(self, root: str, is_included: bool) -> tuple[Standing, str]:
        if (root, is_included) not in self._by_source_root:
            folders = root.split("/") if root else []
            reason = None if is_included else self._why_left_out(folders)
            standing = reason or ("test" if self._holds_tests(folders) else "source")
            self._by_source_root[root, is_included] = standing, self._module(folders)
        return self._by_source_root[root, is_included]

    def _why_left_out(self, folders: list[str]) -> Reason | None:
        for depth, name in enumerate(folders):
            if name in OUTPUT_FOLDERS and not self._is_module(folders, depth):
                return "build output"
            if GENERATED_FOLDER.fullmatch(name) and not self._is_module(folders, depth):
                return "generated"
        if in_resources(folders):
            return "resources"
        if any(map(VENDORED_FOLDER.fullmatch, folders)):
            return "vendored"
        return "benchmark" if any(map(BENCHMARK_FOLDER.fullmatch, folders)) else None

    def _holds_tests(self, folders: list[str]) -> bool:
        source_set = _source_set(folders)
        as_test = _deepest(folders, self.build_files.test_roots)
        as_source = _deepest(folders, self.build_files.source_roots)
        if source_set == "main":
            above = folders[: folders.index("src")]
            return any(map(TEST_MODULE.fullmatch, above))
        if as_test > as_source:
            return True
        if is_test_source_set(source_set) or source_set in self.build_files.test_sets:
            return True
        last = next((name for name in reversed(folders) if not LANGUAGE_FOLDER.fullmatch(name)), "")
        return last in TEST_ROOT_NAMES or any(map(TEST_FOLDER.fullmatch, folders))

    def _is_module(self, folders: list[str], depth: int) -> bool:
        return "/".join(folders[: depth + 1]) in self._build_folders or (
            folders[depth + 1 : depth + 3] in (["src", "main"], ["src", "test"])
        )

    def _module(self, folders: list[str]) -> str:
        """The folder above `src/<set>/java`, or else the nearest one with a build file."""
        above_src = folders[: folders.index("src")] if "src" in folders else folders
        below = folders[len(above_src) + 1 :]
        if _is_maven_4_module(below):
            return "/".join(folders[: len(above_src) + 2])
        if below[1:] and LANGUAGE_FOLDER.fullmatch(below[1]):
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
    if conventional := _CONVENTIONAL_ROOT.match(folder):
        return conventional[0]
    folders, parts = folder.split("/"), package.split(".")
    while folders and parts and folders[-1] == parts.pop():
        folders.pop()
    return "/".join(folders)


def is_beside_the_product(path: str, package: str) -> bool:
    """Build logic, documentation or examples, which need no tests."""
    # Only the last name tells, and not `samples`, which a laboratory's product may well have.
    if package.rpartition(".")[2] in ("examples", "demos"):
        return True
    folders = source_root(path, package).split("/")
    return any(map(SIDE_FOLDER.fullmatch, takewhile(lambda name: name != "src", folders)))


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


def _source_set(folders: list[str]) -> str:
    """The `NAME` of `src/NAME`, or of Maven 4's `src/MODULE/NAME/java`."""
    below = folders[folders.index("src") + 1 :] if "src" in folders else []
    return below[_is_maven_4_module(below)] if below else ""


def _is_maven_4_module(below_src: list[str]) -> bool:
    return (
        len(below_src) > 2
        and below_src[0] not in ("main", "test", "it")
        and below_src[1] in ("main", "test")
        and bool(LANGUAGE_FOLDER.fullmatch(below_src[2]))
    )


def _deepest(folders: list[str], roots: tuple[str, ...]) -> int:
    """The length of the longest of these roots that holds the folder, or 0."""
    folder = "/".join(folders) + "/"
    return max((len(root) for root in roots if folder.startswith(root + "/")), default=0)
