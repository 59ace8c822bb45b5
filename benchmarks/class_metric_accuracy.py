"""Class metrics from source against PROMISE's, which were measured on bytecode."""

from scipy.stats import spearmanr

from benchmarks import corpora
from benchmarks.harness import Scorecard
from benchmarks.risk_data import CACHE, JEDIT, Snapshot, promise_rows
from strew_server.risk.inputs.metric_tables import metric_table, source_classes
from strew_server.risk.models.class_metrics import CODE_METRICS

_RELEASES = (("ant", "1.7", "apache/ant", "rel/1.7.0"), ("jedit", "4.3", JEDIT, "v4.3"))


def run(card: Scorecard) -> None:
    for project, release, repository, tag in _RELEASES:
        index = Snapshot(project, release, corpora.clone(repository), tag, {}).index()
        table = metric_table(release, source_classes(index, CACHE), None)
        places = {name: row for row, name in enumerate(table.classes)}
        published = promise_rows(project, release)
        rows = [row for row in published if row["name"] in places]
        card.note(f"{project} {release}, classes found", f"{len(rows)} of {len(published)}")
        for metric in CODE_METRICS:
            ours = [table.columns[metric][places[row["name"]]] for row in rows]
            rho = spearmanr(ours, [float(row[metric]) for row in rows]).statistic
            name = f"{project} {release}, Spearman for {metric.upper()}"
            if metric in ("loc", "wmc", "rfc", "cbo"):
                card.at_least(name, rho, 0.9)
            else:
                card.note(name, f"{rho:.3f}")
