"""JUnit XML, as Surefire, Failsafe, Gradle and Ant write it.

The totals in a suite's attributes are not used: the tools disagree on whether reruns count.
"""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from strew_server.errors import InputError
from strew_server.files.xml_reports import read_reports
from strew_server.metrics.measured import RunResults

_ROOTS = ("testsuite", "testsuites")
_STATUS_OF_CHILD = {
    "error": "errors",
    "failure": "failed",
    "rerunError": "errors",
    "rerunFailure": "failed",
    "skipped": "skipped",
    "flakyError": "flaky",
    "flakyFailure": "flaky",
}
# Some runners say it in an attribute instead.
_STATUS_OF_ATTRIBUTE = {
    **dict.fromkeys(("fail", "failed", "failure"), "failed"),
    **dict.fromkeys(("notrun", "skipped", "ignored", "disabled"), "skipped"),
    "error": "errors",
}
_KEPT = frozenset({*_ROOTS, "testcase", *_STATUS_OF_CHILD})
# Gradle names a parameterised case without its method, so such a name can repeat with no rerun.
_INVOCATION = re.compile(r"\[\d+\]|repetition \d+ of")


def read_run(places: Sequence[Path]) -> RunResults:
    """One run's results, from files, folders or patterns."""
    alone: Counter[tuple[object, ...]] = Counter()
    merged: Counter[tuple[object, ...]] = Counter()
    statuses: dict[tuple[object, ...], list[str]] = {}
    for path, root in read_reports(places, _ROOTS, _KEPT, "a JUnit XML report"):
        for suite in root.iter():
            cases = suite.findall("testcase")
            if (
                suite.tag == "testsuite"
                and _status(suite) in ("failed", "errors")
                and not any(
                    _status(case) in ("failed", "errors") for case in suite.iter("testcase")
                )
            ):
                cases.append(suite)  # Its set-up failed, outside any case.
            if cases:
                key = tuple((*_identity(case), case.get("time"), _status(case)) for case in cases)
                (alone if root.tag == "testsuite" else merged)[key] += 1
                repeats = _may_repeat_reruns(suite, path)
                statuses[key] = _final_statuses(cases) if repeats else list(map(_status, cases))
        if root.find(".//testcase") is None and root.get("tests", "0") != "0":
            raise InputError(f"{path} has totals but lists no test case. Give the full report.")
    # Ant's <junitreport> repeats in one file the suites that lie beside it.
    tally = Counter(status for key in (alone | merged).elements() for status in statuses[key])
    flaky = tally["flaky"]
    run = RunResults(
        tally["passed"] + flaky, tally["failed"], tally["errors"], tally["skipped"], flaky
    )
    if not run.cases:
        shown = ", ".join(map(str, places))
        raise InputError(f"No test case ran in {shown} ({run.skipped} skipped). Run the tests.")
    return run


def _may_repeat_reruns(suite: Element, path: Path) -> bool:
    """Maven keeps reruns inside a case, and TestNG repeats a name for each row of its data."""
    is_maven = any("/surefire/" in value for value in suite.attrib.values())
    return not (is_maven or suite.get("name") == "TestSuite" or path.parent.name == "junitreports")


def _final_statuses(cases: list[Element]) -> list[str]:
    """A case that is listed again after it failed was rerun."""
    statuses: list[str] = []
    failing: dict[tuple[str, str], int] = {}
    for case in cases:
        identity, status = _identity(case), _status(case)
        if identity not in failing:
            if status in ("failed", "errors") and not _INVOCATION.match(identity[1]):
                failing[identity] = len(statuses)
            statuses.append(status)
        elif status in ("passed", "flaky"):
            statuses[failing.pop(identity)] = "flaky"
    return statuses


def _identity(case: Element) -> tuple[str, str]:
    return case.get("classname", ""), case.get("name", "")


def _status(case: Element) -> str:
    children = {child.tag for child in case}
    stated = "ignored" if case.get("ignored") == "true" else case.get("status", "").lower()
    fallback = _STATUS_OF_ATTRIBUTE.get(stated, "passed")
    return next((status for tag, status in _STATUS_OF_CHILD.items() if tag in children), fallback)
