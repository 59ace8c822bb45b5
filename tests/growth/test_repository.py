"""From a repository and a bug history to modules, with no table prepared."""

import pytest

from strew_server.growth.inputs.histories import read_bug_history
from strew_server.growth.inputs.modules import measure_modules
from strew_server.growth.inputs.options import InputOptions
from strew_server.store.cache import Cache
from tests.support import commit, write_files

SOURCES = """
--- src/main/java/shop/cart/Cart.java
package shop.cart;
// Holds items.
class Cart {
  int size;
  int total(int[] prices) {
    int sum = 0;
    for (int price : prices) {
      if (price > 0) { sum += Math.abs(price); }
    }
    return sum;
  }
  void clear() { size = 0; }
}
--- src/main/java/shop/payment/cards/Card.java
package shop.payment.cards;
class Card { void charge() {} }
"""


def java_test(package, name, cases):
    methods = "".join(f"@Test void t{n}() {{ assertTrue(a); fail(); }}" for n in range(cases))
    return (
        f"--- src/test/java/{package.replace('.', '/')}/{name}Test.java\n"
        f"package {package}; import org.junit.jupiter.api.Test; class {name}Test {{ {methods} }}\n"
    )


@pytest.fixture
def shop(tmp_path):
    root = tmp_path / "shop"
    commit(root, SOURCES + java_test("shop.cart", "Cart", 1), date="2024-01-10T12:00Z")
    commit(root, java_test("shop.cart", "Cart", 4), "Fix the total", date="2024-03-10T12:00Z")
    commit(root, java_test("shop.payment.cards", "Card", 2), date="2024-04-10T12:00Z")
    return root


@pytest.fixture
def export(file):
    counts = {"Cart": [6, 3, 2, 1], "Payments": [4, 3, 1, 1], "Checkout": [2, 2, 1, 1]}
    rows = (
        f"2024-{month:02}-30,{name}".replace("02-30", "02-20")
        for name, each in counts.items()
        for month, count in enumerate(each, 1)
        for _ in range(count)
    )
    return file("|".join(["Created,Component", *rows]))


def test_components_are_matched_measured_and_given_their_tests(shop, export):
    given = measure_modules([export], shop, InputOptions(), Cache())
    assert given.design["Cart"] == pytest.approx(
        {"Fl": 1, "Ln": 12, "St": 11, "Br": 200 / 11, "Ca": 1, "Cm": 100 / 13, "Cl": 1, "Me/Cl": 2}
        | {"St/Me": 3, "MCx": 3, "MDp": 4, "ADp": 18 / 11, "ACx": 2}
    )
    cart, payments = (given.readings[name].history.covariates for name in ("Cart", "Payments"))
    assert (cart["tests"].tolist(), cart["assertions"].tolist()) == ([1, 0, 3, 0], [2, 0, 6, 0])
    assert (payments["tests"].tolist(), payments["T"].tolist()) == ([0, 0, 0, 2], [31, 29, 31, 30])
    assert any("'Checkout' (6). Map them under [growth.components]" in each for each in given.notes)


def test_a_setting_overrides_the_match(growth, strew, shop, export):
    write_files(
        shop, '--- strew.toml\n[growth.components]\ncheckout = ["shop.cart", "shop.payment"]'
    )
    modules = growth(export, "--repository", shop)["modules"]
    files = {module["name"]: module["design"]["Fl"] for module in modules}
    assert files == {"Cart": 1, "Checkout": 2, "Payments": 1}
    write_files(shop, '--- strew.toml\n[growth.components]\nCheckout = "shop.kart"')
    assert "Did you mean 'shop.cart'?" in strew("growth", export, "--repository", shop).error


def test_an_export_without_components_is_one_history_with_the_tests_written(shop, export, file):
    dates = file("|".join(line[:10] for line in export.read_text().splitlines()[1:]), "dates.txt")
    reading = measure_modules([dates], shop, InputOptions(), Cache())
    assert reading.history.covariates["tests"].tolist() == [1, 0, 3, 2]


def test_fix_commits_are_a_labelled_proxy(shop):
    reading = read_bug_history(shop, InputOptions(period="month"))
    assert (reading.history.counts.tolist(), reading.left_out) == ([1, 0], {"not fixes": 2})
    assert "proxy" in reading.layout


@pytest.mark.parametrize(("later_work", "is_doubted"), [(1, True), (4, False)])
def test_fewer_fixes_are_doubted_where_all_work_fell(tmp_path, later_work, is_doubted):
    log = [("Fix a crash", "01")] * 4 + [("Add a feature", "06")] * later_work
    for number, (message, month) in enumerate(log):
        source = f"--- A.java\nclass A {{ int a = {number}; }}"
        commit(tmp_path, source, message, date=f"2024-{month}-1{number}T12:00Z")
    assert bool(read_bug_history(tmp_path).doubts) == is_doubted
