"""New tests that no ratio counts, but that answer the commit gate."""

import posixpath
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from strew_server.files.text import decode_text
from strew_server.project.index import Index
from strew_server.store.trees import Tree

_JVM_CHECK = (
    r"@(?:Parameterized)?Test\b|\bassert\w*[ ({]|\b(?:should|must)(?:[A-Z]\w*)? ?[ ({]"
    r"|^[ \t]*(?:then|expect):"
)
_CHECKS = {
    ".kt": _JVM_CHECK,
    ".groovy": _JVM_CHECK,
    ".scala": _JVM_CHECK,
    ".feature": r"^[ \t]*(?:Scenario(?: Outline)?:|Then )",
    ".clj": r"\((?:deftest|is|are)\b",
    ".xml": r"<\w+:(?:assert\w+|expectfailure)\b",  # AntUnit
}
_COMMENT_LINE = r"(?m)^[ \t]*(?://|/?\*|[#;]).*"
_TABLES = (".csv", ".tsv", ".psv")


def count_new_other_tests(before: Index, after: Index) -> int:
    """Lines that seem to hold a test case or an assertion, in files where strew reads no case."""
    paths = [
        path
        for path in _changed_test_files(before, after, tuple(_CHECKS))
        if not _has_cases(before, path) and not _has_cases(after, path)
    ]
    old, new = (Counter(_checks(index.tree, paths)) for index in (before, after))
    return (new - old).total()


def count_new_rows(before: Index, after: Index) -> int:
    """Rows in a test file's own text, and in the tables that `@CsvFileSource` names."""
    rows = sum(
        max(0, file.rows - earlier.rows)
        for file in after.files()
        # A test that moves here brings its rows along.
        if file.rows
        and (earlier := before.file(file.path))
        and file.counts.test_cases <= earlier.counts.test_cases
    )
    tables = _changed_test_files(before, after, _TABLES)
    old = dict(_texts(before.tree, tables))
    grown = {
        posixpath.basename(path): more
        for path, text in _texts(after.tree, tables)
        if path in old and (more := _row_count(text) - _row_count(old[path])) > 0
    }
    if grown:
        users = sorted(after.backlinks().mentioning(["CsvFileSource"]))
        sources = "".join(text for _, text in _texts(after.tree, users))
        rows += sum(more for name, more in grown.items() if f'{name}"' in sources)
    return rows


def _has_cases(index: Index, path: str) -> bool:
    file = index.file(path)
    return file is not None and bool(file.counts.test_cases + file.counts.disabled_tests)


def _changed_test_files(before: Index, after: Index, endings: tuple[str, ...]) -> list[str]:
    """In a work tree, any file may have changed."""
    old, new = (
        {path: tree.known_content_id(path) for path in tree.paths if path.endswith(endings)}
        for tree in (before.tree, after.tree)
    )
    layout = after.layout
    return [
        path
        for path in sorted(old.keys() | new.keys())
        if old.get(path, "") != new.get(path, "")
        and not layout.excludes(path)
        and (path.endswith((*_TABLES, ".feature")) or layout.locate(path, "")[0] == "test")
    ]


def _checks(tree: Tree, paths: list[str]) -> Iterator[str]:
    """What each check looks like whatever its names and layout, so that only new ones differ."""
    for path, text in _texts(tree, paths):
        pattern = re.compile(f"(?:{_CHECKS[posixpath.splitext(path)[1]]}).*", re.MULTILINE)
        for line in pattern.findall(re.sub(_COMMENT_LINE, "", text)):
            yield " ".join(re.findall(r'"[^"]*"|\d+', line))


def _texts(tree: Tree, paths: Iterable[str]) -> Iterator[tuple[str, str]]:
    wanted = set(paths)
    present = sorted(wanted.intersection(tree.paths)) if wanted else []
    for path, data in zip(present, tree.read(present), strict=True):
        if isinstance(data, bytes):
            yield path, decode_text(data)


def _row_count(table: str) -> int:
    return sum(bool(line.strip()) and not line.startswith("#") for line in table.splitlines())
