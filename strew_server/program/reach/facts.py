"""What a file says that only the whole project can turn into edges."""

from msgspec import Struct


class Route(Struct, frozen=True, array_like=True, gc=False):
    """With no verbs it takes any. `requests` says how paths are spelled."""

    node: int
    verbs: tuple[str, ...]
    path: str
    is_partial: bool = False
    """Something that is not known may come before the path."""
    is_choosy: bool = False
    """It takes only requests with certain parameters or headers."""
    constant: str = ""
    """The name of the one that could not be read for the end of its path."""


class Operation(Struct, frozen=True, array_like=True, gc=False):
    """A method that implements a generated interface. Its route is in an OpenAPI file."""

    node: int
    name: str


class Specified(Struct, frozen=True, array_like=True, gc=False):
    """An operation in an OpenAPI file."""

    name: str
    verb: str
    path: str


class Request(Struct, frozen=True, array_like=True, gc=False):
    node: int
    """Of the method that makes it. Its path may have holes for that method's parameters."""
    verbs: tuple[str, ...]
    path: str
    bases: tuple[str, ...] = ()
    """What its client may put before the path."""
    kind: int = 0
    """Of the guess that it comes to its handler, if that is not sure."""
    hints: tuple[str, ...] = ()
    """For what cannot be read of its path: the names of constants, and the words of its class."""


class HelperCall(Struct, frozen=True, array_like=True, gc=False):
    """A call in a test, of a method that may make a request from its arguments."""

    caller: int
    helper: int
    arguments: tuple[str, ...]
    verbs: tuple[str, ...]


class Condition(Struct, frozen=True, array_like=True, gc=False):
    """One of these must hold: an expression of profiles, or a property's value."""

    profiles: tuple[str, ...] = ()
    key: str = ""
    value: str = ""
    """Empty for anything but `false`."""
    if_missing: bool = False


class Gate(Struct, frozen=True, array_like=True, gc=False):
    """A joint that lets a bean start where all its conditions hold."""

    node: int
    conditions: tuple[Condition, ...]
    is_open: bool
    """It has further conditions, which strew cannot read."""


class Context(Struct, frozen=True, array_like=True, gc=False):
    """The profiles and properties with which a test starts its container."""

    node: int
    profiles: tuple[str, ...]
    properties: tuple[tuple[str, str], ...]
    is_open: bool
    """It takes further properties from where strew cannot read them."""


class Settings(Struct, frozen=True, array_like=True, gc=False):
    """One document of an `application.properties` or its like."""

    name: str
    """Of the file. A test's file hides the product's of the same name."""
    is_for_tests: bool
    profile: str
    properties: tuple[tuple[str, str], ...]


class Facts(Struct, array_like=True, gc=False):
    module: str
    routes: list[Route] = []
    operations: list[Operation] = []
    specified: list[Specified] = []
    prefixes: list[str] = []
    """What the server takes off the start of a path."""
    requests: list[Request] = []
    helper_calls: list[HelperCall] = []
    gates: list[Gate] = []
    contexts: list[Context] = []
    settings: list[Settings] = []
