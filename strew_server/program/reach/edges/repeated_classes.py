"""Where modules repeat a class, only the build knows which copy a third one gets.

Calls go to the nearest copy. Others that are as near may differ in any way, so the code that uses
the class is guessed to create them, and to call whatever has the name of one of its calls.
"""

from collections.abc import Iterator
from itertools import takewhile

from strew_server.java.shapes import Use
from strew_server.program.java_class import JavaClass
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.building import Builder, class_node, method_node, word
from strew_server.program.world import SourceFile

_WITHOUT_TAG_OR_KIND = (Guess.FIRST - 1) & ~graph.TAG_MASK
_CALLS = (Use.CALL, Use.METHOD_REFERENCE)


def link_repeated_classes(file: SourceFile, builder: Builder) -> None:
    """After all else of the file is linked. No edge depends on a copy's members."""
    if not file.world.repeated:
        return
    known = {ancestor for each in (*builder.used, *file.classes) for ancestor in each.lineage}
    # For a class's node, those of its copies; for its methods', none.
    copies: dict[int, list[int]] = {}
    for java_class in known:
        if java_class.name in file.world.repeated and (twins := list(_copies_of(java_class, file))):
            copies[class_node(java_class)] = list(map(class_node, twins))
            copies.update((method_node(each), []) for each in java_class.declared_methods())
    users = set()
    for source, targets in builder.edges.items() if copies else ():
        for target in [each for each in targets if each & _WITHOUT_TAG_OR_KIND in copies]:
            users.add(source)
            tag = target & graph.TAG_MASK
            tag = graph.CONSTRUCTED if tag in (graph.CREATED, graph.INHERITED) else tag
            kind = max(Guess.COPY, target & ~(Guess.FIRST - 1))
            targets.update(each | tag | kind for each in copies[target & _WITHOUT_TAG_OR_KIND])
    for java_class in file.classes if users else ():
        for method in java_class.declared_methods():
            if method_node(method) in users:
                references = (java_class.shape.references[each] for each in method.shape.references)
                names = (each.name for each in references if each.use in _CALLS)
                builder.edges[method_node(method)].update(word(each) | Guess.COPY for each in names)


def _copies_of(java_class: JavaClass, user: SourceFile) -> Iterator[JavaClass]:
    if java_class.file is user or not java_class.in_project:
        return
    least = _nearness(java_class.file.path, user.path)
    for path in user.world.repeated[java_class.name]:
        is_as_near = path != java_class.file.path and _nearness(path, user.path) >= least
        if is_as_near and (twin := user.world.file(path).by_name.get(java_class.name)):
            yield twin


def _nearness(path: str, other: str) -> int:
    """The folders that two files share, down to `src`: a module's source sets are equally near."""
    pairs = zip(path.split("/")[:-1], other.split("/")[:-1], strict=False)
    shared = [name for name, _ in takewhile(lambda pair: pair[0] == pair[1], pairs)]
    return shared.index("src") + 1 if "src" in shared else len(shared)
