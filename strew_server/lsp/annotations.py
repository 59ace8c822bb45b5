"""Answers requests for lenses and hovers."""

import re

from lsprotocol import types

from strew_server.lsp import overview
from strew_server.lsp.analysis import hovers, lenses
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
        return types.Hover(types.MarkupContent(kind, text), place) if text else None

    async def _about_a_name(
        self, opened: OpenFile, position: types.Position, markup: Markup
    ) -> tuple[str, types.Range | None]:
        root = opened.root
        for name in await self._analyst.ask(root, names_in, opened.path) if root.totals else ():
            place = opened.positions.of_name(name)
            if place and place.start <= position <= place.end:
                question = (opened.path, name, markup)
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
