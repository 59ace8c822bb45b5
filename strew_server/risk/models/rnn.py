"""A many-to-one recurrent network with one hidden layer: Eq. 1 to 3 of the RNN paper."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strew_server.risk.models.scaling import Array, sigmoid

_MOMENTUM, _SQUARE_MOMENTUM, _EPSILON = 0.9, 0.999, 1e-8


class Weights(NamedTuple):
    """Named as in the paper: input, recurrent and output weights, and the two biases."""

    u: Array
    w: Array
    v: Array
    b: Array
    c: Array


@dataclass(frozen=True, slots=True)
class Training:
    """The λ of Eq. 3 is the paper's for Ant. The rest it does not give."""

    hidden: int = 4
    l2: float = 0.01
    epochs: int = 80
    learning_rate: float = 0.05
    seed: int = 0


def predict(weights: Weights, sequences: Array) -> Array:
    """`sequences` is indexed by step, sequence and metric."""
    return sigmoid(_states(weights, sequences)[-1] @ weights.v + weights.c)


def loss_and_gradient(
    weights: Weights, sequences: Array, labels: Array, l2: float
) -> tuple[float, Weights]:
    """Eq. 3, averaged over the sequences, and its gradient by backpropagation through time."""
    states = _states(weights, sequences)
    logits = states[-1] @ weights.v + weights.c
    penalty = l2 / 2 * sum((each**2).sum() for each in (weights.u, weights.w, weights.v))
    loss = np.mean(np.logaddexp(0, logits) - labels * logits) + penalty
    errors = (sigmoid(logits) - labels) / len(labels)
    u, w, b = l2 * weights.u, l2 * weights.w, np.zeros_like(weights.b)
    by_state = np.outer(errors, weights.v)
    for step in reversed(range(len(sequences))):
        by_sum = by_state * (1 - states[step + 1] ** 2)
        u += by_sum.T @ sequences[step]
        w += by_sum.T @ states[step]
        b += by_sum.sum(axis=0)
        by_state = by_sum @ weights.w
    v = errors @ states[-1] + l2 * weights.v
    return float(loss), Weights(u, w, v, b, errors.sum(keepdims=True))


def initial_weights(metrics: int, training: Training) -> Weights:
    """U, V and W are random, and b and c zero, as in the paper."""
    random, hidden = np.random.default_rng(training.seed), training.hidden
    u, w, v = (
        random.normal(0, 0.5 / np.sqrt(shape[-1]), shape)
        for shape in ((hidden, metrics), (hidden, hidden), (hidden,))
    )
    return Weights(u, w, v, np.zeros(hidden), np.zeros(1))


def train(sequences: Array, labels: Array, training: Training) -> Weights:
    """Gradient descent on all the sequences at once, with Adam's step sizes."""
    weights = initial_weights(sequences.shape[-1], training)
    means = [np.zeros_like(each) for each in weights]
    squares = [np.zeros_like(each) for each in weights]
    for epoch in range(1, training.epochs + 1):
        _, gradient = loss_and_gradient(weights, sequences, labels, training.l2)
        for values, slope, mean, square in zip(weights, gradient, means, squares, strict=True):
            mean += (1 - _MOMENTUM) * (slope - mean)
            square += (1 - _SQUARE_MOMENTUM) * (slope**2 - square)
            spread = np.sqrt(square / (1 - _SQUARE_MOMENTUM**epoch)) + _EPSILON
            values -= training.learning_rate * mean / (1 - _MOMENTUM**epoch) / spread
    return weights


def _states(weights: Weights, sequences: Array) -> list[Array]:
    states = [np.zeros((sequences.shape[1], len(weights.b)))]
    for inputs in sequences:
        states.append(np.tanh(inputs @ weights.u.T + states[-1] @ weights.w.T + weights.b))
    return states
