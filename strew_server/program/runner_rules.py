"""Which members the test runners run, given what their annotations and superclasses mean."""

from strew_server.java.facts import ClassFacts, FileFacts, Trait
from strew_server.program.frameworks import JUPITER_ROLES, Role
from strew_server.program.symbols import Symbol, simple_name

_JUNIT3_TRAITS = Trait.PUBLIC | Trait.VOID | Trait.NO_PARAMETERS | Trait.NAMED_TEST
_NOT_RUN = Trait.PRIVATE | Trait.STATIC | Trait.ABSTRACT | Trait.FIELD
TEST_BASE_ENDINGS = ("TestCase", "TestCase2", "Test", "Tests", "TestBase", "TestSupport")


def switches_off(roles: frozenset[Role]) -> set[Role]:
    """JUnit 5 takes no notice of JUnit 4's `@Ignore`."""
    return {Role.DISABLED} if roles & JUPITER_ROLES else {Role.DISABLED, Role.IGNORED}


def runs_inner_classes(file: FileFacts) -> bool:
    """TestNG and jqwik do, and so may a runner of JUnit 4's."""
    return "RunWith" in file.uses or any(
        imported.startswith(("org.testng.", "net.jqwik.")) for imported in file.imports
    )


def looks_like_junit3(file: FileFacts, facts: ClassFacts, superclasses: list[Symbol]) -> bool:
    """As against a helper that extends a library's class and has a method named `test...`."""
    if facts.name.endswith((*TEST_BASE_ENDINGS, "IT")) or any(
        "Test" in simple_name(name) for name, _ in superclasses
    ):
        return True
    # A TestCase inherits its assertions, where a helper has to import them.
    imported = [name for name in file.imports if "Assert" in name]
    return bool(facts.assertions) and all(name.startswith("junit.") for name in imported)


def is_test(
    traits: int, roles: frozenset[Role], by_name: bool = False, by_visibility: bool = False
) -> bool:
    if Role.OTHER_TEST in roles or traits & Trait.TEST:
        return True
    if Role.TESTNG_TEST in roles:
        return not traits & (Trait.PRIVATE | Trait.FIELD)
    if by_name and traits & (_JUNIT3_TRAITS | Trait.ABSTRACT) == _JUNIT3_TRAITS:
        return True  # Even a static one runs.
    if traits & _NOT_RUN:
        return False
    is_annotated = Role.JUNIT_TEST in roles or Role.JUPITER_TEST in roles
    if Role.JUNIT_FACTORY in roles or (is_annotated and traits & Trait.VOID):
        return True
    is_public_void = traits & Trait.PUBLIC and traits & Trait.VOID
    return bool(by_visibility and is_public_void and Role.LIFECYCLE not in roles)
