"""What one file says about itself, before any other file is consulted.

Lines count from 0, and columns count code points from 0. These are msgspec structs because a large
project caches and reloads hundreds of thousands of them.
"""

from typing import Literal

from msgspec import Struct

MAX_FILE_BYTES = 5_000_000
MAX_NESTING = 1_000
FlawKind = Literal["not counted", "not checked out", "syntax error", "lost test"]


class Flaw(Struct, frozen=True, array_like=True, gc=False):
    """Why a file or a folder is counted in part, or not at all."""

    kind: FlawKind
    message: str
    """The cause and the remedy."""


def not_counted(reason: str, kind: FlawKind = "not counted") -> Flaw:
    return Flaw(kind, f"Not counted: {reason}")


TOO_LARGE = not_counted(f"larger than {MAX_FILE_BYTES // 10**6} MB. Split it, or exclude it.")
TOO_DEEP = not_counted(f"brackets nest over {MAX_NESTING:,} deep. Flatten it, or exclude it.")
BINARY = not_counted("binary data, not Java source. Rename it, or exclude it.")

ClassKind = Literal["class", "interface", "enum", "record", "annotation"]


class Trait:
    """Bits of `traits` on a class or a member. Plain ints: `enum.Flag` is slow in inner loops."""

    PUBLIC = 1
    PRIVATE = 2
    STATIC = 4
    ABSTRACT = 8
    VOID = 16
    NO_PARAMETERS = 32
    NAMED_TEST = 64
    FIELD = 128
    SWITCHED_OFF = 256  # TestNG's @Test(enabled = false)
    LOCAL = 512
    PLACEHOLDER = 1024  # All of its body that can run is one call of `fail`.
    TEST = 2048  # A test case by its form: a Spock feature, a Kotest block, a Gherkin scenario.
    HAS_CODE = 4096  # A class with a body, a lambda or an initialiser block of its own.


class MemberFacts(Struct, frozen=True, array_like=True, gc=False):
    """A method or field that could be a test case, depending on other files."""

    name: str
    line: int
    column: int
    traits: int
    annotations: tuple[str, ...]
    code_lines: int
    assertions: int
    uses: tuple[str, ...]
    """Type names in it, and the types of the fields and static imports that it names."""
    rows: int = 0
    """The rows of test data that are written in it."""


class ClassFacts(Struct, frozen=True, array_like=True, gc=False):
    """A named type. Its lines, conditionals and assertions include those of the types inside it."""

    name: str
    """Dotted from the top level, as in `Outer.Inner`."""
    kind: ClassKind
    line: int
    column: int
    outer: int | None
    """The position of the enclosing class in `FileFacts.classes`."""
    traits: int
    superclass: str | None
    interfaces: tuple[str, ...]
    annotations: tuple[str, ...]
    code_lines: int
    conditionals: int
    assertions: int
    members: tuple[MemberFacts, ...]
    named: tuple[str, ...] = ()
    """The classes that its annotations put under test, as `@WebMvcTest(Till.class)` does."""


class FileFacts(Struct, frozen=True, array_like=True, gc=False):
    package: str = ""
    imports: tuple[str, ...] = ()
    """Static ones too; a wildcard ends in `.*`."""
    classes: tuple[ClassFacts, ...] = ()
    code_lines: int = 0
    conditionals: int = 0
    assertions: int = 0
    uses: tuple[str, ...] = ()
    """Every name in the file that looks like a type's."""
    generated: bool = False
    problem: Flaw | None = None
    """Why the facts are partial or empty."""
    mocked: tuple[str, ...] = ()
    """The types of which it holds mocks and nothing else."""
    rows: int = 0
    """The rows of data for parameterised tests."""
    names: tuple[str, ...] = ()
    """Every identifier in it, if it is not Java."""
