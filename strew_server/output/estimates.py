"""Test strength, the fault-prone flag and the reliability estimate, in the words of every view."""

from strew_server.metrics.baseline import Baseline
from strew_server.metrics.fault_proneness import BY_OUTCOMES, Driver, FaultProneness
from strew_server.metrics.ratios import RATIOS
from strew_server.metrics.reliability import Reliability
from strew_server.metrics.remedies import CAUGHT_FAULTS, REACHED_LINES, Remedy
from strew_server.metrics.strength import NO_METHODS, Strength
from strew_server.metrics.strength_inputs import COVERAGE, REACH
from strew_server.output.wording import moment, number, percent, plural, plural_of

SEEDED_FAULT = "A fault here is one small bug put in on purpose, such as a flipped condition."
NO_REMEDY = "No realistic amount of testing would clear it: use another gate or baseline."
_GENERIC = "Mostly a guess: strew calibrate fits your own."
_NOUNS = {
    "test_cases": "test case",
    "tloc": "test line",
    "assertions": "assertion",
    "test_classes": "test class",
    "conditionals": "conditional",
}


def strength_line(strength: Strength) -> str:
    if not strength.has_tests:
        return "There are no tests to catch a fault"
    if run := strength.measured:
        faults = f"{strength_brief(strength)} of PIT's {plural(run.seeded, 'fault')}"
        return f"These tests caught {faults} on {moment(run.time)}"
    return f"These tests would catch about {_estimate(strength)} of faults ({_range(strength)})"


def strength_phrase(strength: Strength) -> str:
    return f"about {strength_figures(strength)}" if strength.has_tests else "0%"


def strength_figures(strength: Strength) -> str:
    return f"{_estimate(strength)} ({_range(strength)})" if strength.has_tests else "0%"


def strength_brief(strength: Strength) -> str:
    if run := strength.measured:
        return (
            percent(run.caught / run.seeded)
            if run.caught in (0, run.seeded)
            else _estimate(strength)
        )
    return f"~{_estimate(strength)}" if strength.has_tests else "0%"


def no_strength_line(baseline: Baseline) -> str:
    if baseline.test_strength:
        return "There is no source code to estimate test strength for."
    return (
        f"The baseline {baseline.name} has no model of test strength: calibrate it with "
        "--mutations, or with --strength-from open-source."
    )


def flag_line(fault_prone: FaultProneness) -> str:
    return f"Fault-prone: {'yes' if fault_prone.flag else 'no'} ({flag_probability(fault_prone)})"


def flag_sentence(fault_prone: FaultProneness) -> str:
    """With what it means, for a reader who has seen nothing else."""
    if fault_prone.meaning == BY_OUTCOMES:
        likeness = "resemble" if fault_prone.flag else "do not resemble"
        return f"{flag_line(fault_prone)}. Its ratios {likeness} those of faulty projects."
    if fault_prone.caveat == NO_METHODS:
        return f"{flag_line(fault_prone)}."
    fate = "get past" if fault_prone.flag else "be caught by"
    return f"{flag_line(fault_prone)}. Most small bugs would probably {fate} the tests."


def flag_probability(fault_prone: FaultProneness) -> str:
    return f"probability {hundredths(fault_prone.probability)}"


def flag_reason(fault_prone: FaultProneness) -> str:
    if not fault_prone.drivers:
        return ""
    return f"Driven by {_listed([_driver(each) for each in fault_prone.drivers])}."


def flag_remedy(fault_prone: FaultProneness) -> str:
    if not fault_prone.flag:
        return ""
    steps = flag_steps(fault_prone)
    return f"To clear it, {steps}." if steps else NO_REMEDY


def flag_steps(fault_prone: FaultProneness) -> str:
    """Empty where nothing would clear the flag."""
    return ", or ".join(map(_remedy, fault_prone.remedies))


def flag_notes(fault_prone: FaultProneness, strength: Strength | None = None) -> tuple[str, ...]:
    said = (strength.caveat, *strength.warnings) if strength else ()
    notes = (fault_prone.caveat, *fault_prone.warnings)
    return tuple(each for each in notes if each and each not in said)


def why_no_reliability(reliability: Reliability) -> str:
    if reliability.unbounded is None:
        return " ".join(reliability.warnings)
    return (
        f"The regression does not apply here: {reliability.unusable_because}. "
        "Measure it with --junit-xml, or fit your own with strew calibrate."
    )


def reliability_line(reliability: Reliability) -> str:
    """Empty where there is no estimate to show."""
    ends = reliability.interval
    if not reliability.usable or reliability.estimate is None or ends is None:
        return ""
    figures = f"{hundredths(reliability.estimate)} ({ends[0]:.2f} to {ends[1]:.2f})"
    return f"Estimated reliability: {figures}.{f' {_GENERIC}' * reliability.is_generic}"


def reliability_notes(reliability: Reliability) -> tuple[str, ...]:
    if not reliability.usable:
        return ()
    return tuple(filter(None, (reliability.caveat, *reliability.warnings)))


def _estimate(strength: Strength) -> str:
    """No regression can promise all or none, and rounding must not cross the flag's one half."""
    return percent(min(0.99 if strength.estimate >= 0.5 else 0.49, max(0.01, strength.estimate)))


def _range(strength: Strength) -> str:
    return f"{100 * min(0.99, strength.low):.0f} to {percent(max(0.01, strength.high))}"


def hundredths(share: float) -> str:
    """Rounding must not make a certainty."""
    return "over 0.99" if share >= 0.995 else "under 0.01" if share < 0.005 else f"{share:.2f}"


def _driver(driver: Driver) -> str:
    if driver.name == REACH:
        return f"low reach (at most {percent(driver.value)}; typical {percent(driver.typical)})"
    if driver.name == COVERAGE:
        return f"low coverage ({percent(driver.value)}; typical {percent(driver.typical)})"
    values = f"{number(driver.value)}; typical {number(driver.typical)}"
    ratio = RATIOS.get(driver.name)
    if ratio and ratio.unit and driver.value < driver.typical:
        return f"few {plural_of(ratio.unit)} ({driver.name} {values})"
    if ratio:
        amount = "few" if driver.value < driver.typical else "many"
        return f"{amount} {ratio.title.lower()} ({driver.name} {values})"
    return f"{driver.name} {driver.title.lower()} ({values})"


def _remedy(remedy: Remedy) -> str:
    steps = []
    for verb, sign in (("add", 1), ("remove", -1)):
        amounts = [
            plural(abs(amount), _NOUNS[name])
            for name, amount in remedy.items()
            if name in _NOUNS and amount * sign > 0
        ]
        if amounts:
            steps.append(f"{verb} {_listed(amounts)}")
    if amount := remedy.get("source_classes"):
        steps.append(f"split classes into {amount:,} more")
    if amount := remedy.get(REACHED_LINES):
        steps.append(f"have tests reach {plural(amount, 'line', 'more')}")
    if amount := remedy.get(CAUGHT_FAULTS):
        steps.append(f"have tests catch {amount:,} more of PIT's faults")
    return ", and ".join(steps)


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
