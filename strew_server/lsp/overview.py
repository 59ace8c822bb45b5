"""The whole project through standard LSP alone, for editors that have no view of ours."""

import hashlib
from typing import Any

from lsprotocol import types

from strew_server.check.views.reach_wording import NO_SUGGESTIONS, shares_sentence
from strew_server.check.views.run_wording import reliability_line
from strew_server.errors import InputError
from strew_server.files.writing import write_file
from strew_server.lsp.analysis import branch, details, saved
from strew_server.lsp.analysis.commands import of_branch
from strew_server.lsp.analysis.markup import Markup
from strew_server.lsp.analysis.values import Place
from strew_server.lsp.analyst import Analyst, OpenFile
from strew_server.lsp.documents import path_of
from strew_server.lsp.risk import Risks
from strew_server.lsp.roots import Root
from strew_server.lsp.worker import call_once
from strew_server.lsp.workspace import Workspace
from strew_server.metrics.strength import Strength
from strew_server.output import estimates
from strew_server.output.wording import color_label
from strew_server.store.cache import user_cache_folder

SUMMARY = "strew.summary"
TEST_NEXT = "strew.testNext"
BRANCH = "strew.branch"
BRANCH_TESTS = "strew.branchTests"
RANKING = "strew.ranking"
REPORT = "strew.report"
_TITLES = {
    TEST_NEXT: "Test next",
    BRANCH: "This branch",
    BRANCH_TESTS: "Tests to run",
    RANKING: "Riskiest files",
    REPORT: "Report",
}
_MOST_CHOICES = 10


class NoSuchRootError(Exception):
    """A fault of the request, not of the project."""


class Overview:
    """Each command takes the URI of a root or of anything in it, which one root does not need."""

    def __init__(self, workspace: Workspace, analyst: Analyst, risks: Risks) -> None:
        self._workspace = workspace
        self._client = workspace.client
        self._analyst = analyst
        self._risks = risks

    async def root(self, uri: str | None) -> Root:
        """One that has been read."""
        root = await self.any_root(uri)
        if root.loaded is None:
            raise InputError(root.error or "The project has not been read yet.")
        return root

    async def any_root(self, uri: str | None) -> Root:
        await self._analyst.settle()
        roots, path = self._workspace.roots, path_of(uri) if uri else None
        root = next((each for each in roots if each.address.folder == path), None)
        root = root or (self._workspace.root_of(path) if path else None)
        if root is None and (uri or len(roots) != 1):
            raise NoSuchRootError(f"{uri or 'That'} is not a root. Give one from strew/status.")
        return root or roots[0]

    async def summary(self, uri: str | None = None) -> dict[str, Any] | None:
        root, document = await self.root(uri), self._workspace.document(uri or "")
        reason = root.why_left_out(document.path) if document else None
        text = f"This file is not counted. {reason}" if reason else " ".join(_sentences(root))
        self._client.show(text, types.MessageType.Info)
        return root.report()

    async def test_next(self, uri: str | None = None) -> list[dict[str, Any]]:
        methods = await self._analyst.ask(await self.root(uri), details.test_next)
        question = "These methods are untested. The first is the most worth a test."
        await self._offer(question if methods else NO_SUGGESTIONS, _places(methods))
        return methods

    async def branch(self, uri: str | None = None) -> dict[str, Any]:
        change = await self.branch_of(await self.root(uri))
        words = [change["verdict"]]
        if change["passed"] is not None:
            words = [f"{change['verdict']} against {change['against']}.", f"{change['change']}."]
        words += [f"{each['cause']} {each['remedy']}" for each in change["failures"]]
        words += [change["summary"]] * bool(change["changed"])
        await self._offer(" ".join(words), _places(change["changed"], "standing"))
        return change

    async def branch_tests(self, uri: str | None = None) -> dict[str, Any]:
        root = await self.root(uri)
        answer = await self._analyst.ask(root, of_branch, self._workspace.options.against)
        self._client.show(answer["message"], types.MessageType.Info)
        return answer

    async def branch_of(self, root: Root) -> dict[str, Any]:
        return await self._analyst.ask(root, branch.branch, self._workspace.options.against)

    async def ranking(self, uri: str | None = None) -> dict[str, Any]:
        root = await self.root(uri)
        with self._client.busy("strew: ranking the files"):
            ranking = await self._risks.riskiest(root)
        places = [
            Place(label=file["path"].rpartition("/")[2], uri=file["uri"], line=0)
            for file in ranking["files"]
        ]
        question = ["The files most likely to need a bug fix, the riskiest first."] * bool(places)
        await self._offer(" ".join(question + ranking["notes"]) or "There is no ranking.", places)
        return ranking

    async def report(self, uri: str | None = None) -> dict[str, str]:
        """Written to the cache's folder, since nothing goes into a project unasked."""
        folder = (await self.root(uri)).address.folder
        with self._client.busy("strew: making the report"):
            page = await call_once(saved.report, folder)
        name = hashlib.sha256(bytes(folder)).hexdigest()[:12]
        path = user_cache_folder().absolute() / "reports" / f"{name}.html"
        write_file(path, page.encode())
        self._client.go_to(Place(label=str(path), uri=path.as_uri(), line=0), in_browser=True)
        return {"uri": path.as_uri()}

    async def _offer(self, question: str, places: list[Place]) -> None:
        if not places:
            self._client.show(question, types.MessageType.Info)
            return
        labels = [place["label"] for place in places[:_MOST_CHOICES]]
        if (chosen := await self._client.choose(question, labels)) is not None:
            self._client.go_to(places[chosen])


def commands(root: Root, uri: str) -> list[types.Command]:
    titles = {SUMMARY: _headline(root), **_TITLES}
    return [types.Command(title, name, None, [uri]) for name, title in titles.items()]


async def hover(analyst: Analyst, opened: OpenFile, markup: Markup) -> str:
    root, heading = opened.root, markup.strong("strew")
    if opened.left_out:
        return f"{heading} does not count this file. {markup.text(opened.left_out)}"
    methods = await analyst.ask(root, details.test_next) if root.totals else []
    return markup.paragraphs(
        f"{heading} {markup.text(' '.join(_sentences(root)))}",
        "Test next:" if methods else "",
        markup.items(map(markup.link, _places(methods))),
    )


def _headline(root: Root) -> str:
    assert root.project
    assessment = root.project.assess(root.totals.shares if root.totals else None)
    strength, color = assessment.test_strength, assessment.test_color
    parts = [
        _catching(strength) if strength else "",
        f"ratios {color_label(color)}" if color else "",
    ]
    return f"strew: {' · '.join(filter(None, parts)) or 'no source'}"


def _catching(strength: Strength) -> str:
    if strength.measured:
        return f"tests caught {estimates.strength_brief(strength)} of faults"
    if not strength.has_tests:
        return "no tests"
    return f"tests catch {estimates.strength_brief(strength)} of faults"


def _sentences(root: Root) -> list[str]:
    assert root.project
    shares = root.totals.shares if root.totals else None
    assessment = root.project.assess(shares)
    sentences = []
    if strength := assessment.test_strength:
        sentences += [f"{estimates.strength_line(strength)}.", *strength.warnings]
    sentences += root.project.omissions()
    if shares and shares.lines:
        sentences.append(shares_sentence(shares))
    told = root.totals.report["reports"] if root.totals else {}
    if shares and shares.measured_share:
        sentences.append(told["summary"])
    estimated = estimates.reliability_line(assessment.reliability) if assessment.reliability else ""
    sentences += filter(None, [reliability_line(root.project) or estimated, *told.get("notes", ())])
    if color := assessment.test_color:
        sentences.append(f"The test ratios are {color}, against {root.project.baseline.name}.")
    return sentences or ["There is no source code here."]


def _places(methods: list[dict[str, Any]], word: str = "state") -> list[Place]:
    return [
        Place(label=f"{e['label']}: {e['detail']}, {e[word]}", uri=e["uri"], line=e["line"])
        for e in methods
    ]
