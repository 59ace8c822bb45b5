"""What a code host shows on lines of code. With a change, only what it touches is reported."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from strew_server.check.models.gate import RedRatio, gate_red
from strew_server.check.result import CheckReport
from strew_server.check.views import reach_wording as words
from strew_server.check.views.gate_wording import explain
from strew_server.output.terminal import printable
from strew_server.output.wording import advice, plural
from strew_server.project.layout import is_beside_the_product
from strew_server.project.project import Project
from strew_server.project.units import Unit, most_in_need
from strew_server.store.git import work_tree_top

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method, Reach

Level = Literal["error", "warning", "note"]
# GitHub shows 5,000 results of a run.
MOST_CLASSES = 1_000
MOST_METHODS = 3_900
RULES = {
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
    "undertested-class": (
        "A class needs more tests",
        "The class has logic that its tests barely reach, or too few tests. Add tests for it.",
    ),
    "fault-prone": (
        "The project is flagged as fault-prone",
        "The baseline's discriminant finds its tests like those that let faults through.",
    ),
    "unreached-lines": (
        "A change adds much code that no test reaches",
        "No chain of calls leads from a test to the methods that the change adds. Test them.",
    ),
    "unreached-method": (
        "No test reaches a method",
        "No chain of calls leads from any test to this method. Add a test that reaches it.",
    ),
}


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
    baseline = report.project.baseline
    units = report.units("class")
    if report.change:
        grown = {each.path for each in report.change.classes if each.delta.sloc > 0}
        units = [unit for unit in units if unit.path in grown]
    if report.reach:  # An orange class has said all through its methods.
        units = [unit for unit in units if unit.color(baseline) == "red"]
    needy = most_in_need(units, baseline, MOST_CLASSES)
    found = [
        *_of_project(report, _anchor(report, needy)),
        *(_of_methods(report, report.reach) if report.reach else ()),
        *(_of_class(report.project, unit) for unit in needy),
    ]
    seen: Counter[str] = Counter()
    marked = []
    for each in found:
        identity = printable(f"{each.rule} {each.subject}")
        repeat = f" {seen[identity]}" if seen[identity] else ""
        seen[identity] += 1
        marked.append((each, hashlib.sha256(f"{identity}{repeat}".encode()).hexdigest()))
    return marked


def repository_prefix(project: Project) -> str:
    """Code hosts want paths from the top of the repository."""
    top = work_tree_top(project.root) or project.root
    return "".join(f"{part}/" for part in project.root.relative_to(top).parts)


def _anchor(report: CheckReport, needy: list[Unit]) -> Place | None:
    """Code scanning needs a file for every result, even one about the whole project."""
    if report.untested:
        return Place(report.untested[0].method.path, report.untested[0].method.name_line)
    index = report.project.index
    for each in report.change.classes if report.change else ():
        if index.file(each.path):
            return Place(each.path, each.line)
    if needy:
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


def _of_methods(report: CheckReport, reach: "Reach") -> Iterator[Annotation]:
    if report.untested is not None:
        blocks = report.gate and report.gate.fail_on == "untested" and not report.gate.passed
        for each in report.untested[:MOST_METHODS]:
            detail = (
                f"The change adds {plural(each.lines, 'line')} to it. Add a test that calls it."
            )
            yield _of_method(each.method, "error" if blocks else "warning", detail)
        return
    first = [each.method for each in report.suggestions]
    for suggestion in report.suggestions:
        gain = f"{plural(suggestion.lines, 'line')} and {plural(suggestion.branches, 'branch')}"
        detail = f"Test it next: that would newly reach {gain}."
        yield _of_method(suggestion.method, "warning", detail)
    others = [
        method
        for file in report.project.index.files()
        if file.kind == "source"
        and reach.shares([file.path]).unreached_lines
        and not is_beside_the_product(file.path, file.package)
        for method in reach.methods(file.path)
        if method.status == "unreached" and method.has_logic and method not in first
    ]
    others = [each for each in others if not (each.is_silenced or each.is_deprecated)]
    others.sort(key=lambda each: (-each.branches, -each.code_lines, each.path, each.line))
    for method in others[: MOST_METHODS - len(first)]:
        yield _of_method(
            method, "note", f"It has {words.method_size(method)}. Add a test that reaches it."
        )


def _of_method(method: "Method", level: Level, detail: str) -> Annotation:
    return Annotation(
        "unreached-method",
        level,
        f"No test reaches {words.method_label(method)}. {detail}",
        f"{method.path} {method.class_name} {method.name} {method.parameters}",
        Place(method.path, method.line, method.end_line),
    )


def _of_class(project: Project, unit: Unit) -> Annotation:
    color, scores = unit.color(project.baseline), unit.assess(project.baseline).scores
    steps = [] if unit.shares else [f"{n}: {advice(s)}" for n, s in scores.items() if s.lift]
    return Annotation(
        "undertested-class",
        "warning" if color == "red" else "note",
        f"{unit.name} is {color}: {words.shortfall(unit)}. {'; '.join(steps) or 'Add tests'}.",
        f"{unit.path} {unit.name}",
        Place(unit.path, unit.line),
    )
