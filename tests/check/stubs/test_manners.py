from datetime import date

import pytest

from strew_server.check.stubs.editor_config import EditorConfig, editor_config
from strew_server.check.stubs.stub import class_stub_for
from strew_server.check.stubs.wrapping import Expression, Statement, Wrapper
from tests.check.stubs import shop
from tests.check.stubs.shop import JUPITER, MAIN, SHOP, neighbour


def test_a_new_class_is_written_like_its_neighbours(bench):
    tabbed = shop.MOCK_FIELDS.replace("    ", "\t").replace("NAME {\n", "NAME {\n\n")
    for name in ("ATests", "BTests"):
        bench.write(neighbour(tabbed, name, f"/* {name}.java, (c) 2024 Shop */\n\n"))
    assert (
        bench.write(SHOP).stub("total")
        == """/* TillTests.java, (c) 2024 Shop */

package shop;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.mockito.InjectMocks;
import org.mockito.Mock;
import org.mockito.junit.jupiter.MockitoExtension;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

@ExtendWith(MockitoExtension.class)
class TillTests {

	@Mock
	private Stock stock;

	@InjectMocks
	private Till till;

	@Test
	void shouldTotal() throws Exception {
		fail("Write a test of total, then delete this line");

		List<String> items = new ArrayList<>();
		int discount = 0;

		int actual = till.total(items, discount);

		int expected = 0;
		assertThat(actual).isEqualTo(expected);
	}
}
"""
    )


def test_a_header_gets_this_year_where_the_years_differ(bench):
    for name, years in (("ATest", "2010"), ("BTest", "2010-2019")):
        bench.write(neighbour(JUPITER, name, f"// (c) {years}\n"))
    assert bench.write(SHOP).stub("open").startswith(f"// (c) 2010-{date.today().year}\npackage")


def test_a_case_joins_its_class_and_uses_the_subject_there(bench):
    before = """import java.util.Map;

import org.junit.jupiter.api.Test;

import static org.junit.jupiter.api.Assertions.assertEquals;

class NAME {
  private Till kassé = new Till(null);

  @Test
  void totalWorks() {} // Soon.

  static class Helper {}
}
"""
    after = """package shop;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.Test;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.fail;

class TillTest {
  private Till kassé = new Till(null);

  @Test
  void totalWorks() {} // Soon.

  @Test
  void totalWorks2() throws Exception {
    fail("Write a test of total, then delete this line");

    List<String> items = new ArrayList<>();
    int discount = 0;

    int actual = kassé.total(items, discount);

    int expected = 0;
    assertEquals(expected, actual);
  }

  static class Helper {}
}
"""
    assert bench.write(SHOP + neighbour(before, "TillTest")).stub("total") == after


@pytest.mark.parametrize(
    ("source", "others", "path", "line"),
    [
        ("m/src/main/java/p/A.java", "", "m/src/test/java/p/ATest.java", "jupiter.api.Test;"),
        (
            "src/main/java/p/A.java",
            "--- pom.xml\n<artifactId>junit</artifactId>\n",
            "src/test/java/p/ATest.java",
            "import org.junit.Test;",
        ),
        (
            "src/p/A.java",
            "--- qa/p/BTests.java\npackage p; import junit.framework.*;"
            " public class BTests extends TestCase { public void testB() {} }\n",
            "qa/p/ATests.java",
            "class ATests extends TestCase",
        ),
    ],
)
def test_a_first_test_goes_where_the_project_keeps_them(bench, source, others, path, line):
    index = bench.write(f"--- {source}\npackage p; class A {{}}\n{others}").open().index
    stub = class_stub_for(index, index.file(source), "A", bench.read)
    assert (stub.path, line in stub.text) == (path, True)
    after = bench.write(f"--- {path}\n{stub.text}").open().index
    assert (after.counts.placeholder_tests, after.problems) == (1, {})


@pytest.mark.parametrize(
    ("manner", "method", "lines"),
    [
        (JUPITER, "total", ["Stock stock = null;", "assertEquals(expected, actual);"]),
        (shop.STANDALONE, "open", ["Stock stock = mock(Stock.class);", "new Till(stock);"]),
        (shop.SLICE, "open", ["Stock stock = Mockito.mock(Stock.class);"]),
        (shop.JUNIT4, "total", ["@Mock private Stock", "assertThat(actual, is(expected));"]),
        (shop.JUNIT3, "total", ["public void testTotal()"]),
        (shop.TESTNG, "total", ["Assert.assertEquals(actual, expected);"]),
        (JUPITER, "rounded", ["Write a test of rounded", "till.total(items, discount);"]),
        (JUPITER, "show", ["orderController.show(id, shop, sort);"]),
        (shop.STANDALONE, "show", ["standaloneSetup(orderController)", '"/api/orders/1?in=1"']),
        (
            shop.SLICE,
            "place",
            [
                "@WebMvcTest(OrderController.class)",
                "@MockitoBean\n    private Stock stock;",
                'post("/api/orders");',
                '.content("{}");',
                "this.mvc.perform(request).andExpect(status().isCreated());",
            ],
        ),
        (
            shop.WEB_CLIENT,
            "show",
            ["WebEnvironment.RANDOM_PORT)", "client.get().uri(uri).exchange().expectStatus()"],
        ),
        (shop.TEMPLATE, "place", ["uri, HttpMethod.POST, new HttpEntity<>(body)"]),
        (shop.REST_ASSURED, "place", ["request.post(uri).then().statusCode(201);"]),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isalpha() else "",
)
def test_the_libraries_are_those_of_the_neighbours(bench, manner, method, lines):
    text = bench.write(SHOP + neighbour(manner)).stub(method)
    assert [each for each in lines if each not in text] == [], text


def test_a_request_goes_through_the_client_of_a_base_class(bench):
    base = "abstract class NAME { @Autowired protected MockMvc web; }"
    model = JUPITER.replace("NAME {", "NAME extends Web {")
    bench.write(SHOP + neighbour(base, "Web") + "\n" + neighbour(model, "PingControllerTest"))
    text = bench.stub("show")
    assert "class OrderControllerTest extends Web {" in text
    assert " web.perform(" in text


def test_a_constructor_with_logic_is_not_left_to_mockito(bench):
    logic = SHOP.replace("Till(Stock stock) {", "Till(Stock stock) { if (stock == null) open();")
    text = bench.write(logic + neighbour(shop.MOCK_FIELDS)).stub("total")
    assert text.index("fail(") < text.index("new Till(stock)")


@pytest.mark.parametrize(
    ("files", "start"),
    [
        ("--- .editorconfig\n[*.java]\nindent_style = tab\n", "\n\t@Test\n\tvoid"),
        ("--- src/.editorconfig\n[*]\nindent_size = 3\nend_of_line = crlf\n", "\r\n   @Test\r\n"),
        ("--- .editorconfig\n[*.xml]\nindent_size = 2\n", "\n    @Test\n"),
        (
            "--- .editorconfig\n[*]\nindent_size = 2\n--- pom.xml\n<palantirJavaFormat/>\n",
            "\n    @Test\n",
        ),
    ],
    ids=["tabs", "line ends", "of other files", "under a formatter"],
)
def test_editorconfig_lays_out_a_new_file(bench, files, start):
    assert start in bench.write(SHOP + neighbour(JUPITER) + files).stub("open")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_editorconfig_is_read_as_people_save_it(tmp_path, encoding):
    text = "# Einrückung\r\nroot = true\r\nnonsense\r\n[*.{java,kt}]\r\nindent_style = Tab\r\n"
    (tmp_path / ".editorconfig").write_bytes(f"{text}max_line_length = off\r\n".encode(encoding))
    assert editor_config(tmp_path / "a" / "B.java") == EditorConfig(has_tabs=True)


def test_a_module_that_is_open_alone_has_the_formatter_of_its_parent(bench):
    long = "aMethodWhoseNameTakesUpMostOfTheRoomThatThereIsOnALineOfCode"
    bench.write("--- pom.xml\n<googleJavaFormat/>\n--- m/pom.xml\n<parent></parent>\n")
    bench.root /= "m"
    source = f"class A {{ static long {long}(int first, int second, int third) {{ return 1; }} }}"
    bench.write(f"--- {MAIN}/A.java\npackage shop; {source}\n")
    assert "long actual =\n" in bench.stub(long)


@pytest.mark.parametrize(
    ("formatter", "width", "expected"),
    [
        ("google", 46, "Sum sum =|....till.total(firstOfThem, secondOfThem);"),
        ("google", 36, "Sum sum =|....till.total(|........firstOfThem, secondOfThem);"),
        ("google", 30, "Sum sum =|....till.total(|........firstOfThem,|........secondOfThem);"),
        ("palantir", 36, "Sum sum = till.total(|....firstOfThem, secondOfThem);"),
        ("eclipse", 36, "Sum sum = till.total(firstOfThem,|....secondOfThem);"),
        ("spring", 30, "Sum sum = till|...total(firstOfThem,|......secondOfThem);"),
        ("prettier", 36, "Sum sum = till.total(|..firstOfThem,|..secondOfThem|);"),
    ],
)
def test_a_long_line_breaks_as_the_formatter_would(formatter, width, expected):
    call = Statement(Expression("till.total", ["firstOfThem", "secondOfThem"]), "Sum sum")
    assert "|".join(Wrapper(formatter, "..", width).lines(call, "")) == expected
