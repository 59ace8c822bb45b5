"""Keeps every root current as files are typed in and change on disk, from the event loop only."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from strew_server.check.views.to_json import check_json
from strew_server.errors import InputError
from strew_server.lsp.background import Job, in_thread
from strew_server.lsp.client import Client
from strew_server.lsp.documents import Document, path_of
from strew_server.lsp.options import Options
from strew_server.lsp.protocol import log
from strew_server.lsp.roots import Root, enclosing_project
from strew_server.store.cache import Cache

# A branch switch or a build reports its files in several bursts.
_DISK_QUIET_SECONDS = 0.15
_LONGEST_WAIT_SECONDS = 0.25


class Workspace:
    def __init__(self, client: Client, cache: Cache, on_change: Callable[[], None]) -> None:
        self.client = client
        self.cache = cache
        self.options = Options()
        self.documents: dict[Path, Document] = {}
        self._on_change = on_change
        self._reloads: dict[Root, Job] = {}
        self._implied: set[Root] = set()
        self._edited: set[Path] = set()
        self._typing = Job(self._take_edits)

    @property
    def roots(self) -> list[Root]:
        return list(self._reloads)

    def roots_of(self, path: Path) -> list[Root]:
        """Innermost first."""
        roots = (root for root in self._reloads if root.relative(path) is not None)
        return sorted(roots, key=lambda root: -len(root.folder.parts))

    def document(self, uri: str) -> Document | None:
        path = path_of(uri)
        return self.documents.get(path) if path else None

    def counted_text(self, root: Root, path: str) -> bytes:
        """The text behind the index's facts of a file."""
        document = self.documents.get(root.folder / path)
        if document and document.counted is not None:
            return document.counted
        with suppress(OSError):
            if (root.folder / path).is_file():
                return (root.folder / path).read_bytes()
        return b""

    async def settle(self) -> None:
        """Returns once all that the client has said so far has taken effect."""
        while jobs := [job for job in (self._typing, *self._reloads.values()) if job.is_pending]:
            await jobs[0].finish()

    async def settle_briefly(self) -> None:
        """Spares a small project an empty first answer, while a large one holds nothing up."""
        await self._typing.finish()
        if any(root.loaded is None and job.is_pending for root, job in self._reloads.items()):
            with suppress(TimeoutError):
                await asyncio.wait_for(self.settle(), _LONGEST_WAIT_SECONDS)

    def add_folder(self, uri: str) -> None:
        folder = path_of(uri)
        if folder and all(root.folder != folder for root in set(self.roots) - self._implied):
            for root in [each for each in self._implied if each.folder.is_relative_to(folder)]:
                self._drop(root)
            self._add(Root(uri, folder))

    def remove_folder(self, uri: str) -> None:
        for root in self.roots:
            if root.folder == path_of(uri):
                self._drop(root)

    def open(self, uri: str, text: str) -> None:
        path = path_of(uri)
        if path is None or path.suffix != ".java":
            return
        self.documents[path] = document = Document(uri, path, text, is_new=not path.exists())
        if not self.roots_of(path):
            self._add_implied(document)
        for root in self.roots_of(path):
            root.lay_over(document)
            self._send_status(root)
        self.look_again(uri)
        self._on_change()

    def change(self, uri: str, text: str) -> None:
        if document := self.document(uri):
            document.text = text
            self._edited.add(document.path)
            self._typing.request(self.options.debounce_ms / 1000)

    def look_again(self, uri: str) -> None:
        """Reads the disk again if this file is unknown, or if the client watches no files."""
        if document := self.document(uri):
            for root in self.roots_of(document.path):
                is_known = root.counts(document) and self.client.watches_files
                if not is_known and (root.loaded or root.error):
                    self._reloads[root].request(_DISK_QUIET_SECONDS)

    def close(self, uri: str) -> None:
        document = self.document(uri)
        if document is None:
            return
        del self.documents[document.path]
        for root in self.roots_of(document.path):
            if root in self._implied and not any(map(root.relative, self.documents)):
                self._drop(root)
            elif self._reloads[root].is_pending or document.counted != self.counted_text(
                root, root.relative(document.path) or ""
            ):
                self._reloads[root].request()
        self._on_change()

    def changed_on_disk(self, uri: str, was_created: bool, was_deleted: bool) -> None:
        path = path_of(uri)
        if path is None:
            return
        if document := self.documents.get(path):
            if not was_created and not was_deleted:
                return  # Its text in the editor counts.
            document.is_new = False
        for root, reload in self._reloads.items():
            if root.is_affected_by(path, was_created):
                reload.request(_DISK_QUIET_SECONDS)

    def _add(self, root: Root) -> None:
        self._reloads[root] = Job(partial(self._reload, root))
        self._reloads[root].request()
        self._send_state(root, "indexing")

    def _add_implied(self, document: Document) -> None:
        """A glance at a file from elsewhere must not index that whole project."""
        has_workspace = len(self._reloads) > len(self._implied)
        folder = None if has_workspace else enclosing_project(document.path)
        steps_up = len(document.path.relative_to(folder or document.path.parent).parts)
        uri = document.uri.rsplit("/", steps_up)[0]
        root = Root(uri, folder) if folder else Root(uri, document.path.parent, document.path)
        self._implied.add(root)
        self._add(root)

    def _drop(self, root: Root) -> None:
        self._reloads.pop(root).cancel()
        self._implied.discard(root)
        self._send_state(root, "closed")
        self._on_change()

    async def _take_edits(self) -> None:
        edited, self._edited = self._edited, set()
        changed: dict[Root, None] = {}
        for path in edited & self.documents.keys():
            for root in self.roots_of(path):
                root.lay_over(self.documents[path])
                changed[root] = None
        for root in changed:
            self._send_status(root, always=True)
        self._on_change()

    async def _reload(self, root: Root) -> None:
        try:
            with self.client.progress("strew: reading Java files") as progress:
                loaded = await in_thread(partial(root.load, self.cache, progress))
        except Exception as error:
            self._fail(root, error)
            return
        root.loaded, root.error = loaded, None
        for document in self.documents.values():
            document.is_new = document.is_new and not document.path.exists()
            root.lay_over(document, after_load=True)
        self.client.watch_outside(each for each in loaded.inputs if root.relative(each) is None)
        self._send_status(root)
        self._send_state(root, "ready")
        self._on_change()

    def _fail(self, root: Root, error: Exception) -> None:
        """The last good project stays. Each cause is shown once."""
        if not isinstance(error, InputError):
            log.error("Cannot read %s", root.folder, exc_info=error)
        if str(error) != root.error:
            root.error = str(error)
            self.client.show(root.error)
        self._send_state(root, "error")

    def _send_status(self, root: Root, always: bool = False) -> None:
        report = check_json(root.project) if root.project else None
        if report and (always or report != root.report):
            root.report = report
            self.client.notify("strew/status", {"root": root.uri, "report": report})

    def _send_state(self, root: Root, state: str) -> None:
        self.client.notify("strew/state", {"root": root.uri, "state": state, "message": root.error})
