"""What a real test run shows: Nelson reliability (Eq. 1 and 2), and coverage."""

from msgspec import Struct

from strew_server.metrics.reliability import wilson_interval

_ALPHA = 0.05


class RunResults(Struct, frozen=True):
    """Each test case once, by its last attempt. At least one of them ran."""

    passed: int
    failed: int = 0
    errors: int = 0
    skipped: int = 0
    flaky: int = 0
    """Those among `passed` that failed first."""
    is_whole: bool = True
    """False where the run broke off, or its reports leave cases out."""
    warnings: tuple[str, ...] = ()

    @property
    def failures(self) -> int:
        return self.failed + self.errors

    @property
    def cases(self) -> int:
        return self.passed + self.failures

    @property
    def reliability(self) -> float:
        return 1 - self.failures / self.cases

    @property
    def interval(self) -> tuple[float, float]:
        return wilson_interval(self.reliability, self.cases)

    @property
    def zero_failure_bound(self) -> float | None:
        """The least reliability at 95% confidence, where no attempt failed (section 4)."""
        is_clean = self.is_whole and not (self.failures or self.flaky)
        return float(_ALPHA ** (1 / self.cases)) if is_clean else None


class MethodRun(Struct, frozen=True):
    """A method in a coverage report."""

    class_name: str
    """As the JVM has it: `a/b/Outer$Inner`."""
    source_file: str
    name: str
    line: int
    """The first that holds code, from 1; 0 where the class has no debug information."""
    covered_lines: int
    missed_lines: int
    ran: bool


class LineRun(Struct, frozen=True, array_like=True, gc=False):
    """A line with instructions. It counts from 0."""

    line: int
    ran: bool
    missed_branches: int = 0
    branches: int = 0


class SeededRun(Struct, frozen=True):
    """What PIT measured."""

    seeded: int
    caught: int
    time: float
    changed_files: int = 0
    """Since then."""


class Covered(Struct, frozen=True):
    covered: int
    missed: int

    @property
    def share(self) -> float | None:
        in_all = self.covered + self.missed
        return self.covered / in_all if in_all else None
