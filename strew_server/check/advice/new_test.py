"""A first test class for a class that has none, where and how the project writes its others."""

import posixpath
from collections import Counter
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
class _Framework:
    sign: str
    """What the imports of its tests start with."""
    imports: str
    header: str = "public class {name}"
    method: str = "@Test\n    public void behaves"


_JUPITER = _Framework(
    "org.junit.jupiter.",
    "import static org.junit.jupiter.api.Assertions.fail;\n\nimport org.junit.jupiter.api.Test;",
    "class {name}",
    "@Test\n    void behaves",
)
_JUNIT4 = _Framework("org.junit.", "import static org.junit.Assert.fail;\n\nimport org.junit.Test;")
_TESTNG = _Framework(
    "org.testng.", "import static org.testng.Assert.fail;\n\nimport org.testng.annotations.Test;"
)
_JUNIT3 = _Framework(
    "junit.framework.",
    "import junit.framework.TestCase;",
    "public class {name} extends TestCase",
    "public void testBehaviour",
)
_FRAMEWORKS = (_JUPITER, _TESTNG, _JUNIT4, _JUNIT3)


def new_test(index: Index, file: MeasuredFile, class_name: str) -> NewTest:
    tests = [each for each in index.files() if each.counts.test_cases]
    neighbours = [each for each in tests if each.module == file.module]
    models = sorted(neighbours or tests, key=lambda each: each.path)
    models = models[:: len(models) // _TESTS_SAMPLED + 1]
    plural = sum(each.path.endswith("Tests.java") for each in models) > len(models) / 2
    name = class_name + ("Tests" if plural else "Test")
    framework = _framework_of(index, models) or _framework_in_build(index, file.module)
    text = (
        (f"package {file.package};\n\n" if file.package else "")
        + f"{framework.imports}\n\n{framework.header.format(name=name)} {{\n"
        + f"    {framework.method}() {{\n"
        + f'        fail("Write the first test of {class_name}");\n'
        + "    }\n}\n"
    )
    folder = posixpath.join(_test_root(index, file, neighbours), *file.package.split("."))
    return NewTest(name, posixpath.join(folder, f"{name}.java"), text)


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


def _framework_of(index: Index, tests: list[MeasuredFile]) -> _Framework | None:
    votes: Counter[_Framework] = Counter()
    for test in tests:
        imports = index.facts(test.path).imports
        used = [each for each in _FRAMEWORKS if any(i.startswith(each.sign) for i in imports)]
        votes.update(used[:1])
    return votes.most_common(1)[0][0] if votes else None


def _framework_in_build(index: Index, module: str) -> _Framework:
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
