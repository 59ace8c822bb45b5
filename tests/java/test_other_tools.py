"""Our counts against those of the JDK's parser, javalang and JUnit's own launcher."""

import re
import subprocess
from pathlib import Path

import javalang
import pytest

from benchmarks.corpora import debian_project
from benchmarks.counting_accuracy import share_equal_to_javac
from strew_server.java.analysis import analyse
from tests.support import write_files

pytestmark = pytest.mark.external
JARS = ["junit-jupiter-*", "junit-platform-*", "junit-vintage-*", "junit4.jar", "hamcrest.jar"]
JARS += ["opentest4j*", "apiguardian-api.jar", "picocli.jar", "univocity-parsers.jar"]


@pytest.mark.parametrize("package", ["junit4", "libcommons-lang3-java"])
def test_the_jdk_agrees(shared, package):
    equal, files = share_equal_to_javac(debian_project(package))
    assert files > 300
    assert equal / files >= 0.999


def test_javalang_agrees(shared):
    nodes = javalang.tree
    conditionals = (nodes.IfStatement, nodes.ForStatement, nodes.WhileStatement)
    conditionals += (nodes.DoStatement, nodes.SwitchStatement)
    compared = 0
    for path in debian_project("junit4").rglob("*.java"):
        try:
            tree = [node for _, node in javalang.parse.parse(path.read_text(errors="replace"))]
        except (javalang.parser.JavaSyntaxError, javalang.tokenizer.LexerError):
            continue
        facts = analyse(path.read_bytes())
        assert len(facts.classes) == sum(isinstance(n, nodes.TypeDeclaration) for n in tree), path
        assert facts.conditionals == sum(isinstance(n, conditionals) for n in tree), path
        compared += 1
    assert compared > 400


def test_the_junit_launcher_agrees(strew, tmp_path):
    """Each test prints where it is declared, since we count an inherited or repeated one once."""
    sources = """
        --- Three.java
        public class Three extends junit.framework.TestCase {
            public void testOne() RAN
            public static void testStatic() RAN
            public void helper() RAN
        }
        --- ThreeHeir.java
        public class ThreeHeir extends Three { public void testTwo() RAN }
        --- Four.java
        import org.junit.*;
        public class Four {
            @Test public void one() RAN
            @Ignore @Test public void off() RAN
            public void testNot() RAN
        }
        --- Fast.java
        import java.lang.annotation.*;
        @Retention(RetentionPolicy.RUNTIME) @org.junit.jupiter.api.Test @interface Fast {}
        --- Contract.java
        interface Contract { @Fast default void inherited() RAN }
        --- Five.java
        import org.junit.jupiter.api.*;
        import org.junit.jupiter.params.*;
        import org.junit.jupiter.params.provider.*;
        class Five implements Contract {
            @Test void plain() RAN
            @Fast void composed() RAN
            @RepeatedTest(3) void repeated() RAN
            @ParameterizedTest @ValueSource(ints = {1, 2}) void each(int i) RAN
            @org.junit.Ignore @Test void stillRuns() RAN
            class Forgotten { @Test void never() RAN }
            @Test private void hidden() RAN
            @Test static void shared() RAN
            @Nested class Inner { @Test void nested() RAN }
            @Disabled @Nested class Off { @Test void off() RAN }
        }
        """
    write_files(
        tmp_path, sources.replace("RAN", "{ System.out.println(new Error().getStackTrace()[0]); }")
    )
    jars = ":".join(str(jar) for name in JARS for jar in Path("/usr/share/java").glob(name))
    output = tmp_path / "out"
    subprocess.run(["javac", "-cp", jars, "-d", output, *tmp_path.glob("*.java")], check=True)
    launcher = ["java", "-cp", f"{jars}:{output}", "org.junit.platform.console.ConsoleLauncher"]
    run = subprocess.run(
        [*launcher, "--scan-classpath", output, "-n", ".*"], capture_output=True, text=True
    )
    declared = set(re.findall(r"(?m)^\S+\(\w+\.java:\d+\)$", run.stdout))
    counts = strew("check", tmp_path, "--format=json").json["counts"]
    assert counts["test_cases"] == len(declared) == 11, run
    assert counts["disabled_tests"] == 2
