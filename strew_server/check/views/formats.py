"""A check in each of its forms. They are imported on demand, as every run pays for each import."""

from datetime import date
from functools import partial
from typing import TYPE_CHECKING

from strew_server.check.extras import Extras
from strew_server.check.result import CheckReport
from strew_server.check.views.run_wording import notes_on_untested, report_notes
from strew_server.check.views.statements import scope_doubts
from strew_server.check.views.text import write_check, write_findings
from strew_server.output.json_text import json_text
from strew_server.output.result import Result
from strew_server.output.terminal import Screen

if TYPE_CHECKING:
    from strew_server.output.page import Section


def check_result(report: CheckReport) -> Result:
    others = {"markdown": _markdown, "sarif": _sarif, "gitlab": _gitlab, "csv": _csv}
    run = report.extras.run
    return Result(
        title=report.project.root.name,
        subtitle=_subtitle(report),
        text=partial(_text, report),
        json=partial(_json, report),
        sections=partial(_sections, report),
        others={name: partial(render, report) for name, render in others.items()},
        warnings=(
            *scope_doubts(report),
            *(run.warnings if run else ()),
            *report.extras.coverage_notes,
            *report_notes(report.project, report.reach),
        ),
    )


def _text(report: CheckReport, screen: Screen) -> None:
    asks_for_more = report.by or report.lists_left_out or report.shows_details
    if asks_for_more or report.extras != Extras() or not report.change:
        write_check(screen, report)
    if report.change and not report.is_brief:
        from strew_server.check.views.change_text import write_change

        write_change(screen, report, report.change)
    if report.lists_findings:
        write_findings(screen, report)
    if report.gate:
        from strew_server.check.views.change_text import write_gate

        write_gate(screen, report, report.gate)
    if report.reach and report.untested and not (report.gate and report.gate.passed):
        for note in notes_on_untested((each.method for each in report.untested), report.reach):
            screen.paragraph(note, "dim")


def _json(report: CheckReport) -> object:
    from strew_server.check.views.change_json import change_json, gate_json
    from strew_server.check.views.to_json import check_json, finding_json

    result = check_json(report.project, report.by, report.extras, report.reach)
    if report.lists_findings:
        result["findings"] = [finding_json(each) for each in report.findings]
    if report.change:
        result["change"] = change_json(report)
    if report.gate:
        result["gate"] = gate_json(report.gate)
    return result


def _sections(report: CheckReport) -> list["Section"]:
    from strew_server.check.views.sections import check_sections

    return check_sections(report)


def _markdown(report: CheckReport) -> str:
    from strew_server.check.views.to_markdown import check_markdown

    return check_markdown(report)


def _sarif(report: CheckReport) -> str:
    from strew_server.check.views.to_sarif import check_sarif

    return json_text(check_sarif(report))


def _gitlab(report: CheckReport) -> str:
    from strew_server.check.views.to_gitlab import check_gitlab

    return json_text(check_gitlab(report))


def _csv(report: CheckReport) -> str:
    from strew_server.check.views.to_csv import check_csv

    return check_csv(report)


def _subtitle(report: CheckReport) -> str:
    subject = "What is staged" if report.change and report.change.staged else "The code and tests"
    return f"{subject} on {date.today():%Y-%m-%d}, compared with {report.project.baseline.name}"
