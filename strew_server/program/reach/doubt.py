"""The kinds of guess: how far each is trusted, and how it is worded."""

from typing import NamedTuple

from msgspec import Struct

KIND_SHIFT = 56
"""A guessed edge keeps its kind in the top byte of its target, as in `node | Guess.NAME`."""


class Kind(NamedTuple):
    name: str
    cost: int
    """Costs add up along a way, and a method is judged by its cheapest. Three halve a chance."""
    words: str


KINDS: list[Kind] = []


def _kind(name: str, cost: int, words: str) -> int:
    KINDS.append(Kind(name, cost, words))
    return (len(KINDS) - 1) << KIND_SHIFT


class Guess:
    UNREAD = _kind("unread", 1, "{file}, which strew cannot follow, names it or what leads to it")
    UNKNOWN_TYPE = _kind("unknown type", 1, "a call on a value of unknown type may lead to it")
    REQUEST = _kind("request", 1, "a request whose path is known only in part may lead to it")
    CALLBACK = _kind("callback", 1, "a library may call it, or what leads to it")
    COMPARED = _kind("compared", 1, "a comparison of objects may lead to it")
    RUNNER = _kind("runner", 1, "a test of a kind that strew does not know may lead to it")
    OVERLOAD = _kind("overload", 2, "a call that fits several overloads may lead to it")
    EXPECTED_ERROR = _kind("expected error", 2, "a request that is expected to fail may lead to it")
    CONDITION = _kind("condition", 2, "it needs a bean whose conditions strew cannot settle")
    BINDING = _kind("binding", 2, "data binding may lead to it")
    REFLECTION = _kind("reflection", 2, "a class that is created by reflection may lead to it")
    GENERATED = _kind("generated", 2, "generated code may lead to it")
    EVENT = _kind("event", 3, "an event or a message may lead to it")
    ANNOTATED = _kind("annotated", 3, "a framework may call it, or what leads to it")
    RESOURCE = _kind("resource", 3, "the resource {file} names it or what leads to it")
    OBJECT_METHOD = _kind("object method", 3, "equals, hashCode or toString may lead to it")
    COPY = _kind("copy", 3, "a call to another module's copy of its class may lead to it")
    CONTAINER = _kind("container", 4, "a container may hold a bean that leads to it")
    NAME = _kind("name", 4, "a name in a string, or one that does not resolve, may lead to it")
    STUBBED = _kind("stubbed", 5, "it is stubbed, or what leads to it is")
    TIMER = _kind("timer", 5, "a timer may lead to it")
    COLLECTION = _kind("collection", 5, "the JDK may call it, or what leads to it")
    PROPERTY = _kind("property", 5, "a library that reads properties may lead to it")
    ANY_MEMBER = _kind("any member", 5, "reflection over its class's members may lead to it")
    ERROR = _kind("error", 6, "a request that fails may lead to it")
    ANY_ROUTE = _kind("any route", 6, "a request whose path strew cannot read may lead to it")
    UNSEEN = _kind("unseen", 6, "it needs an object that no test is seen to create")
    BROKEN = _kind("broken", 1, "its file cannot be read in full")


OF_A_FILE = (Guess.UNREAD >> KIND_SHIFT, Guess.RESOURCE >> KIND_SHIFT)
"""These lead to the node of the file that their words name."""


class Doubt(Struct, frozen=True, array_like=True, gc=False):
    """The cheapest way by guesses from a test to a method."""

    cost: int
    kind: int
    """The position in `KINDS` of its costliest guess."""
    file: int = 0
    """The node of the file that the guess is about."""
    suite: str = ""
    """Where it starts. Empty where many suites were followed together."""

    def words(self, path: str) -> str:
        return KINDS[self.kind].words.format(file=path.rpartition("/")[2])


IN_A_BROKEN_FILE = Doubt(1, Guess.BROKEN >> KIND_SHIFT)
