"""JUnit and JaCoCo XML.

The samples are what Surefire 2.22, Gradle 4.4, Ant 1.10 and JaCoCo 0.8 wrote for `build_tools/`,
less the system properties and the tools' own stack frames.
"""

import shutil
import subprocess

import pytest
from msgspec.structs import replace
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


def counts(path):
    return replace(read_run([path]), warnings=())


@pytest.mark.parametrize(
    ("listed", "expected", "warning"),
    [
        ("A B c a B B", RunResults(passed=2, failed=1, flaky=1), "count as reruns"),
        ("A b a b", RunResults(passed=3, failed=1), "same name"),
        ("A A A b", RunResults(passed=1, failed=3), "same name"),
        ("b A a", RunResults(passed=2, failed=1), "same name"),
        ("a A b a", RunResults(passed=3, failed=1), "same name"),
        ("A b a c", RunResults(passed=3, failed=1), "same name"),
        ("[1]X b [1]x", RunResults(passed=2, failed=1), "same name"),
    ],
)
def test_only_a_later_round_of_the_failed_cases_is_a_rerun(tmp_path, listed, expected, warning):
    """A capital letter failed."""
    cases = [(name.lower(), "<failure/>" * name.isupper()) for name in listed.split()]
    path = suite(tmp_path / "r.xml", *cases)
    assert counts(path) == expected
    assert warning in read_run([path]).warnings[0]


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        ("failsafe-summary.xml", '<failsafe-summary result="null" timeout="true"/>', "timed out"),
        ("failsafe-summary.xml", '<failsafe-summary result="255"/>', "no report beside it"),
        (
            "failsafe-summary.xml",
            "<failsafe-summary><failureMessage>a.ForkException: It ended.\nat b</failureMessage>"
            "</failsafe-summary>",
            "crashed (It ended)",
        ),
        ("1-jvmRun1.dumpstream", "# A fatal error has been detected by the Java", "crashed"),
        ("TEST-b.xml", '<testsuite name="b" tests="0" errors="1"/>', "totals"),
        ("TEST-b.xml", '<testsuites><testsuite tests="6" failures="2"/></testsuites>', "totals"),
        ("TEST-b.xml", '<testsuite errors="1"><testcase name="b"/></testsuite>', "totals"),
        ("TEST-b.xml", '<testsuites errors="1"><testsuite/></testsuites>', "totals"),
        ("1-jvmRun1.dumpstream", "Boot Manifest-JAR contains absolute paths", None),
        ("failsafe-summary.xml", '<failsafe-summary result="254" timeout="false"/>', None),
    ],
)
def test_a_broken_run_gets_no_bound(tmp_path, name, text, warning):
    suite(tmp_path / "TEST-a.xml", ("passes", ""))
    (tmp_path / name).write_text(text)
    for place in (tmp_path, tmp_path / "TEST-*.xml"):
        run = read_run([place])
        assert (run.is_whole, bool(run.zero_failure_bound)) == (not warning, not warning)
        assert [warning in each for each in run.warnings] == [True] * bool(warning)


BAZELS = 'hostname="localhost" package=""'


@pytest.mark.parametrize(
    ("outer", "own"),
    [
        ('name="a.T" tests="3" failures="1"', 0),
        (f'name="a.AllTests" tests="3" failures="1" {BAZELS}', 0),
        (f'name="a.T" tests="4" failures="1" {BAZELS}', 1),
        (f'name="a.FilteredOut" tests="7" failures="0" {BAZELS}', 0),
    ],
)
def test_bazel_writes_inner_suites_beside_their_own(tmp_path, outer, own):
    case = '<testcase classname="a.T" name="{}">{}</testcase>'.format
    (tmp_path / "test.xml").write_text(
        f"<testsuites><testsuite {outer}>{case('own', '') * own}</testsuite>"
        f'<testsuite name="[0]" tests="2">{case("a[0]", "")}{case("b[0]", "")}</testsuite>'
        f'<testsuite name="[1]" tests="1">{case("a[1]", "<failure/>")}</testsuite></testsuites>'
    )
    assert read_run([tmp_path]) == RunResults(passed=2 + own, failed=1)


def test_stated_totals_count_once(tmp_path):
    (tmp_path / "r.xml").write_text(
        '<testsuites tests="6" failures="2"><testsuite tests="6" failures="2" skipped="1"/>'
        "</testsuites>"
    )
    assert counts(tmp_path) == RunResults(passed=3, failed=2, skipped=1, is_whole=False)


def test_a_compiled_test_class_without_a_report_is_named(tmp_path):
    """A test that calls System.exit leaves no other trace."""

    def class_file(flags):
        pool = b"\x05" + bytes(8) + b"\x01\x00\x10Lorg/junit/Test;"
        return b"\xca\xfe\xba\xbe\0\0\0\x34\0\x04" + pool + flags.to_bytes(2)

    report = suite(tmp_path / "surefire-reports/TEST-a.RanTest.xml", ("passes", ""))
    (classes := tmp_path / "test-classes/a").mkdir(parents=True)
    for name, flags in (
        ("RanTest", 0x21),
        ("BaseTest", 0x421),
        ("ExitsTest", 0x21),
        ("AnIT", 0x21),
    ):
        (classes / f"{name}.class").write_bytes(class_file(flags))
    [warning] = read_run([tmp_path]).warnings
    assert "1 of the compiled test classes: a.ExitsTest. " in warning
    assert read_run([report]).is_whole


@pytest.mark.parametrize("logs", ["bazel-testlogs", "artifacts"])
def test_bazels_logs_mirror_the_sources_and_keep_earlier_attempts(tmp_path, logs):
    target = tmp_path / "out" / logs / "src/test/java/T"
    suite(target / "test.xml", ("a", ""), ("b", ""))
    suite(target / "test_attempts/attempt_1.xml", ("a", ""), ("b", "<failure/>"))
    (target / "test.log").touch()
    (workspace := tmp_path / "workspace").mkdir()
    (workspace / "bazel-testlogs").symlink_to(tmp_path / "out" / logs)
    assert counts(tmp_path / "out") == counts(workspace) == RunResults(passed=2, flaky=1)
    suite(target / "test_attempts/attempt_1.xml", ("timed out", "<error/>"))
    assert counts(workspace) == RunResults(passed=2, flaky=1)


def test_testng_runs_count_once_and_its_data_rows_are_not_reruns(tmp_path):
    cases = [("a", "<failure/>"), ("a", ""), ("a", "")]
    suite(tmp_path / "junitreports/TEST-T.xml", *cases)
    suite(tmp_path / "Surefire suite/Surefire test.xml", *cases)
    (tmp_path / "testng-results.xml").write_text("<testng-results/>")
    assert counts(tmp_path) == RunResults(passed=2, failed=1)
    top = suite(tmp_path / "TEST-TestSuite.xml", *cases)
    top.write_text(top.read_text().replace("<testsuite>", '<testsuite name="TestSuite">'))
    assert counts(tmp_path) == RunResults(passed=2, failed=1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "shift_jis"])
def test_any_encoding(tmp_path, encoding):
    text = (REPORTS / "gradle.xml").read_text().replace("UTF-8", encoding).replace("broken", "表")
    (tmp_path / "r.xml").write_bytes(text.encode(encoding))
    assert read_run([tmp_path]) == GRADLE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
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


def coverage_xml(name, classes):
    """`classes` holds each one's covered and missed lines."""

    def counter(covered, missed):
        return f'<counter type="LINE" covered="{covered}" missed="{missed}"/>'

    listed = "".join(f'<class name="p/{k}">{counter(*v)}</class>' for k, v in classes.items())
    total = counter(*map(sum, zip(*classes.values(), strict=True)))
    return f'<report name="{name}"><package name="p">{listed}</package>{total}</report>'


A, B = coverage_xml("a", {"A": (8, 2)}), coverage_xml("b", {"B": (1, 4)})
CSV = "GROUP,PACKAGE,CLASS,LINE_MISSED,LINE_COVERED\na,p,A,2,8\n"


@pytest.mark.parametrize(
    ("files", "expected", "note"),
    [
        ({"a.xml": A, "b.xml": B}, (9, 6), None),
        ({"a.xml": A, "a.csv": CSV}, (8, 2), None),
        ({"a.csv": CSV + "Total,,,2,8"}, (8, 2), "A CSV report"),
        ({"a.xml": A, "copy.xml": A}, (8, 2), "not added"),
        ({"a.csv": CSV + "a,p,A.Inner,1,1", "b.xml": B}, (10, 7), "A CSV report"),
        (
            {"a.csv": CSV, "b.xml": B, "z.xml": coverage_xml("z", {"A": (9, 1), "B": (5, 0)})},
            (14, 1),
            "holds the classes of 2",
        ),
        ({"a.xml": A, "jacoco-aggregate/j.xml": coverage_xml("z", {"A": (9, 1)})}, (9, 1), "holds"),
        ({"a.xml": A, "b.xml": coverage_xml("b", {"A": (1, 4), "B": (1, 1)})}, (10, 7), "p.A: a"),
        ({"a.xml": A, "b.xml": coverage_xml("b", {"A": (8, 2)})}, (16, 4), "p.A: a"),
    ],
)
def test_each_class_counts_once(tmp_path, files, expected, note):
    write_files(tmp_path, "\n".join(f"--- {name}\n{text}" for name, text in files.items()))
    notes = []
    assert read_coverage([tmp_path], notes)["line"] == Covered(*expected)
    assert [note in each for each in notes] == [True] * bool(note)


def test_methods_are_listed_on_request():
    methods = []
    read_coverage([REPORTS], methods=methods)
    assert [(each.class_name, each.ran) for each in methods] == [
        ("demo/Sign", False),
        ("demo/Sign", True),
    ]


def test_two_runs_over_the_same_classes_are_refused(tmp_path):
    write_files(tmp_path, f"--- unit.xml\n{A}\n--- it.xml\n{coverage_xml('a', {'A': (3, 7)})}")
    with pytest.raises(InputError, match=r"both cover p\.A"):
        read_coverage([tmp_path])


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
    assert read_coverage([project / "jacoco.csv"])["line"] == read_coverage([project])["line"]
    (project / "target/surefire-reports/TEST-demo.SignTest.xml").unlink()
    suite(project / "target/surefire-reports/TEST-T.xml", ("passes", ""))
    assert "demo.SignTest" in read_run([project / "target"]).warnings[0]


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
