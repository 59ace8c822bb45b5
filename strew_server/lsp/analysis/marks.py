"""The findings in some files, as marks."""

from strew_server.check.advice.findings import findings_in
from strew_server.lsp.analysis.session import Session, Totals, totals
from strew_server.lsp.analysis.values import Mark, Name


def totals_and_marks(session: Session, paths: list[str]) -> tuple[Totals, dict[str, list[Mark]]]:
    return totals(session), marks(session, paths)


def marks(session: Session, paths: list[str]) -> dict[str, list[Mark]]:
    return {
        path: [
            Mark(
                Name(finding.name, finding.line, finding.column),
                finding.kind,
                finding.message,
                is_quiet=finding.kind == "unreached-method",
            )
            for finding in findings_in(session.project, path, session.read, session.reach)
        ]
        for path in paths
    }
