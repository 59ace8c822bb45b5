"""A client that was written against the first release's server keeps working."""

import shlex
import sys

import pytest
from lsprotocol import converters, types

from tests.lsp.editor import start_editor
from tests.promises.release import lost_keys
from tests.support import STREW

pytestmark = pytest.mark.external

FINES = "src/main/java/example/library/Fines.java"
LOANS = "src/main/java/example/library/Loans.java"
OPTIONS = {
    "diagnostics": {"scope": "workspace", "severity": "hint"},
    "codeLens": True,
    "debounceMs": 0,
}


async def conversation(program, folder, history):
    """Each documented message, and the standard ones that the release answered."""
    plain = converters.get_converter().unstructure
    async with start_editor(folder, program=program, **OPTIONS) as editor:
        editor.open(FINES)
        editor.type(LOANS, editor.open(LOANS) + "\n")
        details = await editor.details()
        lens = (await editor.lenses(FINES))[0]
        said = {
            "capabilities": plain(editor.capabilities),
            "details": details,
            "status": editor.statuses[-1],
            "risk": await editor.request("strew/risk", root=folder.as_uri()),
            "growth": await editor.run("strew.growth", history.as_uri()),
            "diagnostics": plain(await editor.diagnostics(FINES)),
            "lens": plain(lens.range),
            "hover": plain(await editor.hover(FINES, types.Position(3, 14))),
            "actions": plain(await editor.actions(FINES, lens.range)),
        }
        await editor.run("strew.open", [{"label": "a", "uri": editor.uri(LOANS), "line": 7}])
        await editor.run("strew.createTest", editor.uri(FINES), "Fines")
        created = folder / "src/test/java/example/library/FinesTest.java"
        assert "class FinesTest" in created.read_text()
        created.unlink()
        return said, editor.shown[0], editor.states


async def test_every_message_keeps_its_form(release, workplace):
    launcher = workplace / "released"
    python = shlex.join(["env", f"PYTHONPATH={release.folder}", sys.executable, "-P"])
    launcher.write_text(f'#!/bin/sh\nexec {python} -m strew_server "$@"\n')
    launcher.chmod(0o755)
    places = workplace / "library", workplace / "growth/failure-times.csv"
    then, shown_then, _ = await conversation(launcher, *places)
    now, shown_now, states = await conversation(STREW, *places)
    assert lost_keys(then, now) == []
    assert release.schema_breaks(now["status"]["report"], "check") == []
    old, new = (each["capabilities"]["executeCommandProvider"]["commands"] for each in (then, now))
    assert set(old) <= set(new)
    assert shown_now == shown_then
    assert "ready" in states
    assert set(states) <= {"indexing", "ready", "error", "closed"}
