"""Answers requests for lenses and hovers."""

import re
from typing import Any

from lsprotocol import types

from strew_server.lsp import overview
from strew_server.lsp.analysis import hovers, lenses
from strew_server.lsp.analysis.lines import missed_lines
from strew_server.lsp.analysis.markup import Markup
from strew_server.lsp.analysis.subjects import names_in
from strew_server.lsp.analyst import Analyst, OpenFile
from strew_server.lsp.risk import Risks
from strew_server.lsp.workspace import Workspace


class Annotations:
    def __init__(self, workspace: Workspace, analyst: Analyst, risks: Risks) -> None:
        self._workspace = workspace
        self._analyst = analyst
        self._risks = risks

    async def lenses(self, params: types.CodeLensParams) -> list[types.CodeLens]:
        options, uri = self._workspace.options, params.text_document.uri
        opened = await self._analyst.open_file(uri) if options.code_lens else None
        if opened is None:
            return []
        top = heading(opened)
        if opened.left_out:
            title = f"strew does not count this file. {opened.left_out}"
            return [types.CodeLens(top, types.Command(title, overview.SUMMARY, None, [uri]))]
        found = []
        if opened.root.totals:
            question = (opened.path, uri, options.method_lens)
            found = await self._analyst.ask(opened.root, lenses.lenses, *question)
        own = [
            types.CodeLens(place, types.Command(lens.title, lens.command, None, lens.arguments))
            for lens in found
            if (place := opened.positions.of_name(lens.at))
        ]
        shared = overview.commands(opened.root, uri) if options.project_lens else []
        return own + [types.CodeLens(top, command) for command in shared]

    async def hover(self, params: types.HoverParams) -> types.Hover | None:
        opened = await self._analyst.open_file(params.text_document.uri)
        if opened is None:
            return None
        markup, position = self._workspace.client.markup, params.position
        kind = types.MarkupKind.Markdown if markup.is_markdown else types.MarkupKind.PlainText
        text, place = await self._about_a_name(opened, position, markup)
        if not text and (place := heading(opened)).start <= position < place.end:
            text = await overview.hover(self._analyst, opened, markup)
        if not text:
            gaps = await self._missed_lines(opened) or ()
            said = (each["message"] for each in gaps if each["line"] == position.line)
            text, place = "".join(f"{markup.strong('strew')} {markup.text(e)}" for e in said), None
        return types.Hover(types.MarkupContent(kind, text), place) if text else None

    async def lines(self, uri: str) -> dict[str, Any]:
        opened = await self._analyst.open_file(uri)
        if opened is None:
            return {"version": None, "lines": None}
        return {"version": opened.document.version, "lines": await self._missed_lines(opened)}

    async def _missed_lines(self, opened: OpenFile) -> list[dict[str, Any]] | None:
        """None while the text does not parse, since the lines are those of the last that did."""
        document, project = opened.document, opened.root.project
        has_reports = project and project.reports and project.reports.coverage
        if not (self._workspace.options.missed_lines and has_reports and opened.root.totals):
            return []
        if document.counted not in (None, document.text):
            return None
        return await self._analyst.ask(opened.root, missed_lines, opened.path)

    async def _about_a_name(
        self, opened: OpenFile, position: types.Position, markup: Markup
    ) -> tuple[str, types.Range | None]:
        root = opened.root
        for name in await self._analyst.ask(root, names_in, opened.path) if root.totals else ():
            place = opened.positions.of_name(name)
            if place and place.start <= position <= place.end:
                question = (opened.path, name, markup, self._workspace.options.missed_lines)
                text, is_class = await self._analyst.ask(root, hovers.hover, *question)
                risk = await self._risks.sentence(root, opened.path) if is_class else ""
                return markup.paragraphs(text, markup.text(risk)), place
        return "", None


def heading(opened: OpenFile) -> types.Range:
    """Where the whole project is spoken of: the word `package`, as editors fold what is above."""
    lines = opened.positions.lines
    line = next((row for row, text in enumerate(lines) if re.match(r"package\s", text)), 0)
    length = len(lines[line].partition(" ")[0])
    return types.Range(opened.positions.at(line, 0), opened.positions.at(line, length))
