"""Methods and constructors as they are written, with those that Lombok or the compiler adds."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tree_sitter import Node

from strew_server.check.stubs.sources import Declaration, JavaFile, Sources
from strew_server.java.shapes import CONSTRUCTOR, FieldShape, MethodShape, Modifier
from strew_server.program.java_class import JavaClass

_ANNOTATION = re.compile(r"@[\w.]+(?:\s*\([^()]*\))?")
_INJECTS = frozenset(("Autowired", "Inject", "Resource", "PersistenceContext"))
_ACCESS = {"PRIVATE": Modifier.PRIVATE, "PROTECTED": Modifier.PROTECTED, "PACKAGE": 0}


class Parameter(NamedTuple):
    name: str
    type: str


class Signature(NamedTuple):
    owner: JavaClass
    shape: MethodShape
    parameters: tuple[Parameter, ...] = ()
    returns: str = "void"
    throws: tuple[str, ...] = ()
    declaration: Declaration | None = None

    @property
    def bounds(self) -> Mapping[str, str]:
        """Of the type variables in its scope."""
        outer = (each.shape.type_parameters for each in reversed(self.owner.enclosing))
        return dict(pair for each in (*outer, self.shape.type_parameters) for pair in each)

    @property
    def is_constructor(self) -> bool:
        return self.shape.name == CONSTRUCTOR

    @property
    def is_static(self) -> bool:
        return self.shape.is_static or "UtilityClass" in _annotations(self.owner)


def signatures(sources: Sources, owner: JavaClass) -> list[Signature]:
    """Of the methods and constructors that have a body."""
    declaration = sources.declaration(owner)
    if declaration is None:
        return []
    file = declaration.file
    kinds = ("method_declaration", "constructor_declaration", "compact_constructor_declaration")
    nodes = [each for each in declaration.members(*kinds) if each.child_by_field_name("body")]
    shapes = [each for each in owner.shape.methods if each.span]
    return [
        Signature(
            owner,
            shape,
            tuple(_parameters(file, declaration.node if node.type == kinds[2] else node)),
            "void" if shape.name == CONSTRUCTOR else _type(file, node, node),
            tuple(
                file.of(each)
                for clause in node.children
                for each in (clause.named_children if clause.type == "throws" else ())
            ),
            Declaration(file, node),
        )
        for shape, node in zip(shapes, nodes, strict=False)
    ]


def creators(sources: Sources, owner: JavaClass) -> list[Signature]:
    """Its constructors and then its static factories, the likeliest first."""
    declaration = sources.declaration(owner)
    if declaration is None or owner.shape.modifiers & Modifier.ENUM:
        return []
    written = signatures(sources, owner)
    found = [each for each in written if each.is_constructor]
    found += _by_lombok(owner, declaration, bool(found))
    if not found or owner.shape.modifiers & Modifier.RECORD:
        implicit = (each for each in owner.shape.methods if each.name == CONSTRUCTOR)
        components = tuple(_parameters(declaration.file, declaration.node))
        found += [Signature(owner, each, components) for each in implicit if not each.span]
    factories = [
        each
        for each in written
        if each.shape.is_static and owner.find_class(each.returns.partition("<")[0]) is owner
    ]
    usable = [
        each
        for each in (found if owner.is_concrete else []) + factories
        if all(owner.find_class(p.type.partition("<")[0]) is not owner for p in each.parameters)
    ]
    return sorted(usable, key=_rank)


def injected_fields(sources: Sources, owner: JavaClass) -> list[Parameter]:
    declaration = sources.declaration(owner)
    return [
        parameter
        for field, parameter, _ in (_fields(owner, declaration) if declaration else ())
        if any(each.name in _INJECTS for each in field.annotations)
    ]


def _rank(creator: Signature) -> tuple[bool, ...] | tuple[bool, bool, bool, int]:
    names = {each.name for each in creator.shape.annotations}
    is_injected = not _INJECTS.isdisjoint(names)
    return (
        "Deprecated" in names,
        not creator.is_constructor,
        not is_injected,
        len(creator.parameters),
    )


def _annotations(owner: JavaClass) -> dict[str, dict[str, str]]:
    return {each.name: dict(each.values) for each in owner.shape.annotations}


def _by_lombok(owner: JavaClass, declaration: Declaration, has_own: bool) -> Iterator[Signature]:
    if not declaration.file.imported(r"^lombok\.") and "@lombok." not in declaration.file.code:
        return
    marks = _annotations(owner)
    is_final = "Value" in marks or marks.get("FieldDefaults", {}).get("makeFinal") == "true"
    every, required = [], []
    for field, parameter, has_value in _fields(owner, declaration):
        names = {each.name for each in field.annotations}
        is_fixed = field.modifiers & Modifier.FINAL or (is_final and "NonFinal" not in names)
        if not (is_fixed and has_value) or "Default" in names:
            every.append(parameter)
        if (is_fixed or "NonNull" in names) and not has_value:
            required.append(parameter)
    explicit = {"NoArgsConstructor": [], "RequiredArgsConstructor": required}
    made = {
        name: e for name, e in (explicit | {"AllArgsConstructor": every}).items() if name in marks
    }
    if not made and not has_own:
        implied = {"SuperBuilder": [], "UtilityClass": [], "Builder": every, "Value": every}
        made = dict([e for e in (implied | {"Data": required}).items() if e[0] in marks][:1])
    for name, parameters in made.items():
        values = marks[name]
        usual = {"Builder": 0, "SuperBuilder": Modifier.PRIVATE, "UtilityClass": Modifier.PRIVATE}
        access = values.get("access", "").rpartition(".")[2] if name != "Builder" else ""
        modifiers = _ACCESS.get(access, usual.get(name, Modifier.PUBLIC))
        factory = (values.get("staticName") or values.get("staticConstructor") or "")[1:]
        modifiers |= Modifier.STATIC * bool(factory)
        shape = MethodShape(factory or CONSTRUCTOR, modifiers=modifiers)
        yield Signature(owner, shape, tuple(parameters))


def _fields(
    owner: JavaClass, declaration: Declaration
) -> Iterator[tuple[FieldShape, Parameter, bool]]:
    """Those of an instance, each with whether it is given a value."""
    file, shapes = declaration.file, {each.name: each for each in owner.shape.fields}
    for node in declaration.members("field_declaration"):
        for each in node.children_by_field_name("declarator"):
            field = shapes.get(file.name_of(each))
            if field and not field.modifiers & Modifier.STATIC:
                parameter = Parameter(field.name, _type(file, node, each))
                yield field, parameter, bool(each.child_by_field_name("value"))


def _parameters(file: JavaFile, node: Node) -> Iterator[Parameter]:
    group = node.child_by_field_name("parameters")
    for each in group.named_children if group else ():
        if each.type == "formal_parameter":
            yield Parameter(file.name_of(each), _type(file, each, each))
        elif each.type == "spread_parameter":
            parts = [e for e in each.named_children if e.type != "modifiers" and not e.is_extra]
            yield Parameter(file.name_of(parts[-1]), _tidy(file, parts[0]) + "[]")


def _type(file: JavaFile, typed: Node, named: Node) -> str:
    """With the brackets that may follow a name."""
    parts = typed.child_by_field_name("type"), named.child_by_field_name("dimensions")
    return "".join(_tidy(file, each) for each in parts if each)


def _tidy(file: JavaFile, node: Node) -> str:
    code = file.parsed.masked.code[node.start_byte : node.end_byte].decode(errors="replace")
    bare = "".join(_ANNOTATION.sub(" ", code).split())
    return re.sub(r"\?(extends|super)", r"? \1 ", bare).replace(",", ", ")
