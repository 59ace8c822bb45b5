import json
import tomllib

import jsonschema
import msgspec
import pytest

from strew_server.project.settings import Settings, parse_settings
from tests.support import ROOT, write_files


@pytest.fixture
def check(strew, tmp_path):
    def run(settings, others=""):
        write_files(tmp_path, others)
        write_files(tmp_path, f"--- A.java\nclass A {{}}\n--- strew.toml\n{settings}\n")
        return strew("check", tmp_path, "--format=json")

    return run


@pytest.mark.parametrize(
    ("settings", "count"),
    [
        ("requirements = 12", 12),
        ("requirements.files = ['*.feature']", 2),
        ("requirements.files = ['*.md']", 3),
        (r"requirements = { files = ['*.md'], pattern = 'REQ-\d+' }", 2),
    ],
)
def test_requirements(check, settings, count):
    others = """
        --- spec/a.feature
        Feature: a
          Scenario: one
          # Scenario: a comment
          Scenario Outline: two
            Examples:
        --- list.md
        - REQ-1 one
          - a detail of REQ-1
        * REQ-2 two
        1. three
        ---
        ```
        - code
        ```
        """
    assert check(settings, others).json["counts"]["requirements"] == count


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("exlude = []", "Did you mean 'exclude'?"),
        ("[requirements]\nfile = []", "Did you mean 'files'?"),
        ("exclude = 3", "in 'exclude'"),
        ("exclude = [", "not valid TOML"),
        ("version = 2", "Upgrade strew"),
        ("baseline = 'ncsu-inventry'", "Did you mean 'ncsu-inventory'?"),
        ("requirements = 0", "requirements"),
        ("requirements.files = ['none']", "matches no file"),
        ("requirements = { files = ['A.java'], pattern = '(' }", "not a regular expression"),
    ],
)
def test_bad_settings_name_the_cause(check, settings, message):
    assert message in check(settings).error


def test_the_stored_sample_opens_whole():
    settings = parse_settings((ROOT / "tests/samples/settings-v1.toml").read_text(), "sample")
    assert (settings.baseline, settings.exclude) == ("ncsu-eclipse", ("legacy/",))
    assert (settings.source_roots, settings.test_roots) == (("lib",), ("qa",))
    assert settings.assertion_names + settings.test_annotations == ("ensure*", "Scenario")
    assert settings.test_superclasses == ("com.vendor.Harness",)
    assert settings.requirements.pattern == r"REQ-\d+"
    assert settings.gate.untested_lines == 80
    assert settings.growth.components == {"Storage": ("store", "cache"), "Web": "web"}
    assert (settings.risk.model, settings.risk.category_weights) == ("risk.json", {"size": 2})


def test_the_schema_takes_the_samples_and_has_every_key():
    schema = json.loads((ROOT / "schemas/settings.schema.json").read_text())
    for sample in ("tests/samples/settings-v1.toml", "examples/library/strew.toml"):
        jsonschema.validate(tomllib.loads((ROOT / sample).read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"exlude": []}, schema)
    for name, current in msgspec.json.schema(Settings)["$defs"].items():
        assert schema["$defs"][name]["properties"].keys() == current["properties"].keys()
    manual = (ROOT / "docs/reference/settings.md").read_text()
    assert [key for key in Settings.__struct_fields__ if f"| `{key}" not in manual] == []
