"""The fields and methods of one file's classes, and what they refer to.

Class metrics and test reach both rest on these. Types are as written, without annotations.
"""

import re
import zlib
from array import array
from collections.abc import Iterable

from msgspec import Struct

CONSTRUCTOR = "<init>"
STATIC_INITIALISER = "<clinit>"
COMPONENTS = "<components>"
"""Stands for the accessors that a record's pattern calls."""
FIELD = -1
"""The `arity` of a reference to a field."""

THIS, SUPER, UNKNOWN = "", "super", "?"
TEXT = '"'
"""Starts the value of a string that may be a name or a path. `texts` says how it is spelled."""
LAMBDA = "->"
"""Starts the value of a lambda, which ends in its number of parameters."""

OUTER = "^"
"""Starts a position among the references of the class around this one, or of one further out."""

Value = str | int
"""A type, one of the marks above, or the position of the reference that gives the value."""

_TYPE_ARGUMENTS = re.compile("<.*>")


class Use:
    """The kinds of reference. Plain ints: an enum is slow in inner loops."""

    NAME = 0  # Of a field, a type or a package.
    CALL = 1
    ELEMENT = 2  # Of an array, or the result of a method reference.
    ITEM = 3  # Of a for-each loop.
    ARITHMETIC = 4
    CLASS_LITERAL = 5
    METHOD_REFERENCE = 6
    LAMBDA_PARAMETER = 7  # `arguments` has the lambda's place in the call, and the parameter's.
    LAMBDA_RESULT = 8  # The call's value, given the lambda's place and what its body gives.


class Modifier:
    PUBLIC = 1
    PRIVATE = 2
    PROTECTED = 4
    STATIC = 8
    FINAL = 16
    ABSTRACT = 32
    VARARGS = 64
    IMPLICIT = 128  # Written by the compiler.
    LOCAL = 256  # A class inside code.
    ENUM = 512
    ANNOTATION = 1024
    RECORD = 2048


class Reference(Struct, frozen=True, array_like=True, gc=False):
    """A call, a use of a name that is not a local variable, or a step that changes a type."""

    use: int
    receiver: Value
    name: str = ""
    arguments: tuple[Value, ...] = ()

    @property
    def arity(self) -> int:
        return len(self.arguments) if self.use == Use.CALL else FIELD


class Annotation(Struct, frozen=True, array_like=True, gc=False):
    name: str
    """Without its package."""
    values: tuple[tuple[str, str], ...] = ()
    """Each key with a text, a type that ends in `.class`, a constant's name, or `@` for an
    annotation, which follows this one."""

    def texts(self, *keys: str) -> list[str]:
        """Those under these keys, or under any."""
        return [v[1:] for k, v in self.values if v.startswith(TEXT) and (not keys or k in keys)]

    def classes(self) -> list[tuple[str, str]]:
        return [(k, v[:-6]) for k, v in self.values if v.endswith(".class") and v[0] != TEXT]


TypeParameters = tuple[tuple[str, str], ...]
"""Each name with its first bound."""


class FieldShape(Struct, frozen=True, array_like=True, gc=False):
    name: str
    type: str
    modifiers: int = 0
    is_constant: bool = False
    """The compiler copies its value to where it is used."""
    annotations: tuple[Annotation, ...] = ()
    text: str = ""
    """Its value, if that is a string which may be a name or a path."""

    @property
    def is_hidden(self) -> bool:
        return bool(self.modifiers & (Modifier.PRIVATE | Modifier.PROTECTED))


class Span(Struct, array_like=True, gc=False):
    """Where a method with a body is written, and how much it holds. All count from 0."""

    line: int
    end_line: int
    name_line: int
    name_column: int
    code_lines: int
    statements: int
    """Like `code_lines`, without the methods of the classes inside it."""
    branches: int
    computes: bool
    """It calls or calculates something, rather than only passing values on."""


class MethodShape(Struct, array_like=True, gc=False):
    name: str
    parameter_types: tuple[str, ...] = ()
    returns: str = "void"
    modifiers: int = 0
    complexity: int = 1
    instructions: int = 0
    """An estimate of the length of its bytecode."""
    references: set[int] = set()
    writes: set[int] = set()
    """Positions in the class's `references`."""
    texts: set[str] = set()
    """Its strings that may be names or paths."""
    type_parameters: TypeParameters = ()
    annotations: tuple[Annotation, ...] = ()
    parameter_annotations: tuple[tuple[int, Annotation], ...] = ()
    span: Span | None = None
    text: str = ""
    """What it returns, if that is one string which may be a path."""

    @property
    def parameters(self) -> tuple[str, ...]:
        """Their types, erased."""
        return tuple(map(erased, self.parameter_types))

    @property
    def is_public(self) -> bool:
        return bool(self.modifiers & Modifier.PUBLIC)

    @property
    def is_static(self) -> bool:
        return bool(self.modifiers & Modifier.STATIC)


class ClassShape(Struct, array_like=True, gc=False):
    """Anonymous classes are numbered, as in `Outer.1`."""

    name: str
    is_interface: bool
    superclass: str | None
    interfaces: tuple[str, ...]
    modifiers: int = 0
    type_parameters: TypeParameters = ()
    annotations: tuple[Annotation, ...] = ()
    fields: list[FieldShape] = []
    methods: list[MethodShape] = []
    """As compiled: with the default constructor and the static initialiser."""
    types: set[str] = set()
    """Cast to, tested for, thrown or caught."""
    references: list[Reference] = []
    texts: set[str] = set()
    """Its constants that may be names or paths."""

    @property
    def is_anonymous(self) -> bool:
        return self.name.rpartition(".")[2].isdigit()


class Excuse(Struct, frozen=True, array_like=True, gc=False):
    """A suppressed or deprecated declaration, from one line and column up to another."""

    start: tuple[int, int]
    end: tuple[int, int]
    is_suppressed: bool


class FileShape(Struct, array_like=True, gc=False):
    package: str = ""
    imports: tuple[str, ...] = ()
    static_imports: tuple[str, ...] = ()
    """In both, a wildcard ends in `.*`."""
    classes: tuple[ClassShape, ...] = ()
    """Each comes after the class that holds it."""
    unread_words: tuple[str, ...] = ()
    """Every name in a file that could not be read in full."""
    names: bytes = b""
    """The `fingerprint` of each word in its code."""
    excuses: tuple[Excuse, ...] = ()
    providers: tuple[tuple[str, str], ...] = ()
    """Of a module: each service, with a class that provides it."""


def is_excused(
    excuses: Iterable[Excuse], line: int, column: int, or_deprecated: bool = True
) -> bool:
    """Whether the authors want to hear nothing about what is written there."""
    return any(
        each.start <= (line, column) < each.end and (each.is_suppressed or or_deprecated)
        for each in excuses
    )


def fingerprints(names: Iterable[bytes]) -> bytes:
    """A set in which `fingerprint(name) in ...` is quick, and seldom true by chance."""
    return array("I", sorted(map(zlib.crc32, names))).tobytes()


def fingerprint(name: str) -> bytes:
    return fingerprints([name.encode(errors="replace")])


def erased(written: str) -> str:
    """A type without its type arguments. A text is a `String`."""
    if written.startswith(TEXT):
        return "String"
    return _TYPE_ARGUMENTS.sub("", written) if "<" in written else written
