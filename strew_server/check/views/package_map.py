"""The packages as a map: area shows source lines, and colour how well they are tested."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import islice, takewhile

from strew_server.check.result import CheckReport
from strew_server.check.views.reach_wording import shortfall, standing
from strew_server.check.views.unit_table import unit_table
from strew_server.metrics.colors import COLORS, Color
from strew_server.output.page import Section, render
from strew_server.output.treemap import Box, squarify
from strew_server.output.wording import whole_percents
from strew_server.project.units import Unit

# About the map's size in pixels on a desktop, which decides what is big enough for a label.
_WIDTH = 1060
_HEIGHTS = {4: 160, 12: 300, 60: 440}
_FULL_HEIGHT = 640
_LEAST_PACKAGES_TO_GROUP = 25
_GROUP_TITLE_HEIGHT = 17
_GROUP_GAP = 2
_LETTER_WIDTH = 6.6
_LINE_HEIGHT = 15
_LABEL_MARGIN = 7
_MOST_LABEL_LINES = 3


@dataclass(frozen=True, slots=True)
class _Tile:
    unit: Unit
    label: list[str]
    """Its lines."""
    color: Color | None
    detail: str
    box: Box


def packages_section(report: CheckReport) -> Section:
    units = [unit for unit in report.units("package") if unit.counts.sloc]
    units.sort(key=lambda unit: -unit.counts.sloc)
    height = next((each for most, each in _HEIGHTS.items() if len(units) <= most), _FULL_HEIGHT)
    prefix = _shared_prefix(units)
    groups = _groups(units, prefix)
    sizes = [sum(unit.counts.sloc for unit in members) for members in groups.values()]
    titles: list[tuple[str, Box]] = []
    tiles: list[_Tile] = []
    for name, box in zip(groups, squarify(sizes, Box(0, 0, _WIDTH, height)), strict=True):
        members = groups[name]
        if name and min(box.width, box.height) > 3 * _GROUP_TITLE_HEIGHT:
            titles.append((name, _inset(box, 0)))
            box = _inset(box, _GROUP_TITLE_HEIGHT)
        boxes = squarify([unit.counts.sloc for unit in members], box)
        for unit, inner in zip(members, boxes, strict=True):
            label = _label(unit.name.removeprefix(prefix).removeprefix(f"{name}."), inner)
            detail = standing(unit, report.reach) or shortfall(unit)
            tiles.append(_Tile(unit, label, unit.color(report.project.baseline), detail, inner))
    colors = (*COLORS, None) if tiles else ()
    lines = [sum(t.unit.counts.sloc for t in tiles if t.color == color) for color in colors]
    shares = {color: f"{each}%" for color, each in zip(colors, whole_percents(lines), strict=True)}
    body = render(
        "packages.html",
        width=_WIDTH,
        height=height,
        prefix=prefix,
        titles=titles,
        tiles=tiles,
        shares=shares,
        table=unit_table(report, "package", units, 15),
    )
    colour = (
        "Over three quarters of a red package is untested, and over a fifth of an orange one."
        if report.reach
        else "Colour shows how many tests they have."
    )
    note = f"Area shows source lines. {colour} Pick one for its classes."
    return Section("packages", "Packages", body, note if units else "There is no source code.")


def _shared_prefix(units: list[Unit]) -> str:
    """What nearly all of the code's packages start with, such as `org.example.`."""
    prefix = ""
    in_all = sum(unit.counts.sloc for unit in units)
    for part in units[0].name.split(".") if units else ():
        longer = f"{prefix}{part}."
        below = [unit for unit in units if f"{unit.name}.".startswith(longer)]
        if len(below) < 2 or sum(unit.counts.sloc for unit in below) < 0.8 * in_all:
            break
        prefix = longer
    return prefix


def _groups(units: list[Unit], prefix: str) -> dict[str, list[Unit]]:
    """Packages by the first part of their names after `prefix`, largest group first."""
    groups: dict[str, list[Unit]] = defaultdict(list)
    for unit in units:
        name = unit.name.removeprefix(prefix).partition(".")[0]
        groups[name if len(units) >= _LEAST_PACKAGES_TO_GROUP else ""].append(unit)
    return dict(sorted(groups.items(), key=lambda item: -sum(u.counts.sloc for u in item[1])))


def _label(name: str, box: Box) -> list[str]:
    """The whole name on one line or on several, or else as many of its last parts as fit."""
    letters = int((box.width - _LABEL_MARGIN) / _LETTER_WIDTH)
    lines = int((box.height - _LABEL_MARGIN) / _LINE_HEIGHT)
    if not lines:
        return []
    if len(name) + 2 <= letters:  # The shape takes the room of two letters.
        return [name]
    fitting = takewhile(lambda part: len(part) <= letters, reversed(name.split(".")))
    parts = list(islice(fitting, min(lines - 1, _MOST_LABEL_LINES)))
    return ["", *reversed(parts)] if parts else []


def _inset(box: Box, top: float) -> Box:
    gap = _GROUP_GAP
    return Box(box.left + gap, box.top + top, box.width - 2 * gap, box.height - top - gap)
