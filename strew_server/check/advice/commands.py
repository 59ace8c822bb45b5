"""Maven and Gradle commands that run some test classes. strew shows them, and never runs them."""

import posixpath
import re
import shlex
from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from strew_server.files.text import decode_text
from strew_server.output.terminal import printable
from strew_server.program.symbols import simple_name
from strew_server.project.folder_names import is_test_source_set
from strew_server.project.index import Index

if TYPE_CHECKING:
    from strew_server.program.reach.selecting import Selected

_MOST_NAMED = 60
"""Past this a command runs its module's whole suite, as a line that long is of no use."""
_GRADLE_FILES = ("build.gradle", "build.gradle.kts")
_GRADLE_SETTINGS = ("settings.gradle", "settings.gradle.kts")


class Command(NamedTuple):
    module: str
    tests: list[str]
    line: str | None
    """For a shell in the project's folder. None where neither Maven nor Gradle builds them."""


def commands_for(index: Index, tests: Iterable["Selected"]) -> list[Command]:
    """One for each module and source set, in the order of their first tests."""
    groups: defaultdict[tuple[str, str], list[Selected]] = defaultdict(list)
    for each in tests:
        file = index.file(each.path)
        groups[file.module if file else ".", _source_set(each.path, index)].append(each)
    build = _Build(index)
    return [
        Command(module, [each.name for each in group], build.line(module, task, group))
        for (module, task), group in groups.items()
    ]


class _Build:
    def __init__(self, index: Index) -> None:
        self._tree, self._paths = index.tree, set(index.tree.paths)

    def line(self, module: str, task: str, tests: list["Selected"]) -> str | None:
        named = tests if len(tests) <= _MOST_NAMED else []
        if self._file(module, "pom.xml"):
            words = self._maven(module, named)
        elif self._file(module, *_GRADLE_FILES) or self._file(".", *_GRADLE_SETTINGS):
            words = self._gradle(module, task, named)
        else:
            return None
        line = " ".join(map(_quoted, words))
        return line if line == printable(line) else None

    def _maven(self, module: str, tests: list["Selected"]) -> list[str]:
        words = ["./mvnw" if self._file(".", "mvnw") else "mvn", "test"]
        # Some versions of Surefire take a plain name to leave out the classes inside it.
        names = [simple_name(each.name) + "*" * each.has_nested for each in tests]
        chosen = [f"-Dtest={','.join(dict.fromkeys(names))}"] if names else []
        if module == ".":
            is_parent = bool(re.search("<(?:module|subproject)>", self._text(".", "pom.xml")))
            return [*words, *["-N"] * is_parent, *chosen]
        listed = rf"<(?:module|subproject)>\s*(?:\./)?{re.escape(module.partition('/')[0])}[\s/<]"
        if not re.search(listed, self._text(".", "pom.xml")):
            return [*words, "-f", _folder(f"{module}/pom.xml"), *chosen]
        # The modules that it needs are built too, and have none of these tests.
        lenient = ["-Dsurefire.failIfNoSpecifiedTests=false", "-DfailIfNoTests=false"]
        return [*words, "-pl", _folder(module), "-am", *chosen, *lenient * bool(chosen)]

    def _gradle(self, module: str, task: str, tests: list["Selected"]) -> list[str]:
        words = ["./gradlew" if self._file(".", "gradlew") else "gradle"]
        settings, project = self._text(".", *_GRADLE_SETTINGS), module.replace("/", ":")
        is_renamed = re.search(r"projectDir|(?<!rootProject)\.name\s*=", settings)
        if module == ".":
            words.append(f":{task}")
        elif re.search(rf"""["']:?{re.escape(project)}["']""", settings) and not is_renamed:
            words.append(f":{project}:{task}")
        else:
            words += ["-p", _folder(module), task]
        for each in tests:
            words += ["--tests", each.name + "*" * each.has_nested]
        return words

    def _file(self, folder: str, *names: str) -> str | None:
        paths = (posixpath.normpath(f"{folder}/{name}") for name in names)
        return next((each for each in paths if each in self._paths), None)

    def _text(self, folder: str, *names: str) -> str:
        path = self._file(folder, *names)
        [data] = self._tree.read([path]) if path else [b""]
        return decode_text(data) if isinstance(data, bytes) else ""


def _source_set(path: str, index: Index) -> str:
    """Gradle names a suite's task after its folder."""
    found = re.search(r"(?:^|/)src/(\w+)/", path)
    name = found[1] if found else ""
    is_suite = is_test_source_set(name) and name.endswith("Test")
    return name if is_suite or name in index.layout.build_files.test_sets else "test"


def _folder(path: str) -> str:
    """So that no name is taken for an option, or for one of Maven's selectors."""
    return path if path[0].isalnum() else f"./{path}"


def _quoted(word: str) -> str:
    """Double quotes suit every shell, and PowerShell splits a bare option at a dot."""
    if re.fullmatch(r"[\w./:][\w./:-]*|-[\w=-]+", word):
        return word
    return f'"{word}"' if re.fullmatch(r"[\w./:,=* -]+", word) else shlex.quote(word)
