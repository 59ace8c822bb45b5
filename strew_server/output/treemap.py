"""Lays out a squarified treemap, in which area shows size."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Box:
    left: float
    top: float
    width: float
    height: float


def squarify(sizes: Sequence[float], box: Box) -> list[Box]:
    """Fills `box` with one nearly square box for each size. Give positive sizes, largest first."""
    boxes: list[Box] = []
    left, top, width, height = box.left, box.top, box.width, box.height
    while rest := sizes[len(boxes) :]:
        is_wide = width >= height
        side, length = (height, width) if is_wide else (width, height)
        row = _best_row(rest, side, length)
        depth = length * sum(row) / sum(rest)
        offset = 0.0
        for size in row:
            span = side * size / sum(row)
            if is_wide:
                boxes.append(Box(left, top + offset, depth, span))
            else:
                boxes.append(Box(left + offset, top, span, depth))
            offset += span
        if is_wide:
            left, width = left + depth, width - depth
        else:
            top, height = top + depth, height - depth
    return boxes


def _best_row(sizes: Sequence[float], side: float, length: float) -> Sequence[float]:
    """As many of the first sizes as lie along `side` before its thinnest box gets thinner."""
    in_all = sum(sizes)
    in_row = 0.0
    best = float("inf")
    for count, size in enumerate(sizes):
        in_row += size
        depth = length * in_row / in_all
        thinnest = max(side * sizes[0] / in_row / depth, depth / (side * size / in_row))
        if thinnest > best:
            return sizes[:count]
        best = thinnest
    return sizes
