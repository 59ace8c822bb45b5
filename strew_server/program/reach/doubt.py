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


KINDS = [Kind("sure", 0, "")]


def _kind(name: str, cost: int, words: str) -> int:
    KINDS.append(Kind(name, cost, words))
    return (len(KINDS) - 1) << KIND_SHIFT


class Guess:
    FIRST = 1 << KIND_SHIFT
    """Every sure edge's target is below this. The kinds follow in the order of their costs."""

    UNREAD = _kind("unread", 1, "{file}, which strew cannot follow, names it or what leads to it")
    SETTING = _kind("setting", 1, "the resource {file} names it or what leads to it")
    UNKNOWN_TYPE = _kind("unknown type", 1, "a call on a value of unknown type may lead to it")
    REQUEST = _kind("request", 1, "a request that is known only in part may lead to it")
    CALLBACK = _kind("callback", 1, "a library may call it, or what leads to it")
    COMPARED = _kind("compared", 1, "a comparison of objects may lead to it")
    RUNNER = _kind("runner", 1, "a kind of test that strew does not know may lead to it")
    MESSAGE = _kind("message", 1, "a message that is sent may lead to it")
    EXPECTED_ERROR = _kind("expected error", 1, "an exception that a request meets may lead to it")
    BROKEN = _kind("broken", 1, "its file cannot be read in full")
    OVERLOAD = _kind("overload", 2, "a call that fits several overloads may lead to it")
    ANY_REQUEST = _kind(
        "any request", 2, "a client whose requests strew cannot read may lead to it"
    )
    CONDITION = _kind("condition", 2, "it needs a bean that may or may not be started")
    BINDING = _kind("binding", 2, "data binding may lead to it")
    SERIALISED = _kind("serialised", 2, "serialisation may lead to it")
    REFLECTION = _kind("reflection", 2, "reflection may lead to it")
    GENERATED = _kind("generated", 2, "generated code may lead to it")
    OPERATION = _kind("operation", 3, "a request that resembles an operation's name may lead to it")
    BEAN_CALLBACK = _kind("bean callback", 3, "a container may call it, or what leads to it")
    ERROR = _kind("error", 3, "a request that is expected to fail may lead to it")
    EVENT = _kind("event", 3, "an event in a running container may lead to it")
    ANNOTATED = _kind("annotated", 3, "a framework may call an annotated method that leads to it")
    EQUALS = _kind("equals", 3, "a call of equals may lead to it")
    COPY = _kind("copy", 3, "a call to another module's copy of its class may lead to it")
    REFUSED = _kind("refused", 4, "only requests that are expected to be refused may lead to it")
    EXPRESSION = _kind("expression", 4, "an expression in an annotation or a resource may call it")
    RESOURCE = _kind("resource", 4, "the resource {file} may be read, and names what leads to it")
    MAY_OVERRIDE = _kind("may override", 4, "it may override a library's method, or follow one")
    OBJECT_METHOD = _kind("object method", 4, "a call of hashCode or toString may lead to it")
    CONTAINER = _kind("container", 5, "a container may hold a bean that leads to it")
    NAME = _kind("name", 5, "a name in a string, or one that does not resolve, may lead to it")
    STUBBED = _kind("stubbed", 5, "it is stubbed, or what leads to it is")
    LOGIN = _kind("login", 5, "a real login during a request may lead to it")
    STEP = _kind("step", 6, "a Cucumber step, for which no runner is seen, may lead to it")
    TIMER = _kind("timer", 6, "a timer, or a message that no test sends, may lead to it")
    COLLECTION = _kind("collection", 6, "a library seldom calls it, or what leads to it")
    PROPERTY = _kind("property", 6, "a library that reads properties may lead to it")
    ANY_MEMBER = _kind("any member", 6, "reflection over a class's members may lead to it")
    ANY_ERROR = _kind("any error", 6, "a request that fails may lead to it")
    ANY_ROUTE = _kind("any route", 6, "a request whose path strew cannot read may lead to it")
    UNSEEN = _kind("unseen", 6, "it needs an object that no test is seen to create")


OF_A_FILE = [each >> KIND_SHIFT for each in (Guess.UNREAD, Guess.SETTING, Guess.RESOURCE)]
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
