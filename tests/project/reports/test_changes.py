"""A result holds for as long as its method is unchanged."""

import shutil

import pytest

from tests.shop import MAVEN, ORDERS, ORDERS_TEST, PRICES, RAN, RECEIPT_TEST, methods, ran
from tests.support import git

NO_PRICES = {name: None for name in RAN if name.startswith("Prices.")}
MEMBER_TEST = "@Test void member() { assertEquals(90, new Prices().total(100, true)); }\n    @Test"


def notes(report):
    return " ".join(report["reports"]["notes"])


def test_the_report_decides_the_verdict_and_the_figure(shop, check):
    before = check()
    shop.report()
    report = check()
    assert ran(report) == RAN
    assert set(ran(before).values()) == {None}
    assert not methods(before)["Prices.discounted"]["untested"]
    assert all(each["untested"] != each["ran"] for each in report["methods"])
    assert methods(report)["Prices.discounted"]["reach"] == "reached"
    assert {each["name"] for each in report["test_next"]} == {"refund", "discounted"}
    assert report["reach"]["coverage_estimate"] == 15 / 21
    assert report["reach"]["coverage_low"] == report["reach"]["coverage_high"] == 15 / 21
    assert before["reach"]["coverage_estimate"] < 15 / 21
    assert before["test_strength"]["estimate"] < report["test_strength"]["estimate"]
    assert notes(report) == ""


def test_layout_comments_and_other_edits_change_no_result(after_a_run, check):
    text = after_a_run.text(PRICES).replace("    ", "\t").replace(") {\n", ")\n{ // Why\n")
    text = text.replace("\tint discounted", '\t@SuppressWarnings("x")\n\tint discounted')
    new = "public class Prices {\nint fee(int a) { return a > 1 ? 2 : 3; }\n"
    after_a_run.write(PRICES, text.replace("public class Prices {", new).replace("\n", "\r\n"))
    assert ran(check()) == RAN | {"Prices.fee": None}


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [(">= 5000", "> 5000", "shipping"), ("days > 30", "days > 31", "refund")],
)
def test_an_edit_within_a_line_takes_only_that_result(after_a_run, check, old, new, name):
    after_a_run.edit(PRICES, old, new)
    assert ran(check()) == RAN | {f"Prices.{name}": None}
    after_a_run.edit(PRICES, new, old)
    assert ran(check()) == RAN


def test_an_edited_string_counts_and_what_the_method_calls_keeps_its_result(after_a_run, check):
    after_a_run.edit(ORDERS, '"/refund"', '"/refunds"')
    after_a_run.edit(PRICES, "cents + shipping", "1 + cents + shipping")
    assert ran(check()) == RAN | {"Orders.refund": None, "Prices.total": None}


def test_a_new_call_outranks_did_not_run(after_a_run, check):
    after_a_run.edit(PRICES, "return 400;", "return refund(400, 1);")
    assert ran(check()) == RAN | {"Prices.shipping": None, "Prices.refund": None}


def test_what_ran_by_an_unseen_way_outlives_a_small_edit_but_no_rewrite(shop, check):
    def as_run(text):
        before, name, after = text.partition('name="refund" desc="(II)I"')
        return before + name + after.replace('covered="0"', 'covered="1"', 1)

    shop.report(change=as_run)
    refund = methods(check())["Prices.refund"]
    assert (refund["reach"], refund["ran"], refund["untested"]) == ("unreached", True, False)
    shop.edit(PRICES, "days > 30", "days > 60")
    refund = methods(check())["Prices.refund"]
    assert (refund["ran"], refund["untested"]) == (None, False)
    shop.edit(
        PRICES, "return days", "".join(f"cents += days * {n};" for n in range(40)) + "return days"
    )
    assert methods(check())["Prices.refund"]["untested"]


def test_a_new_test_outranks_did_not_run_only_where_it_leads(after_a_run, check):
    after_a_run.edit(RECEIPT_TEST, "@Test", MEMBER_TEST)
    report = check()
    assert ran(report) == RAN | {"Prices.discounted": None}
    assert not methods(report)["Prices.discounted"]["untested"]


def test_a_new_test_in_another_language(after_a_run, check):
    after_a_run.write(
        "src/test/kotlin/shop/MemberTest.kt",
        "package shop\nclass MemberTest { @Test fun member() { Prices().total(1, true) } }\n",
    )
    assert ran(check()) == RAN | {"Prices.discounted": None}


def test_a_new_scenario_may_use_a_step_that_did_not_run(shop, check):
    shop.write(
        "src/test/java/shop/Steps.java",
        "package shop; import io.cucumber.java.en.When;"
        'public class Steps { @When("a refund") public void a() { new Prices().refund(1, 1); } }',
    )
    shop.write(
        "src/test/java/shop/RunTest.java",
        "package shop; import io.cucumber.junit.Cucumber;"
        "@org.junit.runner.RunWith(Cucumber.class) public class RunTest {}",
    )
    feature = "Feature: F\n  Scenario: S\n    When {}\n"
    shop.write("src/test/resources/shop/a.feature", feature.format("nothing"))
    shop.report()
    assert ran(check()) == RAN
    shop.write("src/test/resources/shop/b.feature", feature.format("a refund"))
    assert ran(check()) == RAN | {"Prices.refund": None}


def test_ran_goes_with_the_last_test_that_leads_there(after_a_run, check):
    after_a_run.delete(RECEIPT_TEST)
    report = check()
    assert ran(report) == RAN | {"Receipt.add": None, "Receipt.text": None}
    assert methods(report)["Receipt.add"]["untested"]


def test_ran_does_not_rest_on_a_guess_once_its_test_is_gone(after_a_run, check):
    after_a_run.delete(RECEIPT_TEST)
    guess = 'new Receipt(); org.lib.Pool.get().add("tea");'
    after_a_run.edit(ORDERS_TEST, "assertEquals(", f"{guess} assertEquals(")
    added = methods(check())["Receipt.add"]
    assert (added["reach"], added["untested"], added["ran"]) == ("unknown", False, None)


def test_ran_goes_with_the_last_call(after_a_run, check):
    after_a_run.edit(PRICES, "cents + shipping(cents)", "cents")
    assert methods(check())["Prices.shipping"]["untested"]


def test_without_git_or_memory_a_newer_file_is_not_believed(shop, check):
    shop.report()
    shop.edit(PRICES, ">= 5000", "> 5000")
    report = check()
    assert ran(report) == RAN | NO_PRICES
    assert "not known which text of Prices.java" in notes(report)


def test_a_run_on_work_that_was_committed_afterwards(shop, check):
    whole = shop.text(PRICES)
    shop.edit(PRICES, "        if (cents >= 5000) {\n            return 0;\n        }\n", "")
    shop.commit()
    shop.write(PRICES, whole)
    shop.report()
    shop.commit()
    shop.edit(PRICES, "@Service", "\n\n@Service")
    # It was edited before the run, and for all that strew knows again after it.
    assert ran(check()) == RAN | {"Prices.shipping": None}


def test_a_file_that_was_saved_after_it_was_compiled(shop, check):
    shop.commit()
    shop.write("target/classes/shop/Prices.class", "")
    shop.edit(PRICES, ">= 5000", "> 5000")
    shop.report()
    assert ran(check()) == RAN | {"Prices.shipping": None}


def test_a_file_that_was_saved_while_the_tests_ran(shop, check):
    shop.commit()
    started = shop.now - 30
    shop.edit(PRICES, ">= 5000", "> 5000")
    shop.report(started=started)
    assert ran(check()) == RAN | {"Prices.shipping": None}


def test_another_branchs_report(shop, check):
    whole, test = shop.text(PRICES), shop.text(RECEIPT_TEST)
    shop.edit(PRICES, "return 400;", "int flat = 400;\n        return flat;")
    shop.delete(RECEIPT_TEST)
    shop.commit()
    shop.git("checkout", "-qb", "other")
    shop.write(PRICES, whole)
    shop.write(RECEIPT_TEST, test)
    shop.commit()
    shop.report()
    shop.git("checkout", "-q", "main")
    lost = dict.fromkeys(["Prices.shipping", "Receipt.add", "Receipt.text"])
    assert ran(check()) == RAN | lost


def test_an_old_report_with_a_new_time_is_traced_to_its_commit(shop, check):
    shop.commit()
    shop.edit(PRICES, "@Service", "\n\n@Service")
    shop.edit(ORDERS, "cents, false", "cents, !true")
    shop.commit()
    shop.report(started=0)
    assert ran(check()) == RAN | {"Orders.total": None}
    shutil.rmtree(shop.folder / ".git")
    report = check("--no-cache")
    assert set(ran(report).values()) == {None}
    assert f"Passed over {MAVEN}, which is of other code" in notes(report)


@pytest.mark.parametrize("is_partial", [False, True])
def test_a_fresh_clone_goes_by_the_dates_of_commits(shop, strew, tmp_path, is_partial):
    shop.commit()
    shop.report()
    shop.edit(PRICES, ">= 5000", "> 5000")
    shop.commit()
    shop.git("config", "uploadpack.allowFilter", "true")
    git(
        tmp_path, "clone", "-q", *["--filter=blob:none"] * is_partial, shop.folder.as_uri(), "clone"
    )
    shutil.copytree(shop.folder / "target", tmp_path / "clone/target", copy_function=shutil.copy)
    report = strew("check", tmp_path / "clone", "--by=method", "--format=json").json
    if is_partial:  # It lacks the text that was run.
        assert NO_PRICES.items() <= ran(report).items()
        assert "Run the tests again" in notes(report)
    else:
        assert ran(report) == RAN | {"Prices.shipping": None}


@pytest.mark.parametrize("has_results", [False, True])
def test_a_run_of_one_test_class(shop, check, has_results):
    if has_results:
        shop.results("ReceiptTest")
    shop.report("only-ReceiptTest")
    report = check()
    assert {name for name, each in methods(report).items() if each["untested"]} == {
        *("Orders.refund", "Prices.refund", "Receipt.1.compare")
    }
    assert ran(report)["Receipt.add"]
    assert "lack OrdersTest.java" in notes(report)


def test_a_test_class_that_junits_reports_lack_did_not_run(shop, check):
    test = f"package shop; import org.junit.jupiter.api.Test; class PricesIT {{ {MEMBER_TEST} }}"
    shop.write("src/test/java/shop/PricesIT.java", test.replace("\n    @Test", ""))
    shop.results("OrdersTest", "ReceiptTest")
    shop.report()
    assert ran(check()) == RAN | {"Prices.discounted": None}


def test_a_class_that_the_report_leaves_out_is_judged_from_source(shop, check):
    shop.report(change=lambda text: text.replace("Receipt", "Generated"))
    report = check()
    assert ran(report) == RAN | {name: None for name in RAN if "Receipt" in name}
    assert not methods(report)["Receipt.add"]["untested"]
    assert (report["reach"]["coverage_estimate"], notes(report)) == (9 / 14, "")


def test_a_class_that_the_agent_leaves_out_is_judged_from_source(shop, check):
    for name in "ABCD":
        shop.write(
            ORDERS_TEST.replace("Orders", name),
            shop.text(ORDERS_TEST).replace("OrdersTest", f"{name}Test"),
        )
    shop.report("only-OrdersTest")
    report = check()
    assert not methods(report)["Receipt.add"]["untested"]
    assert "nothing of Receipt.java" in notes(report)


def test_the_gate_judges_what_is_staged_by_the_run_of_what_is_saved(shop, strew):
    whole = shop.text(PRICES)
    shop.write("strew.toml", "[gate]\nuntested_lines = 2\n")
    shop.write(
        PRICES,
        whole[: whole.index("    int discounted")] + whole[whole.index("    public int refund") :],
    )
    shop.commit()
    shop.write(PRICES, whole)
    shop.git("add", "-A")
    gate = ("check", shop.folder, "--staged", "--fail-on=untested")
    assert strew(*gate).code == 0
    shop.report()
    failed = strew(*gate)
    assert failed.code == 1
    assert "did not run" in failed.out
    assert strew(*gate, "--no-reports").code == 0
    shop.edit(RECEIPT_TEST, "@Test", MEMBER_TEST)
    assert strew(*gate).code == 1
    shop.git("add", "-A")
    assert strew(*gate).code == 0
