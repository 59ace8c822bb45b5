"""From a repository and a bug history to modules, with no table prepared."""

import pytest

from strew_server.growth.inputs.histories import read_bug_history
from strew_server.growth.inputs.modules import measure_modules
from strew_server.growth.inputs.options import InputOptions
from strew_server.store.cache import Cache
from tests.risk.test_gaps import add_submodule, words
from tests.support import commit, git, write_files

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


def monthly(file, counts, components=("Cart", "Payments")):
    rows = (
        f"{2024 + month // 12}-{month % 12 + 1:02}-{1 + 5 * at % 28:02},{name}".rstrip(",")
        for name in components
        for month, count in enumerate(counts)
        for at in range(count)
    )
    return file("|".join(["Created,Component" if components[0] else "Created", *rows]))


@pytest.mark.parametrize("form", ["text", "markdown", "html"])
def test_faults_remaining_in_modules_wait_for_the_verdict(strew, shop, file, form):
    def shown(counts):
        flags = ("--repository", shop, "--model=gamma", "--target=remaining=1")
        return strew("growth", monthly(file, counts), *flags, "--format", form).out

    level, falling = shown([6, 6, 5, 6, 5, 5]), shown([24, 14, 8, 4, 2, 1])
    assert "No growth yet" in level
    assert "Converging" in falling
    for finding in ("Fault-free", "Remaining", "At most 1 remaining"):
        assert finding in falling
        assert finding not in level


def test_json_keeps_the_modules_figures_beside_the_verdict(growth, shop, file):
    export = monthly(file, [6, 6, 5, 6, 5, 5])
    result = growth(export, "--repository", shop, "--model=gamma")
    assert result["trend"] == growth(export, "--model=gamma")["trend"]
    assert result["trend"]["verdict"] == "stable"
    assert all(isinstance(each["fault_free_probability"], float) for each in result["modules"])


def test_a_months_length_is_searched_only_on_request(growth, shop, file):
    export = monthly(file, [28, 2, 24, 6, 16, 4, 10, 8, 2, 5, 1, 3])

    def chosen(*flags):
        result = growth(export, "--repository", shop, "--model=gamma", "--ridge=1", *flags)
        detection = next(each for each in result["fits"] if each["model"] == "logistic")
        return {name for each in detection["modules"] for name in each["covariates"]}

    assert "T" not in chosen()
    assert "T" in chosen("--covariates=all")


def test_a_search_that_nobody_asked_for_does_not_overrule_the_verdict(
    strew, growth, tmp_path, file
):
    counts, root, cases = [8, 4, 12, 6, 14, 5, 12, 9], tmp_path / "shop", 0
    for month, added in enumerate([2, 1, 6, 4, 9, 7, 12, 14], 1):
        cases += added
        commit(
            root, SOURCES + java_test("shop.cart", "Cart", cases), date=f"2024-0{month}-02T12:00Z"
        )
    flags = (monthly(file, counts, [""]), "--repository", root, "--model=logit")
    assert growth(*flags)["remaining"]["faults"] > 0
    shown = words(strew("growth", *flags).out)
    assert "Faults remaining unknown" in shown
    assert "none remain" not in shown


@pytest.mark.parametrize("components", [("Cart", "Payments"), ("",)])
def test_a_submodule_is_named(strew, shop, file, tmp_path, components):
    add_submodule(shop, tmp_path)
    export = monthly(file, [9, 5, 3, 1], components)
    for form in ("text", "json", "markdown", "html"):
        result = strew("growth", export, "--repository", shop, "--format", form)
        assert "Not counted: a submodule" in words(result.out)


def test_a_shallow_clone_is_named(strew, growth, shop, export, tmp_path):
    for month in range(5, 13):
        source = f"--- A.java\nclass A {{ int a = {month}; }}"
        commit(shop, source, "Fix a crash", date=f"2024-{month:02}-10T12:00Z")
    for depth in (1, 7):
        git(tmp_path, "clone", "-q", f"--depth={depth}", shop.as_uri(), f"cut{depth}")
    short, longer = tmp_path / "cut1", tmp_path / "cut7"
    assert "git fetch --unshallow" in strew("growth", short).error
    assert "git fetch --unshallow" in strew("growth", "--repository", short).error
    assert growth(longer)["trend"]["reason"] == "incomplete"
    assert growth(longer, "--since=2024-07-01")["trend"]["reason"] != "incomplete"
    given = measure_modules([export], longer, InputOptions(), Cache())
    assert "tests" not in given.readings["Cart"].history.covariates
    assert "shallow" in given.notes[-1]
