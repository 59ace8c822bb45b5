"""CSV that a spreadsheet opens without running anything."""

import csv
import io
from collections.abc import Iterable, Sequence

from msgspec import structs

from strew_server.metrics.assessment import Assessment
from strew_server.metrics.counts import Counts
from strew_server.metrics.ratios import RATIOS
from strew_server.output.terminal import printable

CsvValue = str | int | float | None
ASSESSMENT_COLUMNS = (
    *Counts.__struct_fields__,
    "color",
    *RATIOS,
    *(f"{name}_color" for name in RATIOS),
    "reliability",
    "fault_prone_probability",
)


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
    scores = assessment.scores.values()
    return [
        *structs.astuple(assessment.counts),
        assessment.test_color,
        *(score.value for score in scores),
        *(score.color for score in scores),
        assessment.reliability.estimate if assessment.reliability else None,
        assessment.fault_prone.probability if assessment.fault_prone else None,
    ]


def _inert(value: CsvValue) -> CsvValue:
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
