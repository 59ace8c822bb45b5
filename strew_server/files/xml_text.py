"""Users' XML as a tree of the wanted elements, without DTDs or entities."""

import re
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from strew_server.errors import InputError
from strew_server.files.text import decode_text

MAX_DEPTH = 200

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_FIRST_TAG = re.compile(r"<!--.*?-->|<(?:\w+:)?(\w[\w.-]*)", re.DOTALL)
# Tests print these, and some tools copy them into the report although XML forbids them.
_CONTROLS = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#(?:[12]?\d|3[01]|x0*1?[\da-fA-F]);"
    r"|&#(?:5[5-7]\d{3}|x[dD][89a-fA-F]\w\w);"  # Halves of an emoji, as older Java writes them.
)


def first_tag(text: str) -> str | None:
    return next((match[1] for match in _FIRST_TAG.finditer(text) if match[1]), None)


def decode_xml(data: bytes) -> str:
    if declared := _DECLARED_ENCODING.match(data):
        with suppress(LookupError, UnicodeError):
            if (text := data.decode(declared[1].decode())).lstrip().startswith("<?xml"):
                return text
    return decode_text(data)


def parse_xml(
    text: str, source: object, kept: frozenset[str], remedy: str, with_text: bool = False
) -> Element:
    """Below the root, an element that is not in `kept` is dropped with all that it holds."""
    parser = DefusedXMLParser(target=(_WithText if with_text else _Skeleton)(kept, source))
    try:
        parser.feed(_CONTROLS.sub("", text).lstrip())
        root: Element = parser.close()
    except ParseError as error:
        fault = f"not valid XML ({error})" if text.strip() else "empty"
        raise InputError(f"{source} is {fault}. {remedy}") from None
    except DefusedXmlException:
        raise InputError(f"{source} declares XML entities, as no tool does. Remove them.") from None
    return root


class _Skeleton:
    """Most of a report is output and lines, which would take many times its size as a tree."""

    def __init__(self, kept: frozenset[str], source: object) -> None:
        self._builder = TreeBuilder()
        self._kept = kept
        self._source = source
        self._open: list[str | None] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) >= MAX_DEPTH:
            raise InputError(f"{self._source} nests over {MAX_DEPTH} deep. Give a tool's own file.")
        name = tag.rpartition("}")[2]
        keep = not self._open or (self._open[-1] is not None and name in self._kept)
        self._open.append(name if keep else None)
        if keep:
            self._builder.start(name, attributes)

    def end(self, tag: str) -> None:
        if name := self._open.pop():
            self._builder.end(name)

    def close(self) -> Element:
        return self._builder.close()


class _WithText(_Skeleton):
    def data(self, text: str) -> None:
        if self._open and self._open[-1]:
            self._builder.data(text)
