"""What a side view shows. It is asked for, since unlike a status it grows with the project."""

from heapq import nlargest
from typing import Any

from strew_server.check.views.method_state import state_of
from strew_server.check.views.reach_wording import coverage_sentence, method_label
from strew_server.check.views.to_json import summary_json, unit_json
from strew_server.lsp.analysis.session import Session, totals
from strew_server.output.estimates import SEEDED_FAULT, flag_reason, flag_remedy
from strew_server.output.wording import plural
from strew_server.program.reach.answer import Method, Reach
from strew_server.project.project import Project
from strew_server.project.units import Grouping, Unit, most_in_need, units_by

_MOST_UNITS = 10
_MOST_UNUSED = 50


def details(session: Session) -> dict[str, Any]:
    project, reach = session.project, session.reach

    def in_need(grouping: Grouping) -> list[dict[str, Any]]:
        units = units_by(project.index, grouping, reach) if reach else []
        return [describe(unit) for unit in most_in_need(units, project.baseline, _MOST_UNITS)]

    def describe(unit: Unit) -> dict[str, Any]:
        place = {"uri": session.address.uri_of(unit.path), "line": unit.line}
        return unit_json(project, unit, reach) | place

    modules = [unit for unit in units_by(project.index, "module", reach) if unit.counts.sloc]
    known, unused = totals(session), reach.unused() if reach else []
    return {
        "root": session.address.uri,
        "report": summary_json(project, known.shares) | known.report,
        "test_next": test_next(session),
        "unused": [
            method_entry(session, each, plural(each.code_lines, "line"))
            for each in nlargest(_MOST_UNUSED, unused, key=lambda each: each.code_lines)
        ],
        "unused_count": len(unused),
        "notes": _notes(project, reach),
        "modules": [describe(unit) for unit in modules] if len(modules) > 1 else [],
        "packages": in_need("package"),
        "classes": in_need("class"),
    }


def test_next(session: Session) -> list[dict[str, Any]]:
    suggestions = session.reach.test_next() if session.reach else []
    return [
        method_entry(session, each.method, _gain(each.branches, each.lines)) for each in suggestions
    ]


def method_entry(session: Session, method: Method, detail: str) -> dict[str, Any]:
    place = session.place(method_label(method), method.path, method.name_line)
    assert session.reach
    state = state_of(method, session.reach)
    explanation = f"{state.sentences()} {state.advice if method.untested else ''}".rstrip()
    return {**place, "detail": detail, "state": state.word, "explanation": explanation}


def _notes(project: Project, reach: Reach | None) -> dict[str, list[str]]:
    """The sentences behind each figure, in the words of the command line."""
    shares = reach.shares() if reach else None
    flag = project.assess(shares).fault_prone
    of_reach = [coverage_sentence(reach), reach.note] if reach and shares and shares.lines else []
    of_flag = [flag.meaning, flag_reason(flag), flag_remedy(flag)] if flag else []
    notes = {"test_strength": [SEEDED_FAULT], "reach": of_reach, "fault_prone": of_flag}
    return {key: list(filter(None, sentences)) for key, sentences in notes.items()}


def _gain(branches: int, lines: int) -> str:
    return ", ".join([plural(branches, "branch")] * bool(branches) + [plural(lines, "line")])
