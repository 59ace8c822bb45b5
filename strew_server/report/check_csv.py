"""A check as CSV: one row for the project, or one for each of its parts."""

from strew_server.project.units import units_by
from strew_server.report.check_report import CheckReport
from strew_server.report.csv_text import ASSESSMENT_COLUMNS, CsvValue, assessment_cells, csv_text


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
    return csv_text(["level", "name", "path", *ASSESSMENT_COLUMNS], rows)
