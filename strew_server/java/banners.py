"""Tells generated code by what its generator wrote above the first class."""

import re
from collections.abc import Iterable

from strew_server.java.masking import MaskedText

_TOOLS = (
    "jooq|apache cxf|the jax-ws ri|the jaxb|the javatm architecture|the eclipse implementation"
    "|the protocol buffer compiler|the grpc|thrift|avro|antlr|javacc|jjtree|jflex|cup|sablecc|swig"
    "|(?:the )?(?:openapi|swagger)|mybatis|hibernate tools|querydsl|greendao|flatbuffers"
    "|the flatbuffers|jsonschema2pojo|jextract|jnaerator|xtext|wire|the apache axis|the idl-to-java"
)
_BY_TOOL = rf"(?:by|using|with):? ?(?:{_TOOLS})\b"
_MACHINE = r"(?:auto-?|auto |automatically |machine[- ])"
# A class's own comment may well speak of generated things, so there a banner must be explicit.
_SENTENCE_START = rf"(?:^|[.;:-] ?)(?: |code |{_MACHINE})*"
_FORBIDS = r"\b(?:do not|don't) (?:edit|modify|change)"
_ANYWHERE = re.compile(
    rf"{_SENTENCE_START}generated (?:(?:\S+ ){{0,8}}?\S*\d\S* (?:[ap]m )?)?{_BY_TOOL}"
    rf"|{_SENTENCE_START}generated (?:by|from|file|code)\b.{{0,200}}?{_FORBIDS}"
    rf"|(?:this|the following) (?:\w+ ){{0,2}}(?:file|class|code|source|interface) "
    rf"(?:was|is|has been) (?:{_MACHINE}generated|generated (?:automatically|by|from))".encode()
)
_AT_THE_TOP = re.compile(
    rf"generated\b.{{0,300}}?{_FORBIDS}|{_FORBIDS}\b.{{0,300}}?generated|generated {_BY_TOOL}"
    rf"|{_SENTENCE_START}generated (?:by|from|with|using|file|code|source)\b|@generated\b"
    rf"|generated from \S+ by antlr|\bgenerated (?:code|file)\b.{{0,200}}?\b(?:lost|overwritten)"
    # JAXB writes the rest of its banner in the user's own language.
    r"|javatm architecture for xml binding|eclipse implementation of jaxb".encode()
)
# These write a first draft, which the team then owns.
_SCAFFOLD = re.compile(
    rb"gradle 'init'|archetype|initializr|jhipster|feel free to|safe to (?:edit|modify)"
    rb"|(?:can|may) (?:be )?(?:edit|modif)|generated not\b|skeleton"
)
_JAVADOC_TAG = re.compile(rb"(?m)^[\s/*]*@(?:mbg\.?)?generated\b(?! NOT)")
_DECORATION = re.compile(rb"[\s*/]+")
_MOST_BYTES = 20_000


def is_generated(text: bytes, masked: MaskedText, body: int, annotations: Iterable[str]) -> bool:
    """`body` is the offset of the first class, whose annotations these are."""
    if any(
        name.rpartition(".")[2] in ("Generated", "AvroGenerated", "GrpcGenerated")
        for name in annotations
    ):
        return True
    head = text[: min(body, _MOST_BYTES)]
    if not any(sign in head for sign in (b"enerated", b"ENERATED", b"JAXB")):
        return False
    top = _prose(head[: len(masked.code) - len(masked.code.lstrip())])
    if re.search(rb"do not (?:edit|modify)", top) and _AT_THE_TOP.search(top):
        return True
    prose = _prose(head)
    has_banner = _AT_THE_TOP.search(top) or _ANYWHERE.search(prose) or _JAVADOC_TAG.search(head)
    return bool(has_banner) and not _SCAFFOLD.search(prose)


def _prose(comments: bytes) -> bytes:
    return _DECORATION.sub(b" ", comments.lower())
