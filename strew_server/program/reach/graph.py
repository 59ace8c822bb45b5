"""The graph that reach is read from. A node is a hash of what it stands for, with a tag.

Hashes let each file's part be built, stored and replaced alone, and let the closure run on sets.
"""

from array import array
from bisect import bisect_left
from collections.abc import Collection, Mapping
from hashlib import blake2b
from itertools import chain, repeat
from typing import TYPE_CHECKING

from msgspec import Struct

from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.facts import Facts

if TYPE_CHECKING:
    Bytes = bytes
else:
    # Decoded as a view, so that a large project's tens of megabytes are not copied on each run.
    Bytes = memoryview

TAG_MASK = 31

# Of a method. It runs once it is both called and available. Its three nodes have slots in a row,
# in this order, so a slot less its tag is the slot of `RUN`.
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
BOUND = 10  # A library makes it, and reads and writes its properties.
OPENED = 11  # Any member may be called.
BEAN = 12
REPLACED = 13  # A mock stands in for the bean.
CASES = 14
FIXTURE = 15
HELD = 16  # Test code itself calls something on a value of this type.
ENTERED = 17  # A method that it inherits from a library is called.

# No edge leads to these: they hold what another node of the same class leads to, and when.
UNSEEN = 18  # What follows where it is used, but nothing supplies it,
MADE_FOR_A_TEST = 19  # or where it is held so.
STARTED = 20  # What follows from it as a bean,
STAND_INS = 21  # unless one of these was met.
STUBS = 22  # Of a suite: the methods that no sure edge leads to.

# Of nothing in the source.
SIGNATURE = 23  # A name and a number of arguments, called on a value of unknown type.
WORD = 24
CONTAINER = 25
REFLECTION = 26
ROUTE = 27
UNREAD = 28
START = 29

READ = 30  # Of a class again: its properties are read.

GATES = {USED: (UNSEEN,), HELD: (MADE_FOR_A_TEST,), BEAN: (STARTED, STAND_INS), START: (STUBS,)}


class Edges(Struct, frozen=True, array_like=True, gc=False):
    """Three arrays of unsigned 64-bit numbers: the nodes, how many targets each has, and those.

    The target of a guess has its kind in its top byte.
    """

    sources: Bytes = b""
    counts: Bytes = b""
    targets: Bytes = b""

    @classmethod
    def of(cls, groups: Mapping[int, Collection[int]]) -> "Edges":
        columns = (groups, map(len, groups.values()), chain.from_iterable(groups.values()))
        return cls(*(array("Q", list(each)).tobytes() for each in columns))

    def pairs(self) -> set[tuple[int, int]]:
        sources = chain.from_iterable(
            map(repeat, numbers("Q", self.sources), numbers("Q", self.counts))
        )
        return set(zip(sources, numbers("Q", self.targets), strict=True))


class FileGraph(Struct, frozen=True, array_like=True, gc=False):
    sure: Edges = Edges()
    guessed: Edges = Edges()
    suites: tuple[tuple[bool, str], ...] = ()
    """Tests that run together, as a rule one class: whether they do without mocks, and a name."""
    facts: Facts | None = None

    @classmethod
    def of(
        cls,
        edges: Mapping[int, Collection[int]],
        suites: tuple[tuple[bool, str], ...] = (),
        facts: Facts | None = None,
    ) -> "FileGraph":
        """Sorted, so that the same edges are always the same bytes."""
        sure, guessed = {}, {}
        for source in sorted(filter(edges.__getitem__, edges)):
            targets = sorted(edges[source])
            if targets[-1] < Guess.FIRST:
                sure[source] = targets
            else:
                count = bisect_left(targets, Guess.FIRST)
                guessed[source] = targets[count:]
                if count:
                    sure[source] = targets[:count]
        return cls(Edges.of(sure), Edges.of(guessed), suites, facts)


def numbers(code: str, data: Bytes) -> "array[int]":
    found = array(code)
    found.frombytes(data)
    return found


def node_of(key: str, tag: int = RUN) -> int:
    digest = blake2b(key.encode(errors="replace"), digest_size=7).digest()
    return int.from_bytes(digest) & ~TAG_MASK | tag


def module_of(path: str) -> str:
    """The folders above `src`."""
    above, found, _ = f"/{path}".partition("/src/")
    return above if found else ""


def any_route(verb: str = "") -> int:
    return node_of(f"any route for {verb}", CONTAINER)


def graphql_field(name: str) -> int:
    """With no name, any."""
    return node_of(f"the field {name}", ROUTE)


def suite_node(name: str) -> int:
    return node_of(f"suite {name}", START)


STEPS_SUITE = "(steps)"
"""Cucumber joins the steps of all classes in one scenario."""

EVERYWHERE = node_of("what is guessed under every suite", START)
TEST_CODE = node_of("the methods of test files", START)
STEPS_RUN = node_of("something runs the steps", START)
ENTRIES = node_of("what a running application calls from outside", START)

CONTAINER_RUNS = node_of("a container, or a slice of one, is started", CONTAINER)
ANY_CONTEXT = node_of("a container that may hold any bean", CONTAINER)
ANY_SETTINGS = node_of("a container whose settings are not known", CONTAINER)
EVERY_BEAN = node_of("a container that holds every bean", CONTAINER)
WEB_SLICE = node_of("the beans that serve requests", CONTAINER)
ALL_CONTROLLERS = node_of("every controller", CONTAINER)
DATABASE = node_of("the repositories and the entities", CONTAINER)
AN_APPLICATION = node_of("an application")
"""Tagged as a class is: `HELD` where a test looks for one, and `SUPPLIED` where it is found."""
MESSAGE_SENT = node_of("a message is sent", CONTAINER)

REAL_SERVER = node_of("requests go through a real server", CONTAINER)
ANY_REQUEST = node_of("a request is handled", CONTAINER)
ANY_STATUS = node_of("a test may expect any status", CONTAINER)
ANY_CLIENT = node_of("a client may ask for any route", CONTAINER)
A_REQUEST = node_of("a request")
"""Tagged as a class is: `HELD` where one is sent, and `SUPPLIED` where one could be read."""

GETTERS = node_of("getters", REFLECTION)
SETTERS = node_of("setters", REFLECTION)
BINDING = node_of("a library binds data", REFLECTION)
SERIALISATION = node_of("objects are serialised", REFLECTION)
FOREIGN_CODE = node_of("a library that strew does not know is called", REFLECTION)
MEMBERS_LISTED = node_of("members are listed", REFLECTION)
CLASSES_LISTED = node_of("the class path is scanned", REFLECTION)
BY_CLASS = node_of("classes are loaded or created by reflection", REFLECTION)
BY_NAME = node_of("members are looked up by name", REFLECTION)
BY_LISTING = node_of("a test lists members", REFLECTION)
