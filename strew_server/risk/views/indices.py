"""Class metrics, the networks' verdicts and the package indices as text, JSON and CSV."""

from collections.abc import Iterator, Sequence

from strew_server.output.csv_text import CsvValue, csv_text
from strew_server.output.json_text import SCHEMA_VERSION
from strew_server.output.outline import write_notes
from strew_server.output.terminal import Screen
from strew_server.output.wording import percent, plural, short_names
from strew_server.risk.models.class_metrics import CODE_METRICS, PROCESS_METRICS
from strew_server.risk.models.metric_series import MetricTable
from strew_server.risk.package_indices import INDEX_MEANING, Indexed

_METRICS = (*CODE_METRICS, *PROCESS_METRICS)


def metrics_csv(project: str, series: Sequence[MetricTable]) -> str:
    """PROMISE's columns, with the process metrics and the path before `bug`."""

    def rows(table: MetricTable) -> Iterator[list[CsvValue]]:
        columns = [table.columns.get(name) for name in _METRICS]
        for row, name in enumerate(table.classes):
            values = (column[row] if column else None for column in columns)
            bugs = table.bugs[row] if table.bugs else None
            yield [project, table.release, name, *values, table.paths[row], bugs]

    header = ("name", "version", "name", *_METRICS, "path", "bug")
    return csv_text(header, (row for table in series for row in rows(table)))


def indexed_json(indexed: Indexed) -> dict[str, object]:
    return {
        "schema": SCHEMA_VERSION,
        "method": "rnn",
        "trained_on": indexed.networks.trained_on,
        "releases": indexed.releases,
        "weights": indexed.weights,
        "packages": [
            {"name": p.name, "classes": p.classes, "index": p.index, "influences": p.influences}
            for p in indexed.packages
        ],
        "classes": [
            {
                "name": each.name,
                "path": each.path,
                "package": indexed.package_of[each.name],
                "score": each.score,
                "outputs": each.outputs,
                "defect_prone": each.flagged,
            }
            for each in indexed.classes
        ],
        "auc": indexed.auc,
        "size_auc": indexed.size_auc,
        "warnings": indexed.warnings,
    }


def indexed_csv(indexed: Indexed) -> str:
    """The paper's Table 5, with each class's score and its package's index."""
    indices = {each.name: each.index for each in indexed.packages}
    rows: list[list[CsvValue]] = [
        [
            *(each.name, each.path, each.score),
            *(int(category in each.flagged) for category in indexed.weights),
            *(indexed.package_of[each.name], indices[indexed.package_of[each.name]]),
        ]
        for each in indexed.classes
    ]
    return csv_text(["class", "path", "score", *indexed.weights, "package", "index"], rows)


def write_indexed(screen: Screen, indexed: Indexed, top: int) -> None:
    names = short_names([each.name for each in indexed.packages])
    screen.heading("Reliability index by package", f"{_shown(top, len(names))}, the lowest first")
    screen.table(
        [
            [
                names[p.name],
                f"{p.classes:,}",
                f"{p.index:.2%}",
                *map(percent, p.influences.values()),
            ]
            for p in indexed.packages[:top]
        ],
        "<" + ">" * (2 + len(indexed.weights)),
        ("Package", "Classes", "Index", *indexed.weights),
    )
    screen.heading("Riskiest classes", _shown(top, len(indexed.classes)))
    classes = short_names([each.name for each in indexed.classes[:top]])
    screen.table(
        [
            [classes[each.name], f"{each.score:.2f}", flagged_phrase(each.flagged, indexed)]
            for each in indexed.classes[:top]
        ],
        "<><",
        ("Class", "Score", "Defect-prone by"),
    )
    write_notes(screen, indexed_notes(indexed))


def indexed_notes(indexed: Indexed) -> list[str]:
    notes = [
        f"Assessed '{indexed.releases[-1]}' with {plural(len(indexed.weights), 'network')} "
        f"trained on {indexed.networks.trained_on}."
    ]
    if indexed.auc is not None:
        size = "" if indexed.size_auc is None else f", against {indexed.size_auc:.3f} by size alone"
        notes.append(f"On its own bugs, their mean output has an AUC of {indexed.auc:.3f}{size}.")
    return [*notes, *indexed.warnings, INDEX_MEANING]


def flagged_phrase(flagged: Sequence[str], indexed: Indexed) -> str:
    lacking = [category for category in indexed.weights if category not in flagged]
    if flagged and len(lacking) < min(3, len(flagged)):
        return f"all but {' and '.join(lacking)}" if lacking else "all"
    return ", ".join(flagged) or "none"


def _shown(top: int, in_all: int) -> str:
    return f"{top:,} of {in_all:,}" if top < in_all else f"all {in_all:,}"
