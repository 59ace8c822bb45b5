"""The ways in which tests can reach a class without being counted for it."""

import re
from weakref import WeakKeyDictionary

from strew_server.java.facts import ClassFacts, Trait
from strew_server.project.index import Index
from strew_server.project.measures import MeasuredFile

_MOST_USERS_FOLLOWED = 200
_WIRING_FILE = re.compile(r"resources/.*(?:\.(?:xml|properties|ya?ml)$|META-INF/)")
_QUALIFIED_CLASS = re.compile(rb"[a-z]\.([A-Z]\w+)")
_wired_by_index: WeakKeyDictionary[Index, dict[str, frozenset[str]]] = WeakKeyDictionary()


def may_be_tested_indirectly(index: Index, file: MeasuredFile, declaration: ClassFacts) -> bool:
    is_hidden = not declaration.traits & Trait.PUBLIC
    users = index.backlinks().mentioning([declaration.name]) - {file.path}
    tests = index.backlinks().tests_of((file.path, declaration.name))
    # A hidden class is tested through its users, or else is loaded by name as its supertype.
    if is_hidden and not tests and (users or declaration.superclass or declaration.interfaces):
        return True
    return _has_uncounted_tests(index, file, declaration.name) or _has_tested_user(
        index, file, declaration.name
    )


def _has_uncounted_tests(index: Index, file: MeasuredFile, name: str) -> bool:
    """Fixtures, inherited tests and generated suites run a class without a test case naming it."""
    hierarchy = index.hierarchy()
    for path, link in index.backlinks().tests_of((file.path, name)):
        if not link.counts.test_cases and not link.by_name:
            return True
        if link.by_name and (
            "TestSuite" in hierarchy.facts(path).uses
            or any(
                hierarchy.tests_in(base)[position].enabled
                for base, position in hierarchy.ancestors_of(path, 0)
            )
        ):
            return True
    return False


def _has_tested_user(index: Index, file: MeasuredFile, name: str) -> bool:
    """Follows the classes that use it, and those that use them, to a test or to a wiring file."""
    backlinks = index.backlinks()
    seen, pending = {file.path}, [(file, name)]
    for user, user_name in pending:
        if user_name in _wired_names(index, user.module) or len(seen) > _MOST_USERS_FOLLOWED:
            return True
        if user is not file and backlinks.tests_of((user.path, user_name)):
            return True
        paths = sorted(backlinks.mentioning([user_name]) - seen)
        seen.update(paths)
        for each in filter(None, map(index.file, paths)):
            pending += [(each, source_class.name) for source_class in each.source_classes]
    return False


def _wired_names(index: Index, module: str) -> frozenset[str]:
    """The classes that a module's resources name, for a framework to load."""
    by_module = _wired_by_index.setdefault(index, {})
    if module not in by_module:
        prefix = "" if module == "." else module + "/"
        paths = [
            path
            for path in index.tree.paths
            if path.startswith(prefix) and _WIRING_FILE.search(path)
        ]
        by_module[module] = frozenset(
            name.decode()
            for data in index.tree.read(paths)
            if isinstance(data, bytes)
            for name in _QUALIFIED_CLASS.findall(data)
        )
    return by_module[module]
