"""An assessment as JSON, the same in a check, a trend and the editor."""

from typing import Any

from msgspec.structs import asdict

from strew_server.metrics.assessment import Assessment, MetricScore
from strew_server.metrics.colors import RatioScore
from strew_server.metrics.fault_proneness import FaultProneness
from strew_server.metrics.reliability import Reliability
from strew_server.metrics.strength import Strength
from strew_server.metrics.suites import METRICS
from strew_server.output.wording import advice


def assessment_json(assessment: Assessment) -> dict[str, Any]:
    counts = assessment.counts
    result = {
        "counts": {
            **{name: getattr(counts, name) for name in counts.__struct_fields__},
            "requirements": assessment.requirements,
        },
        "color": assessment.test_color,
        "ratios": {name: _score_json(score) for name, score in assessment.scores.items()},
    }
    if assessment.reliability is None:
        return result
    return {
        **result,
        "test_strength": _strength_json(assessment.test_strength),
        **models_json(assessment.reliability, assessment.fault_prone),
    }


def metric_json(name: str, score: RatioScore | MetricScore) -> dict[str, Any]:
    return {
        "value": score.value,
        "color": score.color,
        "lower_limit": score.limits.lower_limit if score.limits else None,
        "mean": score.limits.mean if score.limits else None,
        "better": score.limits.better if score.limits else None,
        "title": METRICS[name].title,
    }


def models_json(reliability: Reliability, fault_prone: FaultProneness | None) -> dict[str, Any]:
    prediction_low, prediction_high = reliability.prediction or (None, None)
    return {
        "reliability": {
            "estimate": reliability.estimate,
            "low": reliability.low,
            "high": reliability.high,
            "usable": reliability.usable,
            "prediction_low": prediction_low,
            "prediction_high": prediction_high,
            "warnings": list(reliability.warnings),
            "caveat": reliability.caveat,
        },
        "fault_prone": fault_prone
        and {
            "flag": fault_prone.flag,
            "probability": fault_prone.probability,
            "warnings": list(fault_prone.warnings),
            "caveat": fault_prone.caveat,
            "meaning": fault_prone.meaning,
            "uses_reach": fault_prone.uses_reach,
            "drivers": [asdict(each) for each in fault_prone.drivers],
            "remedies": [dict(each) for each in fault_prone.remedies],
        },
    }


def _strength_json(strength: Strength | None) -> dict[str, Any] | None:
    if strength is None:
        return None
    return {
        "estimate": strength.estimate,
        "low": strength.low,
        "high": strength.high,
        "warnings": list(strength.warnings),
        "caveat": strength.caveat,
        "uses_reach": strength.uses_reach,
        "measured": strength.measured and asdict(strength.measured),
    }


def _score_json(score: RatioScore) -> dict[str, Any]:
    step = earlier = advice(score)
    if step and score.lift:  # `advice` keeps the first release's words, which programs may match.
        earlier = step.replace("would make it", "reaches" if score.lift.amount == 1 else "reach")
    return {**metric_json(score.ratio.name, score), "advice": earlier, "next_step": step}
