"""Where reports are found, which are passed over, and what is shown of JUnit's and PIT's."""

import shutil
import subprocess
import sys

import pytest

from tests.shop import MAVEN, PRICES, RAN, RECEIPT_TEST, Shop, methods, ran
from tests.support import ROOT

NOTHING = dict.fromkeys(RAN)


@pytest.mark.parametrize(
    "path",
    [
        "target/site/jacoco-it/jacoco.xml",
        "target/site/jacoco-aggregate/jacoco.xml",
        "build/reports/jacoco/test/jacocoTestReport.xml",
        "build/reports/jacoco/testCodeCoverageReport/testCodeCoverageReport.xml",
    ],
)
def test_the_usual_places(shop, check, path):
    shop.report(path=path)
    report = check()
    assert (ran(report), report["reports"]["coverage"]) == (RAN, [path])


def test_other_places_and_turning_it_off(shop, check):
    shop.report(path="out/coverage.xml")
    assert ran(check()) == NOTHING
    assert ran(check("--no-reports", "--coverage", shop.folder / "out")) == RAN
    shop.write("strew.toml", 'reports = ["out/*.xml", "gone"]')
    assert ran(check()) == RAN
    assert "No report is in gone" in check()["reports"]["notes"][0]
    assert ran(check("--no-reports")) == NOTHING
    shop.report()
    shop.write("strew.toml", "reports = false")
    assert ran(check()) == NOTHING


def test_unit_and_integration_reports_are_joined(shop, check):
    shop.report("only-ReceiptTest")
    shop.report("only-OrdersTest", "target/site/jacoco-it/jacoco.xml")
    report = check()
    assert ran(report) == RAN
    assert report["reach"]["coverage_estimate"] == 15 / 21
    assert report["reports"]["notes"] == []


def test_a_modules_report_does_not_speak_for_anothers_tests(tmp_path, strew):
    core, app = Shop(tmp_path / "core"), tmp_path / "app/src/test/java/shop"
    app.mkdir(parents=True)
    (app / "AppTest.java").write_text(
        "package shop; class AppTest {"
        "@org.junit.Test public void a() { new Prices().total(1, true); } }"
    )
    core.report()
    report = strew("check", tmp_path, "--by=method", "--format=json").json
    assert ran(report) == RAN | {"Prices.discounted": None}


@pytest.mark.parametrize(
    ("change", "why"),
    [
        (lambda text: text[: len(text) // 2], "is broken or half written"),
        (lambda text: "", "is broken or half written"),
        (lambda text: text.replace('nr="9"', 'nr="nine"'), "is broken or half written"),
        (lambda text: text.replace('"shop', '"other'), "is of other code"),
        (lambda text: text.replace('nr="', 'nr="1'), "is of other code"),
        (lambda text: text.replace(" covered=", ' covered="0" was='), "records no run"),
        (lambda text: text.replace("<line ", "<no "), "has no lines"),
    ],
)
def test_a_bad_report_gives_a_note_and_fails_nothing(shop, strew, check, change, why):
    before = methods(check())
    shop.report(change=change)
    plain = strew("check", shop.folder)
    assert plain.code == 0
    assert f"Passed over {MAVEN}, which {why}" in plain.out
    assert methods(check()) == before


@pytest.mark.parametrize(
    ("path", "command"),
    [
        ("target/jacoco.exec", "'mvn jacoco:report'"),
        ("target/jacoco-it.exec", "'mvn jacoco:report-integration'"),
        ("build/jacoco/test.exec", "'gradle jacocoTestReport'"),
    ],
)
def test_only_jacocos_own_data(shop, check, path, command):
    shop.write(path, "")
    assert command in check()["reports"]["notes"][0]
    shop.report()
    assert check()["reports"]["notes"] == []
    shop.now += 3000
    shop.write(path, "")
    assert "is newer than its XML" in check()["reports"]["notes"][0]


@pytest.mark.parametrize("folder", ["target/failsafe-reports", "build/test-results/test"])
def test_measured_reliability_is_one_line(shop, strew, check, folder):
    shop.results("OrdersTest", "ReceiptTest", folder=folder)
    [line] = [e for e in strew("check", shop.folder).out.split("\n") if "Measured rel" in e]
    assert "1.00 (0.34 to 1.00)" in line
    assert line.endswith("All passed: only the low end tells.")
    assert (
        "A green suite always gives 1"
        in strew("check", shop.folder, "--format=html", "--no-trend").out
    )
    shop.results("ReceiptTest", folder=folder, body="<failure/>")
    assert check()["measured"]["reliability"] == 0.5
    assert "measured" not in check("--no-reports")


def test_results_of_earlier_runs_and_of_deleted_tests_do_not_count(shop, check):
    shop.results("ReceiptTest", "GoneTest", body="<failure/>")
    assert check()["measured"]["cases"] == 1
    shop.edit(PRICES, "400", "401")
    shop.results("OrdersTest")
    measured = check()["measured"]
    assert (measured["cases"], measured["failures"]) == (1, 0)
    assert "leaves out 1 report" in measured["warnings"][0]


def test_a_run_of_one_class_after_an_edit_gives_no_reliability(shop, strew):
    shop.results("ReceiptTest", body="<failure/>")
    shop.edit(PRICES, "400", "401")
    shop.results("OrdersTest")
    assert "Measured reliability: none, since the run" in strew("check", shop.folder).out


def test_a_result_goes_when_its_class_is_deleted_after_a_check(shop, check):
    shop.results("OrdersTest")
    shop.results("ReceiptTest", body="<failure/>")
    assert check()["measured"]["failures"] == 1
    (shop.folder / RECEIPT_TEST).unlink()
    assert check()["measured"]["failures"] == 0


def test_pits_report_from_before_a_new_class_is_called_old(shop, check):
    shop.write("target/pit-reports/mutations.xml", mutations("Prices", "Orders", "Receipt"))
    branches = "if (a > 1) a++;\n" * 30
    shop.write("src/main/java/shop/Tax.java", f"class Tax {{ void of(int a) {{ {branches} }} }}")
    assert "older than much of the code" in check()["reports"]["notes"][0]


def test_a_half_written_result_gives_a_note(shop, check):
    shop.write("target/surefire-reports/TEST-shop.OrdersTest.xml", "<testsuite><testca")
    report = check()
    assert "measured" not in report
    assert "target/surefire-reports/TEST-shop.OrdersTest.xml" in report["reports"]["notes"][0]


def mutations(*classes, survivors=1):
    statuses = ["KILLED"] * 3 + ["SURVIVED"] * survivors
    each = '<mutation status="{}"><mutatedClass>shop.{}</mutatedClass></mutation>'
    return f"<mutations>{''.join(each.format(s, c) for c in classes for s in statuses)}</mutations>"


@pytest.mark.parametrize("folder", ["target/pit-reports", "build/reports/pitest/202601020304"])
def test_pits_score_stands_in_for_the_estimate(shop, strew, check, folder):
    path = f"{folder}/mutations.xml"
    shop.write(path, mutations("Prices", "Orders", "Receipt"))
    assert "These tests caught 75% of PIT's 12 faults on" in strew("check", shop.folder).out
    assert not check()["fault_prone"]["flag"]
    shop.write(path, mutations("Prices", "Orders", "Receipt", survivors=5))
    assert check()["fault_prone"]["remedies"] == [{"caught_faults": 3}]
    shop.edit(RECEIPT_TEST, "tea", "Tea")
    assert check()["test_strength"]["measured"] is None
    assert "older than much of the code" in check()["reports"]["notes"][0]


@pytest.mark.parametrize(
    ("text", "why"),
    [(mutations("Orders"), "only some"), (mutations("X"), "other code"), ("<mutat", "broken")],
)
def test_pits_report_of_less_than_the_project_is_passed_over(shop, check, text, why):
    shop.write("target/pit-reports/mutations.xml", text)
    report = check()
    assert report["test_strength"]["measured"] is None
    assert why in report["reports"]["notes"][0]


def test_a_warm_check_parses_no_report(shop):
    shop.results("OrdersTest", "ReceiptTest")
    shop.report()
    command = [sys.executable, "-X", "importtime", "-m", "strew_server", "check", shop.folder]
    cold, warm = (subprocess.run(command, capture_output=True, text=True) for _ in range(2))
    assert "defusedxml" in cold.stderr
    assert "defusedxml" not in warm.stderr
    assert "71.4%" in warm.stdout
    assert warm.stdout == cold.stdout


def test_the_json_fits_its_schema(shop, check, validate):
    shop.results("OrdersTest", "ReceiptTest")
    shop.write(
        "target/pit-reports/mutations.xml", mutations("Prices", "Orders", "Receipt", survivors=5)
    )
    shop.report()
    validate(check(), "check")


@pytest.mark.external
def test_gradles_own_folders(tmp_path, strew):
    """Offline, with Debian's Gradle and JaCoCo."""
    project = shutil.copytree(ROOT / "tests/files/build_tools", tmp_path / "project")
    (project / "pom.xml").unlink()
    with (project / "build.gradle").open("a") as script:
        script.write((ROOT / "tests/project/reports/jacoco.gradle").read_text())
    command = f"gradle -q --offline --no-daemon -g {tmp_path}/gradle test jacocoTestReport"
    subprocess.run(command.split(), cwd=project, check=True)
    report = strew("check", project, "--by=method", "--format=json").json
    assert report["reports"]["coverage"] == ["build/reports/jacoco/test/jacocoTestReport.xml"]
    assert [each["ran"] for each in report["methods"]] == [True]
    assert report["measured"]["failures"]
