"""JaCoCo's XML report."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from strew_server.errors import InputError
from strew_server.files.xml_reports import read_reports
from strew_server.metrics.measured import Covered

_COUNTERS = ("line", "branch", "instruction", "complexity", "method", "class")
_KEPT = frozenset({"group", "package", "class", "counter"})


def read_coverage(places: Sequence[Path]) -> dict[str, Covered]:
    """The sum of the reports, by kind of counter. They must cover different classes."""
    totals: dict[str, Covered] = {}
    report_of_class: dict[str, Path] = {}
    for path, root in read_reports(places, ("report",), _KEPT, "a JaCoCo XML report"):
        for name in (each.get("name", "") for each in root.iter("class") if len(each)):
            if report_of_class.setdefault(name, path) != path:
                raise InputError(
                    f"{report_of_class[name]} and {path} both cover {name}, so they cannot be "
                    "added up. Give one of them, or a report that JaCoCo has merged."
                )
        for counter in root.findall("counter"):
            kind = counter.get("type", "").strip().lower()
            so_far = totals.get(kind, Covered(0, 0))
            totals[kind] = Covered(
                so_far.covered + _count(counter, "covered", path),
                so_far.missed + _count(counter, "missed", path),
            )
    if totals.keys().isdisjoint(_COUNTERS):
        shown = ", ".join(map(str, places))
        raise InputError(f"No coverage counters in {shown}. Give JaCoCo the compiled classes.")
    return {kind: totals[kind] for kind in _COUNTERS if kind in totals}


def _count(counter: Element, attribute: str, path: Path) -> int:
    text = counter.get(attribute, "").strip()
    if not text.isdecimal() or len(text) > 18:
        raise InputError(f"{path}: '{attribute}' is '{text[:40]}', not a count. Write it again.")
    return int(text)
