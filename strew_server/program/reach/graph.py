"""The graph that reach is read from. A node is a hash of what it stands for, with a tag.

Hashes let each file's part be built, stored and replaced alone, and let the closure run on sets.
"""

from hashlib import blake2b

from msgspec import Struct

TAG_BITS = 31

# Of a method. It runs once it is both called and available.
RUN = 0
CALLED = 1
AVAILABLE = 2  # There is an instance whose class has this very method.

# Of a class.
CREATED = 3
INHERITED = 4  # All of its methods are available.
LOADED = 5
USED = 6  # Something is called on a value of this type.
SUPPLIED = 7  # An instance or a mock of this type is accounted for.
CONSTRUCTED = 8  # Created, by any of its constructors.
STORED = 9  # Constructed, with the classes of its fields.
BOUND = 10  # Stored, and its properties read and written.
OPENED = 11  # Any member may be called.
BEAN = 12
REPLACED = 13  # A mock stands in for the bean.
CASES = 14
FIXTURE = 15

# Of nothing in the source.
SIGNATURE = 16  # A name and a number of arguments, called on a value of unknown type.
WORD = 17
CONTAINER = 18
REFLECTION = 19
ROUTE = 20
UNREAD = 21

Edges = dict[int, tuple[int, ...]]


class Gate(Struct, frozen=True, array_like=True, gc=False):
    """Edges that are followed last, and only if none of `unless` was met."""

    unless: tuple[int, ...]
    targets: tuple[int, ...]


class Suite(Struct, frozen=True, array_like=True, gc=False):
    """Tests that run together: as a rule, one class."""

    name: str
    roots: tuple[int, ...]
    guessed_roots: tuple[int, ...] = ()


class Endpoint(Struct, frozen=True, array_like=True, gc=False):
    """A handler's route, or a test's request. With no verbs it has any."""

    node: int
    verbs: tuple[str, ...]
    path: str
    is_partial: bool = False
    """A subclass may put something before the path."""


class FileGraph(Struct, array_like=True, gc=False):
    sure: Edges = {}
    guessed: Edges = {}
    """These two start at the file's own nodes."""
    sure_into: Edges = {}
    guessed_into: Edges = {}
    """These start at nodes to which other files add edges too."""
    gates: dict[int, Gate] = {}
    suites: list[Suite] = []
    everywhere: tuple[int, ...] = ()
    """Guessed under every suite."""
    routes: list[Endpoint] = []
    requests: list[Endpoint] = []


def node_of(key: str, tag: int = RUN) -> int:
    digest = blake2b(key.encode(errors="replace"), digest_size=7).digest()
    return int.from_bytes(digest) << 5 | tag


ANY_CONTEXT = node_of("a whole application", CONTAINER)
ANY_SLICE = node_of("a part of an application", CONTAINER)
ALL_CONTROLLERS = node_of("every controller", CONTAINER)
GETTERS = node_of("getters", REFLECTION)
SETTERS = node_of("setters", REFLECTION)
BY_NAME = node_of("members are looked up by name", REFLECTION)
BY_LISTING = node_of("members are listed", REFLECTION)
