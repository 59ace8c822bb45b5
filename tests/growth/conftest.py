import json
from datetime import date, timedelta

import jsonschema
import pytest

from tests.support import ROOT

FALLING = [30, 24, 19, 15, 11, 8, 6, 4, 3, 2, 1, 1, 1, 0, 1]
START = date(2024, 1, 1)


@pytest.fixture
def export(file):
    """`counts` bugs a week. Each is closed after `lag(number)` days, if that is before the end."""

    def write(counts, lag=lambda _: 1, only=("Open", "Done"), extra=()):
        days = [
            START + timedelta(7 * week + at % 7) for week, n in enumerate(counts) for at in range(n)
        ]
        rows = []
        for number, day in enumerate([*days, *extra]):
            closed = day + timedelta(lag(number))
            is_open = closed > START + timedelta(7 * len(counts))
            if (status := "Open" if is_open else "Done") in only:
                priority = ("Minor", "Blocker", "Major")[number % 3]
                rows.append(f"A-{number},Bug,{status},{priority},{day},{'' if is_open else closed}")
        return file("|".join(["Key,Type,Status,Priority,Created,Resolved", *rows]))

    return write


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
