"""Baselines by shipped name or from a file."""

from pathlib import Path

from msgspec.structs import replace

from strew_server.errors import InputError, did_you_mean
from strew_server.files.records import check_version, convert, parse_json
from strew_server.files.text import read_text
from strew_server.metrics.baseline import FORMAT_VERSION, Baseline, SeededFaults
from strew_server.metrics.strength import uses_reach
from strew_server.metrics.strength_inputs import FROM_REACH, SIZE, TITLES
from strew_server.metrics.suites import SUITES, SuiteName

DEFAULT_BASELINE = "open-source"
APPLICATIONS_BASELINE = "applications"
_MAX_BYTES = 20_000_000
# Up to version 2, the default lent these. A stored baseline must give what it gave.
_EARLIER_REGRESSION = {DEFAULT_BASELINE: "ncsu-inventory"}
_EARLIER_STRENGTH = {DEFAULT_BASELINE: "seeded-faults"}


def shipped_baselines() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # A wheel carries them inside the package, and a checkout beside it.
    folder = (
        package / "baselines" if (package / "baselines").is_dir() else package.parent / "baselines"
    )
    return {path.stem: path for path in sorted(folder.glob("*.json"))}


def locate_baseline(name_or_file: str, folder: Path = Path()) -> Path:
    """The file that a setting or a flag means. A relative file is looked for in `folder`."""
    shipped = shipped_baselines()
    if name_or_file in shipped:
        return shipped[name_or_file]
    path = folder / Path(name_or_file).expanduser()
    if not path.suffix and not path.exists():
        suggestion = did_you_mean(name_or_file, shipped)
        raise InputError(f"'{name_or_file}' is neither a shipped baseline nor a file. {suggestion}")
    return path


def load_baseline(name_or_file: str, folder: Path = Path()) -> Baseline:
    """The baseline, with any borrowed models filled in."""
    baseline = _migrated(_read(locate_baseline(name_or_file, folder)))
    if baseline.regression is None and baseline.regression_from:
        lender = load_shipped(baseline.regression_from, f"{name_or_file}: regression_from")
        baseline = replace(baseline, regression=lender.regression)
    if baseline.test_strength is None and baseline.strength_from:
        stored = shipped_strength(baseline.strength_from, f"{name_or_file}: strength_from")
        baseline = replace(baseline, test_strength=stored)
    return baseline


def load_shipped(name: str, named_by: str) -> Baseline:
    shipped = shipped_baselines()
    if name not in shipped:
        raise InputError(f"{named_by} must name a shipped baseline. {did_you_mean(name, shipped)}")
    return load_baseline(name)


def shipped_strength(name: str, named_by: str) -> SeededFaults:
    stored = load_shipped(name, named_by).test_strength
    if stored is None:
        raise InputError(f"{named_by}: {name} has no test strength. Name {DEFAULT_BASELINE}.")
    return stored


def _migrated(baseline: Baseline) -> Baseline:
    if baseline.version > 2:
        return baseline
    regression, strength = baseline.regression_from, baseline.strength_from
    return replace(
        baseline,
        regression_from=_EARLIER_REGRESSION.get(regression or "", regression),
        strength_from=_EARLIER_STRENGTH.get(strength or "", strength),
    )


def _read(path: Path) -> Baseline:
    data = parse_json(read_text(path, _MAX_BYTES), path)
    check_version(data, FORMAT_VERSION, path)
    if not isinstance(data, dict) or "limits" not in data:
        raise InputError(f"{path} is not a baseline: it has no limits. Give a baseline file.")
    baseline = convert(data, Baseline, path)
    _check_names(baseline, "seven", path)
    if baseline.nine_metrics:
        _check_names(baseline.nine_metrics, "nine", path)
    if baseline.test_strength:
        _check_strength(baseline.test_strength, path)
    return baseline


def _check_strength(stored: SeededFaults, path: Path) -> None:
    inputs = [name for model in stored.models for name in model.inputs]
    for name in (*inputs, *stored.spans, *stored.typical):
        if name not in TITLES:
            raise InputError(f"{path}: unknown input '{name}'. Use {', '.join(TITLES)}.")
    flagging = {name for model in stored.models if model.flag for name in model.inputs}
    problem = None
    if all(map(uses_reach, stored.models)):
        problem = "needs a model that does without reach"
    elif not flagging <= stored.typical.keys():
        problem = "needs a typical value for each input of a model with a flag"
    elif any(stored.typical.get(name, 0) > 1 for name in FROM_REACH) or SIZE in stored.typical:
        problem = "has a typical reach over 1, or a typical size"
    if problem:
        raise InputError(f"{path}: test_strength {problem}. Calibrate it again.")


def _check_names(baseline: Baseline, suite: SuiteName, path: Path) -> None:
    names = [*baseline.limits, *(baseline.package_limits or ()), *(baseline.class_limits or ())]
    for model in (baseline.regression, baseline.discriminant):
        names += model.predictors if model else ()
    for name in names:
        if name not in SUITES[suite]:
            raise InputError(f"{path}: unknown ratio '{name}'. Use {', '.join(SUITES[suite])}.")
