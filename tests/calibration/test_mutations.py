"""PIT's reports, from the XML through to a team's own test strength. All are synthetic."""

import pytest

from strew_server.errors import InputError
from strew_server.files.pit import read_mutations
from tests.calibration.support import java
from tests.support import write_files


def report(*statuses, of="A", path="mutations.xml"):
    mutations = "".join(
        f"<mutation detected='true' status='{status}' numberOfTestsRun='1'>"
        f"<sourceFile>A.java</sourceFile><mutatedClass>{of}</mutatedClass>"
        "<mutatedMethod>f</mutatedMethod><methodDescription>(I)I</methodDescription>"
        "<lineNumber>3</lineNumber><mutator>NegateConditionalsMutator</mutator>"
        f"<indexes><index>{at}</index></indexes><killingTest/></mutation>\n"
        for at, status in enumerate(statuses)
    )
    return (
        f'--- {path}\n<?xml version="1.0"?>\n<mutations partial="true">\n{mutations}</mutations>\n'
    )


def score(folder, description):
    found = read_mutations(write_files(folder, description))
    return found.caught, found.seeded


def test_each_status(tmp_path):
    statuses = "KILLED TIMED_OUT MEMORY_ERROR SURVIVED NO_COVERAGE NON_VIABLE EQUIVALENT RUN_ERROR"
    found = read_mutations(write_files(tmp_path, report(*statuses.split(), of="p.A$1")))
    assert (found.caught, found.seeded, found.left_out, found.classes) == (3, 5, 3, {"p.A"})


def test_only_the_last_of_timestamped_runs_counts(tmp_path):
    runs = report("KILLED", "KILLED", "KILLED", path="pit/202401011200/mutations.xml")
    runs += report("KILLED", "SURVIVED", path="pit/202402011200/mutations.xml")
    assert score(tmp_path, runs) == (1, 2)
    assert score(tmp_path, report("SURVIVED", path="pit/mutations.xml")) == (0, 1)


def test_a_fault_in_two_reports_counts_once_and_modules_add_up(tmp_path):
    reports = report("SURVIVED", "KILLED", "SURVIVED", path="a/mutations.xml")
    reports += report("KILLED", "SURVIVED", "SURVIVED", path="all/mutations.xml")
    reports += report("KILLED", of="B", path="b/mutations.xml")
    assert score(tmp_path, reports) == (3, 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (report("NOT_STARTED"), "dry or unfinished run"),
        (report("MAIMED"), "'MAIMED' is not a status"),
        (report("NON_VIABLE"), "no mutation that ran"),
        (report("KILLED", of=""), "no mutatedClass"),
        (report("KILLED").replace("</mutations>", ""), "not valid XML"),
        ("--- pit/mutations.xml\n", "mutations.xml is empty.*finished run"),
        (report("KILLED", path="a/mutations.xml") + "--- b/mutations.xml\n\n", "is empty"),
        ("--- pit/mutations.xml\n<?xml version='1.0'?>\n", "not valid XML"),
        ("--- index.html\n<html/>", "outputFormats"),
    ],
)
def test_bad_reports(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        score(tmp_path, text)


def test_from_modules_with_reports_to_a_check(strew, tmp_path, validate):
    app, baseline = tmp_path / "app", tmp_path / "team.json"
    for tests, caught in zip(range(1, 8), (8, 14, 17, 27, 28, 35, 36), strict=True):
        statuses = ["KILLED"] * caught + ["SURVIVED"] * (40 - caught)
        pit = report(*statuses, of=f"C{tests}", path=f"m{tests}/target/pit-reports/mutations.xml")
        write_files(app, java(f"C{tests}", tests, f"m{tests}/", branches=30) + pit)
    write_files(app, java("Part", 2, "part/") + java("Rest", 2, "part/", branches=30))
    write_files(app, report("KILLED", of="Part", path="part/target/pit-reports/mutations.xml"))
    write_files(app, java("Bare", 2, "bare/"))
    flags = ("--modules", "--mutations", "target/pit-reports", "-o", baseline, "--format", "json")
    result = strew("calibrate", app, *flags, "--measurements", tmp_path / "rows.csv").json
    validate(result, "calibrate")
    fit = result["test_strength"]
    assert (fit["rows"], fit["faults"], fit["fault_prone"]) == (7, 280, 3)
    assert "beats a constant guess" in result["verdict"]["test_strength"]
    notes = " ".join(result["notes"])
    assert "app/bare has no seeded faults" in notes
    assert "hold only 2 of its 32 conditionals" in notes

    again = strew("calibrate", tmp_path / "rows.csv", "--format", "json").json
    assert again["baseline"]["test_strength"] == result["baseline"]["test_strength"]

    checked = strew("check", app, "--baseline", baseline, "--by", "module", "--format", "json").json
    modules = {each["name"]: each for each in checked["modules"]}
    for name, caught in (("m1", 8), ("m7", 36)):
        assert modules[name]["test_strength"]["estimate"] == pytest.approx(caught / 40, abs=0.1)
        assert modules[name]["fault_prone"]["flag"] == (caught < 20)


def test_a_baseline_without_seeded_faults_may_borrow_them(strew, tmp_path):
    past = write_files(tmp_path / "past", java("A", 1, "a/") + java("B", 2, "b/"))

    def strength(*flags):
        strew("calibrate", past, "-o", tmp_path / "team.json", *flags)
        arguments = ("check", past / "a", "--baseline", tmp_path / "team.json")
        return strew(*arguments, "--format", "json").json["test_strength"]

    assert strength() is None
    default = strew("check", past / "a", "--format", "json").json["test_strength"]
    assert strength("--strength-from", "open-source") == default is not None
    assert (
        "has no test strength" in strew("calibrate", past, "--strength-from", "ncsu-eclipse").error
    )


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("R1,mutations,killed\n1,5,6", "row 2, 'faults_caught': 6 is more than the 5 seeded"),
        ("R1,faults_seeded\n1,5", "only one of faults_seeded and faults_caught"),
        ("R1,faults_seeded,faults_caught\n1,0,0", "'faults_seeded': it is 0"),
        ("R1,reach\n1,75", "'75' is over 1"),
        ("R1,reached_lines\n1,75", "unreached_lines"),
    ],
)
def test_bad_tables(strew, tmp_path, table, message):
    (tmp_path / "t.csv").write_text(table)
    assert message in strew("calibrate", tmp_path / "t.csv").error
