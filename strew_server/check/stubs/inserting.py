"""Where a test case and its imports go in a file that is there."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from tree_sitter import Node

from strew_server.check.stubs.habits import cases_in
from strew_server.check.stubs.import_order import ImportOrder
from strew_server.check.stubs.sources import Import, JavaFile

Insertion = tuple[int, int, str]
"""A line and a column of code points, both from 0, and the text to put there."""


def insert_case(file: JavaFile, case: str) -> Insertion:
    """After the last case, since helpers and inner classes usually come last."""
    body = file.classes[0].child_by_field_name("body") or file.classes[0]
    last = next(reversed(cases_in(file) or file.members), body.children[0])
    while (after := last.next_sibling) and after.is_extra and _shares_a_line(last, after):
        last = after
    above = "\n\n" if file.members else "\n"
    return _at(
        file, last.end_byte, above + case + "\n" * bool(after and _shares_a_line(last, after))
    )


def insert_imports(
    file: JavaFile, new: Sequence[Import], order: ImportOrder
) -> Iterator[Insertion]:
    present, nodes = list(file.imports), list(file.imports.values())
    places = defaultdict(list)
    for each in order.sorted(new):
        places[order.place(each, present)].append(each)
    for place, group in places.items():
        if not present:
            text = order.joined(group)
            yield (
                _at(file, file.package.end_byte, f"\n\n{text}")
                if file.package
                else (0, 0, f"{text}\n\n")
            )
        elif place == 0:
            text = order.joined(group) + order.gap(group[-1], present[0])
            yield _at(file, nodes[0].start_byte, text)
        elif place == len(present):
            text = order.gap(present[-1], group[0]) + order.joined(group)
            yield _at(file, nodes[-1].end_byte, text)
        else:
            yield from _between(file, present[place - 1], group, present[place], order)


def _between(
    file: JavaFile, above: Import, group: list[Import], below: Import, order: ImportOrder
) -> Iterator[Insertion]:
    """A blank line that is there stays, so it has to be one of those that the order asks for."""
    upper, lower = file.imports[above], file.imports[below]
    chain = [above, *group, below]
    gaps = [order.gap(first, second) for first, second in pairwise(chain)]
    if lower.start_point.row - upper.end_point.row < 2:
        gaps = ["\n"] * len(gaps)
    cut = max(range(len(gaps)), key=lambda place: (len(gaps[place]), place))
    if first := "".join(gaps[at] + str(group[at]) for at in range(cut)):
        yield _at(file, upper.end_byte, first)
    if second := "".join(str(group[at]) + gaps[at + 1] for at in range(cut, len(group))):
        yield _at(file, lower.start_byte, second)


def _shares_a_line(first: Node, second: Node) -> bool:
    return first.end_point.row == second.start_point.row


def _at(file: JavaFile, offset: int, text: str) -> Insertion:
    return file.parsed.text.count(b"\n", 0, offset), len(file.line_before(offset)), text
