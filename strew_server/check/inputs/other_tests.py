"""Notices new tests in other languages. No ratio counts them, but they answer the commit gate."""

import re

from strew_server.files.text import decode_text
from strew_server.project.layout import Layout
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
    ".xml": r"<\w+:(?:assert\w+|expectfailure)\b",  # AntUnit
}
_ENDINGS = tuple(_CHECKS)
_COMMENT_LINE = r"(?m)^[ \t]*(?://|/?\*|#).*"


def count_new_other_tests(before: Tree, after: Tree, layout: Layout) -> int:
    """How many more test cases and assertions the changed files seem to hold, by their text."""
    old, new = _candidates(before), _candidates(after)
    paths = [
        path
        for path in sorted(old.keys() | new.keys())
        if old.get(path, "") != new.get(path, "")
        and not layout.excludes(path)
        and (path.endswith(".feature") or layout.locate(path, "")[0] == "test")
    ]
    return max(0, _count(after, paths, new) - _count(before, paths, old))


def _candidates(tree: Tree) -> dict[str, str | None]:
    return {path: tree.known_content_id(path) for path in tree.paths if path.endswith(_ENDINGS)}


def _count(tree: Tree, paths: list[str], present: dict[str, str | None]) -> int:
    paths = [path for path in paths if path in present]
    checks = 0
    for path, data in zip(paths, tree.read(paths), strict=True):
        if isinstance(data, bytes):
            code = re.sub(_COMMENT_LINE, "", decode_text(data))
            checks += len(re.findall(_CHECKS[path[path.rindex(".") :]], code, re.MULTILINE))
    return checks
