"""The RNN paper's six networks, one for each category of metrics in its Table 3."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, Struct

from strew_server.risk.models.metric_series import MetricTable, sequences_to_last
from strew_server.risk.models.rnn import Training, Weights, predict, train
from strew_server.risk.models.scaling import Array

CATEGORIES = {
    "complexity": ("amc", "max_cc", "avg_cc"),
    "coupling": ("cbo", "ca", "ce", "ic", "cbm"),
    "cohesion": ("lcom", "lcom3", "cam"),
    "inheritance": ("dit", "moa", "mfa"),
    "size": ("wmc", "noc", "rfc", "npm", "loc", "dam"),
    "process": ("nr", "ndc", "nml", "ndpv"),
}
_LEAST_SPREAD = 1e-3
Weight = Annotated[float, Meta(ge=-1e6, le=1e6)]


class Network(Struct, frozen=True, forbid_unknown_fields=True):
    category: str
    metrics: Annotated[list[str], Meta(min_length=1)]
    threshold: Annotated[float, Meta(ge=0, le=1)]
    """Above this a class is defect-prone. It flagged as many in training as had bugs."""
    u: list[list[Weight]]
    w: list[list[Weight]]
    v: Annotated[list[Weight], Meta(min_length=1)]
    b: list[Weight]
    c: Weight

    def __post_init__(self) -> None:
        if not set(self.metrics) <= set(CATEGORIES.get(self.category, ())):
            raise ValueError(f"the metrics are not those of the category '{self.category}'")
        hidden = len(self.v)
        widths = [len(self.metrics)] * hidden, [hidden] * hidden, hidden
        if (list(map(len, self.u)), list(map(len, self.w)), len(self.b)) != widths:
            raise ValueError("the sizes of u, w, v and b do not fit together")

    def outputs(self, series: Sequence[MetricTable]) -> Array:
        """Eq. 2 for each class of the last release."""
        arrays = (np.array(each, dtype=float) for each in (self.u, self.w, self.v, self.b, self.c))
        return predict(Weights(*arrays), sequences_to_last(series, self.metrics))


class Networks(Struct, frozen=True, forbid_unknown_fields=True):
    version: int
    method: Literal["rnn"]
    trained_on: str
    networks: Annotated[list[Network], Meta(min_length=1)]


def train_networks(pasts: Sequence[Sequence[MetricTable]], trained_on: str) -> Networks:
    """Each past ends in a labelled release, each of whose classes gives one sequence.

    A category with no data gets no network.
    """
    labels = np.array([count > 0 for past in pasts for count in past[-1].bugs or ()], dtype=float)
    networks = []
    for category, all_metrics in CATEGORIES.items():
        if metrics := [name for name in all_metrics if any(p[-1].has(name) for p in pasts)]:
            sequences = np.concatenate([sequences_to_last(p, metrics) for p in pasts], axis=1)
            weights = train(sequences, labels, Training())
            threshold = _threshold(predict(weights, sequences), labels)
            u, w, v, b, (c,) = (each.tolist() for each in weights)
            networks.append(Network(category, metrics, threshold, u, w, v, b, c))
    return Networks(1, "rnn", trained_on, networks)


def _threshold(outputs: Array, labels: Array) -> float:
    """A network that learned nothing has outputs that differ only by noise, and flags none."""
    return float(np.quantile(outputs, 1 - labels.mean())) if outputs.std() > _LEAST_SPREAD else 1
