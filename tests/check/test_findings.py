import pytest

from strew_server.check.findings.of_file import findings_in
from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach
from strew_server.store.cache import Cache
from tests.support import write_files

LOGIC = "void m() {\n if (a) {}\n if (b) {}\n" + "x();\n" * 40 + "}"


@pytest.fixture
def project(tmp_path):
    def build(description):
        return open_project(write_files(tmp_path, description), Cache(), baseline="ncsu-inventory")

    return build


@pytest.fixture
def findings(project, tmp_path):
    def find(**files):
        opened = project("".join(f"--- {name}.java\n{text}\n" for name, text in files.items()))
        reach = measure_reach(opened)
        return [
            f"{finding.rule.code} {finding.spot.name}"
            for name in files
            for finding in findings_in(
                opened, f"{name}.java", lambda p: (tmp_path / p).read_bytes(), reach
            )
        ]

    return find


def test_only_logic_is_marked(findings):
    assert findings(
        A=f"public class A {{ {LOGIC} }}",
        C="record C(int i) {}",
        D="class D { int i; int get() { return i; } }",
        E=f'@SuppressWarnings({{"unused", "strew"}}) class E {{ {LOGIC} }}',
    ) == ["untested-class A", "unreached-method m"]


def test_a_class_is_judged_by_what_tests_reach(findings):
    assert findings(
        Inner=f"class Inner {{ {LOGIC} }}",
        Outer=f"class Outer {{ boolean run() {{ new Inner().m(); return true; }}\n{LOGIC} }}",
        OuterTest="class OuterTest { @Test void a() { assertTrue(new Outer().run()); } }",
    ) == ["weak-tests Outer", "unreached-method m"]


def test_tests_that_do_not_count_are_marked(findings):
    assert findings(
        T="import org.junit.jupiter.api.*; class T { @Test void later() { fail(); }\n"
        "class Inner { @Test void lost() { assertTrue(x); } } }"
    ) == ["placeholder-test later", "never-run-test lost"]


def test_what_is_deprecated_or_no_product_is_left_alone(findings):
    example = {"examples/src/main/java/Demo": f"public class Demo {{ {LOGIC} }}"}
    assert findings(Old=f"@Deprecated public class Old {{ {LOGIC} }}", **example) == []


def test_copied_code_is_left_alone(findings):
    ours, theirs = "// Copyright 2020-2026 This Project\n", "// Copyright 2003 Another Project\n"
    tests = {f"T{i}": f"{ours}class T{i} {{ @Test void a() {{ assert b; }} }}" for i in range(5)}
    assert findings(
        Own=f"{ours}package a; public class Own {{ {LOGIC} }}",
        Copied=f"{theirs}package b; public class Copied {{ {LOGIC} }}",
        Beside=f"package b; public class Beside {{ {LOGIC} }}",
        **tests,
    ) == ["untested-class Own", "unreached-method m"]


@pytest.mark.parametrize(
    ("members", "is_silent"),
    [
        ("@Test void a() { run(); } void run() { again(); } void again() { run(); }", True),
        ("@Test void a() { assertThat(x); }", True),
        ("@Test void a() { Helper.idle(); }", True),
        ("@Test void a() { run(); } void run() { go(); } void go() { fail(); }", False),
        ("@Test void a() { inherited(); }", False),
        ("@Nested class N { @Test void a() { inherited(); } }", False),
        ("T() { assertTrue(x); } @Test void a() {}", False),
        ("@Test void a() { tester.testAll(); }", False),
        ("@Test void a() { Helper.same(1, 2); }", False),
        ("@Test void a() { library.checkAll(); }", False),
        ("@Test void a() { if (x) throw new AssertionError(); }", False),
        ("@Test(expected = E.class) public void a() { x(); }", False),
        ("@Test void a() { x(); } @AfterEach void end() { verify(mock).x(); }", False),
        ("@Test void a() { x(); // must not throw\n }", False),
        ('@SuppressWarnings("strew") @Test void a() { x(); }', False),
        ("@Disabled @Test void a() { x(); }", False),
    ],
)
def test_checks_are_followed_into_helpers(findings, members, is_silent):
    found = findings(
        T=f"class T extends Base {{ {members} }}",
        Base="class Base { void inherited() { assertTrue(x); } }",
        Helper="import org.junit.*; class Helper { static void idle() {}"
        " static void same(int a, int b) { Assert.assertEquals(a, b); } }",
    )
    assert ("checks-nothing a" in found) == is_silent
