"""The estimates and measurements of a check, in a form that every format lays out."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from msgspec import Struct

from strew_server.check.extras import Extras
from strew_server.check.result import CheckReport, headline
from strew_server.check.views.reach_wording import coverage_sentence, method_place
from strew_server.check.views.run_wording import GREEN_SUITE, decimals_for, report_notes
from strew_server.metrics.fault_proneness import FaultProneness
from strew_server.metrics.measured import RunResults
from strew_server.metrics.reliability import Reliability
from strew_server.metrics.strength import Strength
from strew_server.output import estimates
from strew_server.output.wording import moment, plural

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method

_MOST_FLAGGED = 5
_WHOLE_REPORT = 0.95


class Statement(Struct, frozen=True):
    title: str
    value: str
    detail: str = ""
    meaning: str = ""
    caveats: tuple[str, ...] = ()
    scale: tuple[float, float, float] | None = None
    """The value between its interval's ends, on a scale from 0 to 1."""

    @property
    def line(self) -> str:
        return f"{self.title}: {self.value}" + (f" ({self.detail})" if self.detail else "")


def lead(report: CheckReport) -> str:
    """How good the tests are, in one sentence."""
    strength = report.assessment.test_strength
    if strength and strength.has_tests:
        return f"{estimates.strength_line(strength)}."
    return headline(report.assessment)


def scope_doubts(report: CheckReport) -> list[str]:
    """What no figure takes in, although a reader would suppose so."""
    return [*report.project.omissions(), *filter(None, [report.part_note])]


def strength_notes(report: CheckReport) -> tuple[str, ...]:
    strength = report.assessment.test_strength
    if strength is None:
        has_source = report.assessment.counts.sloc
        return (estimates.no_strength_line(report.project.baseline),) if has_source else ()
    return strength.warnings if strength.has_tests else ()


def line_coverage(report: CheckReport) -> str:
    """What JaCoCo measured, where it did, and otherwise the estimate."""
    lines, agreed = (report.extras.coverage or {}).get("line"), report.extras.agreement
    reach, shares = report.reach, report.shares
    if reach and shares and shares.measured_share:
        return coverage_sentence(reach)
    if lines is None or lines.share is None or (agreed and not agreed.methods):
        is_some = shares and shares.lines > shares.untested_lines
        return coverage_sentence(reach) if reach and is_some else ""
    measured = f"JaCoCo measured a line coverage of {lines.share:.1%}"
    if agreed and agreed.reported_share < _WHOLE_REPORT:
        return f"{measured}, but its report holds only {agreed.reported_share:.0%} of the code."
    return f"{measured}."


def reach_note(report: CheckReport) -> str:
    """It advises a coverage report, so it goes once there is one."""
    return report.reach.note if report.reach and not report.extras.coverage else ""


def reach_notes(report: CheckReport) -> tuple[str, ...]:
    return (*filter(None, [reach_note(report)]), *report_notes(report.project, report.reach))


def findings_title(report: CheckReport) -> str:
    count = plural(len(report.findings), "finding") if report.findings else "No findings"
    return f"{count} in the change" if report.change else count


def telling_place(report: CheckReport, method: "Method") -> str:
    """With its module, where another module has a file of the same name."""
    index = report.project.index
    own, ending = index.file(method.path), "/" + method.path.rpartition("/")[2]
    modules = {each.module for each in index.files() if each.path.endswith(ending)}
    return method_place(method) + (f" in {own.module}" if own and len(modules) > 1 else "")


def flag_statement(report: CheckReport) -> Statement | None:
    flag = report.assessment.fault_prone
    return _flag(flag, report.assessment.test_strength, "") if flag else None


def flagged_modules(report: CheckReport) -> str:
    """Empty where there is only one module, or no flag."""
    project = report.project
    if not report.assessment.fault_prone or len({f.module for f in project.index.files()}) < 2:
        return ""
    modules = {
        unit.name: fault_prone
        for unit in report.units("module")
        if unit.is_product
        and unit.has_logic
        and (fault_prone := unit.assess(project.baseline).fault_prone)
    }
    if len(modules) < 2:
        return ""
    flagged = [name for name, each in modules.items() if each.flag]
    flagged.sort(key=lambda name: -modules[name].probability)
    names = ", ".join("the root" if name == "." else name for name in flagged[:_MOST_FLAGGED])
    if len(flagged) > _MOST_FLAGGED:
        names += ", ... (--by module lists them all)"
    count = f"Flagged: {len(flagged):,} of {plural(len(modules), 'module')}"
    return f"{count}: {names}" if names else f"{count}."


def measured_statements(report: CheckReport) -> list[Statement]:
    reports = report.project.reports
    time = reports.outcomes.time if reports else 0
    return [_measured(report.test_run, time)] if report.test_run else []


def coverage_statements(extras: Extras) -> list[Statement]:
    return list(coverage_by_counter(extras).values())


def coverage_by_counter(extras: Extras) -> dict[str, Statement]:
    return {
        name.capitalize(): Statement(
            f"{name.capitalize()} coverage",
            f"{each.share:.1%}",
            f"{each.covered:,} of {each.covered + each.missed:,}",
        )
        for name, each in (extras.coverage or {}).items()
        if each.share is not None
    }


def reliability_statements(report: CheckReport) -> list[Statement]:
    reliability = report.assessment.reliability
    if reliability is None or (report.test_run and not reliability.usable):
        return []
    return [_reliability(reliability, "")]


def nine_metric_statements(extras: Extras) -> Iterator[Statement]:
    nine, suffix = extras.nine_metrics, " by the nine metrics"
    if nine and nine.reliability.estimate is not None:
        yield _reliability(nine.reliability, suffix)
    if nine and nine.fault_prone:
        yield _flag(nine.fault_prone, None, suffix)


def _measured(run: RunResults, time: float) -> Statement:
    decimals = decimals_for(run)
    low, high = run.interval
    details = [
        f"{count:,} {words}"
        for count, words in (
            (run.errors, "of those with an error"),
            (run.flaky, "passed only on a rerun"),
            (run.skipped, "more skipped"),
        )
        if count
    ]
    failed = f"{run.failures:,} of {plural(run.cases, 'test case')} failed"
    outcome = "; ".join([f"{failed} on {moment(time)}" if time else failed, *details])
    if not run.is_whole:
        meaning = f"The run is incomplete. As far as it went, {outcome}."
        return Statement("Measured reliability", "none", meaning=meaning, caveats=run.warnings)
    if bound := run.zero_failure_bound:
        outcome += f", so reliability is at least {bound:.{decimals}f} at 95% confidence"
    return Statement(
        "Measured reliability",
        f"{run.reliability:.{decimals}f}",
        f"95% interval {low:.{decimals}f} to {high:.{decimals}f}",
        f"{outcome}.",
        (
            *run.warnings,
            *[GREEN_SUITE] * (not run.failures),
            "This holds for users only as far as the tests sample real use.",
        ),
        (low, run.reliability, high),
    )


def _reliability(reliability: Reliability, suffix: str) -> Statement:
    title = f"Estimated reliability{suffix}"
    estimate, ends = reliability.estimate, reliability.interval
    if not reliability.usable or estimate is None or ends is None:
        return Statement(title, "none", meaning=estimates.why_no_reliability(reliability))
    kind = "prediction interval" if reliability.prediction else "interval"
    return Statement(
        title,
        estimates.hundredths(estimate),
        f"95% {kind} {ends[0]:.2f} to {ends[1]:.2f}",
        "The share of black-box test cases that a regression expects to pass.",
        estimates.reliability_notes(reliability),
        (ends[0], estimate, ends[1]),
    )


def _flag(flag: FaultProneness, strength: Strength | None, suffix: str) -> Statement:
    sentences = flag.meaning, estimates.flag_reason(flag), estimates.flag_remedy(flag)
    return Statement(
        f"Fault-prone{suffix}",
        "yes" if flag.flag else "no",
        estimates.flag_probability(flag),
        " ".join(filter(None, sentences)),
        estimates.flag_notes(flag, strength),
        (flag.probability, flag.probability, flag.probability),
    )
