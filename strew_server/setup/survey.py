"""What strew detects in a project, for its team to check, and a first `strew.toml`."""

import json
import os
import posixpath
from collections import Counter
from dataclasses import dataclass

from strew_server.files.baseline import APPLICATIONS_BASELINE, DEFAULT_BASELINE
from strew_server.project.build_files import build_file_paths
from strew_server.project.languages import NotMeasured, not_measured
from strew_server.project.layout import source_root
from strew_server.project.left_out import left_out
from strew_server.project.project import Project
from strew_server.project.reach import measure_reach
from strew_server.project.settings import FORMAT_VERSION, SETTINGS_FILE

_BUILD_TOOLS = {
    "pom.xml": "Maven",
    ".gradle": "Gradle",
    ".gradle.kts": "Gradle",
    "build.xml": "Ant",
    ".classpath": "Eclipse",
    "BUILD": "Bazel",
    "BUILD.bazel": "Bazel",
}
_FRAMEWORKS = {
    "org.junit.jupiter.": "JUnit 5 or 6",
    "org.junit.Test": "JUnit 4",
    "org.junit.*": "JUnit 4",
    "junit.framework.": "JUnit 3",
    "org.testng.": "TestNG",
    "net.jqwik.": "jqwik",
    "com.tngtech.archunit.": "ArchUnit",
    "org.assertj.": "AssertJ",
    "org.hamcrest.": "Hamcrest",
    "com.google.common.truth.": "Truth",
    "org.mockito.": "Mockito",
    "spock.lang.": "Spock",
    "kotlin.test.": "kotlin.test",
    "io.kotest.": "Kotest",
    "io.mockk.": "MockK",
    "io.cucumber.": "Cucumber",
    "io.restassured.": "REST Assured",
    "org.springframework.test.web.servlet.": "MockMvc",
    "org.springframework.test.web.reactive.": "WebTestClient",
    "reactor.test.": "StepVerifier",
    "org.awaitility.": "Awaitility",
    "androidx.test.espresso.": "Espresso",
    "com.codeborne.selenide.": "Selenide",
    "org.approvaltests.": "ApprovalTests",
    "com.github.tomakehurst.wiremock.": "WireMock",
    "org.mockserver.": "MockServer",
    "mockit.": "JMockit",
    "org.easymock.": "EasyMock",
}


@dataclass(frozen=True, slots=True)
class Survey:
    build_tools: tuple[str, ...]
    modules: int
    source_roots: Counter[str]
    test_roots: Counter[str]
    frameworks: Counter[str]
    """These three count files."""
    left_out: Counter[str]
    """Files, by reason."""
    not_measured: tuple[NotMeasured, ...]
    requirement_files: str | None
    """A pattern for files that look as if they list requirements."""
    is_application: bool

    @property
    def baseline(self) -> str:
        """The shipped one whose projects are most like this."""
        return APPLICATIONS_BASELINE if self.is_application else DEFAULT_BASELINE


def survey_project(project: Project) -> Survey:
    index = project.index
    roots: dict[str, Counter[str]] = {"source": Counter(), "test": Counter()}
    frameworks: Counter[str] = Counter()
    files = sorted(index.files(), key=lambda file: file.path)
    for file in files:
        roots[file.kind][source_root(file.path, file.package) or "."] += 1
        if file.kind == "test":
            imports = index.facts(file.path).imports
            found = (
                name
                for start, name in _FRAMEWORKS.items()
                if any(each.startswith(start) for each in imports)
            )
            frameworks.update(dict.fromkeys(found, 1))
    tools = Counter(
        tool
        for path in build_file_paths(index.tree)
        for ending, tool in _BUILD_TOOLS.items()
        if path.endswith(ending)
    )
    return Survey(
        build_tools=tuple(tool for tool, _ in tools.most_common()),
        modules=len({file.module for file in files}),
        source_roots=roots["source"],
        test_roots=roots["test"],
        frameworks=frameworks,
        left_out=Counter(each.reason for each in left_out(index)),
        not_measured=tuple(not_measured(index)),
        requirement_files=_requirement_files(project),
        is_application=measure_reach(project).is_application(),
    )


def has_settings(project: Project) -> bool:
    return os.path.lexists(project.index.configuration.folder / SETTINGS_FILE)


def starter_settings(survey: Survey) -> str:
    """Changes no count: what was detected stays detected, so that a new module is found too."""
    requirements = "40"
    if survey.requirement_files:
        requirements = f"{{ files = [{_quoted(survey.requirement_files)}] }}"
    return f"""\
# Settings for strew. None is required; remove a # to switch one on.
version = {FORMAT_VERSION}

# What the ratios are compared with: a shipped baseline, or a file from 'strew calibrate'.
baseline = {_quoted(survey.baseline)}

# For R2: the number of requirements, or the files that list them.
# requirements = {requirements}

# Folders are detected on each run. Name them only if 'strew init' shows the wrong ones.
# source_roots = [{_largest(survey.source_roots, "src/main/java")}]
# test_roots = [{_largest(survey.test_roots, "src/test/java")}]
# exclude = ["legacy/"]

# Your own files that were left out as generated or vendored: 'strew check --left-out' lists them.
# include = ["third_party/our-fork/"]

# Your own methods that count as assertions.
# assertion_names = ["check*"]

[gate]
# Stop a commit with this many lines of untested logic, in place of the built-in rule.
# untested_lines = 50
"""


def _requirement_files(project: Project) -> str | None:
    paths = sorted(project.index.tree.paths, key=len)
    if any(path.endswith(".feature") for path in paths):
        return "*.feature"
    return next((p for p in paths if posixpath.basename(p).lower() == "requirements.md"), None)


def _largest(roots: Counter[str], default: str) -> str:
    return _quoted(roots.most_common(1)[0][0] if roots else default)


def _quoted(text: str) -> str:
    """A TOML string. JSON's escapes are all TOML's too."""
    return json.dumps(text.encode(errors="replace").decode(), ensure_ascii=False).replace(
        "\x7f", "\\u007f"
    )
