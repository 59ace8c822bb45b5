"""A script that was written against the first release's command line keeps working."""

import json
import sys
from subprocess import check_output

import pytest

from tests.promises.release import lost_keys

pytestmark = pytest.mark.external

LIST_FLAGS = """
import json, typer
from strew_server.cli.main import build_app

def flags(command):
    return {
        name: {
            "type": each.type.name,
            "choices": sorted(map(str, getattr(each.type, "choices", ()))),
            "repeats": each.multiple or each.nargs == -1,
            "required": each.required,
            "default": str(each.default),
        }
        for at, each in enumerate(command.params)
        for name in (each.opts if each.param_type_name == "option" else [f"argument {at}"])
    }

app = typer.main.get_command(build_app())
print(json.dumps({"": flags(app)} | {name: flags(each) for name, each in app.commands.items()}))
"""
REPORTS = "--junit-xml samples/reports/surefire.xml --coverage samples/reports/jacoco.xml"
TABLES = " ".join(f"risk/synthetic-shop-1.{minor}.csv" for minor in range(3))
JSON_RUNS = [
    ("check", f"check library --by class --suite nine {REPORTS}"),
    ("check", "check library --by file --against HEAD~ --fail-on worse"),
    ("check", "check library --by package --baseline ncsu-inventory --fail-on red"),
    ("check", "check library --by module --staged --requirements 3 --fail-on fault-prone"),
    ("trend", "trend library --over commits"),
    ("calibrate", "calibrate calibration/synthetic.csv --select cp"),
    ("calibrate", "calibrate calibration/past-projects --outcomes calibration/outcomes.csv"),
    ("growth", "growth growth/jira.csv --version 2.0 --target remaining=5 --costs 1,10,5"),
    ("growth", "growth growth/failure-times.csv --holdout 1/3"),
    ("growth", "growth growth/effort.csv --covariates all --select all --model logit --budget 44"),
    ("growth-study", "growth growth/jira.csv --study --model weibull"),
    ("growth-modules", "growth --modules growth/modules --design growth/design.csv --model gamma"),
    ("risk", "risk shop --backtest"),
    ("risk", f"risk {TABLES}"),
    ("architecture", "architecture risk/shop.toml --what-if Index=0.999"),
    ("architecture", "architecture shop"),
]


def test_every_flag_takes_what_it_took(release):
    then = json.loads(release.python("-c", LIST_FLAGS).stdout)
    now = json.loads(check_output([sys.executable, "-c", LIST_FLAGS]))
    assert sum(map(len, then.values())) > 100
    breaks = []
    for command, flags in then.items():
        for name, old in flags.items():
            new = now[command].get(name)
            is_kept = (
                new
                and new["type"] in (old["type"], "str", "text")
                and (not new["choices"] or set(old["choices"]) <= set(new["choices"]))
                and new["repeats"] >= old["repeats"]
                and old["default"] in (new["default"], "None")
            )
            if not is_kept:
                breaks.append((command, name, old, new))
        breaks += (
            (command, name, "is now required")
            for name, new in now[command].items()
            if new["required"] and not flags.get(name, {}).get("required")
        )
    assert breaks == []


@pytest.mark.parametrize(("schema", "line"), JSON_RUNS, ids=[line for _, line in JSON_RUNS])
def test_every_json_key_keeps_its_type(release, workplace, strew, schema, line):
    arguments = (*line.split(), "--format", "json")
    then, now = release.strew(*arguments), strew(*arguments)
    assert lost_keys(json.loads(then.stdout), now.json) == []
    assert release.schema_breaks(now.json, schema) == []
    if "fault-prone" not in line:  # The shipped model of that flag may be refitted.
        assert now.code == then.returncode


@pytest.mark.parametrize(
    "line",
    ["check library --by class", "trend library", "risk shop", "architecture risk/shop.toml"],
)
def test_csv_columns_keep_their_places(release, workplace, strew, line):
    arguments = (*line.split(), "--format", "csv")
    then = release.strew(*arguments).stdout.splitlines()[0].split(",")
    assert strew(*arguments).out.splitlines()[0].split(",")[: len(then)] == then


def test_the_comparison_notices_a_lost_key_and_a_changed_type():
    then = {"a": [{"b": 1}], "c": 1.5, "d": None, "e": "x"}
    assert lost_keys(then, {**then, "d": 2, "new": 0}) == []
    lost = lost_keys(then, {"a": [{}], "c": None, "e": 1})
    assert [each.partition(":")[0] for each in lost] == ["a[].b", "c", "d", "e"]
