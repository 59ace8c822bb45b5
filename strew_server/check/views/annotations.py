"""What a code host shows on lines of code. With a change, only what it touches is reported."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

from strew_server.check.findings.finding import Finding, Level
from strew_server.check.findings.rules import RULES
from strew_server.check.models.gate import RedRatio, gate_red
from strew_server.check.result import CheckReport
from strew_server.check.views.gate_wording import explain
from strew_server.output.terminal import printable
from strew_server.project.project import Project
from strew_server.store.git import work_tree_top

# GitHub shows 5,000 results of a run, and a few are about the whole project.
MOST_FINDINGS = 4_990
MOST_METHODS = 3_900
MOST_OF_ANOTHER_RULE = 1_000
_PROJECT_RULES = {
    "untested-lines": (
        "New code comes without a test",
        "A change that adds many source lines needs a new test case or assertion.",
    ),
    "turned-red": (
        "A change turns a test ratio red",
        "One of R1 to R5 falls below the baseline's lower limit with this change. Add tests.",
    ),
    "red-ratio": (
        "A test ratio is red",
        "One of R1 to R5 lies below the baseline's lower limit for the whole project. Add tests.",
    ),
    "fault-prone": (
        "The project is flagged as fault-prone",
        "The baseline's discriminant finds its tests like those that let faults through.",
    ),
    "unreached-lines": (
        "A change adds much untested code",
        "The change adds or rewrites logic in methods that are untested. Test them.",
    ),
}
HOST_RULES = _PROJECT_RULES | {
    rule.code: (rule.title, rule.description or f"{rule.title}.")
    for rule in RULES
    if not rule.reported_as
}
"""By id, each title and description."""


@dataclass(frozen=True, slots=True)
class Place:
    """Lines count from 0."""

    path: str
    line: int
    end_line: int | None = None


@dataclass(frozen=True, slots=True)
class Annotation:
    rule: str
    level: Level
    message: str
    subject: str
    """What it is about, in words that stay the same from run to run."""
    place: Place | None


def annotations(report: CheckReport) -> list[tuple[Annotation, str]]:
    """Each with a fingerprint of its own."""
    shown = shown_findings(report)
    found = [*_of_project(report, _anchor(report)), *map(_of_finding, shown)]
    seen: Counter[str] = Counter()
    marked = []
    for each in found:
        identity = printable(f"{each.rule} {each.subject}")
        repeat = f" {seen[identity]}" if seen[identity] else ""
        seen[identity] += 1
        marked.append((each, hashlib.sha256(f"{identity}{repeat}".encode()).hexdigest()))
    return marked


def shown_findings(report: CheckReport) -> list[Finding]:
    """Rule by rule, and the gravest first. Past the caps, the slightest are left out."""
    levels, ids = get_args(Level), list(HOST_RULES)
    counts: Counter[str] = Counter()
    kept = []
    for each in sorted(report.findings, key=lambda e: (levels.index(e.level), -e.spot.weight)):
        counts[_id(each)] += 1
        most = MOST_METHODS if each.spot.untested_method else MOST_OF_ANOTHER_RULE
        if counts[_id(each)] <= most:
            kept.append(each)
    return sorted(kept[:MOST_FINDINGS], key=lambda each: ids.index(_id(each)))


def repository_prefix(project: Project) -> str:
    """Code hosts want paths from the top of the repository."""
    top = work_tree_top(project.root) or project.root
    return "".join(f"{part}/" for part in project.root.relative_to(top).parts)


def _anchor(report: CheckReport) -> Place | None:
    """Code scanning needs a file for every result, even one about the whole project."""
    if report.untested:
        return Place(report.untested[0].method.path, report.untested[0].method.name_line)
    index = report.project.index
    for each in report.change.classes if report.change else ():
        if index.file(each.path):
            return Place(each.path, each.line)
    if needy := report.in_need("class", 1):
        return Place(needy[0].path, needy[0].line)
    largest = max(index.files(), key=lambda file: (file.counts.sloc, file.path), default=None)
    return Place(largest.path, largest.line) if largest else None


def _of_project(report: CheckReport, place: Place | None) -> Iterator[Annotation]:
    blocking = report.gate.failures if report.gate else ()
    standing = () if report.change else gate_red(report.assessment).failures
    for failure in (*blocking, *(each for each in standing if each not in blocking)):
        explanation = explain(failure)
        yield Annotation(
            explanation.rule,
            "error" if failure in blocking else "warning",
            f"{explanation.cause} {explanation.remedy}",
            failure.score.ratio.name if isinstance(failure, RedRatio) else "",
            place,
        )


def _of_finding(finding: Finding) -> Annotation:
    spot, method = finding.spot, finding.spot.untested_method
    return Annotation(
        _id(finding),
        finding.level,
        f"{spot.message} {finding.urgency}".rstrip(),
        f"{finding.path} {spot.identity or spot.name}",
        Place(finding.path, spot.line, method.end_line if method else None),
    )


def _id(finding: Finding) -> str:
    return finding.rule.reported_as or finding.rule.code
