"""Which class a test counts for."""

import pytest

from strew_server.project.project import open_project
from strew_server.project.units import units_by
from strew_server.store.cache import Cache
from tests.support import write_files

SOURCE = """
    --- src/main/java/a/Rates.java
    package a; public interface Rates { int of(); }
    --- src/main/java/a/BankRates.java
    package a; public class BankRates implements Rates { public int of() { return 1; } }
    --- src/main/java/a/Shop.java
    package a; public class Shop { int buy() { return 1; } }
    """


def cases(index):
    units = units_by(index, "class")
    return {each.name[2:]: each.counts.test_cases for each in units if each.counts.test_cases}


@pytest.fixture
def opened(tmp_path):
    write_files(tmp_path, SOURCE)
    return lambda description: open_project(write_files(tmp_path, description), Cache()).index


@pytest.mark.parametrize(
    ("test", "expected"),
    [
        ("class T { @Inject Rates r; @Test void a() { r.of(); } }", {"Rates": 1, "BankRates": 1}),
        ("class T { @Test void a() { Rates r = () -> 2; } }", {"Rates": 1}),
        ("@WebMvcTest(Shop.class) class T { @Nested class N { @Test void a() {} } }", {"Shop": 1}),
        ("@MockBean(Shop.class) class T { @Test void a() {} }", {}),
        ("class T { @BeforeEach void b() { m = on(new Shop()); } @Test void a() {} }", {"Shop": 1}),
        (
            "class T { @MockBean Rates r; @Autowired Shop s; @Test void a() { s.buy(r); } }",
            {"Shop": 1},
        ),
        ("class T { @Test void a() { Shop s = mock(Shop.class); s.buy(); } }", {}),
        ("class T { @Mock Shop s; @Test void a() { new Shop().buy(s); } }", {"Shop": 1}),
        ("class T { @Spy Shop s; @Test void a() { s.buy(); } }", {"Shop": 1}),
        ("class ShopTest { @Test void a() { Shop s = mock(Shop.class); } }", {"Shop": 1}),
        ('class ShopTest { Shop s; @Test void a() { fail("to do"); } }', {}),
    ],
)
def test_links(opened, test, expected):
    assert cases(opened(f"--- src/test/java/a/T.java\npackage a; {test}\n")) == expected


def test_a_test_from_outside_finds_the_only_class_of_its_name(opened, tmp_path):
    index = opened(
        """
        --- src/test/java/it/ShopIntegrationTest.java
        package it; class ShopIntegrationTest { @Test void a() { get("/shop"); } }
        --- src/test/java/it/BankRatesTest.java
        package it; class BankRatesTest { @Test void a() {} }
        """
    )
    assert cases(index) == {"Shop": 1}
    write_files(tmp_path, "--- src/main/java/b/Shop.java\npackage b; class Shop {}\n")
    index.sync(type(index.tree).scan(tmp_path), index.state.build_files)
    assert cases(index) == {}


def test_a_second_implementation_takes_the_credit_away_at_once(opened, tmp_path):
    index = opened(
        """
        --- src/test/java/a/RatesTest.java
        package a; class RatesTest { @Autowired Rates r; @Test void a() { r.of(); } }
        """
    )
    assert cases(index) == {"Rates": 1, "BankRates": 1}
    write_files(tmp_path, "--- src/main/java/a/F.java\npackage a; class F implements Rates {}\n")
    index.sync(type(index.tree).scan(tmp_path), index.state.build_files)
    assert cases(index) == {"Rates": 1}


def test_inherited_tests_count_for_the_heirs_class_and_follow_an_edit(opened, tmp_path):
    contract = "--- src/test/java/a/Contract.java\npackage a; abstract class Contract { %s }\n"
    heir = "--- src/test/java/a/ShopTest.java\npackage a; class ShopTest extends Contract {}\n"
    index = opened(contract % "@Test void a() {}" + heir)
    assert (cases(index), index.counts.test_cases) == ({"Shop": 1}, 1)
    write_files(tmp_path, contract % "@Test void a() {} @Test void b() {}")
    index.sync(type(index.tree).scan(tmp_path), index.state.build_files)
    assert cases(index) == {"Shop": 2}


def test_each_release_of_a_class_has_its_tests_and_another_modules_copy_has_none(opened):
    index = opened(
        """
        --- src/main/java21/a/Shop.java
        package a; public class Shop {}
        --- other/src/main/java/a/Shop.java
        package a; public class Shop {}
        --- src/test/java/a/ShopTest.java
        package a; class ShopTest { @Test void a() {} }
        """
    )
    tested = {each.path for each in units_by(index, "class") if each.counts.test_cases}
    assert tested == {"src/main/java/a/Shop.java", "src/main/java21/a/Shop.java"}


def test_declarations_alone_have_no_code(opened):
    index = opened("--- src/main/java/a/P.java\npackage a; record P(int x) { static int y = 1; }\n")
    has_code = {each.name: each.has_code for file in index.files() for each in file.source_classes}
    assert has_code == {"Rates": False, "P": False, "BankRates": True, "Shop": True}
