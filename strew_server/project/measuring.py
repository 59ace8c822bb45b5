"""One file's facts and its test cases -> what it contributes to the project."""

from collections.abc import Callable, Iterator, Sequence

from strew_server.java.facts import FileFacts, MemberFacts, Trait
from strew_server.languages.catalogue import language_of
from strew_server.metrics.counts import Counts, total
from strew_server.program.hierarchy import ClassTests
from strew_server.project.measures import IdleTest, Kind, Link, MeasuredFile, SourceClass

Linker = Callable[[Counts], tuple[Link, ...]]


def measure_file(
    path: str,
    module: str,
    facts: FileFacts,
    tests: Sequence[ClassTests],
    in_test_root: bool,
    link: Linker,
) -> MeasuredFile:
    holds_tests = any(each.is_test_class or _uncounted(each) for each in tests)
    kind: Kind = "test" if in_test_root or holds_tests else "source"
    source_classes: tuple[SourceClass, ...] = ()
    links: tuple[Link, ...] = ()
    idle_tests: tuple[IdleTest, ...] = ()
    rows = 0
    if kind == "test":
        counts = _test_counts(facts, tests)
        idle_tests = tuple(_idle_tests(tests))
        rows = facts.rows - sum(case.rows for each in tests for case in _uncounted(each))
        # A file of placeholders must not make its class look tested.
        if counts.test_classes or not idle_tests:
            links = link(counts)
    else:
        counts = Counts(
            sloc=facts.code_lines,
            source_classes=len(facts.classes),
            conditionals=facts.conditionals,
            source_files=1,
        )
        source_classes = _source_classes(facts, counts)
    line, column = (facts.classes[0].line, facts.classes[0].column) if facts.classes else (0, 0)
    return MeasuredFile(
        path=path,
        kind=kind,
        package=facts.package,
        module=module,
        counts=counts,
        classes=len(facts.classes),
        conditionals=facts.conditionals,
        line=line,
        column=column,
        source_classes=source_classes,
        links=links,
        problem=facts.problem,
        language=language_of(path),
        idle_tests=idle_tests,
        rows=rows,
    )


def _uncounted(tests: ClassTests) -> tuple[MemberFacts, ...]:
    return tests.disabled + tests.placeholders + tests.never_run


def _idle_tests(tests: Sequence[ClassTests]) -> Iterator[IdleTest]:
    for each in tests:
        for case in each.placeholders:
            yield IdleTest(case.name, case.line, case.column, "placeholder")
        for case in each.never_run:
            yield IdleTest(case.name, case.line, case.column, "not-nested")


def _test_counts(facts: FileFacts, tests: Sequence[ClassTests]) -> Counts:
    switched_off = 0
    for declaration, each in zip(facts.classes, tests, strict=True):
        if not each.is_disabled:
            switched_off += sum(member.assertions for member in _uncounted(each))
        elif declaration.outer is None or not tests[declaration.outer].is_disabled:
            switched_off += declaration.assertions
    return Counts(
        tloc=facts.code_lines,
        test_cases=sum(len(each.enabled) for each in tests),
        assertions=max(0, facts.assertions - switched_off),
        test_classes=sum(each.is_test_class for each in tests),
        disabled_tests=sum(len(each.disabled) for each in tests),
        test_files=1,
        placeholder_tests=sum(len(each.placeholders) for each in tests),
        never_run_tests=sum(len(each.never_run) for each in tests),
    )


def _source_classes(facts: FileFacts, file_counts: Counts) -> tuple[SourceClass, ...]:
    starts = [position for position, each in enumerate(facts.classes) if each.outer is None]
    classes = []
    for start, end in zip(starts[1:], [*starts[2:], len(facts.classes)], strict=False):
        each = facts.classes[start]
        counts = Counts(
            sloc=each.code_lines, source_classes=end - start, conditionals=each.conditionals
        )
        classes.append(
            SourceClass(each.name, each.line, each.column, counts, _has_code(facts, start, end))
        )
    if not starts:
        return ()
    first = facts.classes[0]
    rest = file_counts - total(each.counts for each in classes)
    if rest.sloc < first.code_lines:  # Classes that share a line.
        rest += Counts(sloc=first.code_lines - rest.sloc)
    has_code = _has_code(facts, 0, starts[1] if classes else len(facts.classes))
    return (SourceClass(first.name, first.line, first.column, rest, has_code), *classes)


def _has_code(facts: FileFacts, start: int, end: int) -> bool:
    return any(
        each.traits & Trait.HAS_CODE or each.conditionals for each in facts.classes[start:end]
    )
