"""What every format says about the last test run. A measured figure comes with its time."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from strew_server.metrics.measured import LineRun, RunResults
from strew_server.output.wording import moment, percent, plural
from strew_server.project.project import Project

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method, Reach, Shares
    from strew_server.program.reach.judging import LastRun

GREEN_SUITE = "A green suite always gives 1, so only the interval's low end tells anything."
_MOST_SPANS = 8


def when(run: "LastRun") -> str:
    first, last = moment(run.first_time), moment(run.time)
    return f"on {last}" if run.time - run.first_time < 3600 else f"from {first} to {last}"


def measured_coverage(shares: "Shares", run: "LastRun") -> str:
    if shares.measured_share == 1:
        return f"Line coverage is {shares.coverage_estimate:.1%}, as JaCoCo measured {when(run)}."
    part = percent(min(0.99, max(0.01, shares.measured_share)))
    return (
        f"Line coverage is about {percent(shares.coverage_estimate)}: measured for {part} of "
        f"the code {when(run)}, estimated for the rest."
    )


def report_notes(project: Project, reach: "Reach | None") -> list[str]:
    """What was passed over or doubted, and why."""
    return [
        *(reach.run.notes if reach else ()),
        *(project.reports.notes if project.reports else ()),
    ]


def notes_on_untested(methods: Iterable["Method"], reach: "Reach") -> list[str]:
    """Beside a change's untested methods, what bears on whether they are."""
    dated = (
        f"The last test run was {when(reach.run)}. If a test runs this now, run the tests again."
    )
    return [dated] * any(each.ran is False for each in methods) + list(reach.run.notes)


def decimals_for(run: RunResults) -> int:
    """One failure in a large run must not round to 1."""
    return max(2, len(str(run.cases)))


def reliability_line(project: Project) -> str:
    """Of the run whose reports were found, if there is one."""
    outcomes = project.reports.outcomes if project.reports else None
    if outcomes is None or (run := outcomes.run) is None:
        return ""
    time, failed = moment(outcomes.time), f"{run.failures:,} of {plural(run.cases, 'test')} failed"
    if not run.is_whole:
        return f"Measured reliability: none, since the run on {time} is incomplete. {failed}."
    value, low, high = (f"{e:.{decimals_for(run)}f}" for e in (run.reliability, *run.interval))
    meaning = failed if run.failures else "All passed: only the low end tells"
    return f"Measured reliability: {value} ({low} to {high}), {time}. {meaning}."


def gap_sentences(gaps: Iterable[LineRun]) -> list[str]:
    """Of one method that ran."""
    missed = sorted({each.line + 1 for each in gaps if not each.ran})
    partly = sorted({each.line + 1 for each in gaps if each.ran})
    said = []
    if missed:
        said.append(f"{_lines(missed).capitalize()} did not run.")
    if partly:
        said.append(f"A branch was not taken on {_lines(partly)}.")
    return said


def gap_sentence(gap: LineRun, run: "LastRun") -> str:
    branches = f"{gap.missed_branches} of this line's {gap.branches} branches"
    return f"{branches if gap.ran else 'This line'} did not run in the test run {when(run)}."


def _lines(numbers: list[int]) -> str:
    firsts = [each for each in numbers if each - 1 not in numbers]
    lasts = [each for each in numbers if each + 1 not in numbers]
    spans = [f"{a}" if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True)]
    more = " and more" * (len(spans) > _MOST_SPANS)
    return f"line{'s' * (len(numbers) > 1)} {', '.join(spans[:_MOST_SPANS])}{more}"
