"""Can we ship? A history's answers together with the bugs that are still open."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from strew_server.errors import InputError
from strew_server.growth.models.analysis import Analysis, default_target
from strew_server.growth.models.backlog import Backlog
from strew_server.growth.models.calendar import DAYS, Reading
from strew_server.growth.models.release import SeverityTarget, Target, Wait, horizons_of, met_from

Condition = Literal["not-converging", "unmet-target"]


@dataclass(frozen=True)
class Outcome:
    target: Target
    wait: Wait
    """The model's, which knows nothing of open bugs."""
    is_met: bool
    backlog: Backlog | None = None
    """The open bugs that the target `open` counts."""


@dataclass(frozen=True)
class Growth:
    reading: Reading
    analysis: Analysis
    open_targets: Sequence[Target] = ()
    fail_on: Collection[Condition] = ()

    def __post_init__(self) -> None:
        if self.open_targets and self.reading.backlog is None:
            raise InputError(
                f"{self.reading.source} does not tell which bugs are open. "
                "For the target open, give a tracker's export with their status."
            )

    @cached_property
    def outcomes(self) -> list[Outcome]:
        analysis = self.analysis
        default = analysis.remaining and default_target(analysis.history, analysis.remaining)
        asked = (
            each for each in self._modelled() if not (self.open_targets and each.target == default)
        )
        return [*asked, *self._open()]

    @property
    def failures(self) -> list[Condition]:
        holds: dict[Condition, bool] = {
            "not-converging": self.analysis.trend.verdict != "growth",
            "unmet-target": not all(each.is_met for each in self.outcomes),
        }
        return [each for each in holds if holds[each] and each in self.fail_on]

    @cached_property
    def days_to_clear_with_new(self) -> float | None:
        """Until closing has caught up with the open bugs and those forecast to join them."""
        backlog, calendar = self.reading.backlog, self.reading.calendar
        if not (backlog and calendar and backlog.count and backlog.closed_per_day):
            return backlog.days_until() if backlog else None
        if self.analysis.trend.verdict != "growth":
            # Far ahead the forecast dies away, though this history shows no sign of that.
            return backlog.days_at_present_rates()
        forecaster, days = self.analysis.forecaster, DAYS[calendar.period]
        rate = backlog.closed_per_day * days
        wait = met_from(
            lambda ahead: rate * ahead - backlog.count - forecaster.found(ahead),
            horizons_of(forecaster),
        )
        return wait * days if wait < np.inf else None

    def _modelled(self) -> Iterator[Outcome]:
        backlog, remaining = self.reading.backlog, self.analysis.remaining
        for target, wait in self.analysis.targets:
            is_met = wait.time == 0 and self.analysis.trend.reason != "incomplete"
            if target.measure == "remaining" and remaining and backlog:
                is_met = is_met and remaining.value + backlog.count <= target.value
            yield Outcome(target, wait, is_met)

    def _open(self) -> Iterator[Outcome]:
        whole, calendar = self.reading.backlog, self.reading.calendar
        if not (whole and calendar):
            return
        is_known = self.analysis.trend.reason != "incomplete" and not whole.may_lack_open
        for target in self.open_targets:
            backlog = (
                whole.at_least(target.severity) if isinstance(target, SeverityTarget) else whole
            )
            days = backlog.days_until(target.value)
            time = days
            if days and (day := backlog.day_after(days)):
                time = calendar.time_at_end_of(day) - self.reading.history.end
            yield Outcome(target, Wait(time, time, time), days == 0 and is_known, backlog)
