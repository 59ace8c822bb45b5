"""Each framework's row has a case, and no row or field can go without a case noticing."""

import importlib
import sys
from contextlib import contextmanager
from unittest import mock

import pytest

from strew_server.program import reach
from strew_server.program.reach.edges.frameworks import rows
from strew_server.program.reach.edges.frameworks.row import Framework
from tests.program.reach.cases import CASES
from tests.program.reach.support import check

ROWS = {row.name: row for row in rows.FRAMEWORKS}


@contextmanager
def knowing(frameworks):
    """Rows are folded at import, so the code that makes edges is imported again."""
    with mock.patch.dict(sys.modules), mock.patch.object(reach, "edges", reach.edges):
        for name in [each for each in sys.modules if each.startswith(reach.edges.__name__)]:
            del sys.modules[name]
        importlib.import_module(rows.__name__).FRAMEWORKS = tuple(frameworks)
        yield


def check_cases(folder, names):
    for name in names:
        for number, case in enumerate(CASES[name]):
            check(folder / f"{name} {number}", **case._asdict())


def test_each_row_has_a_case():
    assert sorted(CASES) == sorted(row.name for row in rows.FRAMEWORKS)


@pytest.mark.parametrize("name", CASES)
def test_a_case_holds_by_its_row(tmp_path, name):
    check_cases(tmp_path, [name])
    others = (row for row in ROWS.values() if row.name != name)
    with knowing(others), pytest.raises(AssertionError):
        check_cases(tmp_path, [name])


@pytest.mark.external
@pytest.mark.parametrize("field", Framework._field_defaults)
def test_a_case_fails_where_a_field_is_emptied(tmp_path, field):
    emptied = (row._replace(**{field: Framework._field_defaults[field]}) for row in ROWS.values())
    with knowing(emptied), pytest.raises(AssertionError):
        check_cases(tmp_path, [row.name for row in ROWS.values() if getattr(row, field)])
