"""What this branch changed: the gates' verdict against the merge base, with unsaved text."""

from pathlib import Path
from typing import Any

from strew_server.check.inputs.comparison import Base, open_base
from strew_server.check.inputs.new_code import new_code, read_new_logic
from strew_server.check.inputs.tests_to_run import select_for_change
from strew_server.check.models.gate import Gate, UntestedLines, gate_untested
from strew_server.check.models.new_code import NewMethod
from strew_server.check.review import own_limit, review
from strew_server.check.views import change_wording as words
from strew_server.check.views.gate_wording import delta_phrase, explain
from strew_server.errors import InputError
from strew_server.lsp.analysis.details import method_entry
from strew_server.lsp.analysis.session import Session
from strew_server.program.reach.selecting import Selected
from strew_server.store import git

_USUAL_TARGETS = ("origin/main", "origin/master", "main", "master", "origin/trunk", "trunk")
_MOST_METHODS = 50


def branch(session: Session, against: str) -> dict[str, Any]:
    """Where there is nothing to compare with, `passed` is None and `verdict` says why."""
    try:
        return _judged(session, _base(session, against))
    except InputError as error:
        nothing: dict[str, Any] = {"change": "", "failures": [], "methods": [], "changed": []}
        nothing |= {"changed_count": 0, "summary": "", "all_tested": False}
        return {"against": against or None, "passed": None, "verdict": str(error), **nothing}


def tests_of_branch(session: Session, against: str) -> list[Selected]:
    base, project, reach = _base(session, against), session.project, session.reach
    assert reach
    code = new_code(read_new_logic(base, project, session.read), reach)
    return select_for_change(base, project, code, reach, session.read)


def _base(session: Session, against: str) -> Base:
    if session.reach is None:
        raise InputError("This file belongs to no project.")
    folder = session.project.root
    against = against or _default_target(folder)
    tips = f"{against} {git.find_commit(folder, against)} {git.find_commit(folder, 'HEAD')}"
    if tips not in session.bases:
        session.bases = {tips: open_base(session.project, against)}
    return session.bases[tips]


def _judged(session: Session, base: Base) -> dict[str, Any]:
    report = review(base, session.project, "worse", session.reach, session.read)
    code = report.new_code
    assert report.gate
    assert report.change
    assert code
    # A team's hook may run either.
    gates = report.gate, gate_untested(code, own_limit(session.project))
    # Where both ask for a test of the new code, that is said once.
    of_worse = (e for e in gates[0].failures if gates[1].passed or not isinstance(e, UntestedLines))
    explanations = [explain(each) for each in (*gates[1].failures, *of_worse)]
    return {
        "against": base.against,
        "passed": not explanations,
        "verdict": _verdict(*gates),
        "change": delta_phrase(report.change.delta),
        "failures": [{"cause": each.cause, "remedy": each.remedy} for each in explanations],
        "methods": [_entry(session, each) for each in code.untested[:_MOST_METHODS]],
        "changed": [_entry(session, each) for each in code.methods[:_MOST_METHODS]],
        "changed_count": len(code.methods),
        "summary": words.summary(code),
        "all_tested": code.is_all_tested,
    }


def _entry(session: Session, each: NewMethod) -> dict[str, Any]:
    entry = method_entry(session, each.method, words.amount_of(each))
    own = {"standing": words.word_of(each), "color": words.color_of(each), "is_new": each.is_new}
    return entry | own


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
