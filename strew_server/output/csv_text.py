"""CSV that a spreadsheet opens without running anything."""

import csv
import io
from collections.abc import Iterable, Sequence

from strew_server.metrics.assessment import Assessment
from strew_server.metrics.ratios import RATIOS
from strew_server.output.terminal import printable

CsvValue = str | int | float | None
_COUNTS = (
    *("sloc", "tloc", "test_cases", "assertions", "source_classes", "test_classes"),
    *("conditionals", "disabled_tests", "source_files", "test_files"),
)
ASSESSMENT_COLUMNS = (
    *_COUNTS,
    "color",
    *RATIOS,
    *(f"{name}_color" for name in RATIOS),
    "reliability",
    "fault_prone_probability",
)
LATER_COLUMNS = (
    *("placeholder_tests", "never_run_tests"),
    *("test_strength", "test_strength_low", "test_strength_high"),
)
"""These go last in a table, since a script may read the others by position."""


def csv_text(header: Sequence[str], rows: Iterable[Sequence[CsvValue]]) -> str:
    """Numbers are unrounded, and None is an empty cell."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerow(header)
    # Where the list separator is `;`, a spreadsheet splits an unquoted text there.
    writer = csv.writer(buffer, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_inert(value) for value in row] for row in rows)
    return buffer.getvalue()


def assessment_cells(assessment: Assessment) -> list[CsvValue]:
    """The values of `ASSESSMENT_COLUMNS`."""
    scores, reliability = assessment.scores.values(), assessment.reliability
    return [
        *(getattr(assessment.counts, name) for name in _COUNTS),
        assessment.test_color,
        *(score.value for score in scores),
        *(score.color for score in scores),
        reliability.estimate if reliability and reliability.usable else None,
        assessment.fault_prone.probability if assessment.fault_prone else None,
    ]


def later_cells(assessment: Assessment) -> list[CsvValue]:
    """The values of `LATER_COLUMNS`."""
    counts, strength = assessment.counts, assessment.test_strength
    ends = (strength.estimate, strength.low, strength.high) if strength else (None, None, None)
    return [counts.placeholder_tests, counts.never_run_tests, *ends]


def _inert(value: CsvValue) -> CsvValue:
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
