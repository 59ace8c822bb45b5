"""What calibration starts from: measured projects with their outcomes, and the choice of method."""

from dataclasses import dataclass, field
from typing import Literal

from strew_server.metrics.baseline import Level, Limits
from strew_server.metrics.suites import SuiteName

LimitRule = Literal["mean", "quantile"]
Transform = Literal["auto", "none", "box-cox"]
Selection = Literal["none", "cp", "pca"]
LinkChoice = Literal["auto", "linear", "logit"]


@dataclass(frozen=True, slots=True)
class Method:
    limits: LimitRule = "quantile"
    transform: Transform = "auto"
    select: Selection = "none"
    suite: SuiteName = "seven"
    successful_only: bool = False
    seed: int = 0
    link: LinkChoice = "auto"


@dataclass(frozen=True, slots=True)
class Outcome:
    """How a project turned out: failures among black-box cases, defects, or seeded faults."""

    failures: int | None = None
    cases: int | None = None
    defects: int | None = None
    successful: bool | None = None
    faults_seeded: int | None = None
    faults_caught: int | None = None

    @property
    def strength(self) -> float | None:
        seeded, caught = self.faults_seeded, self.faults_caught
        return caught / seeded if seeded and caught is not None else None

    @property
    def reliability(self) -> float | None:
        """Nelson's, Eq. 1."""
        return 1 - self.failures / self.cases if self.cases and self.failures is not None else None


@dataclass(frozen=True, slots=True)
class Observation:
    name: str
    values: dict[str, float | None]
    """By metric name, and `reach`. The nine-metric suite's size is in plain source lines."""
    outcome: Outcome = Outcome()
    group: str = ""
    """Rows of one group, such as a project's releases, are held out together."""
    sloc: float | None = None
    parts: dict[Level, dict[str, Limits]] = field(default_factory=dict)
    """The limits that its own packages and classes give."""
