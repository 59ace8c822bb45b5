"""From measured projects to a baseline, its files and its report."""

import dataclasses
from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from strew_server.calibration.inputs.observing import Observed
from strew_server.calibration.models import fitting
from strew_server.calibration.models.observations import Method
from strew_server.calibration.models.results import Calibration
from strew_server.calibration.views.files import baseline_text, calibration_json, measurements_csv
from strew_server.calibration.views.section import calibration_section
from strew_server.calibration.views.text import write_calibration
from strew_server.errors import InputError
from strew_server.files.baseline import DEFAULT_BASELINE
from strew_server.files.writing import write_file
from strew_server.output.result import Result


def run_calibration(
    observed: Observed,
    method: Method,
    output: Path | None,
    measurements: Path | None,
    say: Callable[[str], None],
    strength_from: str | None = None,
) -> Result:
    if observed.problems and not observed.rows:
        name, reason = observed.problems[0]
        raise InputError(f"No project could be measured. {name}: {reason}")
    for name, reason in observed.problems:
        say(f"Left out {name}: {reason}")
    result = _fit(observed, method, output.stem if output else "team", strength_from)
    if output:
        write_file(output, baseline_text(result.baseline).encode())
    if measurements:
        write_file(measurements, measurements_csv(observed.rows).encode(errors="replace"))
    return Result(
        title=f"The baseline {result.baseline.name}",
        text=lambda screen: write_calibration(screen, result, observed.problems, output),
        json=partial(calibration_json, result, observed.problems),
        sections=lambda: [calibration_section(result, observed.problems)],
    )


def check_outputs(inputs: list[Path | None], *outputs: Path | None) -> None:
    taken = {path.resolve() for path in inputs if path}
    for path in filter(None, outputs):
        if path.resolve() in taken or path.is_dir():
            raise InputError(
                f"{path} is a folder, or is also given for another use. Name a new file."
            )
        taken.add(path.resolve())


def _fit(observed: Observed, method: Method, name: str, strength_from: str | None) -> Calibration:
    manifest = observed.manifest
    result = fitting.calibrate(
        observed.rows, method, name=manifest.name or name, packages=observed.packages
    )
    baseline, verdict = result.baseline, result.verdict
    if manifest.description:
        baseline = replace(baseline, description=manifest.description)
    if manifest.regression_from and baseline.regression is None:
        baseline = replace(baseline, regression_from=manifest.regression_from)
        if method.suite == "seven":
            borrowed = f"{verdict.regression} It borrows that of {manifest.regression_from}."
            verdict = dataclasses.replace(verdict, regression=borrowed)
    if (lender := strength_from or manifest.strength_from) and baseline.test_strength is None:
        baseline = replace(baseline, strength_from=lender)
        borrowed = f"It borrows that of {lender}."
        verdict = dataclasses.replace(verdict, test_strength=f"{verdict.test_strength} {borrowed}")
        if baseline.discriminant is None and method.suite == "seven":
            verdict = dataclasses.replace(
                verdict, discriminant=f"{verdict.discriminant} {borrowed}"
            )
    elif baseline.test_strength is None:
        advice = f"To keep the default's, add --strength-from {DEFAULT_BASELINE}."
        verdict = dataclasses.replace(
            verdict, test_strength=f"{verdict.test_strength} {advice}".strip()
        )
    notes = [*observed.notes, *result.notes]
    return dataclasses.replace(result, baseline=baseline, verdict=verdict, notes=notes)
