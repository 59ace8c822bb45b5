"""Works out what each reference of a class means: its type, and the methods that it may call."""

from typing import NamedTuple, Protocol

from strew_server.java.shapes import (
    CONSTRUCTOR,
    LAMBDA,
    OUTER,
    SUPER,
    TEXT,
    THIS,
    Modifier,
    Reference,
    Value,
    erased,
)
from strew_server.program.invocation import Meaning, infer_result, invoked
from strew_server.program.java_class import JavaClass
from strew_server.program.overloads import choose, parameter_at
from strew_server.program.types import (
    ARRAY,
    BOXES,
    FUNCTION,
    NAMED,
    NUMBERS,
    PACKAGE,
    UNBOXED,
    Type,
    Variable,
    bases_in,
    parse_type,
    substitute,
)

Calls = dict[tuple[Type, str, tuple[Type, ...]], Meaning]
"""Answers that hold for every class of one `World`."""

_NOTHING = Meaning()
_TOP_PACKAGES = frozenset(("java", "javax", "jakarta", "com", "org", "net"))


class Unwritten(Protocol):
    """Types for what no source declares: generated members, and some calls of libraries."""

    def call(self, receiver: Type, name: str, arguments: tuple[Type, ...]) -> Meaning | None: ...

    def field(self, holder: JavaClass, name: str) -> Type: ...

    def item(self, receiver: Type, name: str) -> Type:
        """What this call passes to its lambda."""

    def mapped(self, receiver: Type, name: str, result: Type) -> Type:
        """What this call gives, where its lambda gives `result`."""


class Context(NamedTuple):
    calls: Calls
    unwritten: Unwritten


class Resolver:
    """One for each class. `used` gathers the classes on which its answers depend."""

    def __init__(
        self,
        java_class: JavaClass,
        context: Context,
        used: set[JavaClass],
        outer: "Resolver | None",
    ) -> None:
        self._outer = outer
        self._java_class, self._used = java_class, used
        self._calls, self._unwritten = context
        self._world = java_class.file.world
        self._string: Type = (self._world.jdk_class("java.lang.String"), ())
        self._types: dict[str, Type] = {THIS: substitute(java_class.lineage[java_class], {})}
        self._method_variables = _method_variables(java_class)
        self.meanings: list[Meaning] = []
        resolvers = (
            *(self._name, self._call, self._element, self._item, self._arithmetic),
            *(self._class_literal, self._method_reference, self._parameter, self._result),
        )
        for reference in java_class.shape.references:
            self.meanings.append(resolvers[reference.use](reference))

    def type_of(self, value: Value) -> Type:
        if isinstance(value, int):
            return self.meanings[value].type
        if value not in self._types:
            self._types[value] = self._written_type(value)
        return self._types[value]

    def _written_type(self, written: str) -> Type:
        if written[0] == TEXT:
            return self._string
        if written.startswith(OUTER):
            rest = written.removeprefix(OUTER)
            return (
                self._outer.type_of(int(rest) if rest.isdigit() else rest) if self._outer else None
            )
        if written.startswith(LAMBDA):
            return FUNCTION + written.removeprefix(LAMBDA), (None,)
        if written == SUPER:
            parents = self._java_class.supertypes if self._java_class.shape.superclass else []
            return substitute(parents[0], {}) if parents else (self._world.object, ())
        if not self._method_variables:
            return substitute(self._java_class.type(written), {})
        return substitute(parse_type(written, self._named_type), {})

    def _named_type(self, name: str) -> Type:
        if name not in self._method_variables:
            return self._java_class.named_type(name)
        bound = self._method_variables[name]
        return None if bound in self._method_variables else self._java_class.type(bound)

    def _name(self, reference: Reference) -> Meaning:
        name = reference.name
        if reference.receiver == THIS:
            return self._bare_name(name)
        receiver = self.type_of(reference.receiver)
        if receiver is None:
            return _NOTHING
        base, arguments = receiver
        if base == NAMED and (named := arguments[0]):
            return self._static_name(named[0], name)
        if isinstance(base, JavaClass):
            return self._field(base, arguments, name) or _NOTHING
        if base == ARRAY:
            return Meaning(("int", ()))
        if isinstance(base, str) and base.startswith(PACKAGE):
            qualified = f"{base.removeprefix(PACKAGE)}.{name}"
            return _class_or_package(self._java_class.file.qualified_class(qualified), name)
        return _NOTHING

    def _bare_name(self, name: str) -> Meaning:
        java_class = self._java_class
        for each in java_class.enclosing:
            if found := self._field(each, (), name):
                return found
        for owner in java_class.file.static_owners(name):
            if isinstance(owner, JavaClass) and (found := self._field(owner, (), name)):
                return found
        if generated := self._unwritten.field(java_class, name):
            return Meaning(generated)
        found_class = java_class.find_class(name)
        if isinstance(found_class, str) and (
            name.isupper()
            or (name[:1].islower() and name not in _TOP_PACKAGES and self._may_inherit())
        ):
            return _NOTHING if found_class == name else _class_or_package(found_class, name)
        return _class_or_package(found_class, name)

    def _may_inherit(self) -> bool:
        return any(each.library_supertypes for each in self._java_class.enclosing)

    def _static_name(self, owner: JavaClass | Variable | str, name: str) -> Meaning:
        if not isinstance(owner, JavaClass):
            is_class = name[:1].isupper() and not name.isupper()
            return Meaning((NAMED, ((f"{owner}.{name}", ()),))) if is_class else _NOTHING
        self._used.add(owner)
        if name == "this":
            return Meaning(substitute(owner.lineage[owner], {}))
        if name == SUPER:
            is_above = owner.shape.is_interface or not owner.shape.superclass
            parent = (owner, ()) if is_above else next(iter(owner.supertypes), None)
            return Meaning(substitute(parent, {}), is_exact=True)
        if found := self._field(owner, (), name):
            return found
        member = owner.member_class(name)
        return Meaning((NAMED, ((member, ()),))) if member else _NOTHING

    def _field(self, receiver: JavaClass, arguments: tuple[Type, ...], name: str) -> Meaning | None:
        self._used.add(receiver)
        found = receiver.field(name)
        if found is None:
            return None
        owner, field = found
        bindings = owner.bindings(receiver.seen_as(owner, arguments)) if owner.variables else {}
        is_loaded = field.modifiers & Modifier.STATIC and not field.is_constant
        return Meaning(substitute(owner.type(field.type), bindings), owner if is_loaded else None)

    def _call(self, reference: Reference) -> Meaning:
        name, written = reference.name, reference.receiver
        if written == THIS and name != CONSTRUCTOR:
            return self._bare_call(reference)
        receiver = self.type_of(written)
        if receiver is None:
            last = tuple(map(self.type_of, reference.arguments[-1:]))
            return (last and self._unwritten.call(None, name, last)) or _NOTHING
        found = self._call_on(receiver, name, tuple(map(self.type_of, reference.arguments)))
        if written == SUPER or (isinstance(written, int) and self._is_super(written)):
            return found._replace(is_exact=True)
        return found

    def _is_super(self, position: int) -> bool:
        return self._java_class.shape.references[position].name == SUPER

    def _bare_call(self, reference: Reference) -> Meaning:
        name = reference.name
        arguments = tuple(map(self.type_of, reference.arguments))
        for each in self._java_class.enclosing:
            if each.visible_methods(name):
                return self._call_on(substitute(each.lineage[each], {}), name, arguments)
        for each in self._java_class.enclosing:
            made = self._unwritten.call((each, ()), name, arguments)
            if made and made.owner:
                return made
        owners = self._java_class.file.static_owners(name)
        methods = []
        for owner in owners:
            if isinstance(owner, JavaClass):
                self._used.add(owner)
                methods += [m for m in owner.visible_methods(name) if m.shape.is_static]
        if chosen := choose(list(dict.fromkeys(methods)), arguments):
            return invoked((chosen[0].owner, ()), chosen, arguments)._replace(is_exact=True)
        libraries = [each for each in owners if isinstance(each, str)]
        is_imported = libraries and (
            self._java_class.file.imports_by_name(name) or not self._may_inherit()
        )
        typed = self._unwritten.call(None, name, arguments)
        return Meaning(typed and typed.type, libraries[0] if is_imported else self._java_class)

    def _call_on(self, receiver: Type, name: str, arguments: tuple[Type, ...]) -> Meaning:
        if receiver is None:
            return _NOTHING
        key = (receiver, name, arguments)
        found = self._calls.get(key)
        if found is None:
            found = self._calls[key] = self._find_call(receiver, name, arguments)
        if isinstance(found.owner, JavaClass):
            self._used.add(found.owner)
            # The choice rests on the supertypes of the arguments and the parameters too.
            if arguments and (found.bindings or len(found.owner.visible_methods(name)) > 1):
                self._note_overloads(found.owner, name, arguments)
        return found

    def _note_overloads(self, owner: JavaClass, name: str, arguments: tuple[Type, ...]) -> None:
        types = list(arguments)
        if owner.in_project:
            types += [each for method in owner.visible_methods(name) for each in method.erased]
        for each in types:
            if each and isinstance(each[0], JavaClass):
                self._used.add(each[0])
            types += each[1] if each else ()

    def _find_call(self, receiver: Type, name: str, arguments: tuple[Type, ...]) -> Meaning:
        is_named = receiver is not None and receiver[0] == NAMED
        receiver = receiver[1][0] if receiver and is_named else receiver
        if receiver is None:
            return _NOTHING
        owner = receiver[0]
        if owner == ARRAY:
            return Meaning(receiver if name == "clone" else None, ARRAY)
        if isinstance(owner, JavaClass) and (
            chosen := choose(owner.visible_methods(name), arguments)
        ):
            return invoked(receiver, chosen, arguments)._replace(is_exact=is_named)
        found = self._unwritten.call(receiver, name, arguments) or _NOTHING
        if isinstance(owner, Variable) or str(owner).startswith((PACKAGE, FUNCTION)):
            return found
        return found._replace(owner=found.owner or owner, is_exact=is_named)

    def _element(self, reference: Reference) -> Meaning:
        array = self.type_of(reference.receiver)
        return Meaning(array[1][0]) if array and array[0] in (ARRAY, FUNCTION) else _NOTHING

    def _item(self, reference: Reference) -> Meaning:
        group = self.type_of(reference.receiver)
        if group and group[0] == ARRAY:
            return Meaning(group[1][0], ARRAY)
        call = self._call_on(group, "iterator", ())
        return call._replace(type=self._call_on(call.type, "next", ()).type)

    def _arithmetic(self, reference: Reference) -> Meaning:
        types = [self.type_of(reference.receiver), self.type_of(reference.arguments[0])]
        if self._string in types:
            return Meaning(self._string)
        bases = [each[0] if each else None for each in types]
        names = [UNBOXED.get(e.name) if isinstance(e, JavaClass) else e for e in bases]
        if "boolean" in names:
            return Meaning(("boolean", ()))
        if not all(each in NUMBERS for each in names):
            return _NOTHING
        return Meaning((max(["int", *map(str, names)], key=NUMBERS.index), ()))

    def _class_literal(self, reference: Reference) -> Meaning:
        named = self.type_of(reference.receiver)
        owner = next((each for each in bases_in(named) if isinstance(each, JavaClass)), None)
        return Meaning((self._world.jdk_class("java.lang.Class"), (self._boxed(named),)), owner)

    def _method_reference(self, reference: Reference) -> Meaning:
        receiver, name = self.type_of(reference.receiver), reference.name
        receiver = receiver[1][0] if receiver and receiver[0] == NAMED else receiver
        owner = receiver[0] if receiver else None
        if isinstance(owner, JavaClass) and name.startswith("new "):  # outer.new Inner()
            self._used.add(owner)
            owner, name = owner.member_class(name.removeprefix("new ")), CONSTRUCTOR
        if not isinstance(owner, JavaClass) or receiver is None:
            return Meaning((FUNCTION, (None,)), owner if isinstance(owner, str) else None)
        self._used.add(owner)
        methods = owner.visible_methods(name)
        found = _NOTHING
        if methods:
            found = invoked((owner, receiver[1] or (None,)), methods, ())
        elif name != CONSTRUCTOR:
            found = self._unwritten.call((owner, receiver[1]), name, ()) or found
        result = found.type
        result = (owner, (None,)) if name == CONSTRUCTOR else self._boxed(result)
        return found._replace(
            type=(FUNCTION, (result,)),
            owner=owner,
            methods=methods or found.methods,
            is_exact=reference.receiver == SUPER,
            bindings=None,
        )

    def _parameter(self, reference: Reference) -> Meaning:
        place, position = map(int, reference.arguments)
        targets = [self.type_of(reference.receiver)]
        if isinstance(reference.receiver, int):
            call = self.meanings[reference.receiver]
            if not call.methods:
                return Meaning(
                    None if position else self._unwritten.item(*self._made_on(reference))
                )
            bindings = call.bindings or {}
            targets = [substitute(parameter_at(each, place), bindings) for each in call.methods]
        types = {self._function_parameter(each, position) for each in targets}
        return Meaning(types.pop()) if len(types) == 1 else _NOTHING

    def _function_parameter(self, target: Type, position: int) -> Type:
        if target is None or not isinstance(interface := target[0], JavaClass):
            return None
        self._used.add(interface)
        function = interface.function
        if function is None or position >= len(function.parameters):
            return None
        bindings = function.owner.bindings(interface.seen_as(function.owner, target[1]))
        return substitute(function.parameters[position], bindings)

    def _result(self, reference: Reference) -> Meaning:
        call = self.meanings[int(reference.receiver)]
        if not call.methods:
            given = self._boxed(self.type_of(reference.arguments[1]))
            mapped = self._unwritten.mapped(*self._made_on(reference), given)
            return call._replace(type=mapped or call.type)
        if len(call.methods) != 1 or not call.bindings:
            return call
        method, bindings = call.methods[0], dict(call.bindings)
        given = self._boxed(self.type_of(reference.arguments[1]))
        infer_result(parameter_at(method, int(reference.arguments[0])), given, method, bindings)
        return call._replace(type=substitute(method.returns, bindings), bindings=bindings)

    def _made_on(self, of_lambda: Reference) -> tuple[Type, str]:
        """The receiver and the name of the call that takes a lambda."""
        call = self._java_class.shape.references[int(of_lambda.receiver)]
        return self.type_of(call.receiver), call.name

    def _boxed(self, written: Type) -> Type:
        if written and written[0] in BOXES:
            return self._world.jdk_class(BOXES[str(written[0])]), ()
        return written


def _class_or_package(found: JavaClass | str, name: str) -> Meaning:
    if isinstance(found, str) and not name[:1].isupper():
        return Meaning((PACKAGE + found, ()))
    return Meaning((NAMED, ((found, ()),)))


def _method_variables(java_class: JavaClass) -> dict[str, str]:
    """Their bounds. A reference does not say which method it is in, so two of a name must agree."""
    bounds: dict[str, str] = {}
    for each in java_class.enclosing:
        declared = [pair for method in each.shape.methods for pair in method.type_parameters]
        names = {name for name, _ in declared}
        for name, bound in (*declared, *(p for p in each.shape.type_parameters if p[0] in names)):
            if bounds.setdefault(name, erased(bound)) != erased(bound):
                bounds[name] = "?"
        if not each.shape.modifiers & Modifier.LOCAL:
            break
    return bounds
