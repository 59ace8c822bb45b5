"""The fields and methods of one file's classes, and what they refer to, for class metrics."""

from msgspec import Struct

CONSTRUCTOR = "<init>"
STATIC_INITIALISER = "<clinit>"
FIELD = -1
"""The `arity` of a reference to a field."""
THIS, SUPER, UNKNOWN = "", "super", "?"


class Reference(Struct, frozen=True, array_like=True, gc=False):
    """A call, or a use of a name that is not a local variable."""

    receiver: str | int
    """A type's name, `THIS`, `SUPER`, `UNKNOWN`, or the position of the reference that gives it."""
    name: str
    arity: int


class FieldShape(Struct, frozen=True, array_like=True, gc=False):
    name: str
    type: str
    is_hidden: bool
    """Private or protected."""
    is_constant: bool
    """The compiler copies its value to where it is used."""


class MethodShape(Struct, array_like=True, gc=False):
    name: str
    parameters: tuple[str, ...] = ()
    returns: str = "void"
    is_public: bool = False
    is_static: bool = False
    complexity: int = 1
    instructions: int = 0
    """An estimate of the length of its bytecode."""
    references: set[int] = set()
    writes: set[int] = set()
    """Positions in the class's `references`."""


class ClassShape(Struct, array_like=True, gc=False):
    """Types are without type arguments. Anonymous classes are numbered, as in `Outer.1`."""

    name: str
    is_interface: bool
    superclass: str | None
    interfaces: tuple[str, ...]
    fields: list[FieldShape] = []
    methods: list[MethodShape] = []
    """As compiled: with the default constructor and the static initialiser."""
    types: set[str] = set()
    """Created, cast to, tested for, thrown or caught."""
    references: list[Reference] = []

    @property
    def is_anonymous(self) -> bool:
        return self.name.rpartition(".")[2].isdigit()
