"""The lines and branches that did not run, in the methods that are unchanged since."""

from typing import Any

from strew_server.check.views.run_wording import gap_sentence
from strew_server.lsp.analysis.session import Session
from strew_server.lsp.analysis.subjects import methods_in
from strew_server.metrics.measured import LineRun


def missed_lines(session: Session, path: str) -> list[dict[str, Any]]:
    reach, gaps = session.reach, dict[int, LineRun]()
    for each in (gap for method in methods_in(session, path) for gap in method.gaps):
        gaps.setdefault(each.line, each)  # A formatter may have joined two.
    return [
        {
            "line": line,
            "ran": gap.ran,
            "missed_branches": gap.missed_branches,
            "branches": gap.branches,
            "message": gap_sentence(gap, reach.run),
        }
        for line, gap in sorted(gaps.items())
        if reach
    ]
