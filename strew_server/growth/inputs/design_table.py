"""Tables of named numbers for the growth models: design metrics by module, and a plan of effort."""

from collections.abc import Sequence
from pathlib import Path

from strew_server.errors import InputError
from strew_server.files.table import name_key, read_table

_MODULE_NAMES = ("module", "name", "component", "package", "module name")


def read_design(path: Path, wanted: Sequence[str]) -> tuple[dict[str, dict[str, float]], list[str]]:
    """Each module's metrics, and notes. With `wanted`, only a flaw in those columns is an error."""
    table = read_table(path, _MODULE_NAMES)
    if not table.has_header or len(table.header) < 2 or not table.rows:
        raise InputError(f"{path} holds no metrics. Give a header, and a row for each module.")
    names = table.find(*_MODULE_NAMES) or table.columns[0]
    design: dict[str, dict[str, float]] = {}
    for index, name in enumerate(names.texts):
        if not name or name in design:
            raise names.error(index, "a module needs a name of its own. Give each one row.")
        design[name] = {}
    notes = list(table.notes)
    for column in table.columns:
        if column.position == names.position:
            continue
        try:
            values = (table.find(column.name) or column).numbers()
        except InputError:
            is_text = not any(text[:1].isdigit() for text in column.texts)
            if name_key(column.name) in map(name_key, wanted) or not (wanted or is_text):
                raise
            notes.append(f"{path}: left out column '{column.name}', which is not all numbers.")
        else:
            for metrics, value in zip(design.values(), values, strict=True):
                metrics[column.name] = value
    return design, notes


def read_plan(path: Path, covariates: Sequence[str]) -> dict[str, list[float]]:
    """A row for each period to come, and a column for each covariate but the clock's."""
    table = read_table(path, covariates)
    if not table.rows:
        raise InputError(f"{path} has no rows. Give one for each period to come.")
    names = [name for name in covariates if name not in ("T", "CT", "time")]
    if not names:
        raise InputError("A plan needs covariates of test activity. Add --covariates.")
    return {name: table.require(name).numbers() for name in names}
