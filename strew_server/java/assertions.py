"""Finds the checks in a file: each one once, where it is written."""

import re
from functools import cache, cached_property, lru_cache

from tree_sitter import Node

from strew_server.java.chains import variables_of
from strew_server.java.library_checks import libraries_in, with_library_checks
from strew_server.java.masking import NAME, MaskedText

_CANDIDATE_PREFIXES = b"assert fail verify then andExpect expect check shouldHave that".split()
_ASSERT_NAME = re.compile(rb"assert(?![a-z])")
_CONTAINERS = frozenset({b"assertAll", b"assertSoftly"})
# These check nothing until a further call is chained to them.
_CHAIN_OPENER = re.compile(
    rb"assert_|assertAbout|assertWithMessage|assertThat(?:Code|Object|List|Collection|Iterable"
    rb"|Iterator|Stream|Path|Comparable|CharSequence|Predicate|Json|ExceptionOfType|\w*Exception)?"
)
_BDD_OPENER = re.compile(rb"then(?:Code|Object|ThrownBy|ExceptionOfType|\w*Exception)?")
_DESCRIBES_CHAIN = re.compile(
    rb"as|describedAs|named|that|about|with(?:Fail)?Message|overridingErrorMessage|extracting"
    rb"|using\w+|ignoring\w+|filteredOn|asString|asList|withRepresentation"
)
_OPENS_ARGUMENTS = re.compile(rb"\s*\(")
_NEXT_CALL = re.compile(rb"\s*\.\s*(?:<[^;()]*>\s*)?(%s+)" % NAME)
_FAILS = frozenset({b"fail", b"failBecauseExceptionWasNotThrown", b"shouldHaveThrown"})
_ASSERTING_RECEIVER = re.compile(r"(?i:assert|soft)|(?:^|\.)(?:TestCase|Fail|super|this)$")
_MOCK_VERIFIES = re.compile(
    rb"verify(?:NoMoreInteractions|NoInteractions|ZeroInteractions|Static|Private|New|All)?"
)
_MOCKING_RECEIVER = re.compile(r"Mockito$|Mock$|(?i:in_?order)")
_VERIFIER_TYPES = (b"InOrder", b"MockedStatic")
_EXPECTED_ATTRIBUTE = re.compile(
    rb"Test\s*\([^()]*?\b(expected|expectedExceptions)\s*=(?!\s*[\w.]*\bNone\s*\.\s*class)"
)


def find_assertions(root: Node, masked: MaskedText, extra_names: tuple[str, ...]) -> list[int]:
    """The sorted offsets of the file's checks. In `extra_names`, `*` matches any letters."""
    offsets = _Search(root, masked, extra_names).run()
    if libraries := libraries_in(masked):
        offsets = with_library_checks(offsets, masked, libraries)
    if b"expected" in masked.words:
        offsets += [match.start(1) for match in _EXPECTED_ATTRIBUTE.finditer(masked.code)]
    return sorted(offsets)


class _Search:
    def __init__(self, root: Node, masked: MaskedText, extra_names: tuple[str, ...]) -> None:
        self._cursor = root.walk()
        self._masked = masked
        self._candidates, self._extra_name = _patterns(extra_names)
        # All the calls of one fluent chain start at the same offset.
        self._counted_chains: set[int] = set()
        self._variables_by_type: dict[bytes, frozenset[bytes]] = {}

    def run(self) -> list[int]:
        code = self._masked.code
        offsets: list[int] = []
        for match in self._matches():
            start, end = match.span()
            name = match[0]
            if name == b"assert":
                offsets.append(start)
            elif not _OPENS_ARGUMENTS.match(code, end):
                if code.endswith(b"::", 0, start) and self._is_check_reference(name, start):
                    offsets.append(start)
            elif _is_plain_assert(name) and _starts_statement(code, start):
                # The commonest case by far, and it needs no look at the tree.
                self._counted_chains.add(start)
                offsets.append(start)
            else:
                offsets += [start] * self._checks_in_call(name, start)
        return offsets

    def _matches(self) -> list[re.Match[bytes]]:
        """One search for each prefix that the file has is far quicker than one for them all."""
        words, vocabulary = self._masked.words, b" " + b" ".join(self._masked.vocabulary)
        found = {
            match.start(): match
            for prefix, search in self._candidates
            if prefix in vocabulary
            for match in search.finditer(words)
        }
        return [found[start] for start in sorted(found)]

    def _parent_of_name(self, start: int) -> Node | None:
        """The cursor moves on from the last name, where `Node.parent` starts from the root."""
        cursor = self._cursor
        while (node := cursor.node) and not node.start_byte <= start < node.end_byte:
            if not cursor.goto_parent():
                return None
        while cursor.goto_first_child_for_byte(start) is not None:
            pass
        return cursor.node if cursor.goto_parent() else None

    def _checks_in_call(self, name: bytes, start: int) -> int:
        call = self._parent_of_name(start)
        if call is None or call.type != "method_invocation":
            return 0
        if name == b"andExpect":
            return 1
        if name == b"andExpectAll":
            return _argument_count(call)
        if call.start_byte in self._counted_chains or not self._is_check(name, call):
            return 0
        self._counted_chains.add(call.start_byte)
        return 1

    def _is_check(self, name: bytes, call: Node) -> bool:
        if _is_plain_assert(name) or self._extra_name.fullmatch(name):
            return True
        if _CHAIN_OPENER.fullmatch(name):
            hamcrest = name == b"assertThat" and _argument_count(call) > 1
            own_helper = name.endswith(b"Exception") and _argument_count(call) > 0
            return hamcrest or own_helper or self._chain_goes_on(call)
        receiver = self._receiver(call)
        if name in _FAILS:
            return not receiver or self._is_asserter(receiver)
        if name.startswith(b"verify"):
            return self._is_verification(name, call, receiver)
        if _BDD_OPENER.fullmatch(name):
            return self._is_bdd_check(name, call, receiver)
        if name.startswith(b"expect"):
            return self._is_expectation(name, call, receiver)
        if name in (b"checkThat", b"checkSucceeds", b"checkThrows"):
            return bool(receiver) and b"ErrorCollector" in self._masked.words
        if name == b"that" and b"Expect" in self._masked.words:
            return self._is_variable_of(receiver.partition(".")[0], b"Expect")
        return False

    def _is_check_reference(self, name: bytes, start: int) -> bool:
        if _is_plain_assert(name) or self._extra_name.fullmatch(name):
            return True
        owner = self._masked.words[max(0, start - 80) : start].split()[-1:]
        return name == b"fail" and bool(owner) and self._is_asserter(owner[0].decode("latin-1"))

    def _is_asserter(self, receiver: str) -> bool:
        return bool(_ASSERTING_RECEIVER.search(receiver)) or self._is_variable_of(
            receiver, rb"SoftAssert\w*"
        )

    def _is_verification(self, name: bytes, call: Node, receiver: str) -> bool:
        """Mock verification, as against a production method such as `signature.verify(bytes)`."""
        if not receiver:
            return bool(_MOCK_VERIFIES.fullmatch(name)) and (
                name not in self._own_verify_methods or bool(self._next_call(call))
            )
        return (
            bool(_MOCK_VERIFIES.fullmatch(name)) and bool(_MOCKING_RECEIVER.search(receiver))
        ) or any(self._is_variable_of(receiver, type_name) for type_name in _VERIFIER_TYPES)

    def _is_bdd_check(self, name: bytes, call: Node, receiver: str) -> bool:
        """Mockito's `then(mock).should()` and AssertJ's `then(x).isTrue()`, but no stubbing."""
        opens_chain = not receiver or receiver.endswith(("BDDMockito", "BDDAssertions", "and"))
        if not opens_chain and ("(" in receiver or not self._is_asserter(receiver)):
            return False
        return name == b"thenThrownBy" or self._chain_goes_on(call)

    def _is_expectation(self, name: bytes, call: Node, receiver: str) -> bool:
        if name == b"expectThrows":
            return True
        if self._is_variable_of(receiver, b"ExpectedException"):
            return True
        # The rule may be a field of a superclass; then only the call's own shape tells.
        takes_class = self._masked.code.endswith(b".class)", 0, call.end_byte)
        return receiver.isidentifier() and (
            name in (b"expectMessage", b"expectCause") or (name == b"expect" and takes_class)
        )

    def _chain_goes_on(self, call: Node) -> bool:
        link: Node | None = call
        while link and (name := self._next_call(link)):
            if not _DESCRIBES_CHAIN.fullmatch(name):
                return True
            link = self._cursor.node if self._cursor.goto_parent() else None
        return False

    def _next_call(self, call: Node) -> bytes | None:
        match = _NEXT_CALL.match(self._masked.code, call.end_byte)
        return match[1] if match else None

    def _receiver(self, call: Node) -> str:
        """What the call is made on; only its start, if that is a long chain."""
        node = call.child_by_field_name("object")
        if node is None:
            return ""
        end = min(node.end_byte, node.start_byte + 200)
        return self._masked.compact(node.start_byte, end).removeprefix("this.")

    def _is_variable_of(self, variable: str, type_pattern: bytes) -> bool:
        if type_pattern not in self._variables_by_type:
            self._variables_by_type[type_pattern] = variables_of(self._masked.code, type_pattern)
        return variable.encode() in self._variables_by_type[type_pattern]

    @cached_property
    def _own_verify_methods(self) -> frozenset[bytes]:
        return frozenset(re.findall(rb"void\s+(verify\w*)\s*\(", self._masked.code))


@cache
def _patterns(
    extra_names: tuple[str, ...],
) -> tuple[list[tuple[bytes, re.Pattern[bytes]]], re.Pattern[bytes]]:
    """Searches for the names worth a closer look, and a test for the team's own names."""
    prefixes = [*_CANDIDATE_PREFIXES, *(name.encode().removesuffix(b"*") for name in extra_names)]
    searches = [
        (b" " + prefix, re.compile(rb"%s(?<![^ ]%s)[^ ]*" % ((re.escape(prefix),) * 2)))
        for prefix in prefixes
    ]
    extra = [re.escape(name.encode()).replace(rb"\*", b"[^ ]*") for name in extra_names]
    return searches, re.compile(b"|".join(extra))


@lru_cache(maxsize=4096)
def _is_plain_assert(name: bytes) -> bool:
    return bool(
        _ASSERT_NAME.match(name) and name not in _CONTAINERS and not _CHAIN_OPENER.fullmatch(name)
    )


def _starts_statement(code: bytes, offset: int) -> bool:
    return code[max(0, offset - 80) : offset].rstrip().endswith((b";", b"{", b"}"))


def _argument_count(call: Node) -> int:
    arguments = call.child_by_field_name("arguments")
    return sum(not child.is_extra for child in arguments.named_children) if arguments else 0
