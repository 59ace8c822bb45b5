"""A root as the worker holds it: the project with the open files laid over it, and its reach."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar

from strew_server.check.views.to_json import next_json, reports_json, scope_json
from strew_server.java.analysis import analyse
from strew_server.lsp.analysis.values import Address, Place, Snapshot
from strew_server.program.reach.answer import Reach, Shares
from strew_server.project.project import Project, open_index
from strew_server.project.reach import ReachTracker
from strew_server.store.cache import Cache
from strew_server.store.trees import Folder, content_id

if TYPE_CHECKING:
    from strew_server.check.inputs.comparison import Base

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")
_sessions: dict[Address, "Session"] = {}
users_cache = cache(Cache.for_user)


@dataclass(frozen=True, slots=True)
class Totals:
    """The part of a status that takes more than counts."""

    shares: Shares | None
    report: dict[str, Any]


class Session:
    def __init__(self, snapshot: Snapshot, tracker: ReachTracker) -> None:
        self.address = snapshot.address
        self.reading = snapshot.reading
        self.tracker = tracker
        self.project = _open(snapshot)
        self.project.index.backlinks()
        self.texts: dict[str, bytes] = {}
        """Those that differ from the disk's, or once did."""
        self.reach: Reach | None = None
        """None for a lone file, whose tests are out of sight and not missing."""
        self.bases: dict[str, Base] = {}

    def lay_over(self, texts: dict[str, bytes]) -> None:
        index = self.project.index
        changed = {path: text for path, text in texts.items() if not self._has(path, text)}
        for path, text in changed.items():
            index.edit(path, analyse(text, index.store.assertion_names))
        self.texts |= changed
        if (changed or self.reach is None) and not self.address.only:
            self.reach = self.tracker.update(self.project, self.texts)

    def read(self, path: str) -> bytes:
        """The text behind the index's facts of a file."""
        if path in self.texts:
            return self.texts[path]
        [data] = self.project.index.tree.read([path])
        return data if isinstance(data, bytes) else b""

    def place(self, label: str, path: str, line: int) -> Place:
        return Place(label=label, uri=self.address.uri_of(path), line=line)

    def _has(self, path: str, text: bytes) -> bool:
        if path in self.texts:
            return self.texts[path] == text
        entry = self.project.index.state.entries.get(path)
        return entry is not None and entry.content_id == content_id(text)


def answer(
    snapshot: Snapshot,
    question: Callable[Concatenate[Session, _Arguments], _Answer],
    *arguments: _Arguments.args,
    **keywords: _Arguments.kwargs,
) -> _Answer:
    # Taken out meanwhile, so that a failure leaves nothing half updated behind.
    session = _sessions.pop(snapshot.address, None)
    if session is None:
        session = Session(snapshot, ReachTracker())
        session.lay_over({})  # Only the reach of saved files is cached for the next start.
    elif session.reading != snapshot.reading or session.texts.keys() - snapshot.texts.keys():
        session = Session(snapshot, session.tracker)
    session.lay_over(snapshot.texts)
    _sessions[snapshot.address] = session
    return question(session, *arguments, **keywords)


def forget(address: Address) -> None:
    _sessions.pop(address, None)


def totals(session: Session) -> Totals:
    return totals_of(session.project, session.reach)


def totals_of(project: Project, reach: Reach | None) -> Totals:
    report = next_json(reach) | scope_json(project) | reports_json(project, reach)
    return Totals(reach.shares() if reach else None, report)


def _open(snapshot: Snapshot) -> Project:
    folder = snapshot.address.folder.resolve()
    tree = Folder.scan(folder) if snapshot.address.has_files else Folder(folder, [])
    index = open_index(folder, snapshot.configuration, tree, users_cache())
    project = Project(folder, index, snapshot.baseline, snapshot.requirements)
    return project.with_reports() if snapshot.address.has_files else project
