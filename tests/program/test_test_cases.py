"""Which methods are test cases, where that depends on imports and on other files."""

import pytest

from tests.support import write_files

JUPITER = "import org.junit.jupiter.api.*; import org.junit.jupiter.params.*;"
TESTNG = "import org.testng.annotations.*;"


@pytest.fixture
def counts(strew, tmp_path):
    def measure(description):
        found = strew("check", write_files(tmp_path, description), "--format", "json").json[
            "counts"
        ]
        names = ("test_cases", "test_classes", "disabled_tests", "assertions")
        return tuple(found[name] for name in names)

    return measure


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            JUPITER + "class T { @Test void a() {} @ParameterizedTest @ValueSource(ints = {1, 2})"
            " void b(int i) {} @RepeatedTest(3) void c() {} @TestFactory List<DynamicTest> d() {}"
            " @BeforeEach void e() {} void testHelper() {} }",
            (4, 1, 0, 0),
        ),
        (
            JUPITER + "class T { @Nested class N { @Test void a() {} } class Helper {} }",
            (1, 1, 0, 0),
        ),
        (
            JUPITER + "class T { @Test void a() { assertTrue(x); }"
            " @Disabled @Test void b() { assertTrue(x); } }",
            (1, 1, 1, 1),
        ),
        (
            JUPITER + "@Disabled class T { @Nested class N { @Test void a() { fail(); } } }",
            (0, 0, 1, 0),
        ),
        (JUPITER + "class T { @Test @DisabledOnOs(WINDOWS) void a() {} }", (1, 1, 0, 0)),
        ("class T { @org.junit.Test public void a() {} }", (1, 1, 0, 0)),
        (
            "import junit.framework.TestCase; public class T extends TestCase {"
            " public void testA() {} public void testB(int i) {} private void testC() {}"
            " public static void testD() {} }",
            (2, 1, 0, 0),
        ),
        (
            TESTNG + "@Test public class T { public void a() {} void hidden() {}"
            " @BeforeMethod public void b() {} @Test(enabled = false) public void c() {} }",
            (1, 1, 1, 0),
        ),
        ("import net.jqwik.api.*; class T { @Property boolean a(int i) {} }", (1, 1, 0, 0)),
        (
            "import com.tngtech.archunit.junit.*; class T { @ArchTest static ArchRule a = b(); }",
            (1, 1, 0, 1),
        ),
        ("public class T { public void test() { assert a; } }", (0, 0, 0, 0)),
        ("import com.other.Property; class T { @Property String a; }", (0, 0, 0, 0)),
    ],
)
def test_frameworks(counts, source, expected):
    assert counts(f"--- T.java\n{source}\n") == expected


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        ('@Test void a() { // soon\n fail("to do"); }', (0, 0, 1, 0)),
        ("@Test void a() { org.junit.Assert.fail(); }", (0, 0, 1, 0)),
        ("@Test void a() { run(); fail(); }", (1, 1, 0, 0)),
        ("@Test void a() { future.fail(error); }", (1, 0, 0, 0)),
        ("@Disabled @Test void a() { fail(); }", (0, 0, 0, 0)),
        ("class I { @Test void a() { assertTrue(x); } }", (0, 0, 0, 1)),
        ("class I { @Nested class N { @Test void a() {} } }", (0, 0, 0, 1)),
        ("static class S { @Test void a() {} }", (1, 0, 0, 0)),
        ("class Base { @Test void a() {} } @Nested class N extends Base {}", (1, 0, 0, 0)),
        ("@Nested @interface Group {} @Group class N { @Test void a() {} }", (1, 0, 0, 0)),
    ],
)
def test_placeholders_and_forgotten_inner_classes_are_apart(strew, tmp_path, members, expected):
    write_files(tmp_path, f"--- test/T.java\n{JUPITER} class T {{ {members} }}\n")
    found = strew("check", tmp_path, "--format", "json").json["counts"]
    names = ("test_cases", "assertions", "placeholder_tests", "never_run_tests")
    assert tuple(found[name] for name in names) == expected


@pytest.mark.parametrize(
    ("source", "cases"),
    [
        ("class Probe extends Pool { public void testLink() { open(); } }", 0),
        ("class TestPool extends Pool { public void testLink() { open(); } }", 0),
        (
            "import static org.junit.Assert.*;"
            "class P extends Pool { public void testA() { assertTrue(a); } }",
            0,
        ),
        ("class PoolTest extends Harness { public void testLink() { open(); } }", 1),
        ("class Links extends Harness { public void testLink() { assertTrue(a); } }", 1),
        ("class Links extends TestHarness { public void testLink() { open(); } }", 1),
    ],
)
def test_an_heir_of_a_library_class_needs_a_sign_of_junit3(counts, source, cases):
    assert counts(f"--- test/T.java\n{source}\n")[0] == cases


def test_junit3_is_followed_through_other_files(counts):
    assert counts(
        """
        --- a/Base.java
        package a; public abstract class Base extends junit.framework.TestCase {}
        --- b/Middle.java
        package b; import a.*; public class Middle extends Base { public void testA() {} }
        --- b/Leaf.java
        package b; public class Leaf extends Middle {}
        --- c/Base.java
        package c; public class Base {}
        --- c/Other.java
        package c; public class Other extends Base { public void testNot() {} }
        """
    ) == (1, 2, 0, 0)


def test_composed_annotations_are_followed_and_cycles_end(counts):
    assert counts(
        """
        --- Fast.java
        @org.junit.jupiter.api.Test @Faster @interface Fast {}
        --- Faster.java
        @Fast @interface Faster {}
        --- Off.java
        @org.junit.jupiter.api.Disabled @interface Off {}
        --- T.java
        class T extends T { @Faster void a() {} @Off @Fast void b() {} }
        """
    ) == (1, 1, 1, 0)


def test_a_team_can_name_its_own_frameworks(counts):
    assert counts(
        """
        --- strew.toml
        test_annotations = ["Scenario"]
        test_superclasses = ["com.vendor.Harness"]
        assertion_names = ["ensure*"]
        --- A.java
        import com.vendor.*; class A { @Scenario void a() { ensureOpen(); } }
        --- B.java
        import com.vendor.Harness; class B extends Harness { public void testB() {} }
        """
    ) == (2, 2, 0, 1)
