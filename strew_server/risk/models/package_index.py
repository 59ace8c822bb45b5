"""From the networks' verdicts on classes to each package's reliability index: Eq. 6 and 7."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from strew_server.errors import InputError, did_you_mean
from strew_server.risk.models.metric_series import MetricTable
from strew_server.risk.models.networks import CATEGORIES, Networks

_SHARE_UNDER_ROOT = 0.7


@dataclass(frozen=True, slots=True)
class ClassVerdict:
    name: str
    path: str | None
    outputs: Mapping[str, float]
    """By category."""
    flagged: Sequence[str]
    """The categories in which it is defect-prone."""

    @property
    def score(self) -> float:
        return fmean(self.outputs.values())


@dataclass(frozen=True, slots=True)
class PackageIndex:
    name: str
    classes: int
    index: float
    influences: Mapping[str, float]
    """Eq. 6: by category, the share of its classes that are not defect-prone."""


def classify(networks: Networks, series: Sequence[MetricTable]) -> list[ClassVerdict]:
    """The last release's classes, riskiest first, by each network whose metrics it has."""
    table = series[-1]
    usable = [each for each in networks.networks if any(map(table.has, each.metrics))]
    if not usable:
        raise InputError(f"{table.release} has none of the networks' metrics. Add their columns.")
    outputs = {each.category: each.outputs(series).tolist() for each in usable}
    verdicts = [
        ClassVerdict(
            name,
            table.paths[row] if table.paths else None,
            {category: values[row] for category, values in outputs.items()},
            [each.category for each in usable if outputs[each.category][row] > each.threshold],
        )
        for row, name in enumerate(table.classes)
    ]
    return sorted(verdicts, key=lambda each: (-each.score, each.name))


def category_weights(setting: Mapping[str, float], present: Iterable[str]) -> dict[str, float]:
    """They sum to one. A category that the setting leaves out weighs 1 before that scaling."""
    for name in setting:
        if name not in CATEGORIES:
            raise InputError(
                f"Unknown category '{name}' in category_weights. {did_you_mean(name, CATEGORIES)}"
            )
    weights = {name: setting.get(name, 1) for name in present}
    if not 0 < sum(weights.values()) < float("inf"):
        raise InputError(
            f"category_weights needs a weight above 0 for one of {', '.join(weights)}. Set one."
        )
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def package_indices(
    verdicts: Iterable[ClassVerdict], packages: Mapping[str, str], weights: Mapping[str, float]
) -> list[PackageIndex]:
    """The lowest first. `packages` gives each class's."""
    groups: dict[str, list[ClassVerdict]] = defaultdict(list)
    for verdict in verdicts:
        groups[packages[verdict.name]].append(verdict)
    indices = []
    for name, group in groups.items():
        influences = {c: 1 - sum(c in each.flagged for each in group) / len(group) for c in weights}
        index = min(1, sum(weights[category] * influences[category] for category in weights))
        indices.append(PackageIndex(name, len(group), index, influences))
    return sorted(indices, key=lambda each: (each.index, each.name))


def fold_packages(classes: Sequence[str], depth: int | None, unnamed: str) -> dict[str, str]:
    """Each class's package, cut to `depth` levels below the project's root package.

    That is the deepest one that holds most classes. Outside it, each topmost package is a root.
    """
    packages = {name: tuple(name.split(".")[:-1]) for name in classes}
    if depth is None:
        return {name: ".".join(parts) or unnamed for name, parts in packages.items()}
    sizes: dict[tuple[str, ...], int] = defaultdict(int)
    for parts in packages.values():
        for end in range(len(parts) + 1):
            sizes[parts[:end]] += 1
    root: tuple[str, ...] = max(
        (p for p, size in sizes.items() if size >= _SHARE_UNDER_ROOT * len(classes)), key=len
    )
    inhabited = set(packages.values())
    folded = {}
    for name, parts in packages.items():
        top = next((end for end in range(1, len(parts)) if parts[:end] in inhabited), len(parts))
        keep = (len(root) if parts[: len(root)] == root else top) + depth
        folded[name] = ".".join(parts[:keep]) or unnamed
    return folded
