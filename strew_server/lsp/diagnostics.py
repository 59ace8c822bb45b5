"""Publishes findings, and takes back those that no longer hold."""

import asyncio
from functools import partial
from pathlib import Path

from lsprotocol import types

from strew_server.check.advice.findings import findings_in
from strew_server.files.text import decode_text
from strew_server.lsp.background import Job
from strew_server.lsp.documents import Positions
from strew_server.lsp.roots import Root
from strew_server.lsp.wording import finding_message
from strew_server.lsp.workspace import Workspace

_SWEEP_DELAY_SECONDS = 1.0
_FILES_BETWEEN_PAUSES = 10


class Diagnostics:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._shown: dict[Path, tuple[str, list[types.Diagnostic]]] = {}
        self._texts: dict[Path, str] = {}
        self.sweep = Job(self._sweep)

    def update(self) -> None:
        """Open files at once, and the others, if they are wanted, when typing pauses."""
        workspace = self._workspace
        texts = {}
        for path, document in workspace.documents.items():
            if all(root.loaded for root in workspace.roots_of(path)):
                texts[path] = document.text
                was_edited = self._texts.get(path) != document.text
                self._publish(path, document.uri, self._find(path), always=was_edited)
        self._texts = texts
        if workspace.options.diagnostics.scope == "workspace":
            self.sweep.request(_SWEEP_DELAY_SECONDS)
        else:
            self.sweep.cancel()
            self._clear(set(self._shown))

    async def _sweep(self) -> None:
        stale = set(self._shown)
        for root in self._workspace.roots:
            files = list(root.project.index.files()) if root.project else []
            for position, file in enumerate(files):
                path = root.folder / file.path
                stale.discard(path)
                if path not in self._workspace.documents:
                    self._publish(path, root.uri_of(file.path), self._find(path))
                if position % _FILES_BETWEEN_PAUSES == 0:
                    await asyncio.sleep(0.001)
        self._clear(stale)

    def _clear(self, paths: set[Path]) -> None:
        for path in paths.intersection(self._shown).difference(self._workspace.documents):
            self._publish(path, self._shown[path][0], [])

    def _publish(
        self, path: Path, uri: str, diagnostics: list[types.Diagnostic], always: bool = False
    ) -> None:
        _, before = self._shown.pop(path, (uri, []))
        if diagnostics:
            self._shown[path] = uri, diagnostics
        if always or diagnostics != before:
            params = types.PublishDiagnosticsParams(uri, diagnostics)
            self._workspace.client.server.text_document_publish_diagnostics(params)

    def _find(self, path: Path) -> list[types.Diagnostic]:
        roots = self._workspace.roots_of(path)
        if not roots or self._workspace.options.diagnostics.scope == "off":
            return []
        return self._find_in(roots[0], path)

    def _find_in(self, root: Root, path: Path) -> list[types.Diagnostic]:
        workspace, project, relative = self._workspace, root.project, root.relative(path)
        if project is None or relative is None:
            return []
        read = partial(workspace.counted_text, root)
        # A lone file's tests are out of sight, not missing.
        found = [f for f in findings_in(project, relative, read) if not (root.only and f.unit)]
        if not found:
            return []
        document = workspace.documents.get(path)
        text = document.text if document else decode_text(read(relative))
        positions = Positions(text, workspace.client.encoding)
        return [
            types.Diagnostic(
                place,
                finding_message(finding, project.baseline),
                types.DiagnosticSeverity[workspace.options.diagnostics.severity.capitalize()],
                code=finding.kind,
                source="strew",
            )
            for finding in found
            if (place := positions.of_name(finding.name, finding.line, finding.column))
        ]
