import json

import jsonschema
import pytest

from tests.gate.java import SETTINGS, source, suite
from tests.support import ROOT, commit


@pytest.fixture
def red(tmp_path):
    """A repository in which every test ratio is red."""
    folder = tmp_path / "red"
    files = source("Big", 400) + source("Other", 100) + suite("BigTest", "ab")
    commit(folder, SETTINGS + files)
    return folder


@pytest.fixture
def green(tmp_path):
    """A repository in which every test ratio is green."""
    folder = tmp_path / "green"
    commit(folder, SETTINGS + source("Small", 20) + suite("SmallTest", "abcdefgh"))
    return folder


@pytest.fixture(scope="session")
def validate():
    def check(document, name):
        schema = json.loads((ROOT / "schemas" / f"{name}.schema.json").read_text())
        jsonschema.Draft202012Validator.check_schema(schema)
        jsonschema.validate(document, schema)

    return check
