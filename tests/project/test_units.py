import pytest

from tests.support import write_files

PROJECT = """
    --- core/src/main/java/a/Cart.java
    package a;
    public class Cart { void m() { if (x) {} } }
    --- core/src/main/java/a/Price.java
    package a;
    public class Price {}
    --- web/src/main/java/b/Page.java
    package b;
    public class Page {}
    --- checks/src/test/java/c/CartTest.java
    package c;
    import a.*;
    class CartTest {
        @Test void one() { assertTrue(new Cart().m()); }
        @Test void two() { assertEquals(new Price(), x); assertTrue(y); }
    }
    """


@pytest.fixture
def tests_by(strew, tmp_path):
    def measure(grouping, key):
        report = strew("check", write_files(tmp_path, PROJECT), "--by", grouping, "--format=json")
        return {
            unit["name"]: (unit["counts"]["test_cases"], unit["counts"]["assertions"])
            for unit in report.json[key]
        }

    return measure


def test_a_class_gets_its_namesake_and_the_cases_that_use_it(tests_by):
    assert tests_by("class", "classes") == {"a.Cart": (2, 3), "a.Price": (1, 2), "b.Page": (0, 0)}


def test_tests_kept_apart_count_with_the_code_that_they_test(tests_by):
    assert tests_by("module", "modules") == {"core": (2, 3), "web": (0, 0)}
    assert tests_by("package", "packages") == {"a": (2, 3), "b": (0, 0)}


def test_a_package_never_gets_the_tests_of_another(strew, tmp_path):
    files = PROJECT.replace("checks/src/test/java/c", "web/src/test/java/b")
    write_files(tmp_path, files.replace("package c;", "package b;"))
    packages = strew("check", tmp_path, "--by=package", "--format=json").json["packages"]
    assert {each["name"]: each["counts"]["test_cases"] for each in packages} == {"a": 2, "b": 0}
