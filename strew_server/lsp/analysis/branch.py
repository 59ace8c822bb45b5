"""What this branch changed: the gates' verdict against the merge base, with unsaved text."""

from pathlib import Path
from typing import Any

from strew_server.check.inputs.comparison import open_base
from strew_server.check.models.gate import Gate, gate_untested
from strew_server.check.review import line_limit, review
from strew_server.check.views.gate_wording import delta_phrase, explain
from strew_server.errors import InputError
from strew_server.lsp.analysis.details import method_entry
from strew_server.lsp.analysis.session import Session
from strew_server.output.wording import plural
from strew_server.store import git

_USUAL_TARGETS = ("origin/main", "origin/master", "main", "master", "origin/trunk", "trunk")
_MOST_METHODS = 50


def branch(session: Session, against: str) -> dict[str, Any]:
    """Where there is nothing to compare with, `passed` is None and `verdict` says why."""
    try:
        if session.reach is None:
            raise InputError("This file belongs to no project.")
        return _judged(session, against or _default_target(session.project.root))
    except InputError as error:
        nothing: dict[str, Any] = {"change": "", "failures": [], "methods": []}
        return {"against": against or None, "passed": None, "verdict": str(error), **nothing}


def _judged(session: Session, against: str) -> dict[str, Any]:
    folder = session.project.root
    tips = f"{against} {git.find_commit(folder, against)} {git.find_commit(folder, 'HEAD')}"
    if tips not in session.bases:
        session.bases = {tips: open_base(session.project, against)}
    report = review(session.bases[tips], session.project, "worse", session.reach, session.read)
    assert report.gate
    assert report.change
    # A team's hook may run either.
    gates = report.gate, gate_untested(report.untested or (), line_limit(session.project))
    explanations = [explain(failure) for gate in gates for failure in gate.failures]
    return {
        "against": against,
        "passed": not explanations,
        "verdict": _verdict(*gates),
        "change": delta_phrase(report.change.delta),
        "failures": [{"cause": each.cause, "remedy": each.remedy} for each in explanations],
        "methods": [
            method_entry(session, new.method, plural(new.lines, "new line"))
            for new in (report.untested or ())[:_MOST_METHODS]
        ],
    }


def _verdict(*gates: Gate) -> str:
    failed = [f"'{gate.fail_on}'" for gate in gates if not gate.passed]
    if len(failed) == 1:
        return f"The gate {failed[0]} fails"
    return f"The gates 'worse' and 'untested' {'fail' if failed else 'pass'}"


def _default_target(folder: Path) -> str:
    """The branch that this one will most likely be merged into."""
    remote = ("for-each-ref", "--format=%(symref:short)", "refs/remotes/origin/HEAD")
    default = git.run_git(folder, *remote).decode(errors="replace").strip()
    candidates = filter(None, (default, *_USUAL_TARGETS))
    return next((name for name in candidates if git.find_commit(folder, name)), "HEAD")
