"""Keeps every root's counts current as files are typed in and change on disk.

Its state changes on the event loop only. All that takes longer than a key press follows later.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from strew_server.errors import InputError
from strew_server.lsp.addresses import addresses, stands_alone
from strew_server.lsp.analysis.values import Address
from strew_server.lsp.background import Job, in_thread
from strew_server.lsp.client import Client
from strew_server.lsp.documents import Document, encoded, path_of
from strew_server.lsp.options import Options
from strew_server.lsp.protocol import log
from strew_server.lsp.roots import Root
from strew_server.lsp.worker import WorkerError
from strew_server.memory import OUT_OF_MEMORY, is_out_of_memory
from strew_server.project.build_files import is_build_file
from strew_server.project.settings import SETTINGS_FILE
from strew_server.store.cache import Cache

# A branch switch or a build reports its files in several bursts.
_DISK_QUIET_SECONDS = 0.15
_LONGEST_WAIT_SECONDS = 1.0
# A test run writes a report for each class. Many editors watch no build folder, so strew looks too.
_REPORTS_QUIET_SECONDS = 1.5


class Workspace:
    def __init__(self, client: Client, cache: Cache, on_change: Callable[[], None]) -> None:
        self.client = client
        self.options = Options()
        self.documents: dict[Path, Document] = {}
        self._cache = cache
        self._on_change = on_change
        self._folders: dict[Path, str] = {}
        self._reloads: dict[Root, Job] = {}
        self._edited: set[Path] = set()
        self._typing = Job(self._take_edits)
        self._polling = Job(self._look_for_reports)
        self._last_seen: dict[Root, object] = {}

    @property
    def roots(self) -> list[Root]:
        return list(self._reloads)

    def root_of(self, path: Path) -> Root | None:
        """Of those around it, the outermost that counts it, which has the most tests in sight."""
        best = None
        for root in sorted(self._roots_around(path), key=lambda r: -len(r.address.folder.parts)):
            if best and stands_alone(best.address):
                break
            if best is None or path.suffix != ".java" or not root.why_left_out(path):
                best = root
        return best

    async def why_left_out(self, root: Root, path: Path) -> str | None:
        """A file that has just been made is unknown only until the disk is read again."""
        reload = self._reloads.get(root)
        if reload and root.why_left_out(path) and not root.address.only:
            with suppress(TimeoutError):
                await asyncio.wait_for(reload.finish(), _LONGEST_WAIT_SECONDS)
            if reload.is_pending:
                return None
        return root.why_left_out(path)

    def document(self, uri: str) -> Document | None:
        path = path_of(uri)
        return self.documents.get(path) if path else None

    async def settle(self) -> None:
        """Returns once all that the client has said so far is in the counts."""
        while jobs := [job for job in (self._typing, *self._reloads.values()) if job.is_pending]:
            await jobs[0].finish()

    async def settle_briefly(self) -> None:
        """Spares a small project an empty first answer, while a large one holds nothing up."""
        await self._typing.finish()
        if any(root.loaded is None and job.is_pending for root, job in self._reloads.items()):
            with suppress(TimeoutError):
                await asyncio.wait_for(self.settle(), _LONGEST_WAIT_SECONDS)

    def change_folders(self, added: list[str], removed: list[str]) -> None:
        for folder in filter(None, map(path_of, removed)):
            self._folders.pop(folder, None)
        self._folders |= {path: uri for uri in added if (path := path_of(uri))}
        self._arrange()

    def open(self, uri: str, text: str, version: int) -> None:
        path = path_of(uri)
        if path is None or path.suffix != ".java":
            return
        self.documents[path] = document = Document(uri, path, text, version, not _exists(path))
        if not self._roots_around(path):
            self._arrange()
        for root in self._roots_around(path):
            root.lay_over(document)
            self.send_status(root)
        self._look_again(document)
        self._on_change()

    def change(self, uri: str, text: str, version: int) -> None:
        if document := self.document(uri):
            document.text, document.version = text, version
            self._edited.add(document.path)
            self._typing.request(self.options.debounce_ms / 1000)

    def save(self, uri: str) -> None:
        """A saved text counts even if it does not parse, as it does for the command line."""
        if document := self.document(uri):
            if document.counted != document.text:
                document.counted = document.text
                self._edited.add(document.path)
                self._typing.request()
            self._look_again(document)

    def close(self, uri: str) -> None:
        document = self.document(uri)
        if document is None:
            return
        del self.documents[document.path]
        if not self._is_in_a_folder(document.path):
            self._arrange()
        for root in self._roots_around(document.path):
            if self._reloads[root].is_pending or not _is_as_on_disk(document):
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
        if path.name == SETTINGS_FILE or is_build_file(path.name):
            self._arrange()
        for root, reload in self._reloads.items():
            if root.is_affected_by(path, was_created):
                reload.request(_DISK_QUIET_SECONDS)
            elif root.may_be_a_report(path):
                reload.request(_REPORTS_QUIET_SECONDS)

    def send_status(self, root: Root, always: bool = False) -> None:
        report = root.report() if self.client.wants_status else None
        if report and (always or report != root.sent):
            root.sent = report
            self.client.send_status("strew/status", {"root": root.address.uri, "report": report})

    def set_error(self, root: Root, error: Exception | None) -> None:
        """The last good project stays. Each cause is shown once."""
        if error and is_out_of_memory(error):
            error = InputError(OUT_OF_MEMORY)
        if error and not isinstance(error, InputError | WorkerError):
            log.error("Cannot read %s", root.address.folder, exc_info=error)
        if error and str(error) != root.error:
            self.client.show(str(error))
        root.error = str(error) if error else None
        self._send_state(root, "error" if error else "ready")

    def _roots_around(self, path: Path) -> list[Root]:
        return [root for root in self._reloads if root.address.relative(path) is not None]

    def _is_in_a_folder(self, path: Path) -> bool:
        return any(path.is_relative_to(folder) for folder in self._folders)

    def _is_watched(self, address: Address) -> bool:
        is_inside = self._is_in_a_folder(address.folder)
        return self.client.watches_files if is_inside else self.client.watches_outside

    def _look_again(self, document: Document) -> None:
        """Reads the disk again if this file is unknown, or if the client does not watch it."""
        for root in self._roots_around(document.path):
            is_known = root.counts(document) and self._is_watched(root.address)
            if not is_known and (root.loaded or root.error):
                self._reloads[root].request(_DISK_QUIET_SECONDS)

    def _arrange(self) -> None:
        wanted = addresses(self._folders, self.documents.values())
        for root in [each for each in self._reloads if each.address not in wanted]:
            self._reloads.pop(root).cancel()
            self._send_state(root, "closed")
        present = {root.address for root in self._reloads}
        for root in [Root(address) for address in wanted if address not in present]:
            self._reloads[root] = Job(partial(self._reload, root))
            self._reloads[root].request()
            self._send_state(root, "indexing")
        outside = [each for each in wanted if not self._is_in_a_folder(each.folder)]
        self.client.watch_outside((each.folder, "**/*") for each in outside if not each.only)
        self._on_change()

    async def _take_edits(self) -> None:
        edited, self._edited = self._edited, set()
        changed: dict[Root, None] = {}
        for path in edited & self.documents.keys():
            for root in self._roots_around(path):
                root.lay_over(self.documents[path])
                changed[root] = None
        for root in changed:
            self.send_status(root, always=True)
        self._on_change()

    async def _reload(self, root: Root) -> None:
        try:
            with self.client.progress("strew: reading Java files") as progress:
                root.loaded = await in_thread(partial(root.load, self._cache, progress))
        except Exception as error:
            self.set_error(root, error)
            return
        for document in self.documents.values():
            document.is_new = document.is_new and not _exists(document.path)
            root.lay_over(document, after_load=True)
        outside = [each for each in root.loaded.inputs if root.address.relative(each) is None]
        self.client.watch_outside((each.parent, each.name) for each in outside)
        self.send_status(root)
        self.set_error(root, None)
        self._on_change()
        self._polling.request(_REPORTS_QUIET_SECONDS)

    async def _look_for_reports(self) -> None:
        """Reads a root again once its reports have changed, and then stayed as they are."""
        before, self._last_seen = self._last_seen, {}
        for root, reload in list(self._reloads.items()):
            if root.project and (reports := root.project.reports) and not root.error:
                found = self._last_seen[root] = await in_thread(reports.search.run)
                is_new = found != reports.files and found == before.get(root)
                if is_new and root in self._reloads and not reload.is_pending:
                    reload.request()
        self._polling.request(_REPORTS_QUIET_SECONDS)

    def _send_state(self, root: Root, state: str) -> None:
        params = {"root": root.address.uri, "state": state, "message": root.error}
        self.client.send_status("strew/state", params)


def _exists(path: Path) -> bool:
    with suppress(OSError):
        return path.exists()
    return False


def _is_as_on_disk(document: Document) -> bool:
    if document.counted is None:
        return True
    with suppress(OSError):
        return document.path.is_file() and document.path.read_bytes() == encoded(document.counted)
    return False
