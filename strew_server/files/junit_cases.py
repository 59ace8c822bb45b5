"""The cases of one JUnit XML report, each with how it ended."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

ROOTS = ("testsuite", "testsuites")
FAILING = ("failed", "errors")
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
    **dict.fromkeys(("fail", "failed", "failure", "timeout"), "failed"),
    **dict.fromkeys(("notrun", "skipped", "ignored", "disabled"), "skipped"),
    **dict.fromkeys(("error", "interrupted"), "errors"),
}
KEPT = frozenset({*ROOTS, "testcase", *_STATUS_OF_CHILD})
# Gradle names a parameterised case without its method, so such a name can repeat with no rerun.
_INVOCATION = re.compile(r"\[\d+\]|repetition \d+ of")
_NEVER_RERUN = ("TestSuite", "JUnit Jupiter", "JUnit Vintage")


class Case(NamedTuple):
    owner: str
    name: str
    status: str
    time: str = ""


@dataclass(frozen=True)
class Suite:
    name: str = field(compare=False)
    """Ant shortens it in its merged report."""
    cases: tuple[Case, ...]
    unlisted: tuple[tuple[str, int], ...] = ()
    """For each status, the cases that only the totals tell of."""
    reruns: int = 0
    namesakes: int = 0
    """Failed cases that share their name with another, and were not taken for reruns."""


def suites_of(root: Element, path: Path) -> Iterator[Suite]:
    suites = [each for each in root.iter() if each.tag in ROOTS]
    listing: dict[str, dict[Element, None]] = defaultdict(dict)
    for suite in suites:
        for case in suite.findall("testcase"):
            owner = case.get("classname", "")
            for name in {owner, owner.partition("$")[0]} - {""}:
                listing[name][suite] = None
    for suite in suites:
        name, cases = suite.get("name", ""), list(map(_case, suite.findall("testcase")))
        shows_failure = any(
            _status(each) in (*FAILING, "flaky") for each in suite.iter() if each.tag == "testcase"
        )
        if not shows_failure and _status(suite) in FAILING:
            shows_failure = True
            cases.append(_case(suite))  # Its set-up failed, outside any case.
        is_told = shows_failure or _is_bazels(suite)
        unlisted = () if is_told else _only_stated(suite, listing.get(name, {}))
        namesakes = _failed_namesakes(cases)
        if namesakes and _may_rerun(suite, path) and (merged := _without_reruns(cases)):
            yield Suite(name, merged, reruns=len(cases) - len(merged))
        elif cases or unlisted:
            yield Suite(name, tuple(cases), unlisted, namesakes=namesakes)


def _is_bazels(suite: Element) -> bool:
    """It lists every case that ran. Its totals also count inner suites and filtered cases."""
    return (suite.get("hostname"), suite.get("package")) == ("localhost", "")


def _only_stated(suite: Element, of_its_class: Iterable[Element]) -> tuple[tuple[str, int], ...]:
    """Tools disagree on whether totals count reruns, so they count only where no case tells.

    The suites inside a class's own, one for each parameter, may be written beside it.
    """
    inner = [e for e in (*suite.iter(), *of_its_class) if e is not suite and e.tag in ROOTS]
    if any(
        _stated_failures(each) or any(_status(part) in FAILING for part in (each, *each))
        for each in inner
    ):
        return ()
    stated = {"failed": _number(suite, "failures"), "errors": _number(suite, "errors")}
    if not inner and suite.find("testcase") is None:
        stated["skipped"] = _number(suite, "skipped") or _number(suite, "disabled")
        stated["passed"] = _number(suite, "tests") - sum(stated.values())
    return tuple((status, count) for status, count in stated.items() if count > 0)


def _stated_failures(suite: Element) -> int:
    return _number(suite, "failures") + _number(suite, "errors")


def _number(suite: Element, attribute: str) -> int:
    digits = re.fullmatch(r"[0-9]{1,9}", suite.get(attribute, "").strip().replace(",", ""))
    return int(digits[0]) if digits else 0


def _failed_namesakes(cases: list[Case]) -> int:
    listings = Counter(case[:2] for case in cases)
    return sum(case.status in FAILING and listings[case[:2]] > 1 for case in cases)


def _may_rerun(suite: Element, path: Path) -> bool:
    """Maven keeps reruns inside a case, and TestNG repeats a name for each row of its data."""
    is_maven = any("/surefire/" in value for value in suite.attrib.values())
    return not (is_maven or suite.get("name") in _NEVER_RERUN or path.parent.name == "junitreports")


def _without_reruns(cases: list[Case]) -> tuple[Case, ...] | None:
    """None unless the repeats have the form of a retry.

    That is a later round of just those that failed, which ends for each when it passes.
    """
    attempts: dict[tuple[str, str, int], list[Case]] = defaultdict(list)
    previous, has_repeated = None, False
    for at, case in enumerate(cases):
        key = case.owner, case.name, at if _INVOCATION.match(case.name) else -1
        earlier = attempts[key]
        if earlier and (
            earlier[-1].status not in FAILING or (previous == key and not has_repeated)
        ):
            return None
        if has_repeated and not earlier:
            return None
        previous, has_repeated = key, has_repeated or bool(earlier)
        earlier.append(case)
    merged = (
        first._replace(status="flaky") if later and later[-1].status == "passed" else first
        for first, *later in attempts.values()
    )
    return tuple(merged) if has_repeated else None


def _case(case: Element) -> Case:
    return Case(
        case.get("classname", ""), case.get("name", ""), _status(case), case.get("time", "")
    )


def _status(case: Element) -> str:
    children = {child.tag for child in case}
    stated = "ignored" if case.get("ignored") == "true" else case.get("status", "").lower()
    fallback = _STATUS_OF_ATTRIBUTE.get(stated) or _STATUS_OF_ATTRIBUTE.get(
        case.get("result", "").lower(), "passed"
    )
    return next((status for tag, status in _STATUS_OF_CHILD.items() if tag in children), fallback)
