"""Fixtures for the tests of several features: small repositories, and the JSON schemas."""

import json

import jsonschema
import pytest

from tests.risk.support import make_shop
from tests.support import ROOT, commit
from tests.synthetic_java import SETTINGS, source, suite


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


@pytest.fixture
def shop(tmp_path):
    return make_shop(tmp_path / "shop")
