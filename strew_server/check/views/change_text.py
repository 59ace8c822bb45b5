"""A change and a gate as text, short enough to read at every commit."""

from strew_server.check.models.change import Change
from strew_server.check.models.gate import Gate, NewMethod, UntestedLines
from strew_server.check.views.gate_wording import (
    SIGNED_COLUMNS,
    UNREACHED_TITLE,
    change_title,
    delta_phrase,
    explain,
    gate_verdict,
    relative_change,
    revision_label,
    signed_counts,
)
from strew_server.check.views.reach_wording import method_label, method_place
from strew_server.check.views.text import write_problems
from strew_server.output.terminal import Cell, Screen, Styled, colored
from strew_server.output.wording import SHAPES, number, plural
from strew_server.project.project import Project

_MOST_CLASSES = 10
_MOST_METHODS = 10


def write_change(
    screen: Screen, project: Project, change: Change, untested: tuple[NewMethod, ...] | None
) -> None:
    screen.heading(f"{project.root.name}: {change_title(change)} {revision_label(change)}")
    if not project.index.counts.source_files + project.index.counts.test_files:
        screen.paragraph("There are no Java files to count.")
    screen.paragraph(f"{delta_phrase(change.delta)}.")
    if change.exempt_lines > 0:
        lines = plural(change.exempt_lines, "line")
        screen.paragraph(f"No test is asked for {lines} of build logic, documentation or examples.")
    if change.new_rows:
        screen.paragraph(f"It adds {plural(change.new_rows, 'row')} to parameterised tests.")
    if change.new_other_tests:
        screen.paragraph("It adds tests of a kind that no ratio counts.")
    if change.classes or change.before.scores != change.after.scores:
        _write_ratios(screen, project, change)
    if change.classes:
        _write_classes(screen, change)
    if untested:
        _write_unreached(screen, untested)
    changed = {each.path for each in change.classes}
    problems = project.problems()
    write_problems(screen, [each for each in problems if each.is_omission or each.path in changed])


def write_gate(screen: Screen, gate: Gate, is_commit: bool) -> None:
    screen.line()
    if gate.passed:
        screen.line(Styled(f"{SHAPES['green']} {gate_verdict(gate)}", "green"))
        return
    screen.line(Styled(f"{SHAPES['red']} {gate_verdict(gate)}", "red"))
    for explanation in map(explain, gate.failures):
        screen.paragraph(explanation.cause, bullet="- ")
        screen.paragraph(f"To pass: {explanation.remedy}", "bold", bullet="  ")
    if any(isinstance(each, UntestedLines) for each in gate.failures):
        screen.paragraph("'--fail-on untested' passes code that old tests reach.", "dim")
    if is_commit:
        screen.paragraph("'git commit --no-verify' skips the gate once.", "dim")


def _write_ratios(screen: Screen, project: Project, change: Change) -> None:
    rows: list[list[Cell]] = []
    for name, score in change.after.scores.items():
        earlier = change.before.scores[name]
        turned = earlier.color and earlier.color != score.color
        rows.append(
            [
                colored(score.color),
                f"{name} {score.ratio.title}",
                Styled(number(earlier.value), "dim"),
                number(score.value),
                relative_change(earlier.value, score.value),
                f"was {earlier.color}" if turned else "",
            ]
        )
    screen.heading(f"Compared with {project.baseline.name}")
    screen.table(rows, "<<>>><", ["", "", "Before", "After", "Change", ""])


def _write_classes(screen: Screen, change: Change) -> None:
    rows: list[list[Cell]] = [
        [*signed_counts(each.delta), Styled(each.status, "dim"), each.name]
        for each in change.classes[:_MOST_CLASSES]
    ]
    screen.heading("Classes responsible")
    screen.table(rows, ">>>><<", [*SIGNED_COLUMNS, "", "Class"])
    if (more := len(change.classes) - _MOST_CLASSES) > 0:
        screen.paragraph(f"And {more:,} more: --format json lists them all.", "dim")


def _write_unreached(screen: Screen, methods: tuple[NewMethod, ...]) -> None:
    rows: list[list[Cell]] = [
        [f"+{each.lines:,}", method_label(each.method), Styled(method_place(each.method), "dim")]
        for each in methods[:_MOST_METHODS]
    ]
    screen.heading(UNREACHED_TITLE)
    screen.table(rows, "><<", ["Lines", "Method", ""])
    if (more := len(methods) - _MOST_METHODS) > 0:
        screen.paragraph(f"And {more:,} more: --format json lists them all.", "dim")
