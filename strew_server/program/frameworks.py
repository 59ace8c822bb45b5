"""What the annotations and superclasses of the test frameworks mean."""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from strew_server.program.symbols import simple_name


class Role(Enum):
    """What an annotation makes of the member or class that carries it."""

    JUNIT_TEST = "an instance method that returns nothing"
    JUPITER_TEST = "the same, run by JUnit 5 or 6"
    JUNIT_FACTORY = "an instance method"
    TESTNG_TEST = "a method, or every public method of a class"
    OTHER_TEST = "any method or field"
    NESTED = "an inner class whose tests run"
    DISABLED = "no test case"
    IGNORED = "no test case, unless JUnit 5 or 6 runs it"
    LIFECYCLE = "set-up, tear-down or test data"

    __hash__ = object.__hash__  # Enum's own runs in Python, for every look-up in a set.


class Conventions(NamedTuple):
    """A team's own ways to mark a test."""

    annotations: tuple[str, ...] = ()
    superclasses: tuple[str, ...] = ()


JUNIT3_BASE = "junit.framework.TestCase"
JUPITER_ROLES = frozenset({Role.JUPITER_TEST, Role.JUNIT_FACTORY})
TEST_ROLES = frozenset({*JUPITER_ROLES, Role.JUNIT_TEST, Role.TESTNG_TEST, Role.OTHER_TEST})

_TESTNG_LIFECYCLE = [
    f"{when}{what}"
    for when in ("Before", "After")
    for what in ("Suite", "Test", "Groups", "Class", "Method")
]
_BY_PACKAGE: dict[str, dict[str, Role]] = {
    "org.junit.jupiter.api": {
        "Test": Role.JUPITER_TEST,
        "RepeatedTest": Role.JUPITER_TEST,
        "TestTemplate": Role.JUPITER_TEST,
        "TestFactory": Role.JUNIT_FACTORY,
        "Disabled": Role.DISABLED,
        "Nested": Role.NESTED,
    },
    "org.junit.jupiter.params": {"ParameterizedTest": Role.JUPITER_TEST},
    "org.junit": {"Test": Role.JUNIT_TEST, "Ignore": Role.IGNORED},
    "org.junit.experimental.theories": {"Theory": Role.JUNIT_TEST},
    "org.junitpioneer.jupiter": {"RetryingTest": Role.JUPITER_TEST},
    "org.junitpioneer.jupiter.cartesian": {"CartesianTest": Role.JUPITER_TEST},
    "org.testng.annotations": {
        "Test": Role.TESTNG_TEST,
        "Ignore": Role.DISABLED,
        **dict.fromkeys([*_TESTNG_LIFECYCLE, "DataProvider", "Factory"], Role.LIFECYCLE),
    },
    "net.jqwik.api": {
        "Property": Role.OTHER_TEST,
        "Example": Role.OTHER_TEST,
        "Disabled": Role.DISABLED,
    },
    "kotlin.test": {"Test": Role.JUNIT_TEST, "Ignore": Role.DISABLED},
    "spock.lang": {"Ignore": Role.DISABLED, "PendingFeature": Role.DISABLED},
    "io.kotest.core.annotation": {"Ignored": Role.DISABLED},
    "com.pholser.junit.quickcheck": {"Property": Role.JUNIT_TEST},
    "com.code_intelligence.jazzer.junit": {"FuzzTest": Role.JUNIT_TEST},
    "com.tngtech.archunit.junit": {"ArchTest": Role.OTHER_TEST, "ArchIgnore": Role.DISABLED},
}
_BY_QUALIFIED_NAME = {
    f"{package}.{name}": role
    for package, roles in _BY_PACKAGE.items()
    for name, role in roles.items()
}
# Names that mean a test framework's even before the import has been typed.
_WITHOUT_IMPORT = {
    **_BY_PACKAGE["org.junit.jupiter.api"],
    **_BY_PACKAGE["org.junit.jupiter.params"],
    "Ignore": Role.DISABLED,
    "ArchTest": Role.OTHER_TEST,
}


def framework_role(name: str, wildcards: Iterable[str], in_project: bool) -> Role | None:
    """`name` is as qualified as its file shows; `in_project` if the project declares it."""
    if "." in name or in_project:
        return _BY_QUALIFIED_NAME.get(name)
    for package in wildcards:
        if role := _BY_QUALIFIED_NAME.get(f"{package}.{name}"):
            return role
    return _WITHOUT_IMPORT.get(name)


def is_listed(name: str, listed: Iterable[str]) -> bool:
    """Whether a team's setting names this type, in full or by its simple name."""
    return any(
        name == entry or name.endswith("." + entry) or name == simple_name(entry)
        for entry in (entry.removeprefix("@") for entry in listed)
    )
