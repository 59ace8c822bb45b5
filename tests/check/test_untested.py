"""`--fail-on untested`, and what both change gates let through."""

import pytest

from tests.support import commit, git, write_files
from tests.synthetic_java import SETTINGS, source, suite

IMPORTS = "import org.junit.jupiter.api.*; import static org.mockito.Mockito.*;"
BY_NAME = 'Rota.class.getMethod("assign", int.class).invoke(new Rota(), 1)'


def rota(lines, header="", name="assign"):
    """A class with one method of exactly `lines` code lines."""
    body = "".join(f"    day += {each};\n" for each in range(lines - 3))
    method = f"  {header}\n  public int {name}(int day) {{\n{body}    return day;\n  }}\n"
    return f"--- src/main/java/Rota.java\npublic class Rota {{\n{method}}}\n"


def desk(statement):
    return f"--- src/main/java/Desk.java\nclass Desk {{ int open() {{ return {statement}; }} }}\n"


def a_test(name, statement):
    case = f"@Test void works() {{ assertEquals(1, {statement}); }}"
    return f"--- src/test/java/{name}.java\n{IMPORTS}\nclass {name} {{ {case} }}\n"


def with_its_test(lines):
    return rota(lines).replace("Rota", "Shift") + a_test("ShiftTest", "new Shift().assign(1)")


@pytest.fixture
def office(tmp_path):
    commit(tmp_path, SETTINGS + desk("1 + 1") + a_test("DeskTest", "new Desk().open()"))
    return tmp_path


@pytest.fixture
def judge(strew, validate):
    """Stages these files. The hook's text and the JSON must agree."""

    def run(folder, description, gate="untested"):
        write_files(folder, description)
        git(folder, "add", "-A")
        arguments = ("check", folder, "--staged", "--fail-on", gate)
        outcome = strew(*arguments, "--format", "json")
        for schema in ("check", "gate"):
            validate(outcome.json, schema)
        assert strew(*arguments).code == outcome.code == (not outcome.json["gate"]["passed"])
        return outcome.json["gate"]

    return run


@pytest.mark.parametrize(
    ("files", "passes"),
    [
        (rota(24), True),
        (rota(25), False),
        (rota(25) + a_test("RotaTest", "new Rota().assign(1)"), True),
        (rota(25) + a_test("RotaTest", "new Desk().open()"), False),
        (rota(25) + a_test("RotaTest", "mock(Rota.class).assign(1)"), False),
        (rota(25) + desk("new Rota().assign(1)"), True),
        (rota(25) + a_test("RotaTest", BY_NAME), True),
        (rota(25, '@SuppressWarnings("strew")'), True),
        (rota(25).replace("src/main", "examples/src/main"), True),
        (rota(10) + SETTINGS + "[gate]\nuntested_lines = 10\n", False),
        (rota(49) + SETTINGS + "[gate]\nuntested_lines = 50\n", True),
        (rota(25) + with_its_test(75), False),
        (rota(25) + with_its_test(76), True),
        (rota(25) + with_its_test(76) + SETTINGS + "[gate]\nuntested_lines = 25\n", False),
    ],
    ids=[
        *("24 lines", "25 lines", "its test", "an unrelated test", "a mock", "an old test"),
        *("reflection", "suppressed", "an example", "the setting", "a higher limit"),
        *("a quarter", "under a quarter", "the setting beside tested code"),
    ],
)
def test_the_gate(judge, office, files, passes):
    assert judge(office, files)["passed"] == passes


def test_only_what_the_change_adds_is_judged(judge, office):
    commit(office, rota(200) + source("Old", 90))
    assert judge(office, rota(224))["passed"]
    assert judge(office, rota(200, name="plan").replace("day", "date"))["passed"]
    (office / "src/main/java/Old.java").unlink()
    [failure] = judge(office, rota(225))["failures"]
    [method] = failure["methods"]
    assert (method["name"], method["line"], method["added_lines"]) == ("assign", 3, 25)
    assert "Rota.assign" in failure["cause"]


def test_a_rewrite_is_judged_though_nothing_grows(judge, office):
    commit(office, rota(60))
    assert not judge(office, rota(60).replace("+=", "*="))["passed"]
    assert judge(office, rota(60).replace("+=", "*="), "worse")["passed"]


def test_a_block_has_the_verdict_the_methods_and_what_to_do(strew, office):
    write_files(office, rota(60))
    verdict, _, row, *rest = strew("check", office, "--fail-on", "untested").out.splitlines()
    assert verdict == "▲ The gate 'untested' fails."
    assert row.split() == ["▲", "untested", "+60", "Rota.assign(int)", "Rota.java:3"]
    assert "Write a test" in rest[0]
    assert rest[-1].endswith('@SuppressWarnings("strew") on it.')
    assert "needs reach" in strew("check", office, "--fail-on=untested", "--no-reach").error


@pytest.mark.parametrize(
    ("files", "shape"),
    [(with_its_test(60), "●"), (rota(60) + a_test("RotaTest", BY_NAME), "◆"), (rota(9), "·")],
    ids=["tested", "in doubt", "not judged"],
)
def test_a_pass_is_one_line_and_green_only_if_tested(strew, office, monkeypatch, files, shape):
    monkeypatch.setattr("strew_server.program.reach.selecting.select_tests", pytest.fail)
    write_files(office, files)
    [line] = strew("check", office, "--fail-on", "untested").out.splitlines()
    assert line.startswith(f"{shape} The gate 'untested' passes.")


def test_a_merge_answers_only_for_its_own_methods(judge, office):
    git(office, "checkout", "-qb", "feature")
    commit(office, rota(80))
    git(office, "checkout", "-q", "main")
    git(office, "merge", "-q", "--no-ff", "--no-commit", "feature")
    assert judge(office, "")["passed"]
    assert not judge(office, rota(130))["passed"]


def test_a_range_from_pre_commit(strew, office, monkeypatch):
    start = git(office, "rev-parse", "HEAD")
    middle = commit(office, rota(60))
    commit(office, a_test("RotaTest", "new Rota().assign(1)"))
    monkeypatch.setenv("PRE_COMMIT_FROM_REF", start)
    for last, code in ((middle, 1), ("HEAD", 0), ("nope", 2)):
        monkeypatch.setenv("PRE_COMMIT_TO_REF", last)
        assert strew("check", office, "--staged", "--fail-on", "untested").code == code


def test_worse_measures_no_reach_unasked(strew, office, monkeypatch):
    write_files(office, rota(60))
    assert "Rota.assign(int)" in strew("check", office, "--fail-on=worse", "--reach").out
    monkeypatch.setattr("strew_server.project.reach.measure_reach", pytest.fail)
    assert strew("check", office, "--fail-on=worse", "--format=json").json["reach"] is None


FIELDS = "".join(f"  @NotNull\n  private String field{each};\n" for each in range(300))


@pytest.mark.parametrize("gate", ["untested", "worse"])
@pytest.mark.parametrize(
    "files",
    [
        source("Small", 20)
        .replace(" ", "\n")
        .replace('"Small\n', '"Small ')
        .replace("---\n", "--- "),
        f"--- src/main/java/Customer.java\n@Data class Customer {{\n{FIELDS}}}\n",
        "".join(f"--- src/main/java/Port{n}.java\ninterface Port{n} {{}}\n" for n in range(60)),
    ],
    ids=["reformatting", "a bean", "interfaces"],
)
def test_layout_and_declarations_pass_even_if_a_ratio_turns_red(judge, strew, green, files, gate):
    assert judge(green, files, gate)["passed"]
    ratios = strew("check", green, "--staged", "--format=json").json["change"]["ratios"]
    assert any(ratios[name]["color_after"] == "red" for name in ("R3", "R5"))


def rows_test(annotation):
    case = f"@ParameterizedTest {annotation} void sums(int a) {{ assertTrue(a > 0); }}"
    imports = "import org.junit.jupiter.params.*; import org.junit.jupiter.params.provider.*;"
    return f"--- src/test/java/RowsTest.java\n{imports}\nclass RowsTest {{ {case} }}\n"


def helper_test(*statements):
    body = "\n".join(["verifyFrame(1);", *statements])
    case = f"@Test void decodes() {{\n{body}\n}}"
    return f"--- src/test/java/FrameTest.java\n{IMPORTS}\nclass FrameTest {{ {case} }}\n"


TABLE = "--- src/test/resources/sums.csv\n1\n"
SCALA = "--- src/test/scala/{0}.scala\nclass {0} extends Suite {{\n{1}}}\n"


@pytest.mark.parametrize(
    ("before", "after", "passes"),
    [
        (rows_test("@ValueSource(ints = {1})"), rows_test("@ValueSource(ints = {1, 2})"), True),
        (rows_test("@ValueSource(ints = {1})"), rows_test("@ValueSource(ints = {2})"), False),
        (rows_test('@CsvFileSource(resources = "/sums.csv")') + TABLE, TABLE + "2\n", True),
        (helper_test(), helper_test("verifyFrame(2);"), True),
        (helper_test(), helper_test("prepare(2);"), False),
        (suite("OtherTest", "c") + TABLE, TABLE + "2\n", False),
        (
            SCALA.format("OldSpec", "assert(f(1))\nassert(f(2))\n"),
            SCALA.format("OldSpec", "") + SCALA.format("NewSpec", "assert(f(3))\n"),
            True,
        ),
        (
            SCALA.format("OldSpec", "assert(f(1))\n"),
            SCALA.format("OldSpec", "assert(g(1))\n"),
            False,
        ),
    ],
    ids=[
        "a row",
        "an edited row",
        "a table's row",
        "a call of a checking helper",
        "more set-up",
        "other data",
        "one Scala test for two",
        "a rename",
    ],
)
def test_what_counts_as_a_new_test_under_worse(judge, red, before, after, passes):
    commit(red, before)
    assert judge(red, source("New", 60) + after, "worse")["passed"] == passes
