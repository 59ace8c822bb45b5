"""What is kept of a linked file."""

from hashlib import blake2b
from typing import Literal

import msgspec
from msgspec import Struct

from strew_server.program.reach.graph import Bytes, FileGraph

Status = Literal["reached", "unreached", "unknown"]
HEADER = ""
"""The key in `exports` on which every user of a class depends."""
NEEDS_NO_TEST = ("main", "equals", "hashCode", "toString")


class MethodFlag:
    """Bits of `MethodRecord.flags`."""

    LOGIC = 1
    PRIVATE = 2
    STATIC = 4
    CONSTRUCTOR = 8
    EXCUSED = 16  # It is suppressed or deprecated, or inside something that is.
    HIDDEN = 64  # No test can name its class.
    CASE = 128


class MethodRecord(Struct, frozen=True, array_like=True, gc=False):
    node: int
    class_name: str
    """Dotted, without its package."""
    name: str
    parameters: str
    line: int
    end_line: int
    name_line: int
    name_column: int
    code_lines: int
    statements: int
    branches: int
    flags: int


def is_worth_reporting(method: MethodRecord, status: Status) -> bool:
    """Whether to ask for a test. The findings, Test next, risk and the gate all go by this."""
    has_logic, is_excused = method.flags & MethodFlag.LOGIC, method.flags & MethodFlag.EXCUSED
    return status == "unreached" and bool(has_logic) and not is_excused


class LinkedFile(Struct, frozen=True, array_like=True, gc=False):
    """The large parts stay encoded, since most runs need few of them."""

    package: str
    is_whole: bool
    graph: FileGraph
    methods: Bytes
    exports: Bytes
    """By class and member name, a checksum of all that another file's edges can depend on."""
    names: bytes
    uses: bytes
    extends: bytes
    """The fingerprints of its words, of the classes that it uses, and of those it inherits from."""
    checksum: bytes = b""
    """Of its first four fields."""

    def checked(self) -> "LinkedFile":
        data = msgspec.msgpack.encode((self.package, self.is_whole, self.graph, self.methods))
        return msgspec.structs.replace(self, checksum=blake2b(data, digest_size=8).digest())


decode_methods = msgspec.msgpack.Decoder(list[MethodRecord]).decode
