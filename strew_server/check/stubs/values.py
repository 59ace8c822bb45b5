"""Declares the variables of a stub, each with a value that compiles."""

from collections.abc import Sequence

from strew_server.check.stubs.habits import MOCKITO, Habits
from strew_server.check.stubs.names import Names
from strew_server.check.stubs.signatures import Signature, creators
from strew_server.check.stubs.sources import Sources
from strew_server.check.stubs.wrapping import Expression, Statement
from strew_server.check.stubs.written_types import TestType, TypeReader
from strew_server.java.shapes import Modifier
from strew_server.program.java_class import JavaClass
from strew_server.program.symbols import simple_name
from strew_server.program.types import UNBOXED

_LITERALS = {
    **dict.fromkeys(("int", "short", "byte", "java.lang.Number"), "0"),
    **dict.fromkeys(("java.lang.String", "java.lang.CharSequence"), '""'),
    "long": "0L",
    "float": "0f",
    "double": "0.0",
    "boolean": "false",
    "char": "'a'",
}
_CONSTANTS = {
    "java.math.BigDecimal": "ZERO",
    "java.math.BigInteger": "ZERO",
    "java.time.Duration": "ZERO",
    "java.time.Period": "ZERO",
    "java.time.Instant": "EPOCH",
    "java.time.LocalTime": "NOON",
    "java.time.LocalDate": "of(2000, 1, 1)",
    "java.time.LocalDateTime": "of(2000, 1, 1, 0, 0)",
    "java.time.OffsetDateTime": 'parse("2000-01-01T00:00Z")',
    "java.time.ZonedDateTime": 'parse("2000-01-01T00:00Z")',
    "java.time.ZoneId": 'of("UTC")',
    "java.time.Clock": "systemUTC()",
    "java.net.URI": 'create("/")',
    "java.nio.charset.Charset": 'forName("UTF-8")',
    "java.util.Locale": "ROOT",
    "java.util.Optional": "empty()",
    "java.util.UUID": "randomUUID()",
    "java.util.stream.Stream": "empty()",
    "org.springframework.data.domain.Pageable": "unpaged()",
}
_INSTANCES = {
    **dict.fromkeys(
        ("java.lang.Iterable", "java.util.Collection", "java.util.List", "java.util.ArrayList"),
        "java.util.ArrayList<>()",
    ),
    **dict.fromkeys(("java.util.Set", "java.util.HashSet"), "java.util.HashSet<>()"),
    **dict.fromkeys(("java.util.Map", "java.util.HashMap"), "java.util.HashMap<>()"),
    **dict.fromkeys(
        ("java.lang.Throwable", "java.lang.Exception", "java.lang.RuntimeException"),
        "java.lang.RuntimeException()",
    ),
    "java.io.File": 'java.io.File("file")',
    "java.io.InputStream": "java.io.ByteArrayInputStream(new byte[0])",
    "java.io.OutputStream": "java.io.ByteArrayOutputStream()",
    "java.io.Reader": 'java.io.StringReader("")',
    "java.io.Writer": "java.io.StringWriter()",
    "java.lang.Object": "java.lang.Object()",
    "java.lang.StringBuilder": "java.lang.StringBuilder()",
    "java.util.Date": "java.util.Date(0)",
    "java.util.Properties": "java.util.Properties()",
}
_NULL = Expression("null")
_MOST_PARTS = 4
"""Of a value that is built. A larger one would bury the call under test."""


class Values:
    def __init__(self, sources: Sources, names: Names, habits: Habits) -> None:
        self._sources, self._names, self._habits = sources, names, habits
        self.types = TypeReader(sources, names)
        self.statements: list[Statement | str] = []
        """A text is a comment."""
        self.throws: list[str] = []

    def declare(self, declared: TestType, name: str, value: Expression) -> str:
        name, modifier = self._names.variable(name), self._habits.local_modifier
        self.statements.append(
            Statement(value, f"{modifier}{declared.spelled(self._names)} {name}")
        )
        return name

    def arguments(self, called: Signature, *, mocked: bool = False, depth: int = 0) -> list[str]:
        """Typed variables, so that no overload is ambiguous."""
        self.throws += called.throws
        found = []
        for name, written in called.parameters:
            wanted = self.types.read(written, called.owner, called.bounds)
            if wanted is None:
                found.append("null")
                continue
            value = self.mock(wanted) if mocked and self.can_mock(wanted) else None
            found.append(self.declare(wanted, name, value or self.sample(wanted, depth)))
        return found

    def sample(self, wanted: TestType, depth: int = 0) -> Expression:
        if plain := self.plain(wanted):
            return plain
        java_class, can_mock = wanted.java_class, self.can_mock(wanted)
        creator = self.creator(java_class) if java_class and not _is_inner(java_class) else None
        most = 0 if can_mock or depth else _MOST_PARTS
        if creator and len(creator.parameters) <= most and _is_plain(creator):
            return self.creation(creator, wanted, self.arguments(creator, depth=depth + 1))
        return self.mock(wanted) if can_mock else _NULL

    def plain(self, wanted: TestType) -> Expression | None:
        """A value that needs neither a mock nor the product's code."""
        raw, spell = wanted.raw, self._names.type
        if literal := _LITERALS.get(UNBOXED.get(raw, raw)):
            return Expression(literal)
        if raw.endswith("]"):
            creation = TestType(raw).spelled(self._names).replace("[]", "[0]", 1)
            return Expression(f"new {creation}")
        if raw in _CONSTANTS:
            return _call(f"{spell(raw)}.{_CONSTANTS[raw]}")
        if raw in _INSTANCES:
            made, bracket, rest = _INSTANCES[raw].partition("(")
            diamond = "<>" * (made.endswith(">") and "<" in wanted.text)
            return _call(f"new {spell(made.removesuffix('<>'))}{diamond}{bracket}{rest}")
        if raw == "java.nio.file.Path":
            return Expression(f"{spell('java.nio.file.Paths')}.get", ['"file"'])
        if raw == "java.lang.Class":
            named = wanted.text[len(raw) + 1 : -1].rpartition(" ")[2].strip("?")
            is_generic = "<" in wanted.text[len(raw) + 1 :]
            literal = TestType(named or "java.lang.Object").spelled(self._names)
            return _NULL if is_generic else Expression(f"{literal}.class")
        return self._constant(wanted)

    def can_mock(self, wanted: TestType) -> bool:
        """Before Mockito 5, the mock of a final class fails when it runs."""
        raw, java_class = wanted.raw, wanted.java_class
        is_plain = raw in _LITERALS or raw in _CONSTANTS or raw in _INSTANCES or raw in UNBOXED
        if not self._habits.mocks or is_plain or raw.endswith("]") or raw == "java.lang.Class":
            return False
        closed = Modifier.FINAL | Modifier.ENUM | Modifier.RECORD
        return not (java_class and java_class.shape.modifiers & closed)

    def mock(self, wanted: TestType, *settings: str) -> Expression:
        owner = self._habits.mocks or MOCKITO
        factory = self._names.member(owner, "mock" if owner == MOCKITO else "createMock")
        return Expression(factory, [f"{self._names.type(wanted.raw)}.class", *settings])

    def creator(self, java_class: JavaClass) -> Signature | None:
        found = creators(self._sources, java_class)
        return next((e for e in found if self._names.can_see(e.shape.modifiers, java_class)), None)

    def creation(self, creator: Signature, made: TestType, arguments: Sequence[str]) -> Expression:
        owner = creator.owner
        diamond = "<>" * bool(owner.shape.type_parameters and "<" in made.text)
        if not creator.is_constructor:
            return Expression(f"{self._names.type(owner.name)}.{creator.shape.name}", arguments)
        if owner.outer and _is_inner(owner):
            outer = self.subject(owner.outer)
            return Expression(f"{outer}.new {simple_name(owner.name)}{diamond}", arguments)
        return Expression(f"new {self._names.type(owner.name)}{diamond}", arguments)

    def own_type(self, java_class: JavaClass) -> TestType:
        """With the bound of each variable, or raw where one has no plain bound."""
        bounds = Signature(java_class, java_class.shape.methods[0]).bounds
        variables = ", ".join(name for name, _ in java_class.shape.type_parameters)
        is_generic = variables and not _is_inner(java_class)
        written = f"{java_class.name}<{variables}>" if is_generic else java_class.name
        return self.types.read(written, java_class, bounds) or TestType(java_class.name, java_class)

    def subject(self, java_class: JavaClass) -> str:
        """A real instance, with mocks for what its constructor takes."""
        own = self.own_type(java_class)
        if creator := self.creator(java_class):
            value = self.creation(creator, own, self.arguments(creator, mocked=True))
        elif constant := self._constant(own):
            value = constant
        elif self._habits.mocks == MOCKITO:
            value = self.mock(own, self._names.member(MOCKITO, "CALLS_REAL_METHODS"))
        else:
            value = _NULL
        return self.declare(own, simple_name(java_class.name), value)

    def _constant(self, wanted: TestType) -> Expression | None:
        """Of an enum or a singleton."""
        owner = wanted.java_class
        if owner is None or owner.shape.type_parameters or self.creator(owner):
            return None
        for field in owner.shape.fields:
            is_open = field.modifiers & Modifier.STATIC and self._names.can_see(
                field.modifiers, owner
            )
            if is_open and owner.find_class(field.type) is owner:
                return Expression(f"{self._names.type(owner.name)}.{field.name}")
        return None


def _is_inner(java_class: JavaClass) -> bool:
    shape, outer = java_class.shape, java_class.outer
    is_static = shape.modifiers & (Modifier.STATIC | Modifier.ENUM | Modifier.RECORD)
    return bool(outer and not (is_static or shape.is_interface or outer.shape.is_interface))


def _is_plain(creator: Signature) -> bool:
    """The bounds of a generic one may not suit the type that is wanted."""
    is_generic = creator.owner.shape.type_parameters
    return not is_generic or (creator.is_constructor and not creator.parameters)


def _call(text: str) -> Expression:
    start, bracket, rest = text.partition("(")
    return Expression(start, list(filter(None, rest[:-1].split(", "))) if bracket else None)
