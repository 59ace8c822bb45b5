"""Reads what stands before a declaration's body: modifiers, annotations and supertypes."""

import re
from collections.abc import Iterable
from functools import lru_cache

from strew_server.java.facts import Trait
from strew_server.java.masking import NAME

_ANNOTATION = re.compile(rb"@\s*(?!interface\b)(%s+(?:\s*\.\s*%s+)*)" % (NAME, NAME))
_INNERMOST_ARGUMENTS = re.compile(rb"\([^()]*\)")
_INNERMOST_TYPE_ARGUMENTS = re.compile(rb"<[^<>]*>")
_CAPITALS = frozenset([*range(ord("A"), ord("Z") + 1), *range(0x80, 0x100)])
_DEEPEST_HEADER = 100
_SWITCHED_OFF = re.compile(rb"Test\s*\([^()]*\benabled\s*=\s*false")
# Dropping these keeps most production methods out of the facts.
_NEVER_TEST_ANNOTATIONS = frozenset(
    {"Override", "Deprecated", "SuppressWarnings", "SafeVarargs", "Nullable", "NonNull", "Nonnull"}
)
_MODIFIER_TRAITS = {
    b"public": Trait.PUBLIC,
    b"private": Trait.PRIVATE,
    b"static": Trait.STATIC,
    b"abstract": Trait.ABSTRACT,
    b"void": Trait.VOID,
}
# The classes that these name are machinery, or are kept out of the test.
_NAMES_NO_SUBJECT = re.compile(
    rb"@(?:\w+\.)*(?:ExtendWith|RunWith|Category|Mock\w*|PrepareForTest|Suite\w*|Select\w*|Listeners)"
    rb"\s*\([^()]*\)|\bexclude\w*\s*=[^()]*(?:\([^()]*\))?"
)
_CLASS_LITERAL = re.compile(rb"([A-Z]\w*)\s*(?:\.|::)\s*class\b")


def type_names(words: Iterable[bytes]) -> tuple[str, ...]:
    """The distinct words that look like a type's name: capitalised, and not a CONSTANT_NAME."""
    names = [
        word for word in words if word[0] in _CAPITALS and not (word.isupper() and b"_" in word)
    ]
    return tuple(sorted(b" ".join(names).decode(errors="replace").split(" "))) if names else ()


def classes_named_in(header: bytes) -> tuple[str, ...]:
    if b".class" not in header and b":class" not in header:
        return ()
    return type_names(set(_CLASS_LITERAL.findall(_NAMES_NO_SUBJECT.sub(b" ", header))))


def supertypes_in(clause: bytes) -> tuple[str, ...]:
    """The names in an `extends` or `implements` clause."""
    clause = _remove_nested(_INNERMOST_TYPE_ARGUMENTS, clause)
    clause = _ANNOTATION.sub(b" ", _remove_nested(_INNERMOST_ARGUMENTS, clause))
    names = b"".join(clause.split()[1:]).decode(errors="replace")
    return tuple(filter(None, names.split(",")))


@lru_cache(maxsize=4096)
def read_header(header: bytes) -> tuple[int, tuple[str, ...]]:
    """The traits and annotations in the text before a declaration's name."""
    traits = Trait.SWITCHED_OFF if _SWITCHED_OFF.search(header) else 0
    header = _remove_nested(_INNERMOST_ARGUMENTS, header)
    for word in re.findall(rb"%s+" % NAME, header):
        traits |= _MODIFIER_TRAITS.get(word, 0)
    names = (
        b"".join(name.split()).decode(errors="replace") for name in _ANNOTATION.findall(header)
    )
    return traits, tuple(name for name in names if name not in _NEVER_TEST_ANNOTATIONS)


def _remove_nested(innermost: re.Pattern[bytes], code: bytes) -> bytes:
    for _ in range(_DEEPEST_HEADER):
        code, removed = innermost.subn(b" ", code)
        if not removed:
            break
    return code
