"""A class and its methods with their types resolved: what it inherits, and what it overrides."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from strew_server.java.shapes import (
    CONSTRUCTOR,
    UNKNOWN,
    ClassShape,
    FieldShape,
    MethodShape,
    Modifier,
    TypeParameters,
    erased,
)
from strew_server.program.types import (
    NULL,
    PRIMITIVES,
    Bindings,
    Type,
    Variable,
    erasure,
    parse_type,
    substitute,
)

if TYPE_CHECKING:
    from strew_server.program.world import SourceFile

MOST_SUPERTYPES = 200
"""A class with more is taken to have a supertype that cannot be read."""

_NOT_VIRTUAL = Modifier.STATIC | Modifier.PRIVATE
_OBJECT_METHODS = {("equals", 1), ("hashCode", 0), ("toString", 0)}


class JavaClass:
    """Each answer is worked out on first use. Half-typed code may hold a cycle of supertypes."""

    def __init__(
        self, name: str, shape: ClassShape, file: "SourceFile", outer: "JavaClass | None"
    ) -> None:
        self.name, self.shape, self.file, self.outer = name, shape, file, outer
        self.in_project = bool(file.path)
        self.is_root = name == "java.lang.Object"
        self.enclosing: tuple[JavaClass, ...] = (self, *outer.enclosing) if outer else (self,)
        """Itself, and then outwards."""
        self.inner: dict[str, JavaClass] = {}
        self.node = 0
        """Its node in a graph, for whoever builds one."""
        self._methods: dict[str, list[JavaMethod]] | None = None
        self._declared: list[JavaMethod] = []
        self._variables: dict[str, Variable] | None = None
        self._supertypes: list[Type] | None = None
        self._lineage: dict[JavaClass, Type] | None = None
        self._is_reading_header = False
        self._libraries: list[str] = []
        self._fields: dict[str, FieldShape] | None = None
        self._classes: dict[str, JavaClass | str] = {}
        self._types: dict[str, Type] = {}
        self._visible: dict[str, list[JavaMethod]] = {}
        self._function: list[JavaMethod] | None = None

    def __repr__(self) -> str:
        return self.name

    @property
    def methods(self) -> dict[str, list["JavaMethod"]]:
        """Those that it declares, by name."""
        if self._methods is None:
            self._methods = {}
            for each in self.shape.methods:
                self._declared.append(JavaMethod(self, each))
                self._methods.setdefault(each.name, []).append(self._declared[-1])
        return self._methods

    def declared_methods(self) -> list["JavaMethod"]:
        return self._declared if self.methods else []

    @property
    def variables(self) -> dict[str, Variable]:
        if self._variables is None:
            self._variables = {}
            self._variables = self.declare_variables(self.shape.type_parameters)
        return self._variables

    @property
    def supertypes(self) -> list[Type]:
        """The direct ones, its superclass first."""
        if self._supertypes is None:
            self._supertypes, self._is_reading_header = [], True
            written = filter(None, (self.shape.superclass, *self.shape.interfaces))
            self._supertypes = [parse_type(each, self._header_type) for each in written]
            self._is_reading_header = False
        return self._supertypes

    @property
    def lineage(self) -> dict["JavaClass", Type]:
        """Itself, its superclasses and then its interfaces, each in terms of its own variables."""
        if self._lineage is None:
            own: Type = (self, tuple((each, ()) for each in self.variables.values()))
            self._libraries = []
            found = self._find_lineage(own)
            if any(each._is_reading_header for each in found):  # Asked too early to be kept.
                return found
            self._lineage = found
        return self._lineage

    @property
    def library_supertypes(self) -> list[str]:
        """Those at any height whose source and signatures are not at hand."""
        return self._libraries if self.lineage else []

    @property
    def is_concrete(self) -> bool:
        return not (self.shape.is_interface or self.shape.modifiers & Modifier.ABSTRACT)

    def bindings(self, arguments: tuple[Type, ...]) -> Bindings:
        """A raw type has none."""
        variables = self.variables.values()
        if len(arguments) == len(variables):
            return dict(zip(variables, arguments, strict=True))
        return dict.fromkeys(variables) if arguments else {}

    def seen_as(self, ancestor: "JavaClass", arguments: tuple[Type, ...]) -> tuple[Type, ...]:
        """The ancestor's type arguments, where this class has `arguments`."""
        if ancestor is self:
            return arguments
        written = self.lineage.get(ancestor)
        if written is None or not written[1]:
            return ()
        bindings = self.bindings(arguments)
        return tuple([substitute(each, bindings) for each in written[1]])

    def declare_variables(self, parameters: TypeParameters) -> dict[str, Variable]:
        variables: dict[str, Variable] = {}
        for name, bound in parameters:
            found = None if bound == UNKNOWN else self._header_class(erased(bound))
            variables[name] = Variable(
                name, variables[bound].bound if bound in variables else found
            )
        return variables

    def type(self, written: str) -> Type:
        """Of a type that is written in its body, outside generic methods."""
        if written not in self._types:
            self._types[written] = parse_type(written, self.named_type)
        return self._types[written]

    def named_type(self, name: str) -> Type:
        if name in PRIMITIVES or name == NULL:
            return name, ()
        for each in self.enclosing:
            if each.shape.type_parameters and name in each.variables:
                return each.variables[name], ()
        return None if name in (UNKNOWN, "var") else (self.find_class(name), ())

    def find_class(self, name: str) -> "JavaClass | str":
        if name not in self._classes:
            self._classes[name] = _find_class(name, self, self.file)
        return self._classes[name]

    def member_class(self, name: str) -> "JavaClass | None":
        if name in self.inner:
            return self.inner[name]
        shape = self.shape
        for each in (
            self.lineage if shape.superclass or shape.interfaces or not self.in_project else ()
        ):
            if each.in_project:
                found = each.inner.get(name)
            else:
                found = None if each.is_root else each.file.world.find(f"{each.name}.{name}", "")
            if found and not found.shape.modifiers & (Modifier.LOCAL | Modifier.PRIVATE):
                return found
        return None

    def nested(self, names: Sequence[str]) -> "JavaClass | None":
        found: JavaClass | None = self
        for name in names:
            found = found.member_class(name) if found else None
        return found

    def field(self, name: str) -> "tuple[JavaClass, FieldShape] | None":
        for each in self.lineage:
            if each._fields is None:
                each._fields = {field.name: field for field in each.shape.fields}
            found = each._fields.get(name)
            if found and (each.file is self.file or not found.modifiers & Modifier.PRIVATE):
                return each, found
        return None

    def visible_methods(self, name: str) -> list["JavaMethod"]:
        """Those that it declares or inherits, without the overridden ones."""
        if name not in self._visible:
            found: list[JavaMethod] = list(self.methods.get(name, ()))
            for each in () if name == CONSTRUCTOR else list(self.lineage)[1:]:
                for method in each.methods.get(name, ()):
                    if not method.shape.modifiers & Modifier.PRIVATE:
                        self._inherit(method, found)
            self._visible[name] = found
        return self._visible[name]

    @property
    def function(self) -> "JavaMethod | None":
        """The one abstract method of a functional interface."""
        if self._function is None:
            names = {
                method.name: None
                for each in self.lineage
                for method in each.shape.methods
                if method.modifiers & Modifier.ABSTRACT and self.shape.is_interface
                if (method.name, len(method.parameter_types)) not in _OBJECT_METHODS
            }
            self._function = [
                m for name in names for m in self.visible_methods(name) if m.is_abstract
            ]
        return self._function[0] if len(self._function) == 1 else None

    def same_signature(self, first: "JavaMethod", second: "JavaMethod") -> bool:
        """Whether two methods of one name take the same types, as this class inherits them."""
        if len(first.shape.parameter_types) != len(second.shape.parameter_types):
            return False
        return first.erased == second.erased or all(
            _same_erasure(ours, theirs)
            for ours, theirs in zip(self._parameters(first), self._parameters(second), strict=True)
        )

    def _inherit(self, method: "JavaMethod", found: list["JavaMethod"]) -> None:
        for position, nearer in enumerate(found):
            if nearer.owner is not method.owner and self.same_signature(nearer, method):
                # Of two interfaces the more specific holds, whichever the class names first.
                if nearer.owner in method.owner.lineage and not nearer.owner.is_root:
                    found[position] = method
                return
        found.append(method)

    def _parameters(self, method: "JavaMethod") -> list[Type]:
        bindings = method.owner.bindings(self.seen_as(method.owner, ()))
        return [erasure(substitute(each, bindings)) for each in method.parameters]

    def _header_type(self, name: str) -> Type:
        variable = self.variables.get(name)
        if variable or not self.outer:
            return variable or self._header_class(name), ()
        return self.outer.named_type(name) if name not in self.inner else (self.inner[name], ())

    def _header_class(self, name: str) -> "JavaClass | str":
        if name in PRIMITIVES:
            return name
        found = _find_class(name, self.outer, self.file)
        return self.inner.get(name, found) if isinstance(found, str) else found

    def _find_lineage(self, own: Type) -> dict["JavaClass", Type]:
        found: dict[JavaClass, Type] = {self: own}
        pending = [self]
        for each in pending:
            written = found[each]
            bindings = each.bindings(written[1] if written else ())
            for supertype in filter(None, each.supertypes):
                parent = supertype[0]
                if not isinstance(parent, JavaClass):
                    # What the JDK's table lacks is of no concern to a project.
                    if each.in_project:
                        self._libraries.append(str(parent))
                elif parent not in found and len(found) >= MOST_SUPERTYPES:
                    self._libraries.append(UNKNOWN)
                elif parent not in found:
                    found[parent] = substitute(supertype, bindings)
                    pending.append(parent)
        root = self.file.world.object
        found.setdefault(root, (root, ()))
        first, *rest = found
        rest.sort(key=lambda each: (each.is_root, each.shape.is_interface))
        return {each: found[each] for each in (first, *rest)}


class JavaMethod:
    __slots__ = (
        "_erased",
        "_signature",
        "is_virtual",
        "name",
        "node",
        "owner",
        "shape",
        "variables",
    )

    def __init__(self, owner: JavaClass, shape: MethodShape) -> None:
        self.owner, self.shape, self.name = owner, shape, shape.name
        self.is_virtual = not shape.modifiers & _NOT_VIRTUAL and shape.name != CONSTRUCTOR
        self.node = 0
        """Its node in a graph, for whoever builds one."""
        self.variables: dict[str, Variable] = {}
        """Known once its parameters or its result have been asked for."""
        self._signature: tuple[tuple[Type, ...], Type] | None = None
        self._erased: tuple[Type, ...] | None = None

    def __repr__(self) -> str:
        return f"{self.owner.name}.{self.name}({','.join(self.shape.parameter_types)})"

    @property
    def parameters(self) -> tuple[Type, ...]:
        return (self._signature or self._resolve())[0]

    @property
    def returns(self) -> Type:
        return (self._signature or self._resolve())[1]

    @property
    def erased(self) -> tuple[Type, ...]:
        if self._erased is None:
            self._erased = tuple(map(erasure, self.parameters))
        return self._erased

    @property
    def is_abstract(self) -> bool:
        return bool(self.shape.modifiers & Modifier.ABSTRACT)

    def overridden(self) -> list["JavaMethod"]:
        """Those of its owner's supertypes that it overrides."""
        owner = self.owner
        if not (
            owner.shape.superclass
            or owner.shape.interfaces
            or self.name in owner.file.world.object.methods
        ):
            return []
        return [
            method
            for each in owner.lineage
            if each is not owner
            for method in each.methods.get(self.name, ())
            if method.is_virtual and owner.same_signature(self, method)
        ]

    def _resolve(self) -> tuple[tuple[Type, ...], Type]:
        shape, owner = self.shape, self.owner
        written = (*shape.parameter_types, shape.returns)
        if shape.type_parameters:
            declared = owner.declare_variables(shape.type_parameters)
            own = self.variables = {
                name: Variable(name, _bound_in(owner, bound, declared[name]), of_method=True)
                for name, bound in shape.type_parameters
            }

            def resolve(name: str) -> Type:
                return (own[name], ()) if name in own else owner.named_type(name)

            types = [parse_type(each, resolve) for each in written]
        else:
            types = [owner.type(each) for each in written]
        self._signature = tuple(types[:-1]), types[-1]
        return self._signature


def _bound_in(owner: JavaClass, written: str, declared: Variable) -> "JavaClass | str | None":
    """A method's bound may also be a variable or an inherited member of its class."""
    if not isinstance(declared.bound, str):
        return declared.bound
    found = erasure(owner.type(erased(written)))
    return found[0] if found and not isinstance(found[0], Variable) else None


def _find_class(name: str, within: JavaClass | None, file: "SourceFile") -> JavaClass | str:
    first, *rest = name.split(".")
    if rest and first[:1].islower() and isinstance(found := file.qualified_class(name), JavaClass):
        return found
    for each in within.enclosing if within else ():
        if member := each.member_class(first):
            return member.nested(rest) or name
    owner = file.find_class(first)
    if not rest:
        return owner
    if isinstance(owner, str):
        return ".".join([owner, *rest])
    return owner.nested(rest) or name


def _same_erasure(first: Type, second: Type) -> bool:
    """Two files may qualify a library's class to different lengths."""
    if first is None or second is None:
        return True
    if isinstance(first[0], str) and isinstance(second[0], str):
        same = first[0].rpartition(".")[2] == second[0].rpartition(".")[2]
        return same and all(map(_same_erasure, first[1], second[1]))
    return first == second
