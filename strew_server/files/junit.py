"""One test run from its JUnit XML reports, as Maven, Gradle, Ant and Bazel write them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from strew_server.errors import InputError
from strew_server.files.junit_cases import FAILING, KEPT, ROOTS, Suite, suites_of
from strew_server.files.maven_crashes import SUMMARY, folder_problems, summary_problem
from strew_server.files.xml_reports import ReportKind, find_reports, is_one_file, parse_report
from strew_server.files.xml_text import first_tag
from strew_server.metrics.measured import RunResults

_Reports = dict[Path, list[Suite]]


def read_run(places: Sequence[Path]) -> RunResults:
    """One run's results, from files, folders or patterns."""
    paths = find_reports(places, _KIND)
    roots = {
        path: parse_report(path, ROOTS, KEPT, _KIND.name)
        for path in paths
        if not path.name.startswith(SUMMARY)
    }
    reports = {path: list(suites_of(root, path)) for path, root in roots.items()}
    named = {place for place in places if is_one_file(place)}
    problems = list(_breaks(paths, reports, named))
    reports = _without_attempts(reports)
    # Ant's <junitreport> repeats in one file the suites that lie beside it.
    alone, merged = (
        Counter(suite for path, own in reports.items() if roots[path].tag == tag for suite in own)
        for tag in ROOTS
    )
    suites = list((alone | merged).elements())
    tally = Counter(case.status for suite in suites for case in suite.cases)
    listed = tally.total()
    for suite in suites:
        tally.update(dict(suite.unlisted))
    shown = ", ".join(map(str, places))
    if not listed and tally["passed"] and not (tally["failed"] or tally["errors"]):
        raise InputError(f"{shown} has totals but lists no test case. Give the full report.")
    problems += _only_totals(suites)
    run = RunResults(
        tally["passed"] + tally["flaky"],
        tally["failed"],
        tally["errors"],
        tally["skipped"],
        tally["flaky"],
        is_whole=not problems,
        warnings=(*problems, *_same_names(suites)),
    )
    if not run.cases:
        why = problems[0] if problems else "Run the tests."
        raise InputError(f"No test case ran in {shown} ({run.skipped} skipped). {why}")
    return run


def _is_report(path: Path, start: str) -> bool:
    if tag := first_tag(start):
        return tag in ROOTS or (tag == SUMMARY and path.name.startswith(SUMMARY))
    # A test run that crashed leaves an empty report, which must not be missed.
    return path.match("TEST-*.xml") or path.name == "test.xml"


_KIND = ReportKind("a JUnit XML report", (".xml",), _is_report)


def _breaks(paths: list[Path], reports: _Reports, named: set[Path]) -> Iterator[str]:
    """A report that was named alone is no claim about the rest of its folder."""
    folders = sorted({path.parent for path in paths if path not in named})
    summaries = {path for path in paths if path not in reports}
    summaries.update(path for folder in folders for path in folder.glob(f"{SUMMARY}*.xml"))
    failing = {path.parent for path, suites in reports.items() if _failures(suites)}
    for path in sorted(summaries):
        if problem := summary_problem(path, path.parent in failing):
            yield problem
    names = {path.stem.removeprefix("TEST-").partition("-")[0] for path in reports}
    for suites in reports.values():
        names.update(suite.name for suite in suites)
        names.update(case.owner for suite in suites for case in suite.cases)
    reported = {name.partition("$")[0] for name in names}
    for folder in folders:
        yield from folder_problems(folder, reported)


def _failures(suites: Iterable[Suite]) -> set[tuple[str, str]]:
    return {case[:2] for suite in suites for case in suite.cases if case.status in FAILING}


def _without_attempts(reports: _Reports) -> _Reports:
    """Bazel keeps a retried target's failed attempts in a folder beside its last report."""
    final = dict(reports)
    attempts: _Reports = {}
    for path in reports:
        last = path.parent.parent / "test.xml"
        if path.parent.name.endswith("_attempts") and last in reports:
            attempts.setdefault(last, []).extend(final.pop(path))
    for path, earlier in attempts.items():
        failed = _failures(earlier)
        passed = [case[:2] for s in final[path] for case in s.cases if case.status == "passed"]
        # An attempt that crashed or timed out names no case, but the pass is still a second try.
        flaky = failed.intersection(passed) or set(() if _failures(final[path]) else passed[:1])
        final[path] = [_with_flaky(suite, flaky) for suite in final[path]]
    return final


def _with_flaky(suite: Suite, flaky: set[tuple[str, str]]) -> Suite:
    cases = (
        case._replace(status="flaky") if case.status == "passed" and case[:2] in flaky else case
        for case in suite.cases
    )
    return replace(suite, cases=tuple(cases))


def _only_totals(suites: list[Suite]) -> Iterator[str]:
    if stating := [suite for suite in suites if suite.unlisted]:
        cases = sum(count for suite in stating for _, count in suite.unlisted)
        yield (
            f"{cases:,} of the cases are counted from the totals that a suite states, since it "
            f"does not list them: {_names(stating)}."
        )


def _same_names(suites: list[Suite]) -> Iterator[str]:
    if sharing := [suite for suite in suites if suite.namesakes]:
        yield (
            f"Cases that failed have the same name as others, and each counts: {_names(sharing)}. "
            "If they are reruns, have the build merge them, as Gradle's mergeReruns does."
        )
    if retried := [suite for suite in suites if suite.reruns]:
        yield f"Failed cases that are listed again at the end count as reruns: {_names(retried)}."


def _names(suites: list[Suite]) -> str:
    names = list(dict.fromkeys(suite.name or "a suite with no name" for suite in suites))
    return ", ".join(names[:3]) + ", ..." * (len(names) > 3)
