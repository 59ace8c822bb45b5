"""JUnit and JaCoCo XML.

The samples are what Surefire 2.22, Gradle 4.4, Ant 1.10 and JaCoCo 0.8 wrote for `build_tools/`,
less the system properties and the tools' own stack frames.
"""

import shutil
import subprocess

import pytest
from scipy import stats

from strew_server.errors import InputError
from strew_server.files.jacoco import read_coverage
from strew_server.files.junit import read_run
from strew_server.metrics.measured import Covered, RunResults
from tests.support import EXAMPLE, ROOT, write_files

REPORTS = ROOT / "tests" / "samples" / "reports"
# Only Surefire was told to rerun, and Gradle calls an error a failure.
SUREFIRE = RunResults(passed=3, failed=1, errors=1, skipped=2, flaky=1)
GRADLE = RunResults(passed=2, failed=3, skipped=2)
ANT = RunResults(passed=2, failed=2, errors=1, skipped=2)


def suite(path, *cases):
    listed = "".join(f'<testcase classname="T" name="{n}">{c}</testcase>' for n, c in cases)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"<testsuite>{listed}</testsuite>")
    return path


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ("surefire.xml", SUREFIRE),
        ("gradle.xml", GRADLE),
        ("ant/TESTS-TestSuites.xml", ANT),
        ("ant", ANT),
        ("**/TEST-*.xml", ANT),
    ],
)
def test_reports_of_the_real_tools(place, expected):
    assert read_run([REPORTS / place]) == expected


def test_a_maven_build_is_found_from_its_top(tmp_path):
    shutil.copytree(REPORTS, tmp_path / "a/src/test/resources")
    for folder in ("a/target/surefire-reports", "b/target/failsafe-reports"):
        (tmp_path / folder).mkdir(parents=True)
        shutil.copy(REPORTS / "surefire.xml", tmp_path / folder / "TEST-Sign.xml")
    suite(tmp_path / "a/target/surefire-reports/junitreports/TEST-Copy.xml", ("passes", ""))
    (tmp_path / "b/target/failsafe-reports/failsafe-summary.xml").write_text("<failsafe-summary/>")
    (tmp_path / "pom.xml").write_text("<!-- <testsuite> --><project>&nbsp;</project>")
    assert read_run([tmp_path, tmp_path / "a/target"]) == RunResults(6, 2, 2, 4, 2)


def test_a_case_listed_again_after_failing_is_a_rerun(tmp_path):
    failure = "<failure/>"
    cases = [("a", failure), ("b", failure), ("a", ""), ("b", failure), ("c", ""), ("c", "")]
    path = suite(tmp_path / "r.xml", *cases, ("[1] x", failure), ("[1] x", ""))
    assert read_run([path]) == RunResults(passed=4, failed=2, flaky=1)


def test_testng_runs_count_once_and_its_data_rows_are_not_reruns(tmp_path):
    cases = [("a", "<failure/>"), ("a", ""), ("a", "")]
    suite(tmp_path / "junitreports/TEST-T.xml", *cases)
    suite(tmp_path / "Surefire suite/Surefire test.xml", *cases)
    (tmp_path / "testng-results.xml").write_text("<testng-results/>")
    assert read_run([tmp_path]) == RunResults(passed=2, failed=1)
    top = suite(tmp_path / "TEST-TestSuite.xml", *cases)
    top.write_text(top.read_text().replace("<testsuite>", '<testsuite name="TestSuite">'))
    assert read_run([tmp_path]) == RunResults(passed=2, failed=1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "shift_jis"])
def test_any_encoding(tmp_path, encoding):
    text = (REPORTS / "gradle.xml").read_text().replace("UTF-8", encoding).replace("broken", "表")
    (tmp_path / "r.xml").write_bytes(text.encode(encoding))
    assert read_run([tmp_path]) == GRADLE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not valid XML"),
        ("<testsuite><testcase/>", "not valid XML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><testsuite>&b;</testsuite>', "declares XML entities"),
        ("<testsuite>" * 300, "nests over"),
        ("<project/>", "Found no file that is a JUnit XML report"),
        ('<testsuite tests="4"/>', "lists no test case"),
        ("<testsuite><testcase><skipped/></testcase></testsuite>", r"No test case ran.*1 skipped"),
    ],
)
def test_a_bad_report_is_refused(tmp_path, text, message):
    (tmp_path / "TEST-a.xml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_run([tmp_path])


def test_check_gives_nelson_reliability_with_equation_2(strew):
    arguments = ("check", EXAMPLE, "--junit-xml", REPORTS / "surefire.xml")
    measured = strew(*arguments, "--format", "json").json["measured"]
    wilson = stats.binomtest(3, 5).proportion_ci(method="wilson")
    assert [measured[key] for key in ("reliability", "low", "high")] == pytest.approx(
        [0.6, *wilson]
    )
    assert measured["zero_failure_bound"] is None
    assert "2 of 5 test cases failed; 1 of those with an error" in strew(*arguments).out


def test_the_zero_failure_bound_is_the_exact_one_sided_binomial_bound(strew, tmp_path):
    path = suite(tmp_path / "r.xml", *((number, "") for number in range(299)))
    exact = stats.binomtest(299, 299, alternative="greater").proportion_ci().low
    assert read_run([path]).zero_failure_bound == pytest.approx(exact)
    assert "at least 0.990 at 95%" in strew("check", EXAMPLE, "--junit-xml", path).out
    assert RunResults(passed=299, flaky=1).zero_failure_bound is None


def test_coverage_is_shown_beside_the_ratios(strew):
    arguments = ("check", EXAMPLE, "--coverage", REPORTS)
    coverage = strew(*arguments, "--format", "json").json["coverage"]
    assert coverage["instruction"] == {"covered": 4, "missed": 5, "share": 4 / 9}
    assert "Branch 50.0% 1 of 2" in " ".join(strew(*arguments).out.split())
    assert "not a JaCoCo" in strew("check", EXAMPLE, "--coverage", REPORTS / "gradle.xml").error


def test_modules_coverage_adds_up_but_the_same_class_twice_does_not(tmp_path):
    text = (REPORTS / "jacoco.xml").read_text()
    write_files(tmp_path, f"--- a.xml\n{text}\n--- b.xml\n{text.replace('demo/', 'other/')}")
    assert read_coverage([tmp_path])["line"] == Covered(4, 4)
    with pytest.raises(InputError, match="both cover demo/Sign"):
        read_coverage([tmp_path, REPORTS / "jacoco.xml"])


@pytest.mark.external
def test_reports_fresh_from_ant_jacoco_maven_and_gradle(tmp_path):
    """Each runs offline, on Debian's jars."""
    project = shutil.copytree(ROOT / "tests/files/build_tools", tmp_path / "project")
    subprocess.run(["cp", "-rs", "/usr/share/maven-repo", tmp_path / "m2"], check=True)
    for command in (
        "ant -q",
        f"mvn -o -q -Dmaven.repo.local={tmp_path}/m2 -Dmaven.test.failure.ignore "
        "-Dsurefire.rerunFailingTestsCount=2 org.apache.maven.plugins:maven-surefire-plugin:test",
        f"gradle -q --offline --no-daemon -g {tmp_path}/gradle test",
    ):
        subprocess.run(command.split(), cwd=project, check=True)
    runs = [read_run([project / folder]) for folder in ("ant", "target", "build")]
    assert runs == [ANT, SUREFIRE, GRADLE]
    assert read_coverage([project])["branch"] == Covered(1, 1)


@pytest.mark.parametrize(
    ("inside", "expected"),
    [
        ('<testcase name="b" status="failed"/>', RunResults(passed=1, failed=1)),
        ('<testcase status="notrun"/><testcase ignored="true"/>', RunResults(passed=1, skipped=2)),
        ('<error message="set-up"/>', RunResults(passed=1, errors=1)),
        ('<testcase name="b"><failure/></testcase><failure/>', RunResults(passed=1, failed=1)),
        ('<testcase name="&#55357;&#xDE00;"/>', RunResults(passed=2)),
    ],
)
def test_other_runners_ways_of_telling_an_outcome(tmp_path, inside, expected):
    path = tmp_path / "run.xml"
    path.write_text(f'<testsuite><testcase name="a" status="run"/>{inside}</testsuite>')
    assert read_run([path]) == expected
