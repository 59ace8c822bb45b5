"""A ranking that is missing says why, and is tried again."""

import asyncio

import pytest

from strew_server.lsp import risk
from strew_server.lsp.analysis.saved import Ranked
from strew_server.lsp.analysis.values import Address
from strew_server.lsp.roots import Root
from strew_server.lsp.worker import WorkerError
from strew_server.store.cache import Cache
from tests.support import EXAMPLE


def test_a_root_that_was_not_read_says_why():
    root = Root(Address(EXAMPLE.as_uri(), EXAMPLE))
    root.error = "A worker died."
    answer = asyncio.run(risk.Risks().riskiest(root))
    assert answer == {"files": [], "packages": [], "notes": ["A worker died."]}


def test_a_failed_ranking_is_not_kept(monkeypatch):
    root, risks = Root(Address(EXAMPLE.as_uri(), EXAMPLE)), risk.Risks()
    root.loaded = root.load(Cache(), lambda *_: None)
    answers = [Ranked({"A.java": {"rank": 1}}, [], []), Ranked({}, [], ["git was killed."]), None]

    async def call_once(*_):
        if answer := answers.pop():
            return answer
        raise WorkerError

    async def ask():
        with pytest.raises(WorkerError):
            await risks.riskiest(root)
        assert (await risks.riskiest(root))["notes"] == ["git was killed."]
        for _ in range(2):
            assert (await risks.riskiest(root))["files"] == [{"rank": 1}]

    monkeypatch.setattr(risk, "call_once", call_once)
    asyncio.run(ask())
