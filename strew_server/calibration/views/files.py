"""A calibration as JSON, and the files that it leaves: the baseline and the measurements."""

import csv
import io
import os
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import msgspec

from strew_server.calibration.models.observations import Observation
from strew_server.calibration.models.results import Calibration
from strew_server.metrics.baseline import Baseline
from strew_server.output.json_text import SCHEMA_VERSION, json_text

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def calibration_json(result: Calibration, problems: Sequence[tuple[str, str]]) -> dict[str, Any]:
    return {
        "schema": SCHEMA_VERSION,
        **msgspec.to_builtins(result),
        "problems": [{"project": name, "message": message} for name, message in problems],
    }


def baseline_text(baseline: Baseline) -> str:
    return json_text(msgspec.to_builtins(baseline))


def measurements_csv(rows: Sequence[Observation]) -> str:
    """A table that `strew calibrate` reads again. Columns with no value are left out."""
    records: list[dict[str, object]] = [
        {
            "project": _as_text(row.name),
            "group": _as_text(os.path.basename(row.group)),  # noqa: PTH119 - It may be no path.
            "sloc": row.sloc,
            **row.values,
            **asdict(row.outcome),
        }
        for row in rows
    ]
    keys = dict.fromkeys(key for record in records for key in record)
    names = [key for key in keys if any(record.get(key) not in (None, "") for record in records)]
    text = io.StringIO()
    writer = csv.DictWriter(text, names, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def _as_text(name: str) -> str:
    """So that a spreadsheet does not run it."""
    return f"'{name}" if name.startswith(_FORMULA_STARTS) else name
