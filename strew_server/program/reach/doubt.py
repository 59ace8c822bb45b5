"""The kinds of guess that leave a method unknown, and their words."""

from enum import Enum
from typing import NamedTuple


class Kind(Enum):
    UNREAD = "{file}, which strew cannot follow, names it or what leads to it"
    MIXED = "a resource names a class that it needs"
    CALLBACK = "a library or a framework may call it, or what leads to it"
    REFLECTION = "reflection or data binding may lead to it"
    CONTAINER = "a container that a test starts may lead to it"
    UNSEEN = "the way to it is a call on an object that no test is seen to create"
    UNKNOWN_TYPE = "a call on a value of unknown type may lead to it"
    NAME = "a name in a string, or one that does not resolve surely, may lead to it"
    REQUEST = "a request whose path is not known in full may lead to it"
    OVERLOAD = "a call that fits several overloads, or copies of a class, may lead to it"
    BROKEN = "its file cannot be read in full"


class Guess(NamedTuple):
    kind: Kind
    path: str = ""
    """Of the file that cannot be followed."""

    def words(self) -> str:
        return self.kind.value.format(file=self.path.rpartition("/")[2])
