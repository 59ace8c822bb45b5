"""The files that do not count, each with its reason."""

from typing import NamedTuple

from strew_server.languages.catalogue import COUNTED_TEST_LANGUAGES, ENDINGS
from strew_server.project.index import Index
from strew_server.project.layout import Reason
from strew_server.project.settings import SETTINGS_FILE

_INCLUDE = f"To count it, add it to 'include' in {SETTINGS_FILE}."
_SENTENCES: dict[Reason, str] = {
    "generated": f"It is generated code, by its banner or its folder. {_INCLUDE}",
    "vendored": f"It is in a folder of other people's code. {_INCLUDE}",
    "benchmark": f"It is a benchmark or a load test, so neither source nor a test. {_INCLUDE}",
    "build output": f"It is in a build's output folder. {_INCLUDE}",
    "resources": f"It lies where no Java build compiles or runs it. {_INCLUDE}",
    "excluded": f"It matches 'exclude' in {SETTINGS_FILE}. To count it, change that pattern.",
    "outside source_roots": f"It is outside 'source_roots' in {SETTINGS_FILE}. Add its folder.",
    "hidden": "It is hidden, or in a hidden folder. To count it, move it.",
}


class LeftOut(NamedTuple):
    path: str
    reason: Reason


def left_out(index: Index) -> list[LeftOut]:
    """By path. What git ignores is no part of the project, and is not listed."""
    entries = index.state.entries
    paths = {path for path in index.tree.paths if path not in entries and path.endswith(ENDINGS)}
    paths.update(path for path, entry in entries.items() if entry.measured is None)
    return [LeftOut(path, reason) for path in sorted(paths) if (reason := _reason(index, path))]


def why_left_out(index: Index, path: str) -> str | None:
    """The cause and the remedy, for a file that exists. None if it counts."""
    if index.file(path):
        return None
    if reason := _reason(index, path):
        return _SENTENCES[reason]
    entry = index.state.entries.get(path)
    if entry is None or entry.measured is None:
        if not path.endswith(ENDINGS):
            return "It is not Java, nor a test in Kotlin, Groovy or Gherkin."
        if path in index.tree.paths:
            return "It is a link to another of the project's files, which counts in its place."
        return "Git ignores it, or it is in a submodule. To count it, add it to this repository."
    file = entry.measured
    if file.kind == "source":
        return f"It is {file.language} source, and strew measures Java source only."
    if file.language in COUNTED_TEST_LANGUAGES:
        return "It tests source in another language than Java, which strew does not measure."
    return f"strew does not read tests in {file.language}."


def _reason(index: Index, path: str) -> Reason | None:
    if reason := index.layout.why_excluded(path):
        return reason
    entry = index.state.entries.get(path)
    package, origin = (entry.package, entry.origin) if entry else ("", "")
    standing = index.layout.standing(path, package, origin)[0]
    if entry is None and standing != "build output":
        return None
    return None if standing == "source" or standing == "test" else standing
