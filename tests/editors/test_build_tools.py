"""The manual's snippets, in real Maven and Gradle."""

import re
import subprocess

import pytest

from tests.support import ROOT, commit, git

pytestmark = pytest.mark.external
METHODS = "".join(f"int m{n}(int a) {{\n return a > {n} ? a : 0;\n}}\n" for n in range(30))
POM = """<project><modelVersion>4.0.0</modelVersion>
<groupId>demo</groupId><artifactId>demo</artifactId><version>1</version><packaging>pom</packaging>
<build><plugins>{}</plugins></build></project>
"""


def snippet(language):
    page = (ROOT / "docs/reference/ci.md").read_text()
    return re.findall(rf"(?s)```{language}\n(.*?)```", page)[0]


def maven(folder):
    repository = folder.parent / "m2"
    subprocess.run(["cp", "-rs", "/usr/share/maven-repo", repository], check=True)
    (folder / "pom.xml").write_text(POM.format(snippet("xml")))
    return ["mvn", "-B", "-o", "-q", f"-Dmaven.repo.local={repository}", "verify"]


def gradle(folder):
    (folder / "build.gradle").write_text(f"apply plugin: 'base'\n{snippet('groovy')}")
    return ["gradle", "-q", "--offline", "--no-daemon", "-g", folder.parent / "gradle", "check"]


@pytest.mark.parametrize("tool", [maven, gradle])
def test_the_gate_fails_a_build(library, tool):
    command = tool(library)
    git(library, "update-ref", "refs/remotes/origin/main", "HEAD")
    subprocess.run(command, cwd=library, check=True)
    commit(library, f"--- src/main/java/Tax.java\nclass Tax {{\n{METHODS}}}\n")
    result = subprocess.run(command, cwd=library, capture_output=True, text=True)
    assert result.returncode == 1
    assert "The gate 'untested' fails" in result.stdout
