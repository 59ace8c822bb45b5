"""Picks a file's reader. Each is imported when it is first needed, with its grammar."""

import re

from strew_server.java.decoding import is_binary, readings
from strew_server.java.facts import (
    BINARY,
    MAX_FILE_BYTES,
    MAX_NESTING,
    TOO_DEEP,
    TOO_LARGE,
    FileFacts,
)
from strew_server.languages.catalogue import Language
from strew_server.languages.masking import mask
from strew_server.languages.outline import Source, facts_of


def analyse_other(
    data: bytes, language: Language, assertion_names: tuple[str, ...] = ()
) -> FileFacts:
    if len(data) > MAX_FILE_BYTES:
        return FileFacts(problem=TOO_LARGE)
    text = next(readings(data))
    if is_binary(text):
        return FileFacts(problem=BINARY)
    if language == "Gherkin":
        from strew_server.languages.features import read_feature

        return read_feature(text.decode(errors="replace"))
    if language == "Clojure":
        names = sorted(set(re.findall(r"[^\W\d]\w*", text.decode(errors="replace"))))
        return FileFacts(
            code_lines=len(re.findall(rb"(?m)^[ \t]*[^\s;]", text)), names=tuple(names)
        )
    source = Source(text, mask(text, language))
    if source.masked.nests_deeper_than(MAX_NESTING):
        return FileFacts(problem=TOO_DEEP)
    if language == "Kotlin":
        from strew_server.languages.kotlin import read_kotlin

        return read_kotlin(source, assertion_names)
    if language == "Groovy":
        from strew_server.languages.groovy import read_groovy

        return read_groovy(source, assertion_names)
    return facts_of(source, [], [])
