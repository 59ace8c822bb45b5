"""The 20 class metrics of the PROMISE data (Jureczko and Madeyski, 2010), from source."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from strew_server.java.shapes import (
    CONSTRUCTOR,
    FIELD,
    STATIC_INITIALISER,
    FieldShape,
    MethodShape,
)
from strew_server.program.class_graph import (
    ClassNode,
    Member,
    depth_of_inheritance,
    library_ancestry,
    users_of,
)

CODE_METRICS = (
    *("wmc", "dit", "noc", "cbo", "rfc", "lcom", "ca", "ce", "npm", "lcom3", "loc", "dam"),
    *("moa", "mfa", "cam", "ic", "cbm", "amc", "max_cc", "avg_cc"),
)
"""In the order of PROMISE's columns."""
PROCESS_METRICS = ("nr", "ndc", "nml", "ndpv")
_INITIALISERS = (CONSTRUCTOR, STATIC_INITIALISER)


def class_metrics(classes: Sequence[ClassNode]) -> dict[ClassNode, dict[str, float]]:
    """The metrics of each named class. Only `classes` count as users and as subclasses."""
    users = users_of(classes)
    children = Counter(node.superclass for node in classes)
    measured = {}
    for node in classes:
        if not node.shape.is_anonymous:
            values = {
                **_size(node),
                **_cohesion(node),
                **_inheritance(node),
                "noc": children[node],
                "ca": len(users[node]),
                "ce": len(node.uses),
                "cbo": len(node.uses | users[node]),
            }
            measured[node] = {name: values[name] for name in CODE_METRICS}
    return measured


def _size(node: ClassNode) -> dict[str, float]:
    fields, methods = node.shape.fields, node.shape.methods
    instructions = sum(method.instructions for method in methods)
    complexities = [method.complexity for method in methods]
    called = {
        (member.owner, member.name, member.arity)
        for member in node.members
        if isinstance(member, Member)
        and member.arity != FIELD
        and not (member.owner is member.declared_in is node)
    }
    return {
        "wmc": len(methods),
        "npm": sum(method.is_public for method in methods),
        "rfc": len(methods) + len(called),
        "loc": len(fields) + len(methods) + instructions,
        "amc": _share(instructions, len(methods)),
        "max_cc": max(complexities, default=0),
        "avg_cc": _share(sum(complexities), len(methods)),
        "dam": _share(sum(each.is_hidden for each in fields), len(fields)),
        "moa": sum(isinstance(node.type(each.type), ClassNode) for each in fields),
    }


def _cohesion(node: ClassNode) -> dict[str, float]:
    methods = node.shape.methods
    count, field_count = len(methods), len(node.shape.fields)
    used = [_fields_of(node, node, method.references) for method in methods]
    by_signature = {(m.name, len(m.parameters)): u for m, u in zip(methods, used, strict=True)}
    reach = 0
    for method, own in zip(methods, used, strict=True):
        reach += len(own.union(*(by_signature.get(each, ()) for each in _own_calls(node, method))))
    parameter_types = [
        {*method.parameters, *([] if method.is_static else ["this"])}
        for method in methods
        if method.name != STATIC_INITIALISER
    ]
    kinds = len(set().union(*parameter_types))
    return {
        "lcom": max(0, count * (count - 1) // 2 - 2 * _pairs_that_share(used)),
        "lcom3": (count - reach / field_count) / (count - 1) if count > 1 and field_count else 2,
        "cam": _share(sum(map(len, parameter_types)), len(parameter_types) * kinds),
    }


def _pairs_that_share(used: list[set[str]]) -> int:
    """With a bit for each method, so that thousands of methods are not compared in pairs."""
    users: defaultdict[str, int] = defaultdict(int)
    pairs = 0
    for position, fields in enumerate(used):
        earlier = 0
        for name in fields:
            earlier |= users[name]
            users[name] |= 1 << position
        pairs += earlier.bit_count()
    return pairs


def _inheritance(node: ClassNode) -> dict[str, float]:
    inherited = sum(len(_ordinary(each)) for each in node.ancestors) + library_ancestry(node)[1]
    couplings = [_coupled_methods(node, ancestor) for ancestor in node.ancestors]
    return {
        "dit": depth_of_inheritance(node),
        "mfa": _share(inherited, inherited + len(_ordinary(node))),
        "ic": sum(map(bool, couplings)),
        "cbm": sum(couplings),
    }


def _coupled_methods(node: ClassNode, ancestor: ClassNode) -> int:
    own = {(method.name, len(method.parameters)): method for method in _ordinary(node)}
    written = {key: _fields_of(node, ancestor, method.writes) for key, method in own.items()}
    writers = {key: fields for key, fields in written.items() if fields}
    pairs: set[tuple[tuple[str, int], tuple[str, int]]] = set()
    for method in _ordinary(ancestor):
        theirs = (method.name, len(method.parameters))
        pairs.update((key, theirs) for key in _own_calls(ancestor, method) if key in own)
        if writers:
            read = _fields_of(ancestor, ancestor, method.references - method.writes)
            pairs.update((key, theirs) for key, fields in writers.items() if fields & read)
    for key, method in own.items():
        if any(key in each.declared for each in node.ancestors):
            calls = _own_calls(node, method) - own.keys()
            pairs.update((key, each) for each in calls if each[1] and each in ancestor.declared)
    return len(pairs)


def _fields_of(user: ClassNode, owner: ClassNode, references: set[int]) -> set[str]:
    members = (user.members[each] for each in references)
    return {
        each.name
        for each in members
        if isinstance(each, Member)
        and each.declared_in is owner
        and isinstance(each.shape, FieldShape)
        and not each.shape.is_constant
    }


def _own_calls(node: ClassNode, method: MethodShape) -> set[tuple[str, int]]:
    members = (node.members[each] for each in method.references)
    return {
        (each.name, each.arity)
        for each in members
        if isinstance(each, Member) and each.owner is node and each.arity != FIELD
    }


def _ordinary(node: ClassNode) -> list[MethodShape]:
    return [method for method in node.shape.methods if method.name not in _INITIALISERS]


def _share(part: float, whole: float) -> float:
    return part / whole if whole else 0
