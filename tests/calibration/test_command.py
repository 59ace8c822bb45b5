"""`strew calibrate` from each kind of source, through to `strew check` and the editor."""

import json
import shutil

import numpy as np
import pytest

from tests.calibration.support import EXAMPLES, TABLE, java, validate
from tests.lsp.editor import start_editor
from tests.support import EXAMPLE, ROOT, commit, git, write_files

SAMPLES = ROOT / "tests" / "samples"


@pytest.fixture
def calibrate(strew, tmp_path, monkeypatch):
    """Returns the report, with the measured rows as `rows`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        flags = ("-o", "team.json", "--measurements", "rows.csv", "--format", "json")
        report = strew("calibrate", *arguments, *flags).json
        validate(report, "calibrate")
        assert json.loads((tmp_path / "team.json").read_text()) == report["baseline"]
        validate(report["baseline"], "baseline")
        header, *rows = (
            line.split(",") for line in (tmp_path / "rows.csv").read_text().splitlines()
        )
        return report | {"rows": {row[0]: dict(zip(header, row, strict=True)) for row in rows}}

    return run


def column(report, name):
    return {project: float(row[name]) for project, row in report["rows"].items() if row[name]}


def test_the_verdict_is_stored_and_check_shows_it(calibrate, strew):
    verdict = calibrate(TABLE, "--select", "cp")["verdict"]
    arguments = ("check", EXAMPLE, "--baseline", "team.json", "--by", "module")
    report = strew(*arguments, "--format", "json").json
    assert report["verdict"] == verdict["limits"]
    for unit in (report, report["modules"][0]):
        assert unit["reliability"]["caveat"] == verdict["regression"]
        assert unit["fault_prone"]["caveat"] == verdict["discriminant"]
        assert unit["reliability"]["prediction_low"] < unit["reliability"]["estimate"]
    text = " ".join(strew(*arguments, "--details").out.split())
    assert verdict["discriminant"] in text


async def test_from_a_folder_of_past_projects_to_the_same_colours_in_the_editor(
    calibrate, strew, tmp_path
):
    report = calibrate(EXAMPLES / "past-projects", "--outcomes", EXAMPLES / "outcomes.csv")
    assert column(report, "failures") == {"billing": 0, "booking": 4, "shipping": 7, "stock": 1}
    assert report["baseline"]["class_limits"]["R4"]["lower_limit"] > 0
    library = shutil.copytree(EXAMPLE, tmp_path / "library")
    checked = strew("check", library, "--baseline", "team.json", "--format", "json").json
    shutil.copy("team.json", library)
    settings = library / "strew.toml"
    settings.write_text('baseline = "team.json"\n' + settings.read_text())
    async with start_editor(library) as editor:
        shown = await editor.report()
    assert (shown["baseline"], shown["ratios"]) == ("team", checked["ratios"])
    assert checked["ratios"]["R1"]["color"] == "red"


def test_the_measurements_give_the_same_limits_again(calibrate):
    first = calibrate(EXAMPLES / "past-projects")
    assert first["verdict"]["regression"] == "Not fitted: no project has failures and cases."
    shutil.copy("rows.csv", "again.csv")
    assert calibrate("again.csv")["baseline"]["limits"] == first["baseline"]["limits"]


def test_tags_are_read_from_git_whatever_the_work_tree_holds(calibrate, tmp_path):
    repository = tmp_path / "app"
    for tests in (1, 2, 3):
        commit(repository, java("A", tests))
        git(repository, "tag", "-a", "-m", "Release", f"v{tests}")
    git(repository, "tag", "v3.0")
    write_files(repository, java("A", 9) + '--- strew.toml\nbaseline = "not-made-yet.json"')
    write_files(tmp_path, "--- o.csv\nRelease;Bugs\nv1;7\nV2;0\nv9;1")
    report = calibrate("app", "--tags", "v*", "--outcomes", "o.csv")
    assert list(column(report, "R1").values()) == [1 / 6, 2 / 6, 3 / 6]
    assert column(report, "defects") == {"app@v1": 7, "app@v2": 0}
    assert report["labels"]["measure"] == "defects per 1,000 source lines"
    assert any("no measured project is called v9" in note for note in report["notes"])


def test_modules_with_outcomes_from_their_own_reports(calibrate, tmp_path):
    write_files(tmp_path / "app", java("A", 1, "a/") + java("B", 3, "b/") + java("C", 2, "c/"))
    for module, sample in (("a", "surefire.xml"), ("b", "gradle.xml")):
        (tmp_path / "app" / module / "target").mkdir()
        shutil.copy(SAMPLES / "reports" / sample, tmp_path / "app" / module / "target")
    report = calibrate("app", "--modules", "--junit-xml", "target")
    assert column(report, "R1") == {"app/a": 1 / 6, "app/b": 3 / 6, "app/c": 2 / 6}
    assert column(report, "failures") == {"app/a": 2, "app/b": 3}
    assert any(note.startswith("app/c has no test run") for note in report["notes"])


def test_a_manifest_with_bad_repositories_and_labels(calibrate, strew, tmp_path):
    commit(tmp_path / "clones/billing", "--- src/p/A.java\npackage p; class A {}\n" + java("B", 1))
    git(tmp_path / "clones/billing", "tag", "v1")
    commit(tmp_path / "stock", java("A", 3))
    git(tmp_path, "clone", "-q", "--bare", "stock", "clones/stock.git")
    commit(tmp_path / "clones/docs", "--- README\n")
    write_files(tmp_path, "--- labels.csv\nrelease,file,bugs\n1,src/p/A.java,2\n2,src/p/A.java,9")
    shutil.copy(SAMPLES / "manifest-v1.toml", "m.toml")
    report = calibrate("m.toml", "--clones", "clones")
    assert column(report, "R1") == {"billing@v1": 1 / 7, "stock": 3 / 6}
    reasons = {each["project"]: each["message"] for each in report["problems"]}
    assert "Unknown revision 'v7'" in reasons["billing@v7"]
    assert "does not exist" in reasons["lost"]
    assert "No Java files" in reasons["docs"]
    assert (report["labels"]["rows"], report["labels"]["threshold"]) == (1, 2000)
    checked = strew("check", EXAMPLE, "--baseline", "team.json", "--format", "json").json
    assert "borrowed from ncsu-inventory" in checked["reliability"]["caveat"]


def test_a_table_can_be_the_manifest(calibrate, tmp_path):
    write_files(tmp_path, java("A", 1, "a/") + java("B", 2, "b/"))
    write_files(tmp_path, "--- lists/m.csv\nfolder,requirements\n../a,2\n../b,1")
    assert column(calibrate("lists/m.csv"), "R2") == {"a": 0.5, "b": 2}


def test_per_author_by_column_and_by_git(calibrate, tmp_path, monkeypatch):
    assert len(calibrate(TABLE, "--author", "Developer-A")["projects"]) == 16
    for name in ("one", "two"):
        for author, files in (("First", java("A", 1)), ("Second", java("B", 5))):
            monkeypatch.setenv("GIT_AUTHOR_NAME", author)
            commit(tmp_path / name, files)
    assert column(calibrate("one", "two", "--author", "second"), "R1") == {
        "one": 5 / 6,
        "two": 5 / 6,
    }


def test_limits_from_successful_projects_only(calibrate, tmp_path):
    write_files(tmp_path, "--- t.csv\nsloc,tloc,successful\n10,10,yes\n10,30,Y\n10,1,no\n10,2,")
    assert calibrate("t.csv", "--successful")["baseline"]["limits"]["R3"]["mean"] == 2
    report = calibrate(TABLE, "--successful")
    assert report["limits"]["R1"]["rows"] == 32 - report["labels"]["fault_prone"] == 13
    assert report["regression"]["rows"] == 32


def test_the_nine_metric_suite_from_folders(calibrate, strew, tmp_path):
    write_files(tmp_path, java("A", 1, "past/a/") + java("B", 2, "past/b/", branches=8))
    baseline = calibrate("past", "--suite", "nine")["baseline"]
    assert "R1" in baseline["limits"]
    arguments = ("check", "past/b", "--baseline", "team.json", "--suite", "nine")
    report = strew(*arguments, "--format", "json").json
    ratios = report["nine_metrics"]["ratios"]
    assert (ratios["SM9"]["value"], ratios["SM9"]["color"]) == (12 / 6, None)
    assert (ratios["SM2"]["value"], ratios["SM3"]["value"]) == (2 / 12, 1)
    assert ratios["SM8"]["color"] == "green"
    assert "SM8 Test methods per source method" in strew(*arguments).out


def test_the_nine_metric_regression_recovers_a_known_line(calibrate, strew, tmp_path):
    rows = zip(np.linspace(0.02, 0.2, 10), [200, 500, 100, 900, 300] * 2, strict=True)
    lines = [f"{sm1},{sloc},{round(500 - 1000 * sm1 + sloc / 10)},1000" for sm1, sloc in rows]
    (tmp_path / "t.csv").write_text("\n".join(["SM1,SM9,failures,cases", *lines]))
    calibrate("t.csv", "--suite", "nine")
    report = strew(
        "check", EXAMPLE, "--baseline", "team.json", "--suite", "nine", "--format", "json"
    )
    expected = 0.5 + 6 / 71 - 71 / 10_000
    assert report.json["nine_metrics"]["reliability"]["estimate"] == pytest.approx(expected)


def test_text_leads_with_what_to_trust_and_names_stay_text(strew, tmp_path):
    path = tmp_path / "t.csv"
    path.write_text(TABLE.read_text() + "=<b>x,a,,1,1,1,1,1,1,1,40\n")
    text = strew("calibrate", path, "--measurements", tmp_path / "m.csv").out
    assert text.startswith("What to trust\n")
    assert "Colours: Of the baseline's own 33 projects" in text.split("\n\n")[1]
    assert "\n'=<b>x," in (tmp_path / "m.csv").read_text()
    page = strew("calibrate", path, "--format", "html").out
    assert "=&lt;b&gt;x is left out of the models: it has no R1." in page
    assert "Normal probability plot" in page


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        ("R1,failures,cases\n1,5,4\n2,0,4", (), "row 2, 'failures': 5 is more than the 4 cases"),
        ("project,R1\na,1\nb,-2", (), "row 3, column 'R1': '-2' is negative"),
        ("project,R1\na,1\nb,2\nTotal,3", (), "row 4, column 'project': 'Total' looks like a sum"),
        ("project,R1\na,1", (), "needs 2 or more projects"),
        ("project,size\na,1\nb,2", (), "none of the columns R1 to R7"),
        ("project,R1\n", (), "no rows"),
        ("R1\n1\n2", ("--successful",), "needs to know which"),
        ("R1\n1\n2", ("--tags", "v*"), "--tags is for folders"),
        ("R1\n1\n2", ("--suite", "nine"), "some of SM1 to SM9"),
        ("R1,author\n1,alpha\n2,beta", ("--author", "alfa"), "Did you mean 'alpha'"),
    ],
)
def test_bad_input_leaves_the_old_baseline(strew, tmp_path, table, flags, message):
    (tmp_path / "t.csv").write_text(table)
    (tmp_path / "team.json").write_text("old")
    assert (
        message
        in strew("calibrate", tmp_path / "t.csv", "-o", tmp_path / "team.json", *flags).error
    )
    assert (tmp_path / "team.json").read_text() == "old"


def test_what_a_table_does_not_contribute_is_told(calibrate, tmp_path):
    write_files(tmp_path, "--- t.csv\nproject,R1,failurs\na,1,1\nb,n/a,1\nc,2,0")
    report = calibrate("t.csv")
    assert report["projects"] == ["a", "c"]
    assert report["notes"][:2] == [
        "t.csv, row 3 is left out: it has no ratio.",
        "t.csv: not used: column failurs.",
    ]


def test_one_outcome_is_never_given_to_two_projects(strew, tmp_path):
    write_files(
        tmp_path, java("A", 1, "a/app/") + java("B", 2, "b/app/") + "--- o\nname,bugs\napp,1"
    )
    folders = ("calibrate", tmp_path / "a/app", tmp_path / "b/app")
    assert "'app' fits several" in strew(*folders, "--outcomes", tmp_path / "o").error
    assert "inside each project" in strew(*folders, "--junit-xml", SAMPLES / "reports").error


def test_the_input_is_never_overwritten(strew, tmp_path):
    path = shutil.copy(TABLE, tmp_path)
    assert "Name a new file" in strew("calibrate", path, "-o", path).error


@pytest.mark.parametrize("by", ["module", "package", "file", "class"])
def test_check_json_fits_its_schema(strew, by):
    reports = SAMPLES / "reports"
    extras = ("--junit-xml", reports, "--coverage", reports, "--suite", "nine")
    baseline = ("--baseline", SAMPLES / "baseline-v1.json", "--fail-on", "red")
    report = strew("check", EXAMPLE, "--by", by, *baseline, *extras, "--format", "json").json
    assert {"gate", "measured", "coverage", "nine_metrics"} <= report.keys()
    validate(report, "check")


def test_a_summary_row_is_refused_wherever_it_stands(strew, tmp_path):
    table = tmp_path / "past.csv"
    table.write_text("project,R1\na,0.1\nb,0.3\nAverage,0.2\nSpread,0.1\n")
    assert "row 4" in strew("calibrate", table, "-o", tmp_path / "team.json").error


def test_a_folder_beside_the_real_source_names_it(strew, tmp_path):
    assert f"{EXAMPLES / 'past-projects'} or" in strew("calibrate", EXAMPLES).err
    shutil.copy(TABLE, tmp_path)
    assert f"Did you mean {tmp_path / TABLE.name}?" in strew("calibrate", tmp_path).err


def test_four_small_projects_get_real_bands_and_no_false_significance(calibrate):
    report = calibrate(EXAMPLES / "past-projects")
    band = report["baseline"]["package_limits"]["R1"]
    assert band["lower_limit"] < band["mean"]
    assert min(each["p"] for each in report["correlations"]) == 2 / 24


def test_the_text_ends_with_what_to_trust(strew, tmp_path):
    def ending(*arguments):
        return " ".join(strew("calibrate", *arguments).out.partition("What to trust")[2].split())

    assert "give --outcomes" in ending(EXAMPLES / "past-projects")
    assert "you can gate on it" in ending(TABLE)
    rows = "".join(f"{at},{at % 2 * 9},20\n" for at in range(12))
    (tmp_path / "noise.csv").write_text(f"R1,failures,cases\n{rows}")
    assert "do not gate on it" in ending(tmp_path / "noise.csv")
