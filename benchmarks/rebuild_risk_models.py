"""Fits the shipped risk models again: `python -m benchmarks.rebuild_risk_models`."""

from collections.abc import Sequence
from itertools import groupby

from msgspec.structs import replace

from benchmarks.risk_accuracy import left_out
from benchmarks.risk_data import Snapshot, first_snapshots, further_snapshots, later_snapshots
from strew_server.risk.inputs.saved_models import SHIPPED, model_json
from strew_server.risk.models.discriminant import (
    fit_packages,
    package_releases,
    record_of,
    try_packages,
)
from strew_server.risk.models.logistic import LabelledRelease, PackageModel, fit_ranking
from strew_server.risk.models.networks import train_networks


def main() -> None:
    snapshots = (*first_snapshots(), *further_snapshots(), *later_snapshots())
    write_ranking([each.labelled() for each in snapshots])
    write_networks()


def write_ranking(releases: list[LabelledRelease]) -> None:
    """The flag's record comes from fits that leave each project out in turn."""
    packages = package_releases(releases)
    fitted, cases = fit_packages(packages), left_out(packages, fit_packages)
    tried_on = f"{len({release.project for _, release in cases})} open-source projects"
    with_history = record_of([try_packages(e.with_history, of) for e, of in cases], tried_on)
    code_only = record_of([try_packages(e.code_only, of) for e, of in cases], tried_on)
    flag = PackageModel(
        replace(fitted.with_history, record=with_history),
        replace(fitted.code_only, record=code_only),
    )
    model = replace(fit_ranking(releases, _described(releases)), packages=flag)
    (SHIPPED / "ranking.json").write_bytes(model_json(model))


def write_networks() -> None:
    snapshots = sorted(first_snapshots(), key=lambda each: (each.project, each.commits()))
    projects = [list(group) for _, group in groupby(snapshots, lambda each: each.project)]
    series = [[each.metric_table() for each in group] for group in projects]
    pasts = [tables[: end + 1] for tables in series for end in range(len(tables))]
    (SHIPPED / "rnn.json").write_bytes(model_json(train_networks(pasts, _described(snapshots))))


def _described(releases: Sequence[Snapshot | LabelledRelease]) -> str:
    projects = {each.project for each in releases}
    return f"{len(releases)} releases of {len(projects)} open-source projects"


if __name__ == "__main__":
    main()
