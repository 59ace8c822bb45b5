"""The checks of each assertion library, as data. To teach strew another library, add a row.

JUnit, AssertJ, Truth, Hamcrest, Mockito and MockMvc are in nearly every test, so `assertions.py`
finds them by a quicker way. So it does any call named `assert...`, whichever library's.
"""

from typing import NamedTuple


class Check(NamedTuple):
    """A call that is a check. Its texts are regular expressions."""

    name: str
    after: str = ""
    """Found in what it is called on, which reads like `given().when().get().`."""
    on: str = ""
    """The type of the variable that it is called on."""
    arguments: str = ""
    """Found near the start of its arguments."""
    before: str = ""
    """Matches what follows its arguments."""
    each: bool = False
    """Every such call in a chain counts. Otherwise a chain counts once."""
    in_pairs: bool = False
    """Each two arguments are a check, as in `body("a", is(1), "b", is(2))`."""


class Library(NamedTuple):
    name: str
    signs: str
    """Words, of which a file that uses the library holds one: in an import, or as a call."""
    checks: tuple[Check, ...] = ()
    marks: str = ""
    """A regular expression for checks that are not calls."""


_ALONE = "^$"
_ANY = r"\S"
_CHAINED = r"\s*\."
_RESPONSE = r"status(?:Code|Line)?|body|content(?:Type)?|headers?|cookies?|time|spec"
_OWN_ASSERT = r"[A-Z]\w*Assert(?:er|ions)?"

LIBRARIES = (
    Library(
        "REST Assured",
        "restassured statusCode RestAssured",
        (
            Check(
                _RESPONSE,
                r"\bthen\(\)\.(?!.*\bextract\()",
                arguments=_ANY,
                each=True,
                in_pairs=True,
            ),
            Check(
                _RESPONSE,
                r"\bexpect\(\)\.(?!.*\b(?:given|when)\()",
                arguments=_ANY,
                each=True,
                in_pairs=True,
            ),
            Check(
                _RESPONSE, on=r"Validatable\w*Response", arguments=_ANY, each=True, in_pairs=True
            ),
        ),
    ),
    Library(
        "REST Assured",
        "restassured",
        (Check("statusCode", r"^(?!.*(?i:builder|respon[ds]e?\())", arguments=_ANY, each=True),),
    ),
    Library(
        "WebTestClient",
        "expectStatus expectHeader expectBody expectBodyList expectCookie exchangeSuccessfully",
        (
            Check("exchangeSuccessfully", each=True),
            Check("expect(?:Status|Header|Cookie)", before=_CHAINED, each=True),
            Check(
                "jsonPath|xpath|json|xml|isEmpty|isEqualTo|hasSize|contains|doesNotContain",
                r"\bexpectBody(?:List)?\(\)\.(?!.*\breturnResult\()(?:.*\.)?(?<![Pp]ath\(\)\.)$",
                each=True,
            ),
            # With a matcher. A lambda's own assertions count where they are.
            Check("value", r"expectBody\w*\(\)\.$", arguments=r"^\s*[\w.]+\(", each=True),
        ),
    ),
    Library(
        "GraphQlTester",
        "graphql",
        (
            Check(
                r"isEqualTo|isNotEqualTo|hasValue|valueIsNull|pathDoesNotExist|matchesJson\w*"
                r"|hasSize\w*|contains\w*|matches|verify",
                r"\bexecute\(\)\..*\b(?:path|errors)\(\)",
                each=True,
            ),
        ),
    ),
    Library(
        "StepVerifier",
        "StepVerifier verifyComplete expectNext",
        (
            Check(r"verify(?:Complete|Error\w*|Timeout|ThenAssertThat)", r"\.$"),
            Check("verify", r"StepVerifier\.|\b(?:expect|then|consume)\w+\(\)\.$"),
            Check("verify", on="StepVerifier"),
        ),
    ),
    Library(
        "EqualsVerifier",
        "EqualsVerifier ToStringVerifier",
        (Check("verify", r"\b(?:Equals|ToString)Verifier\."),),
    ),
    Library(
        "Awaitility",
        "awaitility Awaitility atMost",
        (
            Check(
                "until(?:True|False|Atomic|Adder|Accumulator|Call)?",
                r"(?i:await)|[aA]tMost\(|\bpoll\w+\(|^(?:given|with)\(\)",
            ),
            Check("until(?:True|False|Atomic|Adder|Accumulator)?", on="ConditionFactory"),
        ),
    ),
    Library(
        "Espresso",
        "espresso onView",
        (
            Check("check", r"\bon(?:View|Data|WebView)\(", each=True),
            Check("check", on="(?:View|Data)Interaction", each=True),
            Check("check", arguments=r"^\s*(?:\w+\.)?(?:matches|doesNotExist)\(", each=True),
            Check("intended", r"^(?:Intents\.)?$"),
        ),
    ),
    Library(
        "Selenide",
        "selenide shouldHave shouldBe",
        (Check("should(?:Not)?(?:Be|Have)?", r"\.$(?<!then\(\)\.)", arguments=_ANY, each=True),),
    ),
    Library(
        "ArchUnit",
        "archunit",
        (Check("check", r"\.$", arguments=_ANY),),
        marks=r"@ArchTest\b[^;(){}=]*\bArchRule\b",
    ),
    Library("Spring Modulith", "modulith", (Check("verify", r"(?i:modules)\."),)),
    Library(
        "ApprovalTests",
        "approvaltests",
        (Check(r"verify\w*", r"^$|Approvals\.$"),),
    ),
    Library("Snapshots", "toMatchSnapshot", (Check("toMatchSnapshot", r"\.$"),)),
    Library(
        "WireMock",
        "wiremock WireMock getRequestedFor postRequestedFor putRequestedFor deleteRequestedFor",
        (
            Check("verify(?:That)?", arguments="[rR]equestedFor"),
            Check("verify(?:That)?", r"(?i:wiremock)\w*(?:\(\))?\.$"),
            Check("verify(?:That)?", on=r"WireMock\w*"),
        ),
    ),
    Library(
        "MockServer",
        "mockserver",
        (
            Check("verify", arguments=r"(?i:request)\w*\b"),
            Check("verify(?:ZeroInteractions)?", on="MockServerClient|ClientAndServer"),
        ),
    ),
    Library(
        "Spring's mock servers",
        "MockRestServiceServer MockWebServiceServer andRespond",
        (
            Check("verify", on="Mock(?:Rest|Web)ServiceServer"),
            Check("verify", r"[sS]erver\.$"),
        ),
    ),
    Library("Pact", "verifyInteraction", (Check("verifyInteraction", r"\.$"),)),
    Library("Hoverfly", "hoverfly", (Check(r"verify\w*", on=r"Hoverfly\w*"),)),
    Library(
        "JMockit",
        "mockit",
        (
            Check("(?:Full)?Verifications(?:InOrder)?", "^new ", before=r"\s*\{"),
            Check("Expectations", "^new ", before=r"\s*\{\s*\{[^}]*\b(?:t|minT|maxT)imes\s*="),
        ),
    ),
    Library("jMock", "jmock", (Check("checking", r"\.$", arguments="Expectations"),)),
    Library(
        "EasyMock",
        "easymock",
        (
            Check(r"verify\w*", on="IMocksControl|MockControl|EasyMockSupport"),
            Check("verify(?:All)?", r"(?i:control|ctrl|support)\w*\.$"),
            Check("verify(?:Recording|UnexpectedCalls)", r"^(?:EasyMock\.)?$"),
        ),
    ),
    Library(
        "AssertJ",
        "failWithMessage failWithActualExpectedAndMessage failWithActual failWithoutActual",
        (Check(r"failWith(?:Message|(?:out)?Actual\w*)", _ALONE),),
    ),
)

OWN_ASSERT_CLASSES = Library(
    "A team's own AssertJ classes",
    "",
    (
        Check(_OWN_ASSERT, "^new ", arguments=_ANY, before=_CHAINED),
        Check(
            r"of|on|from|for[A-Z]\w*|then\w*|that\w*|verify\w*|check\w*|expect\w*",
            rf"^{_OWN_ASSERT}\.$",
            arguments=_ANY,
            before=_CHAINED,
        ),
    ),
    marks=rf"=\s*new\s+{_OWN_ASSERT}\s*\((?!\s*\))(?=(?:[^;()]|\([^;()]*\))*\)\s*;)",
)
"""Its sign is a class with such a name."""
