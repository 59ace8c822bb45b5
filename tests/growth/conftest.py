import json

import jsonschema
import pytest

from tests.support import ROOT


@pytest.fixture
def growth(strew):
    """Runs `strew growth` for JSON, which must fit its schema."""

    def run(*arguments):
        report = strew("growth", *arguments, "--format", "json").json
        kind = "-modules" if "modules" in report else "-study" if "comparisons" in report else ""
        schema = json.loads((ROOT / "schemas" / f"growth{kind}.schema.json").read_text())
        jsonschema.Draft202012Validator(schema).validate(report)
        return report

    return run


@pytest.fixture
def file(tmp_path):
    """Writes a file. `|` stands for a line break, and anything but text is written as JSON."""

    def write(content, name="bugs.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(content.replace("|", "\n") if type(content) is str else json.dumps(content))
        return path

    return write
