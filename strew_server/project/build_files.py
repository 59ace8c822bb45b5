"""What build files say about the layout. They are read as text, and never run."""

import posixpath
import re
from collections.abc import Iterator

from msgspec import Struct

from strew_server.files.text import decode_text
from strew_server.store.trees import Tree

USUAL_BUILD_FILES = ("pom.xml", "build.gradle", "build.gradle.kts", "build.xml", ".classpath")
_BUILD_FILE_NAMES = frozenset({"pom.xml", "build.xml", ".classpath", ".project"})
_BUILD_FILE_ENDINGS = (*_BUILD_FILE_NAMES, ".gradle", ".gradle.kts")
_MAVEN_TEST_ROOT = r"<testSourceDirectory>\s*(?:\$\{(?:project\.)?basedir\}/)?([^<$]+?)\s*<"
_ECLIPSE_ENTRY = r"<classpathentry\b([^>]*[^/>])>(.*?)</classpathentry>"
_GRADLE_TEST_ROOTS = (
    r"\btest\s*(?:\{\s*|\.)java\s*(?:\{\s*|\.)(?:setS|s)rcDirs?\b((?:[^\n}\[]|\[[^\]]*\])*)"
)


class BuildFiles(Struct, frozen=True):
    folders: tuple[str, ...]
    """Those that hold a build file; the project's own folder is the empty string."""
    test_roots: tuple[str, ...]


def build_file_paths(tree: Tree) -> list[str]:
    return sorted(
        path
        for path in tree.paths
        if path.endswith(_BUILD_FILE_ENDINGS)
        and (path.endswith((".gradle", ".kts")) or posixpath.basename(path) in _BUILD_FILE_NAMES)
    )


def read_build_files(tree: Tree) -> BuildFiles:
    paths = build_file_paths(tree)
    declaring = [path for path in paths if not path.endswith(("build.xml", ".project"))]
    test_roots = set()
    for path, data in zip(declaring, tree.read(declaring), strict=True):
        if isinstance(data, bytes):
            for root in _declared_test_roots(path, decode_text(data)):
                root = root.replace("\\", "/")
                test_roots.add(posixpath.normpath(posixpath.join(posixpath.dirname(path), root)))
    folders = {posixpath.dirname(path) for path in paths}
    return BuildFiles(tuple(sorted(folders)), tuple(sorted(test_roots - folders)))


def have_same_build_files(one: Tree, other: Tree) -> bool:
    """True only where that is known without reading them."""
    ids, other_ids = (
        {path: tree.known_content_id(path) for path in build_file_paths(tree)}
        for tree in (one, other)
    )
    return ids == other_ids and all(ids.values())


def _declared_test_roots(path: str, text: str) -> Iterator[str]:
    if path.endswith("pom.xml"):
        if "<testSourceDirectory>" in text:
            text = re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL)
            for root in re.findall(_MAVEN_TEST_ROOT, text):
                # One folder for both says nothing about which files are tests.
                if not re.search(rf"<sourceDirectory>[^<]*\b{re.escape(root)}\s*<", text):
                    yield root
    elif path.endswith(".classpath"):
        for attributes, body in re.findall(_ECLIPSE_ENTRY, text, re.DOTALL):
            if 'kind="src"' in attributes and re.search(r'name="test"\s+value="true"', body):
                yield from re.findall(r'\bpath="([^"]+)"', attributes)
    elif "rcDir" in text:
        for arguments in re.findall(_GRADLE_TEST_ROOTS, re.sub(r"//.*", "", text)):
            yield from re.findall(r"""["']([^"'$]+)["']""", arguments)
