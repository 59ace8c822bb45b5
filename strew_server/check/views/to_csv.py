"""A check as CSV: one row for the project, or one for each of its parts."""

from strew_server.check.extras import Extras
from strew_server.check.result import CheckReport
from strew_server.output.csv_text import ASSESSMENT_COLUMNS, CsvValue, assessment_cells, csv_text
from strew_server.project.units import units_by


def check_csv(report: CheckReport) -> str:
    project = report.project
    rows: list[list[CsvValue]] = []
    if report.by:
        for unit in units_by(project.index, report.by):
            path = unit.path if report.by in ("file", "class") else None
            cells = assessment_cells(unit.assess(project.baseline))
            rows.append([report.by, unit.name, path, *cells])
    else:
        if change := report.change:
            rows.append(["before", change.against, None, *assessment_cells(change.before)])
        rows.append(["project", project.root.name, None, *assessment_cells(project.assess())])
    # These are of the whole project, so only its row has them.
    extras = {} if report.by else _extra_cells(report.extras)
    rows = [
        [*row, *(each if row[0] == "project" else None for each in extras.values())] for row in rows
    ]
    return csv_text(["level", "name", "path", *ASSESSMENT_COLUMNS, *extras], rows)


def _extra_cells(extras: Extras) -> dict[str, CsvValue]:
    nine = extras.nine_metrics.scores if extras.nine_metrics else {}
    return {
        **({"measured_reliability": extras.run.reliability} if extras.run else {}),
        **{f"{name}_coverage": each.share for name, each in (extras.coverage or {}).items()},
        **{name: score.value for name, score in nine.items()},
    }
