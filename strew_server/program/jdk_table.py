"""The JDK's signatures, through which a chain such as `list.get(0).run()` is followed.

The first line names the JDK, as `java --version` does.
Each other is `name|kind|modifiers|variables|supertypes|member|...`. A class's first supertype is
its superclass, or empty. A field is `name;modifiers;type`; a method adds `;variables;parameters`.
Lists are joined by spaces, and a type variable is `name=bound`.
"""

from strew_server.java.shapes import ClassShape, FieldShape, MethodShape, TypeParameters


class JdkTable:
    """A line is parsed only when its class is asked for."""

    def __init__(self, text: str) -> None:
        self.release, *lines = text.split("\n")
        self._lines = {line[: line.index("|")]: line for line in lines}

    def __contains__(self, name: str) -> bool:
        return name in self._lines

    def shape(self, name: str) -> ClassShape:
        _, kind, modifiers, variables, written, *members = self._lines[name].split("|")
        supertypes = written.split(" ")
        superclass = supertypes.pop(0) if kind == "class" else ""
        shape = ClassShape(
            name,
            kind == "interface",
            superclass or None,
            tuple(filter(None, supertypes)),
            int(modifiers),
            _type_parameters(variables),
        )
        for member in members:
            own_name, modifiers, own_type, *signature = member.split(";")
            if signature:
                method = MethodShape(
                    own_name, tuple(signature[1].split()), own_type, int(modifiers)
                )
                method.type_parameters = _type_parameters(signature[0])
                shape.methods.append(method)
            else:
                shape.fields.append(FieldShape(own_name, own_type, int(modifiers)))
        return shape


def _type_parameters(text: str) -> TypeParameters:
    return tuple((each.partition("=")[0], each.partition("=")[2]) for each in text.split())
