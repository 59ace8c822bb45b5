"""A project's classes with their fields and methods. Only class metrics pay for reading these."""

from collections.abc import Mapping, Sequence
from functools import partial

import msgspec

from strew_server.errors import InputError
from strew_server.java.shapes import FileShape
from strew_server.program.class_graph import ClassNode, Type
from strew_server.program.hierarchy import MAX_SUPERTYPES
from strew_server.program.symbols import Scope, SymbolTable, qualify
from strew_server.project.index import Index
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress

_DECODER = msgspec.msgpack.Decoder(FileShape)


def read_classes(
    index: Index, paths: Sequence[str], cache: Cache, progress: Progress | None = None
) -> list[ClassNode]:
    """Every class in these files, nested and anonymous ones too, linked to each other."""
    entries = index.state.entries
    shapes = index.store.shapes(
        index.tree, {path: entries[path].content_id for path in paths}, progress
    )
    table = SymbolTable()
    nodes: dict[tuple[str | None, str], ClassNode] = {}
    for path in sorted(shapes):
        facts = index.facts(path)
        scope = Scope(table, path, facts.package, facts.imports)
        for shape in _DECODER.decode(shapes[path]).classes:
            name = qualify(facts.package, shape.name)
            outer_name, _, simple = name.rpartition(".")
            outer = nodes.get((path, outer_name)) if "." in shape.name else None
            node = ClassNode(name, path, shape, outer, partial(_resolve, scope, nodes))
            nodes[path, name] = node
            if outer:
                outer.inner[simple] = node
            table.add(path, [name])
    for node in nodes.values():
        if len(node.ancestors) > MAX_SUPERTYPES:
            raise InputError(
                f"{node.name} has over {MAX_SUPERTYPES} superclasses. Flatten it, or exclude it."
            )
    return list(nodes.values())


def _resolve(scope: Scope, nodes: Mapping[tuple[str | None, str], ClassNode], name: str) -> Type:
    symbol = scope.resolve(name)
    return nodes.get((symbol.path, symbol.name), symbol.name)
