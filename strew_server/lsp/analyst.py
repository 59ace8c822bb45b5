"""Has a worker follow the workspace, and puts questions to it."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Concatenate, ParamSpec, TypeVar

from strew_server.errors import InputError
from strew_server.lsp.analysis import session
from strew_server.lsp.analysis.marks import marks, totals_and_marks
from strew_server.lsp.analysis.values import Address, Name
from strew_server.lsp.background import Job
from strew_server.lsp.diagnostics import Diagnostics
from strew_server.lsp.documents import Document, Positions
from strew_server.lsp.roots import Root
from strew_server.lsp.worker import Worker, WorkerError
from strew_server.lsp.workspace import Workspace

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")
_SWEEP_DELAY_SECONDS = 1.0
_FILES_PER_QUESTION = 50
_MOST_FILES_WORTH_A_WAIT = 1_000
_LONGEST_WAIT_SECONDS = 10.0


@dataclass(frozen=True, slots=True)
class OpenFile:
    document: Document
    root: Root
    path: str
    positions: Positions
    left_out: str | None
    """Why it does not count."""

    def declared_on(self, names: list[Name], first: int, last: int) -> list[Name]:
        places = ((name, self.positions.of_name(name)) for name in names)
        return [name for name, place in places if place and first <= place.start.line <= last]


class Analyst:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._diagnostics = Diagnostics(workspace)
        self._worker = Worker()
        self._known: set[Address] = set()
        self._following = Job(self._follow)
        self._sweep = Job(self._mark_closed_files)
        self._failed: dict[Root, str] = {}

    def catch_up(self) -> None:
        self._following.request()

    async def settle(self) -> None:
        """Returns once all that the client has said so far has taken effect."""
        await self._workspace.settle()
        await self._following.finish()

    async def stop(self) -> None:
        self._following.cancel()
        self._sweep.cancel()
        await self._worker.stop()

    async def ask(
        self,
        root: Root,
        question: Callable[Concatenate[session.Session, _Arguments], _Answer],
        *arguments: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> _Answer:
        self._known.add(root.address)
        snapshot = root.snapshot(self._workspace.documents.values())
        call = partial(session.answer, snapshot, question, *arguments, **keywords)
        return await self._worker.call(call)

    async def open_file(self, uri: str) -> OpenFile | None:
        """None until its root has been read. Only a small project is worth waiting for."""
        await self._workspace.settle_briefly()
        document = self._workspace.document(uri)
        root = self._workspace.root_of(document.path) if document else None
        if document is None or root is None or root.loaded is None:
            return None
        left_out = await self._workspace.why_left_out(root, document.path)
        if root.totals is None and len(root.loaded.java_files) <= _MOST_FILES_WORTH_A_WAIT:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._following.finish(), _LONGEST_WAIT_SECONDS)
        positions = Positions(document.text, self._workspace.client.encoding, document.counted)
        path = root.address.relative(document.path) or ""
        return OpenFile(document, root, path, positions, left_out)

    async def _follow(self) -> None:
        workspace = self._workspace
        for address in self._known - {root.address for root in workspace.roots}:
            self._known.remove(address)
            await self._worker.call(session.forget, address)
        self._diagnostics.clear_closed(keep_counted=self._wants_closed_files)
        for root in workspace.roots:
            if root.loaded is None:
                await self._worker.call(session.forget, root.address)  # It starts meanwhile.
            else:
                await self._follow_root(root)
        workspace.client.refresh_lenses()
        if self._wants_closed_files:
            self._sweep.request(_SWEEP_DELAY_SECONDS)

    async def _follow_root(self, root: Root) -> None:
        workspace = self._workspace
        documents = {
            root.address.relative(path) or "": (document, document.counted)
            for path, document in workspace.documents.items()
            if workspace.root_of(path) is root
        }
        wanted = [] if workspace.options.diagnostics.scope == "off" else list(documents)
        try:
            with workspace.client.busy("strew: following the calls from the tests"):
                root.totals, found = await self.ask(root, totals_and_marks, wanted)
        except (InputError, WorkerError) as error:
            root.totals, found = None, {}
            self._failed[root] = str(error)
            workspace.set_error(root, error)
        else:
            if root.error and self._failed.pop(root, None) == root.error:
                workspace.set_error(root, None)
        if root not in workspace.roots:
            return
        workspace.send_status(root)
        for path, (document, counted) in documents.items():
            # Otherwise another round is on its way.
            if workspace.documents.get(document.path) is document and document.counted == counted:
                self._diagnostics.show_in_open(document, found.get(path, []))

    @property
    def _wants_closed_files(self) -> bool:
        return self._workspace.options.diagnostics.scope == "workspace"

    async def _mark_closed_files(self) -> None:
        """A few at a time, so that typing gets its turn."""
        for root in self._workspace.roots:
            files = root.project.index.files() if root.project and root.totals else ()
            paths = [file.path for file in files]
            for first in range(0, len(paths), _FILES_PER_QUESTION):
                found = await self.ask(root, marks, paths[first : first + _FILES_PER_QUESTION])
                if not self._wants_closed_files or root not in self._workspace.roots:
                    break
                for path, file_marks in found.items():
                    self._diagnostics.show_in_closed(root, path, file_marks)
