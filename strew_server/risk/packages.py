"""Flags a project's fault-prone packages, and says why."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from strew_server.output.wording import percent, plural
from strew_server.risk.models.discriminant import FLAG_ABOVE, package_signals
from strew_server.risk.models.logistic import Discriminant
from strew_server.risk.models.reasons import package_reasons
from strew_server.risk.models.signals import Past, Signals, SourceFile

_LEAST_PACKAGES_TO_COMPARE = 8


@dataclass(frozen=True, slots=True)
class PackageRisk:
    name: str
    probability: float
    """That a bug will be found in it, were that so for half of the project's packages."""
    flag: bool
    reasons: list[str]
    path: str
    """Its riskiest file."""


def flag_packages(
    files: Sequence[SourceFile],
    signals: Signals,
    pasts: Mapping[str, Past],
    ranks: Mapping[str, int],
    discriminant: Discriminant,
) -> list[PackageRisk]:
    """The most probable first. `ranks` has each file's, by path."""
    members: dict[str, list[SourceFile]] = defaultdict(list)
    for file in files:
        members[file.package_name].append(file)
    names, values = package_signals([file.package_name for file in files], signals)
    packages = [
        PackageRisk(
            name,
            probability,
            probability > FLAG_ABOVE and len(names) > 1,
            package_reasons(members[name], pasts),
            min((file.path for file in members[name]), key=ranks.__getitem__),
        )
        for name, probability in zip(names, discriminant.scores(values).tolist(), strict=True)
    ]
    return sorted(packages, key=lambda each: -each.probability)


def record_sentence(discriminant: Discriminant, packages: int) -> str:
    """How far to trust the flags."""
    if packages < _LEAST_PACKAGES_TO_COMPARE:
        return (
            "Packages are scored against each other, and "
            f"{plural(packages, 'package')} {'is' if packages == 1 else 'are'} too few to rely on."
        )
    if (record := discriminant.record) is None:
        return "This model has not been tried on a release that it was not fitted to."
    return (
        f"Held out on {record.tried_on}, {percent(record.faulty_if_flagged)} of flagged packages "
        f"had a bug later, and {percent(record.faulty_if_not)} of the others "
        f"(AUC {record.auc:.2f}; size alone {record.size_auc:.2f})."
    )
