"""Fits the shipped risk models again: `python -m benchmarks.rebuild_risk_models`."""

from itertools import groupby

from benchmarks.risk_data import design_snapshots
from strew_server.risk.inputs.saved_models import SHIPPED, model_json
from strew_server.risk.models.logistic import fit_ranking
from strew_server.risk.models.networks import train_networks


def main() -> None:
    snapshots = list(design_snapshots())
    snapshots.sort(key=lambda each: (each.project, each.commits()))
    projects = [list(group) for _, group in groupby(snapshots, lambda each: each.project)]
    trained_on = f"{len(snapshots)} releases of {len(projects)} open-source projects"
    ranking = fit_ranking([each.labelled() for each in snapshots], trained_on)
    (SHIPPED / "ranking.json").write_bytes(model_json(ranking))
    series = [[each.metric_table() for each in group] for group in projects]
    pasts = [tables[: end + 1] for tables in series for end in range(len(tables))]
    (SHIPPED / "rnn.json").write_bytes(model_json(train_networks(pasts, trained_on)))


if __name__ == "__main__":
    main()
