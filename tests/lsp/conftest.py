import shutil

import pytest

from tests.lsp.editor import start_editor
from tests.support import EXAMPLE


@pytest.fixture
def library(tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "my library")
    (folder / "strew.toml").write_text('baseline = "ncsu-inventory"\n')
    return folder


@pytest.fixture
async def editor(library):
    async with start_editor(library, projectLens=False) as started:
        yield started
