"""A change in full: its methods, the tests that may run it, and the commands for those."""

import shlex

import pytest

from tests.support import commit, write_files

IMPORTS = "package shop; import org.junit.jupiter.api.*;"
TILL = """--- {0}src/main/java/shop/Till.java
package shop;
public class Till {{
    static final int LIMIT = 9;
    public int sum(int net) {{
        return net > LIMIT ? new Tax().of(net) : 0;
    }}
    public int count(int n) {{ return n + 1; }}
}}
"""
TAX = """--- {0}src/main/java/shop/Tax.java
package shop;
class Tax {{ int of(int n) {{ return n / 5; }} }}
"""


def suite(name, statement, folder="", wrapper="{}"):
    case = wrapper.format(
        f"@Test void works() throws Exception {{ assertEquals(1, {statement}); }}"
    )
    return f"--- {folder}src/test/java/shop/{name}.java\n{IMPORTS}\nclass {name} {{ {case} }}\n"


def shop(folder=""):
    return "".join(
        [
            TILL.format(folder),
            TAX.format(folder),
            suite("CountTest", "new Till().count(0)", folder),
            suite("SumTest", "new Till().sum(0)", folder),
            suite("TaxTest", "new Tax().of(5)", folder),
            suite("ByNameTest", 'Tax.class.getMethod("of").invoke(new Tax())', folder),
        ]
    )


def new_tax(folder=""):
    return TAX.format(folder).replace("/ 5", "/ 4")


@pytest.fixture
def change(strew, tmp_path, validate):
    def run(before, after):
        commit(tmp_path, before)
        write_files(tmp_path, after)
        report = strew("check", tmp_path, "--against=HEAD", "--format=json").json
        validate(report, "gate")
        return report["change"]

    return run


def test_every_method_is_listed_the_untested_first(change, strew, tmp_path):
    more = "".join(f"int {name}(int n) {{\n return n * 2;\n}}\n" for name in ("idle", "named"))
    after = TILL.format("").replace("n + 1; }", f"n + 2; }}\n{more}")
    by_name = suite("NamedTest", 'Till.class.getMethod("named").invoke(new Till())')
    found = change(shop(), after + by_name)
    assert [(e["name"], e["standing"], e["is_new"]) for e in found["methods"]] == [
        ("idle", "untested", True),
        ("named", "in doubt", True),
        ("count", "tested", False),
    ]
    assert found["lines"] == {"untested": 3, "in_doubt": 3, "tested": 0}
    for form in ("text", "markdown", "html"):
        said = strew("check", tmp_path, "--against=HEAD", "--format", form, "--no-trend").out
        said = said.partition("New and changed methods")[2]
        places = [said.index(each) for each in ("0% of 6", "Till.idle", "Till.named", "Till.count")]
        assert places == sorted(places)
        assert "NamedTest" in said.partition("Tests to run")[2]


@pytest.mark.parametrize(
    ("after", "tests"),
    [
        (new_tax(), ["Tax", "Sum", "ByName"]),
        (TILL.format("").replace("n + 1", "n + 2"), ["Count"]),
        (TILL.format("").replace("= 9", "= 8"), ["Count", "Sum"]),
        (TILL.format("").replace("net > LIMIT", "\nnet\n> LIMIT /* Why. */"), []),
        (new_tax() + suite("CountTest", "new Till().count(1)"), ["Count", "Tax", "Sum", "ByName"]),
    ],
    ids=["the surest first", "one method", "a constant", "layout", "an edited test"],
)
def test_the_tests_to_run(change, after, tests):
    assert change(shop(), after)["tests"] == [f"shop.{each}Test" for each in tests]


def test_suites_that_share_a_walk_are_told_apart(change, monkeypatch):
    for name in ("_MOST_APART", "_LEAST_APART"):
        monkeypatch.setattr(f"strew_server.program.reach.closure.{name}", 0)
    first, *others = change(shop(), new_tax())["tests"]
    assert (first, sorted(others)) == ("shop.TaxTest", ["shop.ByNameTest", "shop.SumTest"])


def test_a_nested_class_and_another_language_go_by_their_top_level_class(change):
    nested = suite("OuterTest", "new Till().count(0)", wrapper="@Nested class Inner {{ {} }}")
    kotlin = "--- src/test/kotlin/KTest.kt\npackage shop\n"
    kotlin += "class KTest {\n@Test fun a() { Till().count(1) }\n}\n"
    found = change(
        TILL.format("") + nested + kotlin + "--- pom.xml\n<project/>\n",
        TILL.format("").replace("n + 1", "n + 2"),
    )
    assert sorted(found["tests"]) == ["shop.KTest", "shop.OuterTest"]
    assert "OuterTest*" in found["test_commands"][0]["command"]


NAMES = "TaxTest,SumTest,ByNameTest"
FILTERS = "--tests shop.TaxTest --tests shop.SumTest --tests shop.ByNameTest"
LENIENT = "-Dsurefire.failIfNoSpecifiedTests=false -DfailIfNoTests=false"


@pytest.mark.parametrize(
    ("folder", "files", "command"),
    [
        ("", {}, None),
        ("", {"pom.xml": "", "mvnw": ""}, f"./mvnw test -Dtest={NAMES}"),
        ("a/", {"a/pom.xml": ""}, f"mvn test -f a/pom.xml -Dtest={NAMES}"),
        (
            "a/",
            {"a/pom.xml": "", "pom.xml": "<module>a</module>"},
            f"mvn test -pl a -am -Dtest={NAMES} {LENIENT}",
        ),
        ("", {"build.gradle": ""}, f"gradle :test {FILTERS}"),
        (
            "a/b/",
            {"settings.gradle": "include 'a:b'", "gradlew": ""},
            f"./gradlew :a:b:test {FILTERS}",
        ),
        ("a/", {"a/build.gradle": ""}, f"gradle -p a test {FILTERS}"),
        ("-$(x) y/", {"-$(x) y/build.gradle": ""}, f"gradle -p './-$(x) y' test {FILTERS}"),
    ],
)
def test_the_command_suits_the_build(change, folder, files, command):
    build = "".join(f"--- {path}\n{text}\n" for path, text in files.items())
    [found] = change(shop(folder) + build, new_tax(folder))["test_commands"]
    assert shlex.split(found["command"] or "") == shlex.split(command or "")
    assert "$" not in folder or found["command"] == command


def test_steps_are_run_through_their_runner(change):
    steps = """--- src/test/java/shop/Steps.java
package shop; import io.cucumber.java.en.When;
public class Steps { @When("I count") public void count() { new Till().count(1); } }
--- src/test/java/shop/FeaturesTest.java
package shop; import io.cucumber.junit.Cucumber;
@org.junit.runner.RunWith(Cucumber.class) public class FeaturesTest {}
"""
    found = change(TILL.format("") + steps, TILL.format("").replace("n + 1", "n + 2"))
    assert found["tests"] == ["shop.FeaturesTest"]
