"""The explicit checks of Kotlin and Groovy: Java's libraries, and those of their own."""

import re

from strew_server.java.libraries import Check, Library
from strew_server.java.library_checks import libraries_in, with_library_checks
from strew_server.languages.outline import Source

_ALONE = "^$"
_CHAINED = r"\s*[?!]*\."
_NOT_A_CHECK = r"(?!All\b|Softly\b|That(?:Code|ExceptionOfType)?\b|WithMessage\b|About\b)"

JAVA = Library(
    "JUnit, AssertJ, Truth, Hamcrest, Mockito and MockMvc",
    "",
    (
        Check(rf"assert{_NOT_A_CHECK}[A-Z_]\w*"),
        Check("assert(?:That(?:Code|ExceptionOfType)?|WithMessage|About)", before=_CHAINED),
        Check("assertThat", arguments=","),
        Check("fail", r"^(?:\w*Assert(?:ions)?\.)?$"),
        Check(
            "verify(?:No(?:More)?Interactions|ZeroInteractions|Blocking)?",
            r"^(?:\w*Mockito\.|(?i:\w*order)\.)?$",
        ),
        Check("then", r"^(?:BDD\w+\.)?$", arguments=r"\S", before=_CHAINED),
        Check("andExpect(?:All)?", each=True),
    ),
    marks=r"(?<=Test\()\s*expected(?:Exceptions)?\s*[=:]",
)
KOTLIN = Library(
    "Kotlin's own, MockK, Kotest, Kluent, Strikt and Atrium",
    "",
    (
        Check("assert", _ALONE),
        Check("(?:coV|v)erify(?:All|Order|Sequence|Count)?|confirmVerified", _ALONE),
        Check("expect(?:That|Throws|Catching)", _ALONE),
        Check("expect", _ALONE, before=_CHAINED),
        Check(r"should[A-Z]\w*", r"\.$"),
        Check(r"should(?:Not)?(?:Throw|Fail|Complete|Timeout)\w*", _ALONE),
    ),
    # As an infix: `total shouldBe 3`.
    marks=r"(?<=[\w)\]}!\s] )(?<!fun )(?<!val )(?<!var )(?<!   )(?<!\n )(?<!\n  )(?<!\t )"
    r"should(?:[A-Z]\w*)?(?= +[^\s=:.,)&|])",
)
GROOVY = Library(
    "Groovy's own",
    "",
    (Check("shouldFail(?:WithCause)?", r"^(?:GroovyAssert\.)?$"),),
    # The keyword, and a call without brackets.
    marks=r"(?<![\w.])(?:assert\b|(?:assert[A-Z]\w*|fail)(?=[ \t]+[\w\[!-]))",
)


def find_checks(source: Source, own: Library, assertion_names: tuple[str, ...]) -> list[int]:
    team = tuple(Check(re.escape(name).replace(r"\*", r"\w*")) for name in assertion_names)
    libraries = (*libraries_in(source.masked), JAVA, own, Library("The team's", "", team))
    return sorted(set(with_library_checks((), source.masked, libraries)))
