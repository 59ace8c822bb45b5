"""What a call of the JDK's own reflection and serialisation may lead to."""

from strew_server.java.shapes import TEXT, Reference
from strew_server.program.java_class import JavaClass
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.building import word
from strew_server.program.reach.edges.names import providers_of
from strew_server.program.resolving import Resolver

SERIALISERS = frozenset(
    ("readObject", "writeObject", "readObjectNoData", "readResolve", "writeReplace")
)
ASK_A_CLASS_IDLY = frozenset(
    (
        *("getResource", "getResourceAsStream", "getClassLoader", "getProtectionDomain"),
        *("getSimpleName", "getPackage", "getPackageName", "desiredAssertionStatus"),
        *("isAssignableFrom", "isInstance", "cast", "equals", "hashCode"),
    )
)
"""Methods of `Class` that neither create it nor call its members."""

_REFLECTING_CLASSES = (
    "java.lang.Class",
    "java.util.ResourceBundle",
    "java.lang.reflect.",
    "java.lang.invoke.",
    "java.beans.",
)
_LOOK_UP_BY_NAME = ("getMethod", "getDeclaredMethod", "findVirtual", "findStatic", "findSpecial")
_LOOK_UP_A_CLASS = ("forName", "loadClass", "load", "newInstance", "findConstructor", "getBundle")
_LIST_MEMBERS = ("getMethods", "getDeclaredMethods", "getMethodDescriptors")
_PROPERTIES = {"getReadMethod": graph.GETTERS, "getWriteMethod": graph.SETTERS}


def reflected_by(
    call: Reference, owner: JavaClass, resolver: Resolver, may_call_all: bool
) -> list[int]:
    """`owner` is a class of the JDK. A test that invokes what it lists may call all of it."""
    if owner.name.startswith("java.io.Object"):
        return [graph.SERIALISATION]
    if not (owner.name.startswith(_REFLECTING_CLASSES) or owner.name.endswith("Loader")):
        return []
    name = call.name
    if name in _LOOK_UP_BY_NAME:
        written = str(next(iter(call.arguments), ""))
        is_given = written.startswith(TEXT) and written[1:].isidentifier()
        return [word(written[1:]) | Guess.REFLECTION if is_given else graph.BY_NAME]
    if owner.name == "java.util.ServiceLoader" and name in ("load", "loadInstalled"):
        given = (resolver.meanings[e].owner for e in call.arguments if isinstance(e, int))
        services = [each for each in given if isinstance(each, JavaClass) and each.in_project]
        return [providers_of(each.name) for each in services] or [graph.BY_CLASS, providers_of("")]
    if name in _LOOK_UP_A_CLASS:
        return [graph.BY_CLASS]
    if name in _LIST_MEMBERS:
        # A product picks from the list by annotation, convention or name. A test may call all.
        picked = [graph.MEMBERS_LISTED, graph.BINDING, graph.BY_NAME]
        return [*picked, graph.BY_LISTING] if may_call_all else picked
    if owner.name.startswith("java.beans.") and name in ("getBeanInfo", "writeObject"):
        return [graph.GETTERS, graph.SETTERS, graph.BINDING]
    return [_PROPERTIES[name]] if name in _PROPERTIES else []
