"""When the project's code files were last written."""

import os
from collections.abc import Iterable
from pathlib import Path

NEVER = 2**63
"""The time of a file that is not on disk: later than any run."""


def written_at(root: Path, path: str) -> int:
    try:
        return os.stat(os.path.join(root, path)).st_mtime_ns  # noqa: PTH116, PTH118 - For speed.
    except (OSError, ValueError):
        return NEVER


def last_edit(times: Iterable[int], before: int) -> int:
    """A test's report that is older than this is of earlier code."""
    return max((each for each in times if each <= before), default=0)
