"""The few things about a file that are worth interrupting a developer for.

A rule is a finder and a row of `RULES`. What stays in doubt makes no finding.
"""

from collections.abc import Iterator
from functools import cache, lru_cache

from strew_server.check.findings.finding import Rule, Spot, Subject
from strew_server.check.findings.silent_tests import silent_tests
from strew_server.check.views.method_state import UNUSED_ADVICE, state_of
from strew_server.check.views.reach_wording import method_label, shortfall, untested_clause
from strew_server.java.checking_code import read_bodies
from strew_server.output.wording import advice, plural
from strew_server.program.reach.estimate import Shares
from strew_server.program.symbols import simple_name
from strew_server.project.units import Unit

_LEAST_BRANCHES = 2
"""That make a finding of a class which is not red."""
_FILL_IN = "Write its body, and delete the call of fail()."
_remembered_bodies = lru_cache(maxsize=32)(read_bodies)


def _untested_methods(subject: Subject) -> Iterator[Spot]:
    for method in subject.methods:
        if subject.reach and method.is_worth_reporting:
            state = state_of(method, subject.reach)
            yield Spot(
                method.name,
                method.name_line,
                method.name_column,
                f"{state.sentences(method_label(method))} {state.advice}",
                identity=f"{method.class_name} {method.name} {method.parameters}",
                weight=method.branches + method.code_lines,
                untested_method=method,
            )


def _untested_classes(subject: Subject) -> Iterator[Spot]:
    for unit, shares in _mostly_untested_classes(subject):
        if _is_untested(shares):
            name = simple_name(unit.name)
            size = _branches(shares) or f"{plural(shares.untested_lines, 'line')} in methods"
            if shares.not_run_lines == shares.lines:
                claim = f"{name}, which has {size}, did not run in the last test run."
            elif shares.unreached_lines == shares.lines == shares.untested_lines:
                claim = f"No test reaches {name}, which has {size}."
            elif shares.untested_lines == shares.lines:
                claim = f"{name}, which has {size}, is probably untested."
            else:
                claim = _untested_part(unit, shares)
            yield _at_class(subject, unit, f"{claim} {_remedy(unit, 'Add a test class.')}")


def _weakly_tested_classes(subject: Subject) -> Iterator[Spot]:
    for unit, shares in _mostly_untested_classes(subject):
        if not _is_untested(shares):
            remedy = _remedy(unit, "Test the methods that are marked.")
            yield _at_class(subject, unit, f"{_untested_part(unit, shares)} {remedy}")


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


def _mostly_untested_classes(subject: Subject) -> Iterator[tuple[Unit, Shares]]:
    for unit in subject.classes:
        shares = unit.shares
        if shares is None or not unit.needs_tests(subject.project.baseline):
            continue
        is_half_missed = 2 * shares.untested_lines >= shares.lines
        if shares.is_bare or (is_half_missed and shares.untested_branches >= _LEAST_BRANCHES):
            yield unit, shares


def _branches(shares: Shares) -> str:
    return plural(shares.untested_branches, "branch") if shares.untested_branches else ""


def _untested_part(unit: Unit, shares: Shares) -> str:
    name = simple_name(unit.name)
    part = f"{shares.untested_lines:,} of the {shares.lines:,} lines in {name}'s methods"
    if branches := _branches(shares):
        part += f", which have {branches},"
    clause = untested_clause(shares, part, "are").rstrip(",")
    return f"{clause[0].upper()}{clause[1:]}."


def _remedy(unit: Unit, usual: str) -> str:
    return f"Nothing uses the methods that are marked. {UNUSED_ADVICE}" if unit.is_unused else usual


def _is_untested(shares: Shares) -> bool:
    return shares.is_bare and not shares.tested_lines


def _at_class(subject: Subject, unit: Unit, message: str, is_slight: bool = False) -> Spot:
    name, weight = simple_name(unit.name), unit.need(subject.project.baseline)
    return Spot(name, unit.line, unit.column, message, unit.name, weight, is_slight)


RULES = (
    Rule(
        "unreached-method",
        "A method is untested",
        "note",
        "source",
        _untested_methods,
        "It did not run in the last test run, or no chain of calls leads from any test to it, or "
        "only an unlikely guess does. Add a test that reaches it.",
    ),
    Rule(
        "untested-class",
        "A class is untested",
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
