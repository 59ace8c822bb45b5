"""What a tree's build files, and the shape of the tree itself, say about its layout."""

import posixpath
import zlib

from msgspec import Struct

from strew_server.files.text import decode_text
from strew_server.project.bazel import Sources, read_package
from strew_server.project.build_scripts import read_classpath, read_gradle, read_pom
from strew_server.project.folder_names import is_test_source_set
from strew_server.project.vendoring import vendored_folders
from strew_server.store.trees import Tree

USUAL_BUILD_FILES = ("pom.xml", "build.gradle", "build.gradle.kts", "build.xml", ".classpath")
_GRADLE_ENDINGS = (".gradle", ".gradle.kts")
_BAZEL_NAMES = ("BUILD", "BUILD.bazel")
_BUILD_FILE_NAMES = frozenset({"pom.xml", "build.xml", ".classpath", ".project", *_BAZEL_NAMES})
_BUILD_FILE_ENDINGS = (*_BUILD_FILE_NAMES, *_GRADLE_ENDINGS)
_OTHER_BUILD_FILES = ("/package.json", "/pyproject.toml", "/Gemfile", "/go.mod", ".csproj")
_READERS = {"pom.xml": read_pom, ".classpath": read_classpath}


class BuildFiles(Struct, frozen=True):
    folders: tuple[str, ...]
    """Those that hold a module's build file; the project's own folder is the empty string."""
    test_roots: tuple[str, ...]
    source_roots: tuple[str, ...] = ()
    test_sets: tuple[str, ...] = ()
    bazel_packages: dict[str, tuple[Sources, ...]] = {}
    vendored: tuple[str, ...] = ()
    other_builds: tuple[str, ...] = ()
    """The folders of projects in other languages, if there are features that could be theirs."""


def is_build_file(path: str) -> bool:
    return path.endswith(_GRADLE_ENDINGS) or posixpath.basename(path) in _BUILD_FILE_NAMES


def build_file_paths(tree: Tree) -> list[str]:
    return sorted(
        path for path in tree.paths if path.endswith(_BUILD_FILE_ENDINGS) and is_build_file(path)
    )


def read_build_files(tree: Tree) -> BuildFiles:
    paths = build_file_paths(tree)
    declaring = [path for path in paths if not path.endswith(("build.xml", ".project"))]
    source_roots: set[str] = set()
    test_roots: set[str] = set()
    test_sets: set[str] = set()
    packages = {}
    for path, data in zip(declaring, tree.read(declaring), strict=True):
        folder, name = posixpath.split(path)
        text = decode_text(data) if isinstance(data, bytes) else ""
        if name in _BAZEL_NAMES:
            packages[folder] = read_package(text)
            continue
        declared = _READERS.get(name, read_gradle)(text)
        source_roots.update(_joined(folder, root) for root in declared.source_roots)
        test_roots.update(_joined(folder, root) for root in declared.test_roots)
        test_sets |= declared.test_sets
    folders = {posixpath.dirname(path) for path in paths if not path.endswith(_BAZEL_NAMES)}
    # One folder for both says nothing about which files are tests.
    test_roots, source_roots = test_roots - source_roots - folders, source_roots - test_roots
    return BuildFiles(
        folders=tuple(sorted(folders)),
        test_roots=tuple(sorted(test_roots - _holding_the_source(test_roots, tree))),
        source_roots=tuple(sorted(source_roots)),
        test_sets=tuple(sorted(test_sets)),
        bazel_packages=packages if any(packages.values()) else {},
        vendored=vendored_folders(tree.paths),
        other_builds=tuple(sorted(_other_builds(tree) - folders)),
    )


def build_stamp(tree: Tree) -> str:
    """Changes whenever `read_build_files` could, at a fraction of its cost. Empty if unknown."""
    paths = build_file_paths(tree)
    versions = tree.versions(paths)
    if not all(versions.get(path) for path in paths):
        return ""
    text = "\0".join([*tree.paths, *versions.values()])
    return f"{len(text)} {zlib.crc32(text.encode(errors='surrogateescape'))}"


def have_same_build_files(one: Tree, other: Tree) -> bool:
    """True only where that is known without reading them."""
    ids, other_ids = (
        {path: tree.known_content_id(path) for path in build_file_paths(tree)}
        for tree in (one, other)
    )
    return (
        ids == other_ids
        and all(ids.values())
        and vendored_folders(one.paths) == vendored_folders(other.paths)
        and _other_builds(one) == _other_builds(other)
    )


def _other_builds(tree: Tree) -> set[str]:
    paths = [path for path in tree.paths if path.endswith((".feature", *_OTHER_BUILD_FILES))]
    builds = [path for path in paths if not path.endswith(".feature")]
    return set(map(posixpath.dirname, builds)) if len(builds) < len(paths) else set()


def _joined(folder: str, root: str) -> str:
    joined = posixpath.normpath(posixpath.join(folder, root))
    return "" if joined == "." else joined


def _holding_the_source(test_roots: set[str], tree: Tree) -> set[str]:
    """Those named like source, or an only one not named for tests, if no Java is elsewhere."""
    doubtful = {
        root
        for root in test_roots
        if not any(map(is_test_source_set, root.split("/")))
        and (len(test_roots) == 1 or posixpath.basename(root) in ("src", "source", "java"))
    }
    prefixes = tuple(root + "/" for root in test_roots)
    if doubtful and all(path.startswith(prefixes) for path in tree.paths if path.endswith(".java")):
        return doubtful
    return set()
