"""How to read a bug history."""

from dataclasses import dataclass
from typing import Literal

from strew_server.growth.models.calendar import Period
from strew_server.trackers.filters import Selection

Layout = Literal["times", "intervals", "counts", "cumulative"]


@dataclass(frozen=True, kw_only=True)
class InputOptions(Selection):
    period: Period | None = None
    layout: Layout | None = None
    sheet: str | None = None
    whole: bool = False
    """The user's word that an export holds every bug, although all are closed or all are open."""
    keep_imports: bool = False
