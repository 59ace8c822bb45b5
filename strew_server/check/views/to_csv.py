"""A check as CSV: one row for the project, or one for each of its parts."""

from typing import TYPE_CHECKING

from strew_server.check.extras import Extras
from strew_server.check.result import CheckReport
from strew_server.check.views.reach_wording import carriers
from strew_server.check.views.to_json import finding_json, method_json
from strew_server.output.csv_text import (
    ASSESSMENT_COLUMNS,
    LATER_COLUMNS,
    CsvValue,
    assessment_cells,
    csv_text,
    later_cells,
)

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Reach, Shares

_REACH_COLUMNS = ("reached_lines", "unreached_lines", "unknown_lines", "coverage_estimate")
_METHOD_COLUMNS = (
    *("path", "class", "name", "parameters", "line", "end_line", "reach", "tests", "reason"),
    *("code_lines", "branches"),
)
_VERDICT_COLUMNS = ("run_chance", "untested", "unused", "guessed_from", "ran")
"""After `test_next`, so that the older columns keep their places."""
_FINDING_COLUMNS = ("path", "line", "level", "code", "message")


def check_csv(report: CheckReport) -> str:
    if report.lists_findings:
        entries = map(finding_json, report.findings)
        return csv_text(_FINDING_COLUMNS, [[e[name] for name in _FINDING_COLUMNS] for e in entries])
    if report.by == "method" and report.reach:
        return _methods_csv(report, report.reach)
    project = report.project
    # These are of the whole project, so only its row has them.
    extras = {} if report.by else _extra_cells(report.extras)
    header = [
        "level",
        "name",
        "path",
        *ASSESSMENT_COLUMNS,
        *extras,
        *LATER_COLUMNS,
        *_REACH_COLUMNS,
    ]
    rows: list[list[CsvValue]] = []
    if report.by and report.by != "method":
        for unit in report.units(report.by):
            assessment = unit.assess(project.baseline)
            path = unit.path if report.by in ("file", "class") else None
            row = [report.by, unit.name, path, *assessment_cells(assessment)]
            row[header.index("color")] = unit.color(project.baseline)
            through = " ".join(carriers(unit, report.reach))
            last = through, unit.shares.untested_lines if unit.shares else None
            rows.append([*row, *later_cells(assessment), *_reach_cells(unit.shares), *last])
        return csv_text([*header, "through", "untested_lines"], rows)
    if change := report.change:
        cells = [*assessment_cells(change.before), *(None for _ in extras)]
        later = [*later_cells(change.before), *_reach_cells(None)]
        rows.append(["before", change.against, None, *cells, *later, None])
    cells = [*assessment_cells(report.assessment), *extras.values()]
    later = [*later_cells(report.assessment), *_reach_cells(report.shares)]
    untested = report.shares.untested_lines if report.shares else None
    rows.append(["project", project.root.name, None, *cells, *later, untested])
    return csv_text([*header, "untested_lines"], rows)


def _methods_csv(report: CheckReport, reach: "Reach") -> str:
    ranks = {
        (each.method.path, each.method.name_line, each.method.name_column): rank
        for rank, each in enumerate(report.suggestions, 1)
    }
    columns, rows = (*_METHOD_COLUMNS, "test_next", *_VERDICT_COLUMNS), []
    for method in report.methods():
        entry = method_json(reach, method)
        entry |= {name: ", ".join(entry[name]) for name in ("parameters", "tests")}
        rank = ranks.get((method.path, method.name_line, method.name_column))
        entry["test_next"] = rank
        rows.append([entry[name] for name in columns])
    return csv_text(columns, rows)


def _reach_cells(shares: "Shares | None") -> list[CsvValue]:
    return [getattr(shares, name) if shares else None for name in _REACH_COLUMNS]


def _extra_cells(extras: Extras) -> dict[str, CsvValue]:
    run, nine = extras.run, extras.nine_metrics.scores if extras.nine_metrics else {}
    return {
        **({"measured_reliability": run.reliability if run.is_whole else None} if run else {}),
        **{f"{name}_coverage": each.share for name, each in (extras.coverage or {}).items()},
        **{name: score.value for name, score in nine.items()},
    }
