"""What is kept of a linked file."""

from hashlib import blake2b

import msgspec
from msgspec import Struct

from strew_server.program.reach.graph import Bytes, FileGraph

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


class FileFlag:
    """Bits of `LinkedFile.flags`."""

    MAIN = 1
    APPLICATION = 2  # It starts a framework, or serves requests.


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

    @property
    def top_level(self) -> str:
        return self.class_name.partition(".")[0]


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
    """The fingerprints of its words, of the classes that it uses, and of those of which
    any member may matter to it."""
    flags: int = 0
    checksum: bytes = b""
    """Of all that an answer rests on."""

    def checked(self) -> "LinkedFile":
        parts = (self.package, self.is_whole, self.graph, self.methods, self.flags)
        data = msgspec.msgpack.encode(parts)
        return msgspec.structs.replace(self, checksum=blake2b(data, digest_size=8).digest())


decode_methods = msgspec.msgpack.Decoder(list[MethodRecord]).decode
