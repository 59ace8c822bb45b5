"""Links a test file to the classes that it tests, by its name and by the types that it uses."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Protocol

from msgspec.structs import replace

from strew_server.java.facts import FileFacts, MemberFacts, Trait
from strew_server.metrics.counts import Counts
from strew_server.program.hierarchy import ClassTests, Hierarchy
from strew_server.program.symbols import simple_name
from strew_server.project.measures import Link

Target = tuple[str, str]
"""A top-level class, by its path and simple name."""

_TEST_AFFIXES = re.compile(
    r"^(?:Test|IT)(?=[A-Z_])_?|_?(?:Tests?|TestCase|Tester|TestSuite|IT|ITCase|Spec)$"
)
# A container gives such a test the implementation of each interface that it asks for.
_INJECTION = frozenset(
    {"Autowired", "Inject", "Resource", "EJB", "SpringBootTest", "QuarkusTest", "MicronautTest"}
)
_NOTHING = Counts()
_KIND_OF_TEST = re.compile(
    r"(?<=.)(?:Integration|Int|Unit|E2[Ee]|EndToEnd|Functional|Acceptance|Component|Smoke|System"
    r"|Contract|Api|API|Web|Mvc|Rest)$"
)
# These go in from outside, often from a package of their own, and need never name their subject.
_FROM_OUTSIDE = re.compile(
    r"IT$|ITCase$|Integration|E2[Ee]|Functional|Acceptance|Resource|Controller"
)
_MOST_NAMESAKES = 8
_WORD_STARTS = re.compile(r"(?<=.)(?=[A-Z_0-9])")


class Sources(Protocol):
    """What linking needs to know of the project's production classes."""

    def target(self, path: str, qualified_name: str) -> Target | None:
        """The measured class around a name that this file declares."""

    def is_unmeasured(self, path: str) -> bool:
        """Whether this is source in another language."""

    def copies(self, target: Target) -> Iterable[Target]:
        """The same class for the module's other Java releases or Android flavours."""

    def only_class(self, name: str) -> Target | None:
        """The top-level class with this simple name, if the project has just one."""

    def implementers(self, name: str) -> Sequence[str]:
        """The source files in which a class implements an interface with this simple name."""


def subject_names(test_name: str) -> list[str]:
    """The classes that a test may be named after, best first: `FooBarTest` gives FooBar, Foo."""
    stem = _TEST_AFFIXES.sub("", test_name)
    stems = [
        *_whole_names(test_name),
        stem.removeprefix("Abstract"),
        re.sub(r"Tests?$", "", test_name),
    ]
    ends = [match.start() for match in _WORD_STARTS.finditer(stem)]
    names = [*stems, *(stem[:end] for end in reversed(ends))]
    return [name for name in dict.fromkeys(names) if name and name != test_name]


def _whole_names(test_name: str) -> tuple[str, str]:
    """Those that leave nothing of the test's name but its kind: `FooIntegrationTest` gives Foo."""
    stem = _TEST_AFFIXES.sub("", test_name)
    return stem, _KIND_OF_TEST.sub("", stem) if stem != test_name else stem


def mentioned_names(facts: FileFacts, is_test: bool) -> set[str]:
    """The simple names of all the classes whose coming or going could change the file's links."""
    names = {simple_name(name) if "." in name else name for name in facts.uses}
    return names.union(subject_names(facts.classes[0].name)) if is_test and facts.classes else names


def tests_unmeasured_source(path: str, hierarchy: Hierarchy, sources: Sources) -> bool:
    """Whether a test is named after a class in another language, or uses more such than Java's."""
    facts, scope = hierarchy.facts(path), hierarchy.scope(path)

    def side(name: str) -> int:
        symbol = scope.resolve(name)
        if symbol.path is None or symbol.path == path:
            return 0
        return sources.is_unmeasured(symbol.path) - bool(sources.target(symbol.path, symbol.name))

    names = subject_names(facts.classes[0].name) if facts.classes else []
    namesakes = (side(name) for rank, name in enumerate(names) if not rank or name in facts.uses)
    return (next(filter(None, namesakes), 0) or sum(map(side, facts.uses))) > 0


def link_tests(
    path: str, hierarchy: Hierarchy, sources: Sources, tests: Sequence[ClassTests], counts: Counts
) -> tuple[Link, ...]:
    """A class gets all of a test that is named after it, and otherwise the cases that use it."""
    file = _TestFile(path, hierarchy, sources, tests)
    subject, is_exact = file.subject() if counts.test_classes else (None, False)
    shares = file.shares(has_namesake=is_exact, has_subject=subject is not None)
    links = {subject: Link(*subject, True, counts + file.inherited(subject))} if subject else {}
    links |= {each: Link(*each, False, share) for each, share in shares if each != subject}
    is_injected = not _INJECTION.isdisjoint(file.facts.uses)
    for target, link in list(links.items()):
        found = file.implementation(target) if is_injected or link.by_name else None
        if found and (found not in links or not links[found].counts.test_cases):
            links[found] = replace(link, path=found[0], name=found[1])
    for target, link in list(links.items()):
        for copy in sources.copies(target):
            links.setdefault(copy, replace(link, path=copy[0]))
    return tuple(links.values())


class _TestFile:
    def __init__(
        self, path: str, hierarchy: Hierarchy, sources: Sources, tests: Sequence[ClassTests]
    ) -> None:
        self.facts = facts = hierarchy.facts(path)
        self._path = path
        self._hierarchy = hierarchy
        self._scope = hierarchy.scope(path)
        self._sources = sources
        self._tests = tests
        self._targets = {
            simple: target
            for name in facts.uses
            if (target := self._resolve(name)) and (simple := simple_name(name)) not in facts.mocked
        }

    def subject(self) -> tuple[Target | None, bool]:
        """The whole name may match a class that the test never mentions; a part of it may not."""
        used, test_name = set(self._targets.values()), self.facts.classes[0].name
        whole = _whole_names(test_name)
        for name in subject_names(test_name):
            target = self._resolve(name)
            is_unseen = not target and name in whole and name not in self.facts.uses
            if is_unseen and _FROM_OUTSIDE.search(test_name):
                target = self._sources.only_class(name)
            if target and (name in whole or target in used):
                return target, name in whole
        return None, False

    def shares(self, has_namesake: bool, has_subject: bool) -> Iterator[tuple[Target, Counts]]:
        """A test with no namesake is about what its annotations and its set-up name."""
        users: dict[Target, list[MemberFacts]] = {
            each: [] for each in sorted(self._targets.values())
        }
        around: list[set[str]] = []
        for declaration, tests in zip(self.facts.classes, self._tests, strict=True):
            shared = set() if declaration.outer is None else set(around[declaration.outer])
            if not has_namesake:
                set_up = filter(_is_set_up, declaration.members)
                shared.update(declaration.named, *(member.uses for member in set_up))
            around.append(shared)
            for case in tests.enabled:
                names = self._targets.keys() & shared.union(case.uses)
                for target in {self._targets[name] for name in names}:
                    users[target].append(case)
        for target, cases in users.items():
            share = _share(cases)
            if not has_subject and (inherited := self.inherited(target)).test_cases:
                share = replace(share + inherited, test_classes=1)
            yield target, share

    def inherited(self, target: Target) -> Counts:
        """The cases of supertypes in other files, but for those that link to it themselves."""
        cases = [case for uses, own in self._bases if target[1] not in uses for case in own]
        return replace(_share(cases), test_classes=0, test_files=0) if cases else _NOTHING

    @cached_property
    def _bases(self) -> list[tuple[tuple[str, ...], tuple[MemberFacts, ...]]]:
        """For each supertype with test cases in another file: what that file uses, and those."""
        hierarchy = self._hierarchy
        ancestors = {
            ancestor
            for position, declaration in enumerate(self.facts.classes)
            if (declaration.superclass or declaration.interfaces)
            and self._tests[position].is_test_class
            for ancestor in hierarchy.ancestors_of(self._path, position)
        }
        return [
            (hierarchy.facts(path).uses, cases)
            for path, position in ancestors
            if path != self._path and (cases := hierarchy.declared_tests(path, position).enabled)
        ]

    def implementation(self, interface: Target) -> Target | None:
        """The one class of the product that implements it, if there is just one."""
        paths = self._sources.implementers(interface[1])
        found = []
        for path in paths if len(paths) <= _MOST_NAMESAKES else ():
            for position, each in enumerate(self._hierarchy.facts(path).classes):
                if each.kind != "interface" and interface[1] in map(simple_name, each.interfaces):
                    self._hierarchy.consulted.add(simple_name(each.name))
                    if interface[0] in dict(self._hierarchy.ancestors_of(path, position)):
                        found.append((path, each))
        if len(found) != 1 or found[0][1].traits & Trait.ABSTRACT:
            return None
        path, name = found[0][0], found[0][1].name.partition(".")[0]
        return None if name in self.facts.mocked else (path, name)

    def _resolve(self, name: str) -> Target | None:
        symbol = self._scope.resolve(name)
        return self._sources.target(symbol.path, symbol.name) if symbol.path else None


def _is_set_up(member: MemberFacts) -> bool:
    return member.name in ("setUp", "setup", "setupSpec") or any(
        simple_name(name).startswith("Before") for name in member.annotations
    )


def _share(cases: list[MemberFacts]) -> Counts:
    return Counts(
        tloc=sum(case.code_lines for case in cases),
        test_cases=len(cases),
        assertions=sum(case.assertions for case in cases),
        test_classes=min(len(cases), 1),
        test_files=1,
    )
