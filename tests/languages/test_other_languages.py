"""Tests in Kotlin, Groovy and Gherkin. The expected values follow from the manual."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strew_server.languages.reading import analyse_other
from strew_server.project.languages import not_measured
from strew_server.project.languages import tests_by_language as by_language
from strew_server.project.project import open_project
from strew_server.project.units import units_by
from strew_server.store.cache import Cache
from tests.support import EXAMPLE, write_files

TILL = "--- src/main/java/shop/Till.java\npackage shop; class Till { int sum() { return 1; } }\n"


@pytest.fixture
def index(tmp_path):
    def measure(description):
        write_files(tmp_path, TILL)
        return open_project(write_files(tmp_path, description), Cache()).index

    return measure


def sizes(counts):
    return counts.test_cases, counts.assertions, counts.disabled_tests, counts.placeholder_tests


def cases_of_till(index):
    return next(u for u in units_by(index, "class") if u.name == "shop.Till").counts.test_cases


def test_kotlin_with_junit(index):
    found = index(
        '''
        --- src/test/kotlin/shop/CheckoutTest.kt
        package shop

        import org.junit.jupiter.api.*
        /* a /* nested */ comment with @Test fun no() {} */
        @ExtendWith(Clock::class)
        @Tag("fast")
        internal class CheckoutTest {
            @field:[Inject Named("a")] private val till = Till()

            @Test
            fun `it's "right"`() = runTest {
                assertEquals("${till.sum("}")} assertTrue(a)", """\\""")
                assertThrows<Error> { till.sum() }
                assertThat(till).isNotNull
                till.sum() shouldBe 1
                verify(exactly = 1) { printer.print() }
            }

            @Disabled @Test fun off() { assertTrue(true) }
            @Test fun later() { TODO() }
            @Nested inner class Inside { @Test fun one() { assertAll({ assertNull(a) }) } }
            inner class Forgotten { @Test fun two() { assertNull(a) } }
            private fun assertOpen(shouldRing: Boolean) { if (shouldRing && a) ring() }
        }
        '''
    )
    assert sizes(found.counts) == (2, 6, 1, 1)
    assert (found.counts.tloc, found.counts.never_run_tests, found.problems) == (20, 1, {})
    assert cases_of_till(found) == 1


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ('StringSpec({\n "adds" { a shouldBe 1 }\n "!off" { a shouldBe 2 }\n})', (1, 1, 1, 0)),
        (
            'FunSpec() {\n init {\n context("c") {\n test("t") { a.shouldBeNull() }\n}\n}\n}',
            (1, 1, 0, 0),
        ),
        ('DescribeSpec({\n xdescribe("d") {\n it("a") { }\n}\n it("b") { }\n})', (1, 0, 1, 0)),
        (
            'BehaviorSpec({\n Given("g") {\n When("w") {\n Then("t") { shouldThrow<E> {} }\n}}})',
            (1, 1, 0, 0),
        ),
        (
            'FreeSpec({\n "group" - {\n "a" { }\n "b".config(enabled = false) { }\n}\n})',
            (1, 0, 1, 0),
        ),
        ('WordSpec({\n "till" should {\n "add" { a shouldBe 1 }\n}\n})', (1, 1, 0, 0)),
    ],
)
def test_kotest(index, spec, expected):
    found = index(f"--- src/test/kotlin/shop/TillSpec.kt\npackage shop\nclass TillSpec : {spec}\n")
    assert sizes(found.counts) == expected
    assert cases_of_till(found) == expected[0]


def test_spock(index):
    found = index(
        """
        --- src/test/groovy/shop/CheckoutSpec.groovy
        package shop
        import spock.lang.*

        class CheckoutSpec extends Specification
        {
            def till
            Printer printer = Mock()
            def setup() { till = new Till() }

            @Unroll
            def "adds #a (and 'more')"() {
                given: "a pattern"
                def pattern = ~/it's {/
                printer.ready() >> true

                when:
                def sum = till.sum(a / 2, 1 / 2)

                then: "it is right"
                def twice = sum * 2
                sum ==
                    b
                till.receipts()
                    .isEmpty()

                and:
                1 * printer.print(_) >> true
                with(till) {
                    open
                    total == 1
                }
                all.each { assert it > 0 }
                if (a) {
                    1 * printer.cut()
                    sum == 0
                }

                where:
                a | b
                1 | 2
                3 | 4
            }

            void 'refuses'() {
                when: broken()
                then: def e = thrown(Error)
                where: a << [1, [2, 3], 4]
            }

            @Ignore def off() { expect: false }
            def later() { expect: fail("to do") }
            def helper() { a ? b : c }
        }
        """
    )
    assert sizes(found.counts) == (2, 8, 1, 1)
    assert found.file("src/test/groovy/shop/CheckoutSpec.groovy").rows == 5
    assert cases_of_till(found) == 2


def test_groovy_with_junit(index):
    found = index(
        """
        --- src/test/groovy/A.groovy
        import org.junit.Test
        class A {
            @Test
            void one() { assert a == 1; assertEquals 1, a }
        }
        class B extends GroovyTestCase {
            void testTwo() { shouldFail(Error) { a() } }
        }
        """
    )
    assert sizes(found.counts) == (2, 3, 0, 0)


def test_a_kotlin_test_inherits_from_java(index):
    found = index(
        """
        --- src/test/java/shop/Contract.java
        package shop; abstract class Contract { @Test void a() { assertTrue(x); } }
        --- src/test/kotlin/shop/TillTest.kt
        package shop
        class TillTest : Contract()
        """
    )
    assert (found.counts.test_classes, cases_of_till(found)) == (2, 1)


def test_gherkin_in_any_language(index):
    found = index(
        """
        --- src/test/resources/shop/till.feature
        # language: fr
        Fonctionnalité: Till
          Contexte:
            Soit une caisse

          # Scénario: en commentaire
          Plan du scénario: somme
            Quand j'ajoute <a>
            Et je paie
            Alors le total est <a>
            Mais rien ne reste
            Exemples:
              | a |
              | 1 |
              | 2 |
          Règle: retours
            @ignore
            Scénario: éteint
              Alors rien
            Scénario: à écrire
        --- src/test/java/api/karate.feature
        Feature: API
          Scenario: get
            * method get
            * status 200
            * match response == {a: 1}
        --- ui/package.json
        --- ui/features/browser.feature
        Feature: Run by JavaScript
          Scenario: one
            Then nothing
        --- docs/wishes.feature
        Feature: Not run
          Scenario: one
            Then nothing
        """
    )
    assert sizes(found.counts) == (2, 4, 1, 1)
    assert found.file("src/test/resources/shop/till.feature").rows == 2
    assert (found.counts.tloc, cases_of_till(found)) == (22, 1)


@pytest.mark.parametrize(
    ("name", "text"),
    [("A.groovy", "clas A {\ndef a() {\nexpect:\n1\n}}"), ("A.kt", "\n\n@Test fun a() {}")],
)
def test_a_test_outside_any_class_is_a_problem(index, name, text):
    assert (
        "line 3 is not counted"
        in index(f"--- test/{name}\n{text}\n").problems[f"test/{name}"].message
    )


def test_scenarios_in_any_language_are_requirements(tmp_path):
    description = """
        --- strew.toml
        requirements = { files = ["*.feature"] }
        --- docs/a.feature
        # language: pl
        Właściwość: kasa
          Scenariusz: jeden
          Scenariusz: dwa
        """
    assert open_project(write_files(tmp_path, description), Cache()).requirements == 2


def test_bad_gherkin_is_a_problem(index):
    found = index("--- src/test/resources/a.feature\nFeature: a\nScenario: b\nGiven c\nnonsense\n")
    assert "line 4" in found.problems["src/test/resources/a.feature"].message


def test_other_source_and_its_tests_are_named_and_not_counted(index):
    found = index(
        """
        --- src/main/kotlin/shop/Cart.kt
        package shop
        // A comment.
        class Cart(val till: Till)
        --- src/test/kotlin/shop/CartTest.kt
        package shop
        class CartTest {
            @Test fun a() { assertNotNull(Cart(Till())) }
        }
        --- src/test/kotlin/shop/TillTest.kt
        package shop
        class TillTest {
            @Test fun a() { assertNotNull(Cart(Till())) }
        }
        --- src/test/scala/shop/TillSuite.scala
        class TillSuite extends AnyFunSuite { test("a") { assert(Till().sum == 'a') } }
        """
    )
    assert not_measured(found) == [
        ("Kotlin", "source", 1, 2),
        ("Kotlin", "test", 1, 4),
        ("Scala", "test", 1, 1),
    ]
    assert {name: each.test_cases for name, each in by_language(found).items()} == {"Kotlin": 1}
    assert (found.counts.source_files, found.counts.tloc) == (1, 4)
    assert {"Till", "sum"} <= set(found.facts("src/test/scala/shop/TillSuite.scala").names)


def test_a_project_with_no_java_is_refused(strew, tmp_path):
    write_files(tmp_path, "--- src/test/kotlin/A.kt\nclass A {\n@Test fun a() {}\n}\n")
    assert "only Kotlin" in strew("check", tmp_path).error


def test_a_check_of_java_loads_no_other_grammar():
    program = (
        "import sys; from strew_server.cli.main import main;"
        f"main(['check', {str(EXAMPLE)!r}, '--no-cache']);"
        "assert 'tree_sitter_java' in sys.modules;"
        "assert not {'tree_sitter_kotlin', 'gherkin', 'yaml'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)


TOKENS = ["class A", " extends B", ": BSpec(", "{", "}", "(", ")", "[", "\n", '"', '"""', "'", "${"]
TOKENS += ["/*", "/", "`", "fun a", "def ", "then:", "where:", "@Test ", " << ", "é", "assert", "."]
TOKENS += ["Feature:", "Scenario:", "Examples:", "|", "@CsvSource", "with", "import ", "\\"]


@pytest.mark.parametrize("language", ["Kotlin", "Groovy", "Gherkin", "Scala", "Clojure"])
@given(st.one_of(st.binary(), st.lists(st.sampled_from(TOKENS)).map("".join).map(str.encode)))
def test_any_bytes_give_facts(language, data):
    assert analyse_other(data, language).code_lines <= len(data.splitlines())
