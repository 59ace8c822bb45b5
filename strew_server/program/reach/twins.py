"""Where modules repeat a class, only the build knows which copy a third one gets.

Calls go to the nearest copy, and are guessed to go to each other that is as near.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

from strew_server.program.java_class import JavaClass
from strew_server.program.reach.building import Builder, class_node, method_node
from strew_server.program.reach.graph import TAG_BITS
from strew_server.program.world import SourceFile


def link_twins(file: SourceFile, builder: Builder) -> None:
    """After all else of the file is linked."""
    if not file.world.repeated:
        return
    known = {ancestor for each in (*builder.used, *file.classes) for ancestor in each.lineage}
    copies: defaultdict[int, list[int]] = defaultdict(list)
    for own in known:
        for twin in _twins(own, file) if own.name in file.world.repeated else ():
            for node, copy in _counterparts(own, twin):
                copies[node].append(copy)
    for source, targets in [*builder.sure.items(), *builder.guessed.items()] if copies else ():
        builder.guessed[source].update(
            [
                copy | each & TAG_BITS
                for each in targets
                for copy in copies.get(each & ~TAG_BITS, ())
            ]
        )


def _twins(own: JavaClass, user: SourceFile) -> Iterator[JavaClass]:
    if own.file is user or not own.is_own:
        return
    least = _nearness(own.file.path, user.path)
    for path in user.world.repeated[own.name]:
        is_as_near = path != own.file.path and _nearness(path, user.path) >= least
        if is_as_near and (twin := user.world.file(path).by_name.get(own.name)):
            yield twin


def _nearness(path: str, other: str) -> int:
    """The folders that two files share, down to `src`: a module's source sets are equally near."""
    pairs = zip(path.split("/")[:-1], other.split("/")[:-1], strict=False)
    shared = [name for name, _ in takewhile(lambda pair: pair[0] == pair[1], pairs)]
    return shared.index("src") + 1 if "src" in shared else len(shared)


def _counterparts(own: JavaClass, twin: JavaClass) -> Iterator[tuple[int, int]]:
    """Copies may differ in their parameters' types, so methods match by name and number."""
    yield class_node(own), class_node(twin)
    for method in own.declared_methods():
        for copy in twin.methods.get(method.name, ()):
            if len(copy.shape.parameter_types) == len(method.shape.parameter_types):
                yield method_node(method), method_node(copy)
