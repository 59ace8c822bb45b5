"""Finds the types of which a test holds only mocks, so that it runs none of their code."""

import re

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
_MOCK = re.compile(
    rb"@(?:\w+\.)*(?:%(annotations)s)\b(?:\s*\([^()]*\))?(?:\s*@[\w.]+(?:\([^()]*\))?)*"
    rb"(?:\s+[a-z]+\b(?!\.))*\s+(?:\w+\s*:\s*)?%(type)s"
    rb"|\b(?:%(factories)s)\s*(?:\(\s*|<)%(type)s"
    rb"|\b%(type)s(?:<[^;(){}=]*>)?(?:\s+\w+)?\s*=\s*(?:\w+\.)?(?:%(factories)s)\s*(?:\(\s*\)|\{)"
    % {b"annotations": _ANNOTATIONS, b"factories": _FACTORIES, b"type": _TYPE}
)
# Its constructor, a static member, or a field that a container or a spy fills.
_REAL = re.compile(
    rb"(?<![\w.])([A-Z]\w*)(?:<[^;(){}=]*>)?(?:\(|::(?!class)|\.(?!class\b)[a-z]\w*\s*\()"
    rb"|@(?:Spy|SpyBean|MockitoSpyBean|InjectMocks|Tested|TestSubject)(?:\s+[a-z]+)*\s+([A-Z]\w*)"
    rb"|spy\s*\(\s*([A-Z]\w*)"
)


def only_mocked(masked: MaskedText) -> tuple[str, ...]:
    if _SIGNS.isdisjoint(masked.vocabulary) or not _REAL_METHODS.isdisjoint(masked.vocabulary):
        return ()
    mocked = set(map(b"".join, _MOCK.findall(masked.code)))
    if mocked:
        mocked.difference_update(map(b"".join, _REAL.findall(masked.code)))
    return tuple(sorted(name.decode() for name in mocked))
