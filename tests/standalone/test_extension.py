import zipfile

import pytest
from playwright.sync_api import expect

from tests.editors.vscode import vscode
from tests.support import ROOT

pytestmark = pytest.mark.standalone


@pytest.fixture
def vsix():
    [found] = (ROOT / "dist").glob("strew-*.vsix")
    return found


def test_it_carries_the_licences(vsix):
    with zipfile.ZipFile(vsix) as archive:
        assert archive.read("extension/LICENSE.txt") == (ROOT / "LICENSE").read_bytes()
        assert b"= vscode-jsonrpc =" in archive.read("extension/dist/THIRD-PARTY-LICENSES.txt")
        assert b"Redmine" in archive.read("extension/dist/THIRD-PARTY-LICENSES.txt")
        notices = archive.read("extension/dist/server/THIRD-PARTY-LICENSES.txt")
    assert b"= numpy " in notices
    assert b"PYTHON SOFTWARE FOUNDATION LICENSE" in notices


def test_it_works_with_no_python(library, vsix, no_python):
    fines = "src/main/java/example/library/Fines.java"
    with vscode(library, fines, vsix=vsix, path=no_python) as page:
        lens = page.locator(".codelens-decoration").first
        expect(lens).to_contain_text("no test reaches", timeout=60_000)
