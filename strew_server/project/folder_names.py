"""What the names of the folders above a source root mean, by the conventions of Java's builds."""

import re

OUTPUT_FOLDERS = frozenset({"target", "build", "out", "bin"})
GENERATED_FOLDER = re.compile(
    r"generated(?:[-_].*|[A-Z].*)?|(?:.*[-_])?gen(?:erated)?|\.apt_generated"
)
TEST_FOLDER = re.compile(
    r"(?:.*[-_.])?[tT]ests?|tst|(?:unit|int(?:eg(?:ration)?)?|java|i|func(?:tional)?|acceptance)tests?"
    r"|test(?:cases|suite|src)|tests?[-_](?:src|sources?|java|super)|.*[a-z0-9]Tests?|e2e"
)
TEST_MODULE = re.compile(
    r"(?:.*[-_.])?(?:e2e(?:[-_]\w+)?|itests?"
    r"|(?:integration|acceptance|functional|smoke|system)[-_]?tests?)"
)
"""All that such a module holds serves its tests, even in `src/main`."""
TEST_ROOT_NAMES = frozenset({"integration", "it", "acceptance", "functional", "smoke"})
"""Each could name a part of the product too, so it means tests only right above the packages."""
BENCHMARK_FOLDER = re.compile(r"(?:.*[-_])?(?:jmh|gatling|(?:micro)?benchmarks?)")
VENDORED_FOLDER = re.compile(r"(?:third|3rd)[-_]?party|vendored", re.IGNORECASE)
MAYBE_VENDORED_FOLDERS = ("vendor", "vendors", "external", "externals", "extern", "deps", "libs")
SIDE_FOLDER = re.compile(
    r"buildSrc|build-logic|(?:.*-)?(?:docs|documentation|examples|samples|tutorials|demos)"
)
LANGUAGE_FOLDER = re.compile(r"java(?:-?\d+|-mr)?|kotlin|groovy|scala|clojure")

_TEST_SOURCE_SET = re.compile(
    rf"test(?:[A-Z0-9_-].*)?|.*[a-z0-9]Test[A-Z0-9].*|testing|cucumber|{TEST_FOLDER.pattern}"
)
_RESOURCE_FOLDER = re.compile(r"resources(?:-.*)?|test-?(?:resources|data)", re.IGNORECASE)


def is_test_source_set(name: str) -> bool:
    """As in `src/NAME/java`. Android adds a flavour or a build type: `androidTestFreeDebug`."""
    return name in TEST_ROOT_NAMES or bool(_TEST_SOURCE_SET.fullmatch(name))


def in_resources(folders: list[str]) -> bool:
    """A module may be called `resources`; a resource folder lies below `src` or a test folder."""
    for depth, name in enumerate(folders):
        if _RESOURCE_FOLDER.fullmatch(name) and (
            name.lower().startswith("test")
            or any(above == "src" or TEST_FOLDER.fullmatch(above) for above in folders[:depth])
        ):
            return True
    return False
