"""Finds the types of which a test holds only mocks, so that it runs none of their code."""

import re
from collections.abc import Iterator

from strew_server.java.masking import MaskedText

_ANNOTATIONS = (
    b"Mock|MockBean|MockitoBean|MockK|MockkBean|RelaxedMockK|Mocked|Injectable|InjectMock"
)
_FACTORIES = b"mock|mockk|mockStatic|create(?:Nice|Strict)?Mock|niceMock|strictMock|Mock|Stub"
_SIGNS = frozenset(
    _ANNOTATIONS.split(b"|")
    + b"mock mockk createMock createNiceMock createStrictMock niceMock strictMock Stub".split()
)
_REAL_METHODS = frozenset(b"CALLS_REAL_METHODS thenCallRealMethod doCallRealMethod".split())
_TYPE = rb"(?:[a-z]\w*\.)*([A-Z]\w*)"
_ANNOTATED = re.compile(
    rb"@(?:\w+\.)*(?:%s)\b(?:\s*\([^()]*\))?(?:\s*@[\w.]+(?:\([^()]*\))?)*"
    rb"(?:\s+[a-z]+\b(?![.:]))*\s+(?:\w+\s*:\s*)?%s" % (_ANNOTATIONS, _TYPE)
)
_FACTORY = re.compile(rb"\b(?:%s)$" % _FACTORIES)
_FACTORY_ENDINGS = [
    re.compile(rb"(%s)\s*(?:(?:\(\s*|<)%s|\(\s*\)|\{)" % (ending, _TYPE))
    for ending in (b"ock(?:k|Static)?", b"Stub")
]
_ASSIGNED_TO = re.compile(rb"\b([A-Z]\w*)(?:<[^;(){}=]*>)?(?:\s+\w+)?\s*=\s*(?:\w+\.)?$")
_SPIED = re.compile(
    rb"@(?:Spy|SpyBean|MockitoSpyBean|InjectMocks|Tested|TestSubject)(?:\s+[a-z]+)*\s+([A-Z]\w*)"
)
# Its constructor or a static method.
_RUNS_IT = re.compile(rb"(?:<[^;(){}=]*>)?(?:\(|::(?!class)|\.(?!class\b)[a-z]\w*\s*\()")


def only_mocked(masked: MaskedText) -> tuple[str, ...]:
    if _SIGNS.isdisjoint(masked.vocabulary) or not _REAL_METHODS.isdisjoint(masked.vocabulary):
        return ()
    mocked = {*_ANNOTATED.findall(masked.code), *_made_by_factories(masked.code)}
    mocked.difference_update(_SPIED.findall(masked.code))
    return tuple(sorted(name.decode() for name in mocked if not _is_run(masked, name)))


def _made_by_factories(code: bytes) -> Iterator[bytes]:
    """`mock(Till.class)` names the type, and `Till till = mock()` leaves that to the variable."""
    for search in _FACTORY_ENDINGS:
        for call in search.finditer(code):
            factory = _FACTORY.search(code, max(0, call.start() - 20), call.end(1))
            if factory and call[2]:
                yield call[2]
            elif factory:
                start = factory.start()
                if variable := _ASSIGNED_TO.search(code, max(0, start - 200), start):
                    yield variable[1]


def _is_run(masked: MaskedText, name: bytes) -> bool:
    end = 0
    while (start := masked.code.find(name, end)) >= 0:
        end = start + len(name)
        is_spied = masked.code.endswith((b"spy(", b"Spy("), 0, start)
        if masked.starts_word(start) and (is_spied or _RUNS_IT.match(masked.code, end)):
            return True
    return False
