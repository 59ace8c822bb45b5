"""The public bug histories and reference fits, and synthetic data, for benchmarks and tests."""

import csv
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.corpora import SHARED
from strew_server.growth.models.history import Array, History

DATA = SHARED / "data" / "growth"


def reference(name: str) -> list[dict[str, str]]:
    with (SHARED / "reference" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def series_names() -> list[str]:
    return sorted({row["dataset"] for row in reference("growth-best-known")})


@cache
def series(name: str, unit: float = 1) -> History:
    """Read without strew's own reader. Times and covariates are multiplied by `unit`."""
    rows = np.genfromtxt(DATA / f"{name}.csv", delimiter=",", names=True)
    times = rows["time"] * unit
    if "failure" in rows.dtype.names:
        return History.from_times(times[rows["failure"] == 1], times[-1])
    covariates = {column: rows[column] * unit for column in rows.dtype.names[2:]}
    return History.from_counts(rows["faults"], times, covariates)


def covariates_of(row: dict[str, str]) -> list[str]:
    return [] if row["covariates"] == "none" else row["covariates"].split("+")


def tomcat(row: dict[str, str]) -> tuple[dict[str, History], dict[str, Array]]:
    """The histories and the design metrics that a row of the Tomcat 5 reference uses."""
    with (DATA / "tomcat5" / "design_metrics.csv").open() as file:
        modules = list(csv.DictReader(file))
    if row["modules"] == "without tester":
        modules = [each for each in modules if each["module"] != "tester"]
    metrics = row["design_metrics"].split("+")
    return (
        {each["module"]: series(f"tomcat5/{each['module']}") for each in modules},
        {name: np.array([float(each[name]) for each in modules]) for name in metrics},
    )


def synthetic_modules(count: int, seed: int = 1) -> tuple[dict[str, History], dict[str, Array]]:
    """log total = 3.5 + 0.02 × size, and logit p = −3.5 + 0.1 × effort, over 30 periods."""
    random = np.random.default_rng(seed)
    sizes = random.uniform(10, 100, count)
    histories = {}
    for at, size in enumerate(sizes):
        effort = random.uniform(0, 20, 30)
        missed = np.cumprod(1 / (1 + np.exp(-3.5 + 0.1 * effort)))
        counts = random.poisson(np.exp(3.5 + 0.02 * size) * -np.diff(missed, prepend=1))
        histories[f"module{at}"] = History.from_counts(counts, covariates={"effort": effort})
    return histories, {"size": sizes}


def write_synthetic_export(path: Path, rows: int) -> Path:
    """A Jira export of three years, in which bugs come less and less often."""
    days = np.random.default_rng(1).weibull(1.3, rows) * 400 % 1095
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["Summary", "Issue key", "Issue Type", "Resolution", "Created", "Updated"])
        for at, day in enumerate(days):
            created = f"{datetime(2021, 1, 4) + timedelta(days=day):%d/%b/%y %I:%M %p}"
            kind = "Bug" if at % 5 else "Task"
            writer.writerow([f"Synthetic, no. {at}", f"SYN-{at}", kind, "Fixed", created, created])
    return path
