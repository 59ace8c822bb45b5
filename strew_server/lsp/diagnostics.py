"""Publishes marks, and takes back those that no longer hold."""

from contextlib import suppress
from pathlib import Path

from lsprotocol import types

from strew_server.files.text import decode_text
from strew_server.lsp.analysis.values import Mark
from strew_server.lsp.documents import Document, Positions
from strew_server.lsp.roots import Root
from strew_server.lsp.workspace import Workspace


class Diagnostics:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._shown: dict[Path, tuple[str, list[types.Diagnostic]]] = {}
        self._texts: dict[Path, str] = {}

    def show_in_open(self, document: Document, marks: list[Mark]) -> None:
        client = self._workspace.client
        positions = Positions(document.text, client.encoding, document.counted)
        found = self._placed(marks, positions)
        was_edited = self._texts.get(document.path) != document.text
        self._texts[document.path] = document.text
        has_versions = client.can("text_document.publish_diagnostics.version_support")
        version = document.version if has_versions else None
        self._publish(document.path, document.uri, found, version, always=was_edited)

    def show_in_closed(self, root: Root, relative: str, marks: list[Mark]) -> None:
        workspace, path = self._workspace, root.address.folder / relative
        if path in workspace.documents or workspace.root_of(path) is not root:
            return
        text = ""
        with suppress(OSError):
            text = decode_text(path.read_bytes()) if marks else ""
        found = self._placed(marks, Positions(text, workspace.client.encoding))
        self._publish(path, root.address.uri_of(relative), found)

    def clear_closed(self, keep_counted: bool) -> None:
        documents = self._workspace.documents
        self._texts = {path: text for path, text in self._texts.items() if path in documents}
        for path in self._shown.keys() - documents.keys():
            if not (keep_counted and self._is_counted(path)):
                self._publish(path, self._shown[path][0], [])

    def _is_counted(self, path: Path) -> bool:
        return any(
            root.project and root.project.index.file(root.address.relative(path) or "")
            for root in self._workspace.roots
        )

    def _publish(
        self,
        path: Path,
        uri: str,
        diagnostics: list[types.Diagnostic],
        version: int | None = None,
        always: bool = False,
    ) -> None:
        _, before = self._shown.pop(path, (uri, []))
        if diagnostics:
            self._shown[path] = uri, diagnostics
        if always or diagnostics != before:
            params = types.PublishDiagnosticsParams(uri, diagnostics, version)
            self._workspace.client.server.text_document_publish_diagnostics(params)

    def _placed(self, marks: list[Mark], positions: Positions) -> list[types.Diagnostic]:
        return [
            types.Diagnostic(
                place,
                mark.message,
                self._severity(mark),
                code=mark.code,
                source="strew",
            )
            for mark in marks
            if (place := positions.of_name(mark.at))
        ]

    def _severity(self, mark: Mark) -> types.DiagnosticSeverity:
        options = self._workspace.options.diagnostics
        warning = "warning" if mark.is_on_a_method else options.severity
        names = [{"note": "hint", "warning": warning, "error": "error"}[mark.level]]
        if mark.is_on_a_method:  # The graver of the team's setting and the editor's holds.
            names.append(options.method_severity)
        return min(types.DiagnosticSeverity[name.capitalize()] for name in names)
