"""Finds the tests that check nothing, even through their helpers. When in doubt, a test checks."""

import re
from collections.abc import Callable, Iterator

from strew_server.java.checking_code import Body
from strew_server.java.facts import MemberFacts, Trait
from strew_server.program.hierarchy import Hierarchy
from strew_server.project.index import Index

_MOST_HELPER_FILES = 40
# A call into a library cannot be followed, so its name has to tell.
_SOUNDS_LIKE_A_CHECK = re.compile(
    r"(?:^|_|(?<=[a-z])(?=[A-Z]))(?:(?i:assert|check|verif|expect|ensure|should|must|await|confirm"
    r"|approve|validate|fail$)|[Tt]est(?![a-z]))|^(?:is(?:Not)?EqualTo|containsExactly\w*)$"
)
# Ways in which authors say that getting to the end is the check.
_MEANS_NOT_TO_THROW = re.compile(
    r"(?i)(?:not?|(?:does|do|did|wo|should)n'?t|without|never)[ _]?(?:\w{1,9}[ _])?"
    r"(?:throw|fail|crash|hang|blow|rais|error|exception|npe|deadlock|violation)|compil|no-?op"
    r"|(?://|\* ).*(?:throw|exception|npe|\b(?:ok|fine|pass|succe|should|works|allow|bug)|-\d{3})"
    r"|\b(?:unused|ignored) =|\b(?:Assert|Validate|Preconditions)\."
)
_NAMED_FOR_NOT_THROWING = re.compile(
    r"[Nn]ull|[Cc]onstruct(?:or|able)|Generics|Wildcard|(?:[Vv]alid|O[Kk])(?![a-z])|\d{3}"
)
_TICKET = re.compile(r"\d{4}")
_LIFECYCLE_WORDS = frozenset(
    {"After", "AfterEach", "AfterMethod", "AfterClass", "AfterAll", "tearDown"}
)
_CHECKING_IMPORT = re.compile(r"junit|testng|assertj|hamcrest|truth|mockito")


def silent_tests(
    index: Index, path: str, bodies_of: Callable[[str], tuple[Body, ...]]
) -> Iterator[MemberFacts]:
    hierarchy = index.hierarchy()
    for position, tests in enumerate(hierarchy.tests_in(path)):
        suspects = [
            test for test in tests.enabled if not test.assertions and _returns_nothing(test)
        ]
        declaration = hierarchy.facts(path).classes[position]
        # A static nested class is mostly a specimen, which an outer test runs and checks.
        is_specimen = declaration.traits & Trait.STATIC
        if not suspects or is_specimen or _TICKET.search(declaration.name):
            continue
        # A nested class also sees what the classes around it inherit.
        family = {path}.union(
            each for outer in range(position + 1) for each, _ in hierarchy.ancestors_of(path, outer)
        )
        reach = _Reach(index, hierarchy, family, bodies_of)
        if reach.checks_around_each_test():
            continue
        by_place = {(body.name, body.line): body for body in bodies_of(path)}
        for test in suspects:
            body = by_place.get((test.name, test.line))
            if body and not _is_deliberate(body) and not reach.finds_check(path, body):
                yield test


def _returns_nothing(test: MemberFacts) -> bool:
    """A property, a rule or a factory has its check in what it returns."""
    return bool(test.traits & Trait.VOID)


def _is_deliberate(body: Body) -> bool:
    return bool(
        not body.words.isdisjoint(("Override", "Timed", "Timeout", "timeout"))
        or _MEANS_NOT_TO_THROW.search(body.text)
        or _NAMED_FOR_NOT_THROWING.search(body.name)
    )


class _Reach:
    """Follows names, not types, so it may reach more than a call really does, but not less."""

    def __init__(
        self,
        index: Index,
        hierarchy: Hierarchy,
        family: set[str],
        bodies_of: Callable[[str], tuple[Body, ...]],
    ) -> None:
        self._index = index
        self._hierarchy = hierarchy
        self._family = sorted(family)
        self._bodies_of = bodies_of

    def checks_around_each_test(self) -> bool:
        """In a tear-down, or in the constructor of a test class."""
        for path in self._family:
            classes = {
                each.name
                for each in self._bodies_of(path)
                if each.is_class and "Test" in each.words
            }
            for body in self._bodies_of(path):
                runs = body.name in classes or not _LIFECYCLE_WORDS.isdisjoint(body.words)
                if runs and not body.is_class and self.finds_check(path, body):
                    return True
        return False

    def finds_check(self, path: str, start: Body) -> bool:
        files = dict.fromkeys(self._family)
        reached = {(path, start.name, start.line): start}
        names: set[str] = set()
        pending = [(path, start)]
        while pending:
            for file, body in pending:
                if body.checks or body.is_abstract or any(map(sounds_like_a_check, body.calls)):
                    return True
                names |= body.words - {body.name} | body.calls
                files |= dict.fromkeys(self._helper_files(file, body))
            if len(files) > _MOST_HELPER_FILES:
                return True
            pending = [
                (file, body)
                for file in files
                for body in self._bodies_of(file)
                if body.name in names
                and (file, body.name, body.line) not in reached
                and (not body.is_class or self._is_stand_in(file, body, path, start))
            ]
            reached |= {(file, body.name, body.line): body for file, body in pending}
        return False

    def _is_stand_in(self, file: str, body: Body, path: str, start: Body) -> bool:
        """A nested class may be a fake whose checks the production code calls back."""
        is_top_level = any(each.name == body.name for each in self._hierarchy.facts(file).classes)
        return not is_top_level and not (file == path and start.line in body.lines)

    def _helper_files(self, path: str, body: Body) -> Iterator[str]:
        scope, facts = self._hierarchy.scope(path), self._hierarchy.facts(path)
        owners = [
            owner
            for owner, _, member in (each.rpartition(".") for each in facts.imports)
            if member == "*" or member in body.calls
        ]
        for name in (*body.words.intersection(facts.uses), *owners):
            helper = scope.resolve(name).path
            if helper and self._may_check(helper):
                yield helper

    def _may_check(self, path: str) -> bool:
        file = self._index.file(path)
        if file and file.kind == "test":
            return True
        facts = self._hierarchy.facts(path)
        return bool(facts.assertions) and any(map(_CHECKING_IMPORT.search, facts.imports))


def sounds_like_a_check(call: str) -> bool:
    return call != "assertThat" and bool(_SOUNDS_LIKE_A_CHECK.search(call))
