"""The diagram of a Markov model: its busiest states in rows, from the start down to the end."""

import math
import re
from collections import defaultdict
from statistics import fmean
from typing import TYPE_CHECKING

from strew_server.architecture.analysis import Analysis
from strew_server.architecture.models.derivation import END, START
from strew_server.architecture.models.flow import State, Transfer
from strew_server.output.charts import INK, LINE, MUTED, SERIES, SURFACE, new_figure
from strew_server.output.terminal import printable
from strew_server.output.wording import short_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_STATES = 12
_MOST_ARROWS = 32
_STATES_PER_ROW = 4
_LEAST_TRAFFIC = 0.01
_WIDTH, _ROW_HEIGHT = 10, 1.25
_BENDS = (0.08, 0.16, 0.26, -0.2)
_Point = tuple[float, float]


def architecture_figure(analysis: Analysis) -> "Figure":
    states, arrows = _busiest(analysis)
    rows = _rows(analysis, states, arrows)
    places = {
        state: ((at + 0.5 + 0.12 * (depth % 2)) * _WIDTH / (len(row) + 0.12), -depth * _ROW_HEIGHT)
        for depth, row in enumerate(rows)
        for at, state in enumerate(row)
    }
    figure = new_figure(_WIDTH, len(rows) * _ROW_HEIGHT)
    axes = figure.add_axes((0, 0, 1, 1))
    figure.set_layout_engine("none")
    axes.set(xlim=(0, _WIDTH), ylim=((0.5 - len(rows)) * _ROW_HEIGHT, 0.5 * _ROW_HEIGHT))
    axes.set_axis_off()
    labels = _labels(analysis, states)
    best = max(analysis.solution.modules, key=lambda each: each.if_perfect or 0)
    boxes = {}
    for state, (x, y) in places.items():
        edge, width = (SERIES[0], 2.2) if state == best.name else (MUTED, 0.8)
        box = {"boxstyle": "round,pad=0.45", "fc": SURFACE, "ec": edge, "lw": width}
        boxes[state] = axes.text(x, y, labels[state], ha="center", va="center", bbox=box, zorder=4)
    figure.draw_without_rendering()  # Arrows stop at the boxes, whose sizes only this settles.
    heaviest = max((_traffic(analysis, each) for each in arrows), default=1) or 1
    taken = list(places.values())
    for each in arrows:
        (x0, y0), (x1, y1) = places[each.source], places[each.target]
        others = [
            place for state, place in places.items() if state not in (each.source, each.target)
        ]
        bend = max(_BENDS, key=lambda b: min(_room(p, others) for p in _arc((x0, y0), (x1, y1), b)))
        style = {
            "arrowstyle": "<|-|>" if each.returns else "-|>",
            "linestyle": "--" if each.returns else "-",
            "connectionstyle": f"arc3,rad={bend}",
            "color": MUTED,
            "lw": 0.5 + 2 * _traffic(analysis, each) / heaviest,
            "patchA": boxes[each.source].get_bbox_patch(),
            "patchB": boxes[each.target].get_bbox_patch(),
        }
        axes.annotate("", (x1, y1), (x0, y0), arrowprops=style, zorder=2)
        middle = max(_arc((x0, y0), (x1, y1), bend)[:5], key=lambda point: _room(point, taken))
        taken.append(middle)
        ground = {"boxstyle": "round,pad=0.15", "fc": SURFACE, "ec": LINE, "lw": 0.5}
        text = f"{each.probability:.2g}"
        axes.text(
            *middle, text, size=7.5, color=INK, ha="center", va="center", bbox=ground, zorder=3
        )
    return figure


def diagram_caption(analysis: Analysis) -> str:
    states, arrows = _busiest(analysis)
    flow = [each for each in analysis.architecture.flow() if each.source != each.target]
    part = f"The {len(states)} busiest states, and {len(arrows)} of {len(flow):,} transfers. "
    return part * (len(arrows) < len(flow)) + (
        "Arrows give probabilities and are thicker where more runs pass; a dashed one is a call. "
        "A box gives a module's figure, and the outlined one has the most to gain."
    )


def _busiest(analysis: Analysis) -> tuple[list[State], list[Transfer]]:
    architecture, visits = analysis.architecture, analysis.solution.visits
    flow = [each for each in architecture.flow() if visits.get(each.source)]
    named = dict.fromkeys(state for each in flow for state in (each.source, each.target))
    # In a derived model every package leads to the end, which would only clutter the picture.
    ends = [architecture.start] + [architecture.end] * (architecture.end != END)
    busiest = sorted((s for s in named if s != END), key=lambda state: -visits.get(state, 0))
    states = list(dict.fromkeys([*ends, *busiest]))[:_MOST_STATES]
    arrows = [e for e in flow if e.source != e.target and e.source in states and e.target in states]
    arrows.sort(key=lambda each: -_traffic(analysis, each))
    strongest_into = {each.target: each for each in reversed(arrows)}.values()
    if len(arrows) > _MOST_ARROWS:
        arrows = [each for each in arrows if _traffic(analysis, each) >= _LEAST_TRAFFIC]
    return states, list(dict.fromkeys([*strongest_into, *arrows]))[:_MOST_ARROWS]


def _rows(analysis: Analysis, states: list[State], arrows: list[Transfer]) -> list[list[State]]:
    """Each state lies below one that leads to it, and near those."""
    start, end = analysis.architecture.start, analysis.architecture.end
    sources: dict[State, set[State]] = defaultdict(set)
    for each in arrows:
        sources[each.target].add(each.source)
    across: dict[State, float] = {start: 0.5}
    rows = [[start]]
    while waiting := [state for state in states if state not in across and state != end]:
        led_to = [state for state in waiting if sources[state] & across.keys()]
        row = (led_to or waiting)[:_STATES_PER_ROW]
        row.sort(key=lambda s: fmean([across[e] for e in sources[s] if e in across] or [0.5]))
        across |= {state: (at + 0.5) / len(row) for at, state in enumerate(row)}
        rows.append(row)
    return rows + [[end]] * (end in states and end != start)


def _labels(analysis: Analysis, states: list[State]) -> dict[State, str]:
    architecture = analysis.architecture
    names = short_names(list(map(str, states)))
    labels = {}
    for state in states:
        lines = _wrapped(printable(names[str(state)]))
        facts = []
        if isinstance(state, str) and state != START:
            facts.append(f"{architecture.reliabilities[state]:.4g}")
        for target, word in ((state, "repeats"), (END, "ends")):
            if share := architecture.transfers.get(state, {}).get(target):
                facts.append(f"{word} {share:.2g}")
        labels[state] = "\n".join(filter(None, [*lines, ", ".join(facts)]))
    return labels


def _arc(start: _Point, end: _Point, bend: float) -> list[_Point]:
    """Points on the curve that matplotlib draws, from its middle outwards."""
    (x0, y0), (x1, y1) = start, end
    return [
        (
            x0 + t * (x1 - x0) + 2 * t * (1 - t) * bend * (y1 - y0),
            y0 + t * (y1 - y0) - 2 * t * (1 - t) * bend * (x1 - x0),
        )
        for t in (0.5, 0.42, 0.58, 0.34, 0.66, 0.25, 0.75, 0.15, 0.85)
    ]


def _room(point: _Point, obstacles: list[_Point]) -> float:
    """The distance to the nearest, up to what is enough. Boxes are wider than they are high."""
    return min([0.36, *(math.hypot((point[0] - x) / 2.5, point[1] - y) for x, y in obstacles)])


def _wrapped(name: str) -> list[str]:
    """Broken after dots and spaces where it can be, and cut to its last three lines."""
    lines = re.findall(r".{1,24}(?:$|(?<=[. (]))|.{24}", name)
    return lines if len(lines) <= 3 else [f"…{lines[-3]}", *lines[-2:]]


def _traffic(analysis: Analysis, transfer: Transfer) -> float:
    return analysis.solution.visits.get(transfer.source, 0) * (transfer.probability or 0)
