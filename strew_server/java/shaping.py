"""The bytes of one file -> the shapes of its classes, as the compiler would see them."""

import re
from collections import Counter, deque
from typing import NamedTuple

from msgspec.structs import replace
from tree_sitter import Node

from strew_server.java.analysis import ParsedFile, parse_file
from strew_server.java.bodies import BodyWalker
from strew_server.java.declarations import CLASS_KINDS
from strew_server.java.expressions import Variables
from strew_server.java.facts import Flaw
from strew_server.java.shapes import (
    CONSTRUCTOR,
    OUTER,
    STATIC_INITIALISER,
    SUPER,
    TEXT,
    THIS,
    UNKNOWN,
    Annotation,
    ClassShape,
    Excuse,
    FieldShape,
    FileShape,
    MethodShape,
    Modifier,
    Span,
    Use,
    erased,
    fingerprints,
)
from strew_server.java.spelling import Spelling
from strew_server.java.texts import COMPUTED, hole, spell, without_parameters

_CONSTANT_TYPES = frozenset(
    ("boolean", "byte", "char", "short", "int", "long", "float", "double", "String")
)
_CONSTRUCTORS = ("constructor_declaration", "compact_constructor_declaration")
_METHODS = ("method_declaration", "annotation_type_element_declaration", *_CONSTRUCTORS)
_FIELDS = ("field_declaration", "constant_declaration")
_IMPLICIT_SUPERCLASSES = {"enum": "java.lang.Enum", "record": "java.lang.Record"}
_KINDS = {"enum": Modifier.ENUM, "annotation": Modifier.ANNOTATION, "record": Modifier.RECORD}
_HEADER = re.compile(r"(package|import\s+static|import)\s+([^;]+);")
_PROVIDES = re.compile(r"\bprovides\s+([\w.]+)\s+with\s+([^;]+);")
_CALL = re.compile(r"\w\s*\(")
_WORD = re.compile(r"[^\W\d][\w$]*")
_SUPPRESSING = frozenset(("strew", "all"))
# A zero byte means UTF-16 or UTF-32, in which the words cannot be searched for.
_MAY_EXCUSE = re.compile(rb'"strew"|"all"|[Dd]eprecated|\0')

_Parameter = tuple[str, str, tuple[Annotation, ...]]


class _Pending(NamedTuple):
    node: Node
    name: str
    supertype: str | None = None
    captured: Variables = {}
    constants: dict[str, str] = {}
    is_local: bool = False
    hosts: tuple[Span, ...] = ()
    """The method around it, whose lines do not include this class's methods."""


def read_shapes(data: bytes) -> FileShape:
    return shapes_of(parse_file(data), data)


def read_excuses(data: bytes) -> tuple[Excuse, ...]:
    return read_shapes(data).excuses if _MAY_EXCUSE.search(data) else ()


def shapes_of(parsed: ParsedFile | Flaw, data: bytes) -> FileShape:
    """Of a file that cannot be read, only the words are known; `analyse` gives the reason."""
    if isinstance(parsed, Flaw):
        return FileShape(unread_words=words_in(data))
    spelling = Spelling(parsed.text, parsed.masked.code)
    header: dict[str, list[str]] = {"package": [], "import": [], "importstatic": []}
    pending: deque[_Pending] = deque()
    providers: list[tuple[str, str]] = []
    is_whole = not parsed.root.has_error
    for node in parsed.root.named_children:
        if node.type in CLASS_KINDS:
            pending.append(_Pending(node, spelling.name(node.child_by_field_name("name"))))
        elif node.type in (*_METHODS, "local_variable_declaration"):  # A compact source file.
            is_whole = False
        elif node.type == "module_declaration":
            providers += _providers_in(spelling.name(node))
        elif not node.is_extra and (found := _HEADER.search(spelling.name(node))):
            header["".join(found[1].split())].append("".join(found[2].split()))
    classes, excuses = [], []
    while pending:
        reader = _ClassReader(parsed, spelling, pending, pending.popleft())
        is_whole &= reader.read()
        classes.append(reader.shape)
        excuses += reader.excuses
    return FileShape(
        next(iter(header["package"]), ""),
        tuple(header["import"]),
        tuple(header["importstatic"]),
        tuple(classes),
        () if is_whole else words_in(parsed.text),
        fingerprints(parsed.masked.vocabulary),
        tuple(excuses),
        tuple(providers),
    )


def _providers_in(module: str) -> list[tuple[str, str]]:
    found = _PROVIDES.findall(module)
    return [(service, each.strip()) for service, names in found for each in names.split(",")]


def words_in(data: bytes) -> tuple[str, ...]:
    return tuple(sorted(set(_WORD.findall(data.decode(errors="replace")))))


class _ClassReader:
    def __init__(
        self, parsed: ParsedFile, spelling: Spelling, pending: deque[_Pending], own: _Pending
    ) -> None:
        self._masked, self._spelling = parsed.masked, spelling
        self._pending, self._own = pending, own
        self._captured: Variables = {
            name: f"{OUTER}{value}"
            if isinstance(value, int) or value[:1] == OUTER
            else value or UNKNOWN
            for name, value in own.captured.items()
        }
        self._constants = dict(own.constants)
        self._kind = CLASS_KINDS.get(own.node.type, "class")
        superclass = own.supertype or next(iter(self._types_in(own.node, "superclass")), None)
        self.shape = ClassShape(
            own.name,
            self._kind in ("interface", "annotation"),
            superclass or _IMPLICIT_SUPERCLASSES.get(self._kind),
            self._types_in(own.node, "super_interfaces", "extends_interfaces"),
            type_parameters=spelling.type_parameters(own.node),
        )
        self.excuses: list[Excuse] = []
        self._walker = BodyWalker(self.shape, spelling, self._constants, self._found)
        self._inner_names: Counter[str] = Counter()
        self._hosts = own.hosts
        self._implied = 0
        """The modifiers that Lombok gives every member."""
        self._for_instances = MethodShape(CONSTRUCTOR, modifiers=Modifier.IMPLICIT)
        self._for_class = MethodShape(
            STATIC_INITIALISER, modifiers=Modifier.STATIC | Modifier.IMPLICIT
        )

    def read(self) -> bool:
        """Whether all of it could be walked."""
        node = self._own.node
        body = node if node.type == "class_body" else node.child_by_field_name("body")
        members = body.named_children if body else []
        if members and members[-1].type == "enum_body_declarations":
            members[-1:] = members[-1].named_children
        is_whole = True
        members = [each for each in members if not each.is_extra]
        # Constants and member classes may be used above the place where they are declared.
        self._inner_names.update(self._name(each) for each in members if each.type in CLASS_KINDS)
        if any(each.name == "UtilityClass" for each in self._spelling.modifiers(node, {})[1]):
            self._implied = Modifier.STATIC
        for member in sorted(members, key=lambda each: each.type not in _FIELDS):
            try:
                self._member(member)
            except RecursionError:
                is_whole = False
        modifiers, self.shape.annotations = self._modifiers(node)
        self.shape.modifiers = (
            modifiers | _KINDS.get(self._kind, 0) | Modifier.LOCAL * self._own.is_local
        )
        self._add_implicit_members()
        del self._walker  # It refers back to this, which would keep the syntax tree alive.
        return is_whole

    def _member(self, node: Node) -> None:
        kind, own = node.type, self._own
        self._hosts = own.hosts
        if kind in _METHODS:
            self._method(node)
        elif kind in _FIELDS:
            self._fields(node)
        elif kind == "enum_constant":
            self._enum_constant(node)
        elif kind in CLASS_KINDS:
            name = f"{own.name}.{self._name(node)}"
            self._pending.append(
                _Pending(node, name, None, self._captured, self._constants, own.is_local, own.hosts)
            )
        elif kind in ("block", "static_initializer"):
            method = self._for_instances if kind == "block" else self._for_class
            self._walker.enter(method, self._captured)
            self._walker.walk(node)

    def _method(self, node: Node) -> None:
        modifiers, annotations = self._modifiers(node)
        is_constructor = node.type in _CONSTRUCTORS
        modifiers |= 0 if is_constructor else self._implied
        is_compact = node.type == "compact_constructor_declaration"
        parameters, is_variadic = self._parameters(self._own.node if is_compact else node)
        body = node.child_by_field_name("body")
        if self.shape.is_interface and not modifiers & Modifier.PRIVATE:
            modifiers |= Modifier.PUBLIC | (0 if body else Modifier.ABSTRACT)
        method = MethodShape(
            CONSTRUCTOR if is_constructor else self._name(node),
            tuple(type_name for _, type_name, _ in parameters),
            "void" if is_constructor else self._spelling.declared_type(self._type_of(node), node),
            modifiers | Modifier.VARARGS * is_variadic,
            type_parameters=self._spelling.type_parameters(node),
            annotations=annotations,
            parameter_annotations=tuple(
                (place, each) for place, (_, _, own) in enumerate(parameters) for each in own
            ),
        )
        self.shape.methods.append(method)
        if (
            self._masked.code.find(
                b"throws", node.start_byte, body.start_byte if body else node.end_byte
            )
            > 0
        ):
            self.shape.types.update(map(erased, self._types_in(node, "throws")))
        if body:
            span = method.span = self._span(node, body)
            self._hosts = (span,)
            variables: Variables = {
                name: TEXT + hole(position) if type_name == "String" else type_name
                for position, (name, type_name, _) in enumerate(parameters)
            }
            self._walker.enter(method, self._captured | variables)
            self._walker.walk(body)
            method.instructions += method.returns == "void"
            span.branches, span.computes = method.complexity - 1, self._walker.computes
            if method.returns == "String" and len(self._walker.returned) == 1:
                text = spell(self._walker.returned.pop(), self.shape.references)
                method.text = text if "/" in text else ""
        elif default := node.child_by_field_name("value"):
            value = self._spelling.annotation_value(default, self._constants)
            method.annotations += (Annotation("default", (("value", value),)),)

    def _modifiers(self, node: Node) -> tuple[int, tuple[Annotation, ...]]:
        """This is the one place where suppression and deprecation are read."""
        modifiers, annotations = self._spelling.modifiers(node, self._constants)
        is_suppressed, is_deprecated = False, self._spelling.is_documented_as_deprecated(node)
        for each in annotations:
            if each.name == "Deprecated":
                is_deprecated = True
            elif each.name == "SuppressWarnings" and not _SUPPRESSING.isdisjoint(each.texts()):
                is_suppressed = True
        if is_suppressed or is_deprecated:
            start, end = self._place(node.start_byte), self._place(node.end_byte)
            self.excuses.append(Excuse(start, end, is_suppressed))
        return modifiers, annotations

    def _place(self, offset: int) -> tuple[int, int]:
        return self._spelling.line(offset), self._spelling.column(offset)

    def _span(self, node: Node, body: Node) -> Span:
        name = node.child_by_field_name("name") or node
        line = self._spelling.line
        first, last = line(node.start_byte), line(node.end_byte - 1)
        lines = self._masked.code_lines(first, last)
        statements = self._masked.code.count(b";", body.start_byte, body.end_byte)
        for host in self._own.hosts:
            host.code_lines = max(1, host.code_lines - lines)
            host.statements -= statements
        column = self._spelling.column(name.start_byte)
        return Span(first, last, line(name.start_byte), column, lines, statements, 0, False)

    def _fields(self, node: Node) -> None:
        modifiers, annotations = self._modifiers(node)
        constant = Modifier.STATIC | Modifier.FINAL
        modifiers |= constant if self.shape.is_interface else self._implied
        declared = self._type_of(node)
        for each in node.children_by_field_name("declarator"):
            name, value = self._name(each), each.child_by_field_name("value")
            type_name = self._spelling.declared_type(declared, each)
            is_constant = (
                value is not None
                and modifiers & constant == constant
                and type_name in _CONSTANT_TYPES
                and not _CALL.search(self._spelling.code, value.start_byte, value.end_byte)
            )
            self.shape.fields.append(
                FieldShape(name, type_name, modifiers, is_constant, annotations)
            )
            self._constants.pop(name, None)
            if value and (type_name == "String" or not is_constant):
                self._initialise(self.shape.fields[-1], value)

    def _initialise(self, field: FieldShape, value: Node) -> None:
        method = self._for_class if field.modifiers & Modifier.STATIC else self._for_instances
        if field.is_constant:
            method = MethodShape("", texts=self.shape.texts)
        self._walker.enter(method, self._captured)
        given = self._walker.walk(value, field.type)
        text = spell(given, self.shape.references) if field.type == "String" else ""
        if text.strip(COMPUTED):
            self._constants[field.name] = TEXT + text
            self.shape.fields[-1] = replace(field, text=text)
        if not field.is_constant:
            method.writes.add(self._walker.refer(Use.NAME, THIS, field.name))
            method.instructions += 2

    def _enum_constant(self, node: Node) -> None:
        own_type = created = self.shape.name.rpartition(".")[2]
        modifiers = Modifier.PUBLIC | Modifier.STATIC | Modifier.FINAL
        self.shape.fields.append(FieldShape(self._name(node), own_type, modifiers))
        self._for_class.instructions += 10
        self._walker.enter(self._for_class, {})
        self._walker.construct(own_type, node)
        if body := node.child_by_field_name("body"):
            created = self._found(body, own_type, {})
            self._walker.refer(Use.METHOD_REFERENCE, created, CONSTRUCTOR)

    def _add_implicit_members(self) -> None:
        shape = self.shape
        components, is_variadic = self._parameters(self._own.node)
        declared = {(method.name, len(method.parameter_types)) for method in shape.methods}
        for name, type_name, annotations in components:
            shape.fields.append(FieldShape(name, type_name, Modifier.PRIVATE, False, annotations))
            if (name, 0) not in declared:
                modifiers = Modifier.PUBLIC | Modifier.IMPLICIT
                shape.methods.append(MethodShape(name, (), type_name, modifiers, instructions=3))
                self._walker.enter(shape.methods[-1], {})
                self._walker.refer(Use.NAME, THIS, name)
        types = tuple(type_name for _, type_name, _ in components)
        constructors = [each.parameters for each in shape.methods if each.name == CONSTRUCTOR]
        lacks_one = types not in constructors if self._kind == "record" else not constructors
        if lacks_one and not shape.is_interface:
            modifiers = shape.modifiers & Modifier.PUBLIC * (self._kind != "enum")
            modifiers |= Modifier.IMPLICIT | Modifier.VARARGS * is_variadic
            shape.methods.append(MethodShape(CONSTRUCTOR, types, "void", modifiers, instructions=1))
        for method in shape.methods:
            if method.name == CONSTRUCTOR:
                self._complete_constructor(method)
        if self._for_class.instructions:
            shape.methods.append(self._for_class)

    def _complete_constructor(self, method: MethodShape) -> None:
        references = [self.shape.references[each] for each in method.references]
        chained = {each.receiver for each in references if each.name == CONSTRUCTOR}
        if THIS in chained:
            return
        if SUPER not in chained:
            self._walker.enter(method, {})
            self._walker.refer(Use.CALL, SUPER, CONSTRUCTOR)
            method.instructions += 2
        method.instructions += self._for_instances.instructions
        method.complexity += self._for_instances.complexity - 1
        method.references |= self._for_instances.references
        method.writes |= self._for_instances.writes
        method.texts |= self._for_instances.texts

    def _found(self, node: Node, supertype: str | None, captured: Variables) -> str:
        """Several methods may each have a local class of one name."""
        written = "" if supertype else self._name(node)
        self._inner_names[written] += 1
        count = self._inner_names[written]
        name = str(count) if supertype else written if count == 1 else f"{written}${count}"
        qualified = f"{self.shape.name}.{name}"
        for variable, value in captured.items():
            if isinstance(value, str) and value.startswith(TEXT):
                captured[variable] = TEXT + without_parameters(spell(value, self.shape.references))
        self._pending.append(
            _Pending(node, qualified, supertype, captured, self._constants, True, self._hosts)
        )
        return name

    def _parameters(self, node: Node) -> tuple[list[_Parameter], bool]:
        """With whether the last takes any number of arguments."""
        parameters, is_variadic = [], False
        group = node.child_by_field_name("parameters")
        for each in group.named_children if group else ():
            if each.type == "formal_parameter":
                name = self._name(each)
                type_name = self._spelling.declared_type(self._type_of(each), each)
            elif each.type == "spread_parameter":
                parts = [p for p in each.named_children if p.type != "modifiers" and not p.is_extra]
                name, type_name = self._name(parts[-1]), self._spelling.type(parts[0]) + "[]"
                is_variadic = True
            else:
                continue
            parameters.append((name, type_name, self._spelling.modifiers(each, self._constants)[1]))
        return parameters, is_variadic

    def _name(self, node: Node) -> str:
        return self._spelling.name(node.child_by_field_name("name"))

    def _type_of(self, node: Node) -> str:
        return self._spelling.type(node.child_by_field_name("type"))

    def _types_in(self, node: Node, *clause_types: str) -> tuple[str, ...]:
        types = []
        for clause in node.named_children:
            for child in clause.named_children if clause.type in clause_types else ():
                types += child.named_children if child.type == "type_list" else [child]
        return tuple(self._spelling.type(each) for each in types if not each.is_extra)
