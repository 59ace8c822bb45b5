"""Spells the classes, methods and variables of a stub so that none hides another."""

import re
from collections.abc import Callable
from itertools import count

from strew_server.check.stubs.sources import Import, JavaFile
from strew_server.java.shapes import Modifier
from strew_server.program.java_class import JavaClass
from strew_server.program.symbols import qualify, simple_name
from strew_server.program.world import World

_TOP_LEVEL = re.compile(r"((?:[^.A-Z][^.]*\.)*)([^.]+)(.*)")
_ALIKE = {
    ("", "fail"): r"(?:junit|assertj|testng).*\.(?:Assert(?:ions\w*|JUnit)?|TestCase)$",
    ("Assertions", "assertThat"): r"assertj\.core\.api\.Assertions(?:ForClassTypes)?$",
    ("MatcherAssert", "assertThat"): r"\.MatcherAssert$|^org\.junit\.Assert$",
    ("CoreMatchers", "is"): r"^org\.hamcrest\.",
    ("Mockito", "mock"): r"^org\.mockito\.(?:BDD)?Mockito$",
}
"""For a class's static method, the classes whose method of that name will do as well."""
_KEYWORDS = """abstract assert boolean break byte case catch char class const continue default do
    double else enum extends false final finally float for goto if implements import instanceof int
    interface long native new null package private protected public return short static strictfp
    super switch synchronized this throw throws transient true try void volatile while _"""


class Names:
    def __init__(
        self,
        world: World,
        path: str,
        package: str,
        own: JavaFile | None,
        qualifies: Callable[[str], bool],
    ) -> None:
        self.package, self._world, self._path, self._qualifies = package, world, path, qualifies
        self._code = own.code if own else ""
        self._present = list(own.imports) if own else []
        self._added: list[Import] = []
        self._types = {simple_name(each.name): each.name for each in self._present}
        self._variables = set(_KEYWORDS.split())
        self._lineage: list[JavaClass] = []
        if own:
            self.inherit(world.file(path).classes[0])

    def inherit(self, java_class: JavaClass) -> None:
        """The members of the test's class and of its supertypes hide what is imported."""
        for each in java_class.lineage:
            self._lineage.append(each)
            self._types |= {name: inner.name for name, inner in each.inner.items()}
            self._variables.update(field.name for field in each.shape.fields)

    def can_see(self, modifiers: int, owner: JavaClass) -> bool:
        is_near = owner.in_project and owner.file.shape.package == self.package
        return bool(modifiers & Modifier.PUBLIC or (is_near and not modifiers & Modifier.PRIVATE))

    def can_name(self, java_class: JavaClass) -> bool:
        return not java_class.in_project or all(
            not each.shape.modifiers & Modifier.LOCAL
            and (
                self.can_see(each.shape.modifiers, each)
                or (each.outer and each.outer.shape.is_interface)
            )
            for each in java_class.enclosing
        )

    def type(self, qualified: str) -> str:
        found = _TOP_LEVEL.fullmatch(qualified)
        if not found or self._types.get(simple_name(qualified)) == qualified:
            return simple_name(qualified)
        package, simple, nested = found[1][:-1], found[2], found[3]
        top_level = qualify(package, simple)
        if simple not in self._types:
            is_hidden = self._world.find(qualify(self.package, simple), self._path)
            is_given = package == "java.lang" or Import(f"{package}.*") in self._present
            if package != self.package and (is_hidden or not is_given):
                if re.search(rf"(?<![\w.]){re.escape(simple)}\b", self._code):
                    return qualified
                self._added.append(Import(top_level))
            self._types[simple] = top_level
        return simple + nested if self._types[simple] == top_level else qualified

    def member(self, owner: str, name: str) -> str:
        """A static method or constant."""
        imports = [each.name.rpartition(".") for each in self._present + self._added]
        named = [holder for holder, _, member in imports if member == name]
        wildcards = [holder for holder, _, member in imports if member == "*"]
        givers = named or wildcards
        if alike := _ALIKE.get((simple_name(owner) if name != "fail" else "", name)):
            givers = [owner for each in givers if re.search(alike, each)]
        if any(name in each.methods for each in self._lineage):
            return f"{self.type(owner)}.{name}"
        if givers.count(owner) == 1:  # Two wildcards would clash.
            return name
        is_taken = named or re.search(rf"(?<![\w.]){name}\s*\(", self._code)
        if is_taken or self._qualifies(owner):
            return f"{self.type(owner)}.{name}"
        self._added.append(Import(f"{owner}.{name}", is_static=True))
        return name

    def variable(self, wanted: str) -> str:
        wanted = re.sub(r"^[A-Z]+(?![a-z])|^[A-Z]", lambda found: found[0].lower(), wanted)
        names = (f"{wanted}{number if number > 1 else ''}" for number in count(1))
        free = next(each for each in names if each not in self._variables)
        self._variables.add(free)
        return free

    def imports_for(self, text: str) -> list[Import]:
        """Those that the finished text uses."""
        words = set(re.findall(r"(?<![\w$.])[\w$]+", re.sub(r'"[^"\n]*"|//.*', "", text)))
        return [each for each in self._added if simple_name(each.name) in words]
