"""A change and a gate as text, short enough to read at every commit."""

from collections.abc import Sequence
from posixpath import basename
from typing import TYPE_CHECKING

from strew_server.check.models.change import Change
from strew_server.check.models.gate import Failure, Gate, RedRatio, UnreachedLines, UntestedLines
from strew_server.check.models.new_code import NewMethod
from strew_server.check.result import CheckReport
from strew_server.check.views import change_wording as words
from strew_server.check.views.gate_wording import (
    SIGNED_COLUMNS,
    change_title,
    delta_phrase,
    edit_label,
    explain,
    gate_line,
    relative_change,
    revision_label,
    signed_counts,
)
from strew_server.check.views.reach_wording import method_label, method_place
from strew_server.check.views.text import write_problems
from strew_server.output.terminal import Cell, Screen, Styled, colored
from strew_server.output.wording import SHAPES, number, plural
from strew_server.project.project import Project

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method

_MOST_CLASSES = 10
_MOST_METHODS, _MOST_METHODS_IN_A_GATE = 20, 10
_MOST_GUESSES = 3
_MOST_COMMANDS = 5
_WIDEST_METHOD = 44


def write_change(screen: Screen, report: CheckReport, change: Change) -> None:
    project = report.project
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
    if (code := report.new_code) and code.methods:
        screen.heading(words.METHODS_TITLE, words.summary(code))
        _write_methods(screen, report, code.methods, _MOST_METHODS)
        screen.paragraph(report.part_note if report.untested else "")
    _write_tests(screen, report)
    if change.classes or change.before.scores != change.after.scores:
        _write_ratios(screen, project, change)
    if change.classes:
        _write_classes(screen, change)
    _write_problems(screen, report, change, with_omissions=True)


def write_gate(screen: Screen, report: CheckReport, gate: Gate) -> None:
    color, verdict = gate_line(report)
    change = report.change
    if not report.is_brief:
        screen.line()
    omitted = report.project.omissions() if report.is_brief and gate.passed else ()
    screen.line(Styled(f"{SHAPES[color]} {verdict}", color), *(f" {each}" for each in omitted))
    for failure in gate.failures:
        explanation = explain(failure, names_methods=not report.is_brief)
        screen.paragraph(explanation.cause)
        if report.is_brief:
            _write_culprits(screen, report, failure)
        screen.paragraph(f"To pass: {explanation.remedy}", "bold")
    if any(isinstance(each, UntestedLines) for each in gate.failures):
        screen.paragraph("'--fail-on untested' passes code that old tests reach.", "dim")
    if change and change.staged and not gate.passed:
        screen.paragraph("'git commit --no-verify' skips the gate once.", "dim")
    if change and report.is_brief:
        if any(isinstance(each, RedRatio) for each in gate.failures):
            _write_ratios(screen, report.project, change)
        _write_problems(screen, report, change, with_omissions=not gate.passed)


def _write_culprits(screen: Screen, report: CheckReport, failure: Failure) -> None:
    if isinstance(failure, UnreachedLines):
        _write_methods(screen, report, failure.methods, _MOST_METHODS_IN_A_GATE)
        screen.paragraph(report.part_note)
    elif isinstance(failure, UntestedLines):
        rows: list[list[Cell]] = [
            [f"+{e.lines:,}", edit_label(e), Styled(f"{basename(e.path)}:{e.line + 1}", "dim")]
            for e in failure.grown[:_MOST_METHODS_IN_A_GATE]
        ]
        screen.table(rows, "><<")
        if (more := len(failure.grown) - len(rows)) > 0:
            screen.paragraph(f"And {more:,} more.", "dim")


def _write_methods(
    screen: Screen, report: CheckReport, methods: Sequence[NewMethod], most: int
) -> None:
    assert report.reach
    rows: list[list[Cell]] = []
    guesses: dict[str, list[NewMethod]] = {}
    labels = [method_label(each.method) for each in methods[:most]]
    if max(map(len, labels)) > _WIDEST_METHOD:
        labels = [_short_label(each.method) for each in methods[:most]]
    for each, label in zip(methods, labels, strict=False):
        color, method = words.color_of(each), each.method
        rows.append(
            [
                Styled(f"{SHAPES[color]} {words.word_of(each)}", color or "dim"),
                f"+{each.lines:,}" if each.lines else "",
                label,
                Styled(method_place(method), "dim"),
            ]
        )
        if guess := words.note_on(each, report.reach):
            guesses.setdefault(guess, []).append(each)
    screen.table(rows, "<><<")
    if len(methods) > most:
        screen.paragraph(f"And {len(methods) - most:,} more: --format json lists them all.", "dim")
    for guess, (first, *others) in list(guesses.items())[:_MOST_GUESSES]:
        subject = method_label(first.method, 0) + f" and {len(others)} more" * bool(others)
        screen.paragraph(f"Only a guess leads to {subject}: {guess}.", "dim", bullet="- ")


def _short_label(method: "Method") -> str:
    """Without the class, where the place beside it names that."""
    stem = basename(method.path).removesuffix("java")
    widest = _WIDEST_METHOD + (0 if method.is_constructor else len(stem))
    return method_label(method, widest).removeprefix(stem)


def _write_tests(screen: Screen, report: CheckReport) -> None:
    if commands := report.test_commands:
        screen.heading(words.TESTS_TITLE, words.about_tests(commands))
    for each in commands[:_MOST_COMMANDS]:
        screen.line("  ", words.command_text(each))  # Unwrapped, so that it can be pasted.
    if (more := len(commands) - _MOST_COMMANDS) > 0:
        screen.paragraph(f"And {more:,} more: --format json lists them all.", "dim")


def _write_problems(
    screen: Screen, report: CheckReport, change: Change, with_omissions: bool
) -> None:
    changed = {each.path for each in change.classes}
    problems = report.project.problems()
    write_problems(
        screen, [e for e in problems if (with_omissions if e.is_omission else e.path in changed)]
    )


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
