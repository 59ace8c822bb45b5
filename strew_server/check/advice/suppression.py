"""The parts of a file that its authors do not want to hear about."""

import re
from functools import lru_cache

from strew_server.java.checking_code import read_bodies

_SIGN = re.compile(rb"@(?:java\.lang\.)?(?:SuppressWarnings|Deprecated)")


@lru_cache(maxsize=32)
def suppressed_lines(text: bytes, or_deprecated: bool = False) -> frozenset[int]:
    """Those of each class or member under `@SuppressWarnings("strew")`."""
    if not _SIGN.search(text):
        return frozenset()
    return frozenset(
        line
        for body in read_bodies(text)
        if body.is_suppressed or (body.is_deprecated and or_deprecated)
        for line in body.lines
    )
