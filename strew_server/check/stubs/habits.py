"""The libraries that the project's tests use, and how they name and declare things."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from tree_sitter import Node

from strew_server.check.stubs.layout import has_javadoc
from strew_server.check.stubs.neighbours import Neighbours
from strew_server.check.stubs.sources import JavaFile


class Framework(NamedTuple):
    sign: str
    """What the imports of its tests start with."""
    asserts: str
    annotation: str = ""
    """Empty for JUnit 3, whose tests inherit all they need."""


JUPITER = Framework(
    "org.junit.jupiter.", "org.junit.jupiter.api.Assertions", "org.junit.jupiter.api.Test"
)
JUNIT4 = Framework("org.junit.", "org.junit.Assert", "org.junit.Test")
TESTNG = Framework("org.testng.", "org.testng.Assert", "org.testng.annotations.Test")
JUNIT3 = Framework("junit.framework.", "junit.framework.TestCase")
_FRAMEWORKS = (JUPITER, TESTNG, JUNIT4, JUNIT3)

ASSERTJ = "org.assertj.core.api.Assertions"
HAMCREST = "org.hamcrest.MatcherAssert"
TRUTH = "com.google.common.truth.Truth"
_LIBRARIES = {ASSERTJ: r"^org\.assertj\.core\.", TRUTH: r"\.truth\.", HAMCREST: r"^org\.hamcrest\."}

MOCKITO, EASYMOCK = "org.mockito.Mockito", "org.easymock.EasyMock"
_BRINGS_MOCKITO = re.compile("mockito-(?:core|junit|inline|all)|spring-boot-starter-test")

_CASE_NAMES = {
    "test_{name}": r"test_",
    "test{Name}": r"test[A-Z0-9]",
    "should_{snake}": r"should_",
    "should{Name}": r"should[A-Z]",
    "{name}Test": r"\w+Test$",
    "givenInput_when{Name}_thenWorks": r"given\w+_when",
    "{name}_works": r"\w+_",
    "{name}Works": "",
}
_NEARLY_ALL = 0.9


class Habits:
    def __init__(self, neighbours: Neighbours) -> None:
        self._neighbours = neighbours
        self.framework = neighbours.usual(_framework_of) or _framework_in(neighbours.build)

    @cached_property
    def assertions(self) -> str:
        """The class that has `assertThat` or `assertEquals`."""
        neighbours = self._neighbours
        library = neighbours.usual(_assertions_of)
        is_at_hand = library and neighbours.imported(_LIBRARIES[library])
        return library if library and is_at_hand else self.framework.asserts

    @cached_property
    def mocks(self) -> str | None:
        """The class that makes them."""
        if self._neighbours.imported(r"^org\.mockito\."):
            return MOCKITO
        if self._neighbours.imported(r"^org\.easymock\."):
            return EASYMOCK
        return MOCKITO if _BRINGS_MOCKITO.search(self._neighbours.build) else None

    @cached_property
    def mock_runner(self) -> str | None:
        """The class that fills `@Mock` fields, if that is how the tests make their mocks."""
        runner = {JUPITER: "MockitoExtension", JUNIT4: "MockitoJUnitRunner"}.get(self.framework)
        if runner and self._neighbours.usual(_has_mock_fields):
            return self._neighbours.imported(rf"\.{runner}$")
        return None

    @cached_property
    def is_public(self) -> bool:
        return self.framework != JUPITER or bool(self._neighbours.usual(_has_public_cases))

    @cached_property
    def local_modifier(self) -> str:
        return "final " if self._neighbours.usual(_has_final_locals) else ""

    @cached_property
    def field_prefix(self) -> str:
        return "this." if self._neighbours.usual(_says_this) else ""

    @cached_property
    def documents_classes(self) -> bool:
        return self._nearly_all(lambda file: has_javadoc(file, file.classes[0]))

    @cached_property
    def documents_cases(self) -> bool:
        return self._nearly_all(lambda file: any(has_javadoc(file, e) for e in cases_in(file)))

    def case_name(self, method: str) -> str:
        form = self._neighbours.usual(_case_name_of) or "{name}Works"
        if self.framework == JUNIT3 and not form.startswith("test"):
            form = "test{Name}"
        snake = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", method).lower()
        return form.format(name=method, Name=method[0].upper() + method[1:], snake=snake)

    def qualifies(self, owner: str) -> bool:
        """Whether they write `Mockito.mock`, and not `mock`."""

        def ask(file: JavaFile) -> bool | None:
            forms = [e.is_static for e in file.imports if f"{e.name}.".startswith(f"{owner}.")]
            return not any(forms) if forms else None

        return bool(self._neighbours.usual(ask))

    def _nearly_all(self, ask: Callable[[JavaFile], bool]) -> bool:
        """Only then may a check of the build require it."""
        files = self._neighbours.samples
        return bool(files) and sum(map(ask, files)) >= _NEARLY_ALL * len(files)


def cases_in(file: JavaFile) -> list[Node]:
    return [
        each
        for each in file.members
        if each.type == "method_declaration"
        if file.name_of(each).startswith("test")
        or any(name.endswith("Test") for name in file.annotations(each))
    ]


def _framework_of(file: JavaFile) -> Framework | None:
    """A test of one framework may use the assertions of another."""
    names = [each.name for each in file.imports]
    if found := next((each for each in _FRAMEWORKS if each.annotation in names), None):
        return found
    if re.search(r"\bextends\s+TestCase\b", file.code):
        return JUNIT3
    is_by_name = cases_in(file) and not re.search(r"@[\w.]*Test|@Before|@Nested", file.code)
    if is_by_name and file.classes[0].child_by_field_name("superclass"):
        return JUNIT3
    return next((e for e in _FRAMEWORKS if any(n.startswith(e.sign) for n in names)), None)


def _framework_in(build: str) -> Framework:
    if "jupiter" in build:
        return JUPITER
    if "testng" in build:
        return TESTNG
    junit4_signs = ("<artifactId>junit<", "junit:junit", "junit-4", "JUNIT_CONTAINER/4")
    return JUNIT4 if any(sign in build for sign in junit4_signs) else JUPITER


def _assertions_of(file: JavaFile) -> str | None:
    """Empty for the framework's own."""
    fluent, plain = file.code.count("assertThat("), file.code.count("assertEquals(")
    if fluent > plain:
        return next((name for name, sign in _LIBRARIES.items() if file.imported(sign)), None)
    return "" if plain else None


def _has_mock_fields(file: JavaFile) -> bool | None:
    if re.search(r"@Mock\b", file.code):
        return True
    return False if re.search(r"\bmock\(", file.code) else None


def _has_public_cases(file: JavaFile) -> bool | None:
    cases = cases_in(file)
    return bool(re.search(r"\bpublic\s", file.of(cases[0].child(0)))) if cases else None


def _has_final_locals(file: JavaFile) -> bool | None:
    found = re.findall(r"(?m)^\s+(final )?(?:var|int|[A-Z][\w<>]*) \w+ =", file.code)
    return 2 * sum(map(bool, found)) > len(found) if found else None


def _says_this(file: JavaFile) -> bool | None:
    fields = [each.name for each in file.shape.classes[0].fields if each.name[0].islower()]
    found = re.findall(rf"(this\.)?\b(?:{'|'.join(map(re.escape, fields))})\.", file.code)
    return 2 * sum(map(bool, found)) > len(found) if fields and found else None


def _case_name_of(file: JavaFile) -> str | None:
    forms = Counter(
        next(form for form, sign in _CASE_NAMES.items() if re.match(sign, file.name_of(each)))
        for each in cases_in(file)
    )
    return forms.most_common(1)[0][0] if forms else None
