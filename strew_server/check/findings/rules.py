"""The few things about a file that are worth interrupting a developer for.

A rule is a finder and a row of `RULES`. What reach cannot tell makes no finding.
"""

from collections.abc import Iterator
from functools import cache, lru_cache

from strew_server.check.findings.finding import Rule, Spot, Subject
from strew_server.check.findings.silent_tests import silent_tests
from strew_server.check.views.reach_wording import method_label, shortfall
from strew_server.java.checking_code import read_bodies
from strew_server.output.wording import advice, plural
from strew_server.program.reach.estimate import Shares
from strew_server.program.symbols import simple_name
from strew_server.project.units import Unit

_LEAST_BRANCHES = 2
"""That make a finding of a class which is not red."""
_FILL_IN = "Write its body, and delete the call of fail()."
_remembered_bodies = lru_cache(maxsize=32)(read_bodies)


def _unreached_methods(subject: Subject) -> Iterator[Spot]:
    for method in subject.methods:
        if method.is_worth_reporting:
            remedy = "Test what calls it" if method.is_private else "Add a test that calls it"
            yield Spot(
                method.name,
                method.name_line,
                method.name_column,
                f"No test reaches {method_label(method)}. {remedy}.",
                identity=f"{method.class_name} {method.name} {method.parameters}",
                weight=method.branches + method.code_lines,
                untested_method=method,
            )


def _untested_classes(subject: Subject) -> Iterator[Spot]:
    for unit, shares in _mostly_unreached_classes(subject):
        if _is_untested(shares):
            size = _branches(shares) or f"{plural(shares.unreached_lines, 'line')} in methods"
            message = f"No test reaches {simple_name(unit.name)}, which has {size}."
            yield _at_class(subject, unit, f"{message} Add a test class.")


def _weakly_tested_classes(subject: Subject) -> Iterator[Spot]:
    for unit, shares in _mostly_unreached_classes(subject):
        if not _is_untested(shares):
            branches = f", which have {_branches(shares)}" if shares.unreached_branches else ""
            message = (
                f"No test reaches {shares.unreached_lines:,} of the {shares.lines:,} lines in "
                f"{simple_name(unit.name)}'s methods{branches}. Test the methods that are marked."
            )
            yield _at_class(subject, unit, message)


def _classes_with_low_ratios(subject: Subject) -> Iterator[Spot]:
    """Stands in for the two rules above where reach was not measured."""
    baseline = subject.project.baseline
    for unit in () if subject.reach else subject.classes:
        if unit.needs_tests(baseline):
            color, scores = unit.color(baseline), unit.assess(baseline).scores
            steps = "; ".join(f"{name}: {advice(e)}" for name, e in scores.items() if e.lift)
            message = f"{unit.name} is {color}: {shortfall(unit)}. {steps or 'Add tests'}."
            yield _at_class(subject, unit, message, is_slight=color != "red")


def _tests_without_checks(subject: Subject) -> Iterator[Spot]:
    if subject.file.language != "Java":
        return
    index = subject.project.index
    names = index.store.assertion_names
    bodies_of = cache(lambda path: _remembered_bodies(subject.read(path), names))
    for test in silent_tests(index, subject.file.path, bodies_of):
        cause = f"{test.name} checks nothing: it fails only if something throws."
        yield Spot(test.name, test.line, test.column, f"{cause} Add an assertion.")


def _placeholder_tests(subject: Subject) -> Iterator[Spot]:
    for test in subject.file.idle_tests:
        if test.reason == "placeholder":
            cause = f"{test.name} only fails, so it does not count yet."
            yield Spot(test.name, test.line, test.column, f"{cause} {_FILL_IN}")


def _never_run_tests(subject: Subject) -> Iterator[Spot]:
    for test in subject.file.idle_tests:
        if test.reason == "not-nested":
            message = f"{test.name} never runs. Annotate its inner class with @Nested."
            yield Spot(test.name, test.line, test.column, message)


def _mostly_unreached_classes(subject: Subject) -> Iterator[tuple[Unit, Shares]]:
    for unit in subject.classes:
        shares = unit.shares
        if shares is None or not unit.needs_tests(subject.project.baseline):
            continue
        is_half_missed = 2 * shares.unreached_lines >= shares.lines
        if shares.is_bare or (is_half_missed and shares.unreached_branches >= _LEAST_BRANCHES):
            yield unit, shares


def _branches(shares: Shares) -> str:
    return plural(shares.unreached_branches, "branch") if shares.unreached_branches else ""


def _is_untested(shares: Shares) -> bool:
    return shares.is_bare and not shares.reached_lines


def _at_class(subject: Subject, unit: Unit, message: str, is_slight: bool = False) -> Spot:
    name, weight = simple_name(unit.name), unit.need(subject.project.baseline)
    return Spot(name, unit.line, unit.column, message, unit.name, weight, is_slight)


RULES = (
    Rule(
        "unreached-method",
        "No test reaches a method",
        "note",
        "source",
        _unreached_methods,
        "No chain of calls leads from any test to this method. Add a test that reaches it.",
    ),
    Rule(
        "untested-class",
        "No test reaches a class",
        "warning",
        "source",
        _untested_classes,
        reported_as="undertested-class",
    ),
    Rule(
        "weak-tests",
        "Tests reach little of a class",
        "warning",
        "source",
        _weakly_tested_classes,
        reported_as="undertested-class",
    ),
    Rule(
        "undertested-class",
        "A class needs more tests",
        "warning",
        "source",
        _classes_with_low_ratios,
        "The class has logic that its tests barely reach, or too few tests. Add tests for it.",
    ),
    Rule(
        "checks-nothing",
        "A test checks nothing",
        "warning",
        "test",
        _tests_without_checks,
        "The test has no assertion in itself, its helpers or its tear-down. Add one.",
    ),
    Rule(
        "placeholder-test",
        "A test only fails",
        "warning",
        "test",
        _placeholder_tests,
        f"The test starts with fail(), so it does not count. {_FILL_IN}",
    ),
    Rule(
        "never-run-test",
        "A test never runs",
        "warning",
        "test",
        _never_run_tests,
        "JUnit does not run the tests of a plain inner class. Annotate the class with @Nested.",
    ),
)
