"""The estimates and measurements of a check, in a form that Markdown and HTML both lay out."""

from collections.abc import Iterator
from dataclasses import dataclass

from strew_server.check.extras import Extras
from strew_server.metrics.assessment import Assessment
from strew_server.metrics.fault_proneness import FaultProneness
from strew_server.metrics.measured import RunResults
from strew_server.metrics.reliability import Reliability
from strew_server.output.wording import plural


@dataclass(frozen=True, slots=True)
class Statement:
    title: str
    value: str
    detail: str = ""
    meaning: str = ""
    caveats: tuple[str, ...] = ()
    scale: tuple[float, float, float] | None = None
    """The value between its interval's ends, on a scale from 0 to 1."""


def statements(assessment: Assessment, extras: Extras) -> list[Statement]:
    """What was measured comes before what is estimated."""
    found = [_measured(extras.run)] if extras.run else []
    found += (
        Statement(
            f"{name.capitalize()} coverage",
            f"{each.share:.1%}",
            f"{each.covered:,} of {each.covered + each.missed:,}",
            scale=(each.share, each.share, each.share),
        )
        for name, each in (extras.coverage or {}).items()
        if each.share is not None
    )
    if assessment.reliability:
        found += _models(assessment.reliability, assessment.fault_prone, "")
    nine = extras.nine_metrics
    if nine and (nine.reliability.estimate is not None or nine.fault_prone):
        found += _models(nine.reliability, nine.fault_prone, " by the nine metrics")
    return found


def _measured(run: RunResults) -> Statement:
    decimals = max(2, len(str(run.cases)))  # One failure in a large run must not round to 1.
    low, high = run.interval
    return Statement(
        "Measured reliability",
        f"{run.reliability:.{decimals}f}",
        f"95% interval {low:.{decimals}f} to {high:.{decimals}f}",
        f"{run.failures:,} of {plural(run.cases, 'test case')} failed.",
        ("This holds for users only as far as the tests sample real use.",),
        (low, run.reliability, high),
    )


def _models(
    reliability: Reliability, fault_prone: FaultProneness | None, suffix: str
) -> Iterator[Statement]:
    title = f"Estimated reliability{suffix}"
    estimate, low, high = reliability.estimate, reliability.low, reliability.high
    caveats = tuple(filter(None, (reliability.caveat, *reliability.warnings)))
    if estimate is None or low is None or high is None:
        yield Statement(title, "none", caveats=caveats)
    else:
        meaning = "The share of black-box test cases that a regression expects to pass."
        if ends := reliability.prediction:
            meaning += f" 95% of projects with such ratios lie from {ends[0]:.2f} to {ends[1]:.2f}."
        interval = f"95% interval {low:.2f} to {high:.2f}"
        yield Statement(title, f"{estimate:.2f}", interval, meaning, caveats, (low, estimate, high))
    if fault_prone:
        own = (fault_prone.caveat, *fault_prone.warnings)
        probability = fault_prone.probability
        yield Statement(
            f"Fault-prone{suffix}",
            "yes" if fault_prone.flag else "no",
            f"probability {probability:.2f}",
            "Whether the ratios resemble those of code that proved faulty.",
            tuple(each for each in own if each and each not in caveats),
            (probability, probability, probability),
        )
