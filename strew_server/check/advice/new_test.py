"""A first test class for a class, where and how the project writes its others."""

import posixpath
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from strew_server.project.build_files import USUAL_BUILD_FILES
from strew_server.project.index import Index
from strew_server.project.layout import source_root
from strew_server.project.measures import MeasuredFile
from strew_server.store.trees import Unreadable

_TESTS_SAMPLED = 20


@dataclass(frozen=True, slots=True)
class NewTest:
    name: str
    path: str
    text: str


@dataclass(frozen=True, slots=True)
class Framework:
    sign: str
    """What the imports of its tests start with."""
    annotation: str = ""
    asserts: str = ""
    """The class that has `fail`. Both are empty for JUnit 3, whose tests inherit all they need."""
    modifier: str = "public "

    def case(self, name: str, body: Sequence[str], indent: str = "    ") -> str:
        if not self.annotation:
            name = f"test{name[0].upper()}{name[1:]}"
        lines = [
            *(["@Test"] if self.annotation else []),
            f"{self.modifier}void {name}() {{",
            *(indent + line for line in body),
            "}",
        ]
        return "".join(f"{indent}{line}\n" for line in lines)

    def test_class(self, name: str, case: str) -> str:
        if not self.annotation:
            imports, name = "import junit.framework.TestCase;", f"{name} extends TestCase"
        else:
            imports = f"import static {self.asserts}.fail;\n\nimport {self.annotation};"
        return f"{imports}\n\n{self.modifier}class {name} {{\n{case}}}\n"


_JUPITER = Framework(
    "org.junit.jupiter.", "org.junit.jupiter.api.Test", "org.junit.jupiter.api.Assertions", ""
)
_JUNIT4 = Framework("org.junit.", "org.junit.Test", "org.junit.Assert")
_TESTNG = Framework("org.testng.", "org.testng.annotations.Test", "org.testng.Assert")
_FRAMEWORKS = (_JUPITER, _TESTNG, _JUNIT4, Framework("junit.framework."))


def new_test(
    index: Index,
    file: MeasuredFile,
    class_name: str,
    case_name: str = "behaves",
    body: Sequence[str] = (),
) -> NewTest:
    tests = [each for each in index.files() if each.counts.test_cases and each.language == "Java"]
    neighbours = [each for each in tests if each.module == file.module]
    models = sorted(neighbours or tests, key=lambda each: each.path)
    models = models[:: len(models) // _TESTS_SAMPLED + 1]
    plural = sum(each.path.endswith("Tests.java") for each in models) > len(models) / 2
    name = class_name + ("Tests" if plural else "Test")
    framework = framework_for(index, file, models)
    case = framework.case(case_name, body or [f'fail("Write the first test of {class_name}");'])
    package = f"package {file.package};\n\n" if file.package else ""
    folder = posixpath.join(_test_root(index, file, neighbours), *file.package.split("."))
    path = posixpath.join(folder, f"{name}.java")
    return NewTest(name, path, package + framework.test_class(name, case))


def framework_for(index: Index, file: MeasuredFile, models: Iterable[MeasuredFile]) -> Framework:
    """That of most of the `models`, or else the one that the file's build names."""
    votes: Counter[Framework] = Counter()
    for test in models:
        imports = index.facts(test.path).imports
        used = [each for each in _FRAMEWORKS if any(i.startswith(each.sign) for i in imports)]
        votes.update(used[:1])
    return votes.most_common(1)[0][0] if votes else _framework_in_build(index, file.module)


def _test_root(index: Index, file: MeasuredFile, neighbours: list[MeasuredFile]) -> str:
    own = source_root(file.path, file.package)
    roots = Counter(source_root(each.path, each.package) for each in neighbours)
    is_conventional = f"/{own}".endswith("/src/main/java")
    conventional = own.removesuffix("main/java") + "test/java"
    if is_conventional and conventional in roots:
        return conventional
    if roots:
        return max(sorted(roots), key=roots.__getitem__)
    configured = () if index.configuration.prefix else index.configuration.settings.test_roots
    for root in (*configured, *index.layout.build_files.test_roots):
        if "*" not in root and (file.module == "." or root.startswith(file.module + "/")):
            return posixpath.normpath(root).strip("/")
    if is_conventional:
        return conventional
    return own.removesuffix("src") + "test" if posixpath.basename(own) == "src" else own


def _framework_in_build(index: Index, module: str) -> Framework:
    wanted = {
        posixpath.normpath(f"{folder}/{name}")
        for folder in (module, ".")
        for name in USUAL_BUILD_FILES
    }
    contents = index.tree.read(sorted(wanted.intersection(index.tree.paths)))
    text = b"".join(data for data in contents if not isinstance(data, Unreadable))
    if b"jupiter" in text:
        return _JUPITER
    if b"testng" in text:
        return _TESTNG
    junit4_signs = (b"<artifactId>junit<", b"junit:junit", b"junit-4", b"JUNIT_CONTAINER/4")
    return _JUNIT4 if any(sign in text for sign in junit4_signs) else _JUPITER
