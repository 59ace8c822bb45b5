"""The flags of `strew growth`, and which of them go together."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from strew_server.errors import InputError

Mode = Literal["one history", "--study", "modules"]

_ONLY_WITH: dict[str, tuple[Mode, ...]] = {
    **dict.fromkeys(
        ("horizon", "costs", "mission", "plan", "fault_range", "fail_on", "details"),
        ("one history",),
    ),
    **dict.fromkeys(("method", "holdout"), ("one history", "--study")),
    **dict.fromkeys(("target", "covariates", "select", "budget"), ("one history", "modules")),
    **dict.fromkeys(("metrics", "total_link", "ridge", "modules", "design"), ("modules",)),
    "repository": ("one history", "modules"),
}


@dataclass(frozen=True)
class Flags:
    files: list[Path] | None
    model: list[str] | None
    method: Literal["ml", "ls"] | None
    horizon: str | None
    target: list[str] | None
    costs: str | None
    mission: str | None
    holdout: str | None
    types: list[str] | None
    resolution: list[str] | None
    version: list[str] | None
    component: list[str] | None
    severity: list[str] | None
    sheet: str | None
    whole: bool
    keep_imports: bool
    fail_on: list[str] | None
    details: bool
    since: str | None
    until: str | None
    period: Literal["day", "week", "month"] | None
    date: Literal["created", "updated", "resolved"] | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    layout: Literal["times", "intervals", "counts", "cumulative"] | None
    study: bool
    covariates: str | None
    select: Literal["none", "stepwise", "all"] | None
    plan: Path | None
    budget: float | None
    fault_range: str | None
    modules: Path | None
    design: Path | None
    repository: Path | None
    metrics: str | None
    total_link: Literal["log", "identity"] | None
    ridge: float | None

    def __post_init__(self) -> None:
        for name, value in (("budget", self.budget), ("ridge", self.ridge)):
            if value is not None and not 0 < value < 1e12:
                raise InputError(f"--{name} is {value:g}. Give a number above 0 and below 1e12.")
        if bool(self.modules) != bool(self.design):
            raise InputError("--modules and --design go together. Give both.")
        if self.modules and (self.files or self.repository):
            raise InputError("--modules is all the input that is needed. Leave out the other.")
        if not (self.files or self.modules or self.repository):
            raise InputError(
                "There is no input. Give a bug history, as in 'strew growth jira.csv'."
            )

    @property
    def asks_for_models(self) -> bool:
        choices = (self.model, self.method, self.covariates, self.select, self.repository)
        return any((self.details, self.holdout, *choices))

    def check_for(self, mode: Mode) -> None:
        """A flag that would have no effect is refused, so that nobody thinks it had one."""
        for name, modes in _ONLY_WITH.items():
            if getattr(self, name) not in (None, [], False) and mode not in modes:
                raise InputError(
                    f"--{name.replace('_', '-')} does not apply to {mode}. Leave it out."
                )


def listed(*values: str | None) -> tuple[str, ...]:
    """The names in flags that may each hold several."""
    names = (name.strip() for value in values for name in (value or "").split(","))
    return tuple(filter(None, names))
