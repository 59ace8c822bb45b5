"""Which members are test cases, following superclasses and composed annotations across files."""

from collections.abc import Callable
from itertools import islice
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace

from strew_server.java.facts import ClassFacts, FileFacts, MemberFacts, Trait
from strew_server.program.frameworks import (
    JUNIT3_BASE,
    TEST_ROLES,
    Conventions,
    Role,
    framework_role,
    is_listed,
)
from strew_server.program.runner_rules import (
    TEST_BASE_ENDINGS,
    is_test,
    looks_like_junit3,
    runs_inner_classes,
    switches_off,
)
from strew_server.program.symbols import Scope, Symbol, SymbolTable, qualify, simple_name

MAX_SUPERTYPES = 200
"""How many of a class's supertypes are followed."""
_NO_ROLES = frozenset[Role]()
_PUBLIC_VOID = Trait.PUBLIC | Trait.VOID
_NOT_INNER = Trait.STATIC | Trait.ABSTRACT | Trait.LOCAL

_ClassKey = tuple[str, int]
"""A file's path and a position in its classes."""
_Annotated = tuple[str, str, tuple[str, ...]]
"""A file's path, the class in which some annotations are written, and their names."""
_Supertypes = tuple[list[_ClassKey], list[Symbol]]
_Question = TypeVar("_Question")
_Answer = TypeVar("_Answer")


class ClassTests(Struct, frozen=True):
    enabled: tuple[MemberFacts, ...]
    disabled: tuple[MemberFacts, ...]
    is_disabled: bool
    is_test_class: bool
    """It declares or inherits an enabled test case."""
    placeholders: tuple[MemberFacts, ...] = ()
    never_run: tuple[MemberFacts, ...] = ()
    """Those of an inner class that lacks `@Nested`. No test case is in two of these groups."""
    never_runs: bool = False


_NO_TESTS = ClassTests((), (), False, False)


class _File(Struct):
    facts: FileFacts
    scope: Scope
    positions: dict[str, int]
    inner_names: set[str]
    """Only for these does it matter in which class a name is written."""


class Hierarchy:
    """A view of the project at one moment. It remembers its answers, so make one for each change.

    Every type name that an answer depends on is added to `consulted`, which tells the index
    what to work out again when a class of that name changes.
    """

    def __init__(
        self,
        table: SymbolTable,
        facts_of: Callable[[str], FileFacts],
        in_test_root: Callable[[str], bool],
        conventions: Conventions,
    ) -> None:
        self.consulted: set[str] = set()
        self._table = table
        self._facts_of = facts_of
        self._in_test_root = in_test_root
        self._conventions = conventions
        self._files: dict[str, _File] = {}
        self._roles: dict[_Annotated, tuple[frozenset[Role], set[str]]] = {}
        self._parents: dict[_ClassKey, tuple[_Supertypes, set[str]]] = {}
        self._declared: dict[_ClassKey, tuple[ClassTests, set[str]]] = {}

    def facts(self, path: str) -> FileFacts:
        return self._file(path).facts

    def scope(self, path: str) -> Scope:
        return self._file(path).scope

    def tests_in(self, path: str) -> list[ClassTests]:
        """One answer for each of the file's classes."""
        answers = []
        for position, facts in enumerate(self.facts(path).classes):
            own = self._declared_tests((path, position))
            may_inherit = (facts.superclass or facts.interfaces) and not own.is_test_class
            if may_inherit and not (own.is_disabled or own.never_runs):
                for ancestor in self._ancestors((path, position))[0]:
                    if (
                        self._class(ancestor).members
                        and self._declared_tests(ancestor).is_test_class
                    ):
                        own = replace(own, is_test_class=True)
                        break
            answers.append(own)
        return answers

    def declared_tests(self, path: str, position: int) -> ClassTests:
        """One class's own test cases, without regard to those that it inherits."""
        return self._declared_tests((path, position))

    def ancestors_of(self, path: str, position: int) -> list[tuple[str, int]]:
        """The project's own supertypes of a class, nearest first, by path and position."""
        return self._ancestors((path, position))[0]

    def _file(self, path: str) -> _File:
        if path not in self._files:
            facts = self._facts_of(path)
            positions = {
                qualify(facts.package, each.name): position
                for position, each in reversed(list(enumerate(facts.classes)))
            }
            inner = {simple_name(each.name) for each in facts.classes if each.outer is not None}
            scope = Scope(self._table, path, facts.package, facts.imports)
            self._files[path] = _File(facts, scope, positions, inner)
        return self._files[path]

    def _class(self, key: _ClassKey) -> ClassFacts:
        return (self._files.get(key[0]) or self._file(key[0])).facts.classes[key[1]]

    def _key(self, symbol: Symbol) -> _ClassKey | None:
        position = self._file(symbol.path).positions.get(symbol.name) if symbol.path else None
        return None if symbol.path is None or position is None else (symbol.path, position)

    def _resolve(self, path: str, name: str, within: str) -> Symbol:
        parts, file = name.split("."), self._file(path)
        self.consulted.update(parts)
        return file.scope.resolve(name, within if parts[0] in file.inner_names else "")

    def _ancestors(self, key: _ClassKey) -> _Supertypes:
        """The project's own supertypes, and all superclasses as far as they can be followed."""
        found = [key]
        superclasses: list[Symbol] = []
        for each in islice(found, MAX_SUPERTYPES):
            parents, superclass = self._remembered(self._parents, each, self._find_parents)
            superclasses += superclass
            for parent in parents:
                if parent not in found:
                    found.append(parent)
        return found[1:], superclasses

    def _find_parents(self, key: _ClassKey) -> _Supertypes:
        facts = self._class(key)
        names = filter(None, (facts.superclass, *facts.interfaces))
        symbols = [self._resolve_supertype(key[0], name, facts) for name in names]
        return list(filter(None, map(self._key, symbols))), symbols[: bool(facts.superclass)]

    def _resolve_supertype(self, path: str, name: str, facts: ClassFacts) -> Symbol:
        symbol = self._resolve(path, name, facts.name.rpartition(".")[0])
        if symbol.path or "." in symbol.name or facts.outer is None:
            return symbol
        # A nested class may extend a member that its enclosing class inherits.
        outer = self._class((path, facts.outer))
        if outer.superclass:
            inherited = self._resolve(path, f"{outer.superclass}.{name}", "")
            if inherited.path:
                return inherited
        return symbol

    def _declared_tests(self, key: _ClassKey) -> ClassTests:
        return self._remembered(self._declared, key, self._find_declared_tests)

    def _find_declared_tests(self, key: _ClassKey) -> ClassTests:
        path, facts = key[0], self._class(key)
        if facts.outer is None and not (facts.members or facts.annotations):
            return _NO_TESTS
        roles = {
            annotations: self._roles_of(path, facts.name, annotations)
            for annotations in {each.annotations for each in facts.members}
        }
        all_roles = _NO_ROLES.union(*roles.values())
        is_disabled = self._is_disabled(key, switches_off(all_roles))
        enabled: list[MemberFacts] = []
        disabled: list[MemberFacts] = []
        if facts.members and not facts.traits & Trait.LOCAL:
            runs = self._runs(key, roles, has_annotated_tests=bool(all_roles & TEST_ROLES))
            for member in facts.members if runs else ():
                if (is_on := runs.get((member.traits, member.annotations))) is not None:
                    (enabled if is_on and not is_disabled else disabled).append(member)
        if (enabled or facts.superclass or facts.interfaces) and self._is_forgotten(key):
            return ClassTests((), tuple(disabled), is_disabled, False, (), tuple(enabled), True)
        if not (enabled or disabled or is_disabled):
            return _NO_TESTS
        placeholders = tuple(each for each in enabled if each.traits & Trait.PLACEHOLDER)
        real = tuple(each for each in enabled if not each.traits & Trait.PLACEHOLDER)
        return ClassTests(real, tuple(disabled), is_disabled, bool(real), placeholders)

    def _runs(
        self,
        key: _ClassKey,
        roles: dict[tuple[str, ...], frozenset[Role]],
        has_annotated_tests: bool,
    ) -> dict[tuple[int, tuple[str, ...]], bool]:
        """For the traits and annotations that make a member a test case: whether it is on."""
        forms = {(each.traits, each.annotations) for each in self._class(key).members}
        # Only these could be tests by their class's supertypes, which are costly to follow.
        open_traits = [
            traits
            for traits, annotations in forms
            if traits & _PUBLIC_VOID == _PUBLIC_VOID and not is_test(traits, roles[annotations])
        ]
        is_named = any(traits & Trait.NAMED_TEST for traits in open_traits)
        by_name = is_named and self._is_junit3(key, has_annotated_tests)
        by_visibility = bool(open_traits) and self._has_class_level_test(key)
        return {
            (traits, annotations): not (traits & Trait.SWITCHED_OFF or own & switches_off(own))
            for traits, annotations in forms
            if is_test(traits, own := roles[annotations], by_name, by_visibility)
        }

    def _is_forgotten(self, key: _ClassKey) -> bool:
        """Whether this is, or is in, an inner class that JUnit passes over without a word."""
        path, facts = key[0], self._class(key)
        if facts.outer is None or facts.kind != "class" or facts.traits & _NOT_INNER:
            return False
        file, outer = self.facts(path), self._class((path, facts.outer))
        if outer.kind != "class" or runs_inner_classes(file):
            return False
        own_name = simple_name(facts.name)
        if any(simple_name(each.superclass or "") == own_name for each in file.classes):
            return False
        is_nested = any(
            Role.NESTED in self._roles_of(where, each.name, each.annotations)
            for where, position in (key, *self._ancestors(key)[0])
            if (each := self._class((where, position))).annotations
        )
        return (
            not is_nested
            or bool(facts.traits & Trait.PRIVATE)
            or self._is_forgotten((path, facts.outer))
        )

    def _is_disabled(self, key: _ClassKey, off_roles: set[Role]) -> bool:
        path = key[0]
        position: int | None = key[1]
        while position is not None:
            facts = self._class((path, position))
            roles = self._roles_of(path, facts.name, facts.annotations)
            if roles & off_roles or facts.traits & Trait.SWITCHED_OFF:
                return True
            position = facts.outer
        return False

    def _has_class_level_test(self, key: _ClassKey) -> bool:
        """TestNG's `@Test` on a class, or on a superclass, makes its public methods tests."""
        return any(
            Role.TESTNG_TEST in self._roles_of(path, facts.name, facts.annotations)
            for path, position in (key, *self._ancestors(key)[0])
            if (facts := self._class((path, position))).annotations
        )

    def _is_junit3(self, key: _ClassKey, has_annotated_tests: bool) -> bool:
        superclasses = self._ancestors(key)[1]
        has_runner = "RunWith" in map(simple_name, self._class(key).annotations)
        if not superclasses or (has_annotated_tests and has_runner):
            return False
        own_bases = self._conventions.superclasses
        if any(name == JUNIT3_BASE or is_listed(name, own_bases) for name, _ in superclasses):
            return True
        name, path = superclasses[-1]
        if path is not None or name.startswith(("java.", "javax.")):
            return False
        # A library's class cannot be followed, so it is taken for a TestCase on the evidence.
        likely = name.endswith(TEST_BASE_ENDINGS) or (
            self._in_test_root(key[0])
            and looks_like_junit3(self.facts(key[0]), self._class(key), superclasses)
        )
        return name == "TestCase" or (likely and not has_annotated_tests)

    def _roles_of(self, path: str, within: str, annotations: tuple[str, ...]) -> frozenset[Role]:
        if not annotations:
            return _NO_ROLES
        inner = self._file(path).inner_names
        if not (inner and any(name.partition(".")[0] in inner for name in annotations)):
            within = ""
        return self._remembered(self._roles, (path, within, annotations), self._find_roles)

    def _find_roles(self, annotated: _Annotated) -> frozenset[Role]:
        roles = set()
        pending = [annotated]
        for path, within, names in pending:
            for name in names:
                symbol = self._resolve(path, name, within)
                wildcards = self.scope(path).wildcards
                if role := framework_role(symbol.name, wildcards, bool(symbol.path)):
                    roles.add(role)
                elif (own := self._conventions.annotations) and is_listed(symbol.name, own):
                    roles.add(Role.OTHER_TEST)
                elif key := self._key(symbol):
                    composed = (key[0], self._class(key).name, self._class(key).annotations)
                    if composed not in pending:
                        pending.append(composed)
        return frozenset(roles)

    def _remembered(
        self,
        memory: dict[_Question, tuple[_Answer, set[str]]],
        question: _Question,
        find: Callable[[_Question], _Answer],
    ) -> _Answer:
        if question not in memory:
            before, self.consulted = self.consulted, set()
            memory[question] = find(question), self.consulted
            self.consulted = before
        answer, consulted = memory[question]
        self.consulted |= consulted
        return answer
