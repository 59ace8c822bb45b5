import csv
import json

import jsonschema
import numpy as np

from strew_server.calibration.models.observations import Observation, Outcome
from tests.support import ROOT

EXAMPLES = ROOT / "examples" / "calibration"
TABLE = EXAMPLES / "synthetic.csv"
RATIOS = [f"R{number}" for number in range(1, 8)]


def synthetic():
    """The example table's ratios and failures, read without strew."""
    rows = list(csv.DictReader(TABLE.read_text().splitlines()))
    x = np.array([[float(row[name]) for name in RATIOS] for row in rows])
    return x, np.array([int(row["failures"]) for row in rows])


def observations(x, failures, cases=40, names=RATIOS, groups=None):
    return [
        Observation(
            f"p{at}",
            dict(zip(names, map(float, row), strict=False)),
            Outcome(int(failures[at]), cases),
            groups[at] if groups else "",
        )
        for at, row in enumerate(x)
    ]


def validate(document, schema):
    path = ROOT / "schemas" / f"{schema}.schema.json"
    jsonschema.validate(document, json.loads(path.read_text()))


def java(name, tests, folder="", branches=2):
    """For `write_files`: a class of `branches + 4` lines, and its tests of one assertion each."""
    body = "if (x > 0) x--;\n" * branches
    cases = "".join(
        f"@Test void t{n}() {{ assertEquals(1, new {name}().f({n})); }}\n" for n in range(tests)
    )
    return (
        f"--- {folder}src/main/java/{name}.java\n"
        f"class {name} {{\nint f(int x) {{\n{body}return x; }}\n}}\n"
        f"--- {folder}src/test/java/{name}Test.java\n"
        f"import org.junit.Test;\nclass {name}Test {{\n{cases}}}\n"
    )
