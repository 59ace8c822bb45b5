"""The suites of named metrics that a baseline can be fitted on."""

from collections.abc import Mapping
from typing import Literal

from msgspec import Struct

from strew_server.metrics.ratios import RATIOS

SuiteName = Literal["seven", "nine"]
Direction = Literal["higher", "lower"]

SIZE_METRIC = "SM9"
"""Measured as plain source lines, and divided by those of the baseline's smallest project."""


class Metric(Struct, frozen=True):
    title: str
    better: Direction | None = "higher"
    """In a calibrated baseline. None for a metric that feeds the models but has no colour."""


SUITES: Mapping[SuiteName, Mapping[str, Metric]] = {
    "seven": {
        name: Metric(ratio.title, "higher" if ratio.unit else "lower")
        for name, ratio in RATIOS.items()
    },
    "nine": {
        "SM1": Metric("Assertions per source line"),
        "SM2": Metric("Test cases per source line"),
        "SM3": Metric("Assertions per test case"),
        "SM4": Metric("Test class size per source class size"),
        "SM5": Metric("Test complexity per source complexity"),
        "SM6": Metric("Test coupling per source coupling"),
        "SM7": Metric("Test inheritance depth per source depth"),
        "SM8": Metric("Test methods per source method"),
        SIZE_METRIC: Metric("Source lines per smallest project's", None),
    },
}
METRICS: Mapping[str, Metric] = {**SUITES["seven"], **SUITES["nine"]}
