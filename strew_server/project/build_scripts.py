"""What one Maven, Gradle or Eclipse file declares about folders. It is read as text, never run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from strew_server.project.folder_names import is_test_source_set

_BASE_FOLDER = re.compile(r"^\$\{?(?:project\.)?(?:basedir|projectDir)\}?/")
_ECLIPSE_ENTRY = r"<classpathentry\b([^>]*?)(?:/>|>(.*?)</classpathentry>)"
_GRADLE_COMMENT = r"""("[^"\n]*"|'[^'\n]*')|//[^\n]*|/\*.*?\*/"""
_GRADLE_PIECE = (
    r"""((?:"[^"\n]*"|'[^'\n]*'|\[[^\]{}]*\]|\([^(){}]*\)|,\s*|[^{}\n;])*+)([{}\n;]|\Z)"""
)
_GRADLE_SUITES = (
    r"""\b(\w+)\s*\(\s*JvmTestSuite\b""",
    r"""["'](\w+)["']\s*,\s*JvmTestSuite\b""",
    r"""<JvmTestSuite>\s*\(\s*"(\w+)\"""",
    r"""\bval\s+(\w+)\s+by\s+\w+\s*\(\s*JvmTestSuite\b""",
    r"""testClassesDirs\b[^\n]*?sourceSets(?:\.(?:named|getByName)\(|\[|\.)["']?(\w+)""",
    r"""\btestSets\s*\{\s*(?:create\(|register\()?["']?(\w+)""",
)
_NO_SUITE_NAMES = frozenset({"main", "register", "registering", "getting", "creating", "withType"})


@dataclass(slots=True)
class Declared:
    """Folders are relative to the file."""

    source_roots: list[str] = field(default_factory=list)
    test_roots: list[str] = field(default_factory=list)
    test_sets: set[str] = field(default_factory=set)
    """The names of Gradle's test suites, whose code is in `src/NAME`."""

    def add(self, root: str, is_test: bool) -> None:
        root = _BASE_FOLDER.sub("", root.strip().replace("\\", "/"))
        if root and "$" not in root:
            (self.test_roots if is_test else self.source_roots).append(root)


def read_pom(text: str) -> Declared:
    declared = Declared()
    if "ourceDirectory>" not in text and "<sources>" not in text:
        return declared
    text = re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL)
    for block in re.findall(r"<execution>.*?</execution>", text, re.DOTALL):
        if "add-test-source" in block:
            for root in re.findall(r"<source>([^<]+)<", block):
                declared.add(root, is_test=True)
    # A plugin's own `sourceDirectory` is where its input lies.
    text = re.sub(r"<(plugins|reporting)>.*?</\1>", "", text, flags=re.DOTALL)
    for tag, root in re.findall(r"<(testS|s)ourceDirectory>([^<]+)<", text):
        declared.add(root, is_test=tag == "testS")
    for source in re.findall(r"<source>((?:[^<]|<(?!/?source>))*+)</source>", text):  # Maven 4
        if (root := re.search(r"<directory>([^<]+)<", source)) and "resources<" not in source:
            declared.add(root[1], is_test=bool(re.search(r"<scope>\s*test", source)))
    return declared


def read_classpath(text: str) -> Declared:
    declared = Declared()
    for attributes, body in re.findall(_ECLIPSE_ENTRY, text, re.DOTALL):
        if 'kind="src"' in attributes and (root := re.search(r'\bpath="([^"]+)"', attributes)):
            is_test = any('"test"' in each and '"true"' in each for each in body.split("<"))
            # Eclipse calls every folder a source folder unless told otherwise.
            if is_test:
                declared.add(root[1], is_test=True)
    return declared


def read_gradle(text: str) -> Declared:
    declared = Declared()
    if not any(sign in text for sign in ("rcDir", "JvmTestSuite", "testClassesDirs", "testSets")):
        return declared
    text = re.sub(_GRADLE_COMMENT, lambda found: found[1] or "", text, flags=re.DOTALL)
    declared.test_sets = {name for each in _GRADLE_SUITES for name in re.findall(each, text)}
    declared.test_sets -= _NO_SUITE_NAMES
    for context, arguments in _source_folder_settings(text):
        is_test = any(is_test_source_set(name) or name in declared.test_sets for name in context)
        if "resources" not in context and (is_test or "main" in context):
            for root in re.findall(r"""["']([^"']+)["']""", arguments):
                declared.add(root, is_test and "main" not in context)
    return declared


def _source_folder_settings(text: str) -> Iterator[tuple[list[str], str]]:
    """For each `srcDir`, the names in the blocks around it and before it, and its arguments."""
    blocks: list[str] = []
    for statement, end in re.findall(_GRADLE_PIECE, text):
        if setting := re.search(r"\b(?:setS|s)rcDirs?\b", statement):
            context = " ".join([*blocks, statement[: setting.start()]])
            yield re.findall(r"[\w-]+", context), statement[setting.end() :]
        if end == "{":
            blocks.append(statement)
        elif end == "}" and blocks:
            blocks.pop()
