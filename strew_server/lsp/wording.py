"""What the editor says about a class or a test: one calm line, or a hover."""

import re

from strew_server.check.advice.findings import Finding
from strew_server.metrics.assessment import Assessment
from strew_server.metrics.baseline import Baseline
from strew_server.output.wording import advice, band, color_label, number, plural
from strew_server.project.units import Unit


def finding_message(finding: Finding, baseline: Baseline) -> str:
    unit = finding.unit
    if unit is None:
        return (
            f"{finding.name} checks nothing: it fails only if something throws. Add an assertion."
        )
    if finding.kind == "untested-class":
        logic = plural(unit.counts.conditionals, "conditional")
        return f"No test uses {finding.name}, which has {logic}. Add a test class."
    scores = unit.assess(baseline).scores
    steps = [advice(scores[name]) for name in ("R4", "R1", "R3") if scores[name].color == "red"]
    return (
        f"The tests of {finding.name} are red: {_tests_and_assertions(unit)} "
        f"for {plural(unit.counts.sloc, 'line')}. {steps[0] or 'Add tests'}."
    )


def lens_title(unit: Unit, assessment: Assessment | None) -> str:
    """Without an assessment, for a type that has nothing to test, it shows no colour."""
    parts = [color_label(assessment.test_color)] if assessment else []
    return " · ".join([*parts, _tests_and_assertions(unit)])


def hover_markdown(unit: Unit, baseline: Baseline, extra: str = "") -> str:
    assessment = unit.assess(baseline)
    rows = [
        f"| {color_label(score.color)} | {name} {score.ratio.title} | {number(score.value)} "
        f"| {band(score)} | {advice(score) or ''} |"
        for name, score in assessment.scores.items()
        if score.color
    ]
    paragraphs = [
        f"**strew** {lens_title(unit, assessment)} for {plural(unit.counts.sloc, 'line')}, "
        f"in {plural(len(unit.tests), 'test file')}",
        "\n".join(["| | Ratio | Value | Orange band | Next step |", "|-|-|-:|-|-|", *rows]),
        _literal(extra),
        f"Limits from {_literal(baseline.name)}. Tests that reach this class only through "
        "other classes are not counted.",
    ]
    return "\n\n".join(filter(None, paragraphs))


def _tests_and_assertions(unit: Unit) -> str:
    counts = unit.counts
    return f"{plural(counts.test_cases, 'test')}, {plural(counts.assertions, 'assertion')}"


def _literal(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|#&~!$:]", r"\\\g<0>", " ".join(text.split()))
