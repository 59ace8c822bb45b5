"""Links a test file to the classes that it tests, by its name and by the types that it uses."""

import re
from collections.abc import Callable, Iterable, Sequence

from strew_server.java.facts import FileFacts, MemberFacts
from strew_server.metrics.counts import Counts
from strew_server.program.symbols import Scope, simple_name
from strew_server.project.measures import Link

Target = tuple[str, str]
"""A top-level class, by its path and simple name."""

_TEST_AFFIXES = re.compile(
    r"^(?:Test|IT)(?=[A-Z_])_?|_?(?:Tests?|TestCase|Tester|TestSuite|IT|ITCase|Spec)$"
)
_WORD_STARTS = re.compile(r"(?<=.)(?=[A-Z_0-9])")


def subject_names(test_name: str) -> list[str]:
    """The classes that a test may be named after, best first: `FooBarTest` gives FooBar, Foo."""
    stem = _TEST_AFFIXES.sub("", test_name)
    stems = [stem, stem.removeprefix("Abstract"), re.sub(r"Tests?$", "", test_name)]
    ends = [match.start() for match in _WORD_STARTS.finditer(stem)]
    names = [*stems, *(stem[:end] for end in reversed(ends))]
    return [name for name in dict.fromkeys(names) if name and name != test_name]


def mentioned_names(facts: FileFacts) -> set[str]:
    """The simple names of all the classes whose coming or going could change the file's links."""
    names = set(map(simple_name, facts.uses))
    return names.union(subject_names(facts.classes[0].name)) if facts.classes else names


def link_tests(
    facts: FileFacts,
    counts: Counts,
    tests: Sequence[MemberFacts],
    scope: Scope,
    target_of: Callable[[str, str], Target | None],
) -> tuple[Link, ...]:
    """A class gets all of a test that is named after it, and otherwise the cases that use it.

    `target_of` gives the production class around a qualified name in a file, if there is one.
    """

    def resolve(name: str) -> Target | None:
        symbol = scope.resolve(name)
        return target_of(symbol.path, symbol.name) if symbol.path else None

    targets = {name: target for name in facts.uses if (target := resolve(name))}
    subject = _subject(facts, targets.values(), resolve) if counts.test_classes else None
    by_simple_name = {simple_name(name): target for name, target in targets.items()}
    users: dict[Target, list[MemberFacts]] = {target: [] for target in sorted(targets.values())}
    for test in tests:
        for target in {by_simple_name[name] for name in test.uses if name in by_simple_name}:
            users[target].append(test)
    links = [Link(*subject, True, counts)] if subject else []
    links += (Link(*each, False, _share(cases)) for each, cases in users.items() if each != subject)
    return tuple(links)


def _subject(
    facts: FileFacts, used: Iterable[Target], resolve: Callable[[str], Target | None]
) -> Target | None:
    """The whole name may match a class that the test never mentions; a part of it may not."""
    used_targets = set(used)
    for rank, name in enumerate(subject_names(facts.classes[0].name)):
        target = resolve(name)
        if target and (rank == 0 or target in used_targets):
            return target
    return None


def _share(cases: list[MemberFacts]) -> Counts:
    return Counts(
        tloc=sum(case.code_lines for case in cases),
        test_cases=len(cases),
        assertions=sum(case.assertions for case in cases),
        test_classes=min(len(cases), 1),
        test_files=1,
    )
