"""The findings in some files, as marks."""

from strew_server.check.findings.finding import Finding
from strew_server.check.findings.of_file import findings_in
from strew_server.lsp.analysis.session import Session, Totals, totals
from strew_server.lsp.analysis.values import Mark, Name


def totals_and_marks(session: Session, paths: list[str]) -> tuple[Totals, dict[str, list[Mark]]]:
    return totals(session), marks(session, paths)


def marks(session: Session, paths: list[str]) -> dict[str, list[Mark]]:
    return {path: [_mark(each) for each in findings(session, path)] for path in paths}


def findings(session: Session, path: str) -> list[Finding]:
    found = findings_in(session.project, path, session.read, session.reach)
    # A lone file's tests are out of sight, and not missing.
    return [each for each in found if session.reach or each.rule.files == "test"]


def _mark(finding: Finding) -> Mark:
    spot = finding.spot
    name = Name(spot.name, spot.line, spot.column)
    return Mark(name, finding.rule.code, spot.message, finding.level, bool(spot.untested_method))
