"""Measures commands side by side, and keeps the score."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

TOOLS = Path(sys.executable).parent


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    """Seconds, with those of child processes."""
    peak_mb: float
    """Of the largest process."""

    def __str__(self) -> str:
        return f"{self.wall:.2f} s wall, {self.cpu:.2f} s CPU, {self.peak_mb:.0f} MB"


class Scorecard:
    def __init__(self) -> None:
        self.missed: list[str] = []

    def note(self, name: str, value: object) -> None:
        print(f"         {name}: {value}", flush=True)

    def at_most(self, name: str, value: float, target: float) -> None:
        self._record(f"{name}: {value:.4g} (at most {target:g})", value <= target)

    def at_least(self, name: str, value: float, target: float) -> None:
        self._record(f"{name}: {value:.4g} (at least {target:g})", value >= target)

    def _record(self, line: str, met: bool) -> None:
        print(f"  {'met   ' if met else 'MISSED'} {line}", flush=True)
        if not met:
            self.missed.append(line)


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="strew-benchmark-") as folder:
        yield Path(folder)


def measure(
    *command: object, environment: Mapping[str, str] = {}, allowed: tuple[int, ...] = (0,)
) -> Cost:
    arguments = [str(part) for part in command]
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            arguments, stdout=subprocess.DEVNULL, stderr=errors, env={**os.environ, **environment}
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in allowed:
            errors.seek(0)
            raise RuntimeError(f"{arguments} exited {process.returncode}: {errors.read()!r}")
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def strew(*arguments: object, cache: Path | None = None, allowed: tuple[int, ...] = (0,)) -> Cost:
    """One run of the command. Without `cache` it is cold: it starts from an empty one."""
    with scratch() as empty:
        environment = {"STREW_CACHE_DIR": str(cache or empty)}
        return measure(TOOLS / "strew", *arguments, environment=environment, allowed=allowed)


def side_by_side(*runs: Callable[[], Cost], rounds: int = 3) -> list[Cost]:
    """Each one's median cost. They take turns, so that a busy machine slows all alike."""
    results = zip(*([run() for run in runs] for _ in range(rounds)), strict=True)
    return [
        Cost(
            statistics.median(cost.wall for cost in costs),
            statistics.median(cost.cpu for cost in costs),
            max(cost.peak_mb for cost in costs),
        )
        for costs in results
    ]
