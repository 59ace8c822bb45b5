"""An export that comes in pages: joining them, and noticing that some are missing."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from strew_server.errors import InputError
from strew_server.trackers.fields import Export
from strew_server.trackers.names import DATE_FIELDS

_PAGE_SIZES = (30, 50, 100, 500, 1_000, 10_000)


def join_pages(exports: Sequence[Export]) -> Export:
    if len(exports) == 1:
        return exports[0]
    # Without these, a page's rows would be counted by another rule than the rest.
    dated = next(field for field in DATE_FIELDS if any(field in each.fields for each in exports))
    for field in (dated, "type"):
        having = [each for each in exports if field in each.fields]
        if having and (lacking := [each for each in exports if field not in each.fields]):
            raise InputError(
                f"{having[0].source} has a '{field}' column, and {lacking[0].source} has none. "
                "Export every page with the same columns, or add --study to compare the files."
            )
    names = dict.fromkeys(field for each in exports for field in each.fields)
    starts = list(accumulate((each.size for each in exports), initial=0))

    def where(row: int) -> str:
        page = bisect_right(starts, row) - 1
        return exports[page].where(row - starts[page])

    return Export(
        f"{exports[0].source} and {len(exports) - 1:,} more",
        starts[-1],
        {field: [cell for each in exports for cell in each.cells(field)] for field in names},
        where,
        (
            f"Read the {len(exports):,} files as the pages of one export.",
            *dict.fromkeys(note for each in exports for note in each.notes),
        ),
        tuple(page for each in exports for page in each.pages),
    )


def missing_pages(export: Export, distinct: int) -> str | None:
    """What the export itself says is missing from its `distinct` issues."""
    total = max((page.total or 0 for page in export.pages), default=0)
    if total > distinct:
        return f"This is only {distinct:,} of the {total:,} issues that matched. Export every page."
    if not total and export.pages and all(page.is_last is False for page in export.pages):
        return "The export says that more pages follow. Export every page, and give them all."
    return None


def suspect_size(export: Export) -> str | None:
    """Trackers give one page unless asked for more, and most do not say so."""
    sizes = {page.size for page in export.pages}
    is_told = any(page.total is not None or page.is_last is not None for page in export.pages)
    if is_told or len(sizes) != 1 or min(sizes) not in _PAGE_SIZES:
        return None
    which = "this one does" if len(export.pages) == 1 else "each of these does"
    return f"Exports often stop at {min(sizes):,} issues, as {which}. Check that it is whole."
