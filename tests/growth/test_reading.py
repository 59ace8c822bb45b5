"""Every layout of a bug history, recognised without flags."""

import gzip
import json
from datetime import date

import pytest

from strew_server.errors import InputError
from strew_server.files.dates import decide_order, parse_date
from strew_server.growth.inputs.histories import read_bug_history
from strew_server.growth.inputs.options import InputOptions

COUNTS = ("counts", [1, 2, 3, 4], [5, 3, 0, 2], 4)
TIMES = ("times", [3, 50, 50, 95], [1, 1, 1, 1], 95)


def summary(history):
    return history.kind, history.times.tolist(), history.counts.tolist(), history.end


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time,faults|1,5|2,3|3,0|4,2", COUNTS),
        ("T,FC,CFC|1,5,5|2,3,8|3,0,8|4,2,10", COUNTS),
        ("T,CFC|1,5|2,8|3,8|4,10", COUNTS),
        ("Week;Bugs (cumulative)|0;0|1;5|2;8|3;8|4;10", COUNTS),
        ("week,new bugs|4,2|3,0|2,3|1,5|Total,10", COUNTS),
        ("year,defects|2021,5|2022,3|2023,0|2024,2", COUNTS),
        ("sprint,bugs|S1,5|S2,3|S3,0|S4,2", COUNTS),
        ("week,bugs|2024-01-01,5|2024-01-08,3|2024-01-22,2", COUNTS),
        ("week,bugs|45292,5|45299,3|45313,2", COUNTS),
        ("time,failure|3,1.0|50,1.0|50,1.0|95,1.0", TIMES),
        ("month,count|2024-01,5|2024-02,3|2024-03,0|2024-04,2", COUNTS),
        ("1,5,0.5|2,8,1.5|3,8,0.2|4,10,3", COUNTS),
        ("1 5|2 3|3 0|4 2", COUNTS),
        ("5|3|0|2", COUNTS),
        ("Datum;Fehler|01.01.2024;5|08.01.2024;3|15.01.2024;0|22.01.2024;2", COUNTS),
        ("Row Labels,Total|2024-01,5|2024-02,3|2024-03,0|2024-04,2|Grand Total,10", COUNTS),
        ("ID,Date,Defects|7,2024-01-01,5|8,2024-01-08,3|9,2024-01-15,0|10,2024-01-22,2", COUNTS),
        ("Week of,Total|45292,5|45299,3|45306,0|45313,2", COUNTS),
        (
            "Tag,Zahl,Notiz|2024-01,5,a|2024-02,3,b|2024-03,3,c|2024-04,2,d",
            (*COUNTS[:2], [5, 3, 3, 2], 4),
        ),
        ("Week,Closed,Opened|1,0,5|2,4,3|3,4,0|4,1,2", COUNTS),
        ("Week,Bugs fixed,Bugs reported|1,0,5|2,4,3|3,4,0|4,1,2", COUNTS),
        ("Created,count|2024-01,5|2024-02,3|2024-03,0|2024-04,2", COUNTS),
        ("Year,Week,Bugs|2023,51,5|2023,52,3|2024,1,0|2024,2,2", COUNTS),
        ("Week,Bugs|2,2|1,0|53,3|52,5", COUNTS),
        ("Month,Bugs|202311,5|202312,3|202401,0|202402,2", COUNTS),
        ("Week,Bugs|202351,5|202352,3|202401,0|202402,2", COUNTS),
        ("Month,Bugs|Feb-24,2|Jan-24,0|Dec-23,3|Nov-23,5", COUNTS),
        ("Sprint,Bugs|Sprint 11,2|Sprint 10,0|Sprint 9,3|Sprint 8,5", COUNTS),
        ("Build,Bugs|1.8,5|1.9,3|1.10,0|1.11,2", COUNTS),
        ("4,10|3,8|2,8|1,5", COUNTS),
        ("date,bugs|2024-01,5|2024-04,3|2024-07,2", ("counts", [3, 6, 9], [5, 3, 2], 9)),
        (
            "timestamp|1704276000|1704600000|1705232800|1705800000",
            ("counts", [1, 2, 3], [2, 1, 1], 3),
        ),
        ("FN,IF,FT|1,3,3|2,47,50|3,0,50|4,45,95", TIMES),
        ("FN,IF|1,3|2,47|3,0|4,45", TIMES),
        ("Failure time (h)|3|50|50|95", TIMES),
        ("3|50|50|95", TIMES),
        ("interval|3|47|0|45|-5", (*TIMES[:3], 100)),
        ("time,interval,failure|3,3,1|50,47,1|50,0,1|95,45,1|100,5,0", (*TIMES[:3], 100)),
        ("2024-01-22|2024-01-03|2024-01-07|2024-01-28", ("counts", [1, 2, 3, 4], [2, 0, 0, 2], 4)),
    ],
)
def test_layouts(file, text, expected):
    assert summary(read_bug_history(file(text)).history) == expected


def test_a_guess_is_told_and_can_be_overruled(file):
    path = file("2|4|7|9")
    assert "as failure times" in read_bug_history(path).notes[0]
    overruled = read_bug_history(path, InputOptions(layout="cumulative"))
    assert overruled.history.counts.tolist() == [2, 2, 3, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,faults|1,5|2,-3|3,1", "row 3, column 'faults': '-3' is not a count"),
        ("time,faults|1,5|2,|3,1", "row 3, column 'faults': it has no value"),
        ("week,bugs|2024-01-01,|2024-01-08,", "row 2, column 'bugs': it has no value"),
        ("T,CFC|1,5|2,9|3,7", "row 4, column 'CFC': the cumulative count falls"),
        ("1,2|2,4|3,6|4,9|5,8|6,11|7,12|8,14|9,15|10,17", "row 5, .* otherwise looks cumulative"),
        ("T,FC,CFC|1,5,5|2,3,9", "row 3, column 'CFC': this is not the sum of 'FC'"),
        ("time,faults|1,5|1,3|2,1", "row 3, column 'time': an earlier row has the same time"),
        ("FT|5|9|7|12", "row 4, column 'FT': this time is before .* --layout intervals"),
        ("Created|2024-01-03|2024-02-30", "row 3, created date: '2024-02-30' is not a date"),
        ("Created|03/04/2024|05/06/2024", "could be 2024-04-03 or 2024-03-04.* --date-order"),
        ("Type,Created|Story,2024-01-03", "no issue of a type such as Bug.* --type: Story"),
        ("week,1,2,3,4,5,6|bugs,9,7,4,3,1,0", "runs across the page"),
        ("n,title|1,a|2,b|3,c|4,d|5,e|6,f", "column 'n' only numbers the rows"),
        ("name,colour|a,red|b,blue", "has no column of dates, failure times or fault counts"),
        ('[{"created_at": "2024-01-03"}, {"created_at": ', "is not valid JSON"),
    ],
)
def test_bad_input_names_the_row_and_the_remedy(file, text, message):
    with pytest.raises(InputError, match=message):
        read_bug_history(file(text))


@pytest.mark.parametrize(
    "text",
    [
        *("2021-09-30", "30/Sep/21 17:20", "30/Sep/21 12:14 AM", "2021-09-30T06:35:18Z"),
        *("2021-09-29T23:30:00.000-0700", "2021-10-01 01:00:00+02:00", "2021-09-30 17:14:21 PDT"),
        *("Sep 30, 2021", "30th September 2021", "Thu, 30 Sep 2021 10:00:00 +0000", "2021/9/30"),
        *("30.09.2021", "9/30/21 5:20 PM", "20210930", "44469", "1632996000", "2021年9月30日"),
        *("Thu Sep 30 10:00:00 UTC 2021", "2021-09-30 10:00:00 +0000 UTC", "30/сен/21 10:00"),
        *("2021/09/30 3:07 午後", "2021. 9. 30. 오후 3:07", "30/sept./21 3:07 PM"),
    ],
)
def test_spellings_of_one_day(text):
    assert parse_date(text, decide_order([text], "bugs")) == date(2021, 9, 30)


@pytest.mark.parametrize(
    "day",
    [
        *("Di, 5 Mär", "mar, 5 mar", "mar., 5 mars", "火, 5 3", "火, 5 3月", "星期二, 5 三月"),
        *("화, 5 3월", "Вт, 5 мар", "út, 5 bře", "Út, 5 III", "K, 5 márc.", "mar. 5 mars"),
        *("terça-feira, 5 de março de", "Di,\xa05\xa0Mär"),
    ],
)
def test_a_weekday_in_any_language(day):
    text = f"{day} 2024 09:00:00 +0200"
    assert parse_date(text, decide_order([text], "bugs")) == date(2024, 3, 5)


@pytest.mark.parametrize("weekday", ["Tue ", "Tue, ", "Di., "])
def test_a_weekday_does_not_hide_the_order_of_day_and_month(weekday):
    with pytest.raises(InputError, match="--date-order"):
        decide_order([f"{weekday}03/05/2024"], "bugs")


@pytest.mark.parametrize("text", ["v2.10", "Design 2024", "Sprint 1.2.24", "May, 2024-25-1"])
def test_a_name_with_numbers_is_no_date(text):
    assert parse_date(text, "dmy") is None


def test_an_accent_may_be_a_character_of_its_own():
    assert parse_date("01/fe\u0301vr./24") == date(2024, 2, 1)


def test_one_date_settles_the_order_of_the_whole_column():
    assert decide_order(["03/04/2024", "25/04/2024"], "bugs") == "dmy"
    assert decide_order(["03/04/2024", "04/25/2024"], "bugs") == "mdy"
    assert decide_order(["21/04/03", "21/05/09", "21/11/30"], "bugs") == "ymd"


# Two bugs in the first week and one in the third, beside a duplicate and a task.
ISSUES = [
    (1, "2024-01-02", "bug", "fixed"),
    (2, "2024-01-03", "bug", ""),
    (3, "2024-01-04", "bug", "duplicate"),
    (4, "2024-01-09", "task", "fixed"),
    (5, "2024-01-21", "bug", "fixed"),
]


def jira_json(number, day, kind, resolution):
    fields = {
        "created": f"{day}T10:00:00.000+0000",
        "issuetype": {"name": kind.title()},
        "resolution": {"name": resolution.title()} if resolution else None,
        "votes": {"votes": 2},
        "comment": {"comments": [{"created": "2024-01-10T10:00:00.000+0000"}]},
    }
    return {"key": f"A-{number}", "fields": fields}


EXPORTS = {
    "jira csv": "Summary,Issue key,Issue Type,Resolution,Created,Component/s,Component/s|"
    + "|".join(f'"a, b",A-{n},{kind},{end},{day} 10:00,x,y' for n, day, kind, end in ISSUES),
    "jira csv in french": "Clé de ticket,Type de ticket,Résolution,Création|"
    + "|".join(
        f"A-{n},{kind},{end.replace('duplicate', 'Doublon')},{day[8:]}/janv./24 3:07 PM"
        for n, day, kind, end in ISSUES
    ),
    "gh": [
        {"number": n, "createdAt": day, "stateReason": end}
        | {"labels": [{"name": name} for name in (kind, "error-handling", "area: crash")]}
        for n, day, kind, end in ISSUES
    ],
    "bugzilla csv": "bug_id,bug_severity,resolution,opendate,changeddate|"
    + "|".join(
        f"{n},{'normal' if kind == 'bug' else 'enhancement'},{end or ' ---'},{day},2024-03-01"
        for n, day, kind, end in ISSUES
    ),
    "jira json": {"total": 5, "issues": [jira_json(*issue) for issue in ISSUES]},
    "bugzilla json": {
        "bugs": [
            {
                "id": n,
                "creation_time": day,
                "type": kind.replace("bug", "defect"),
                "resolution": end,
            }
            for n, day, kind, end in ISSUES
        ]
    },
    "github pages": "".join(
        json.dumps(
            [
                {
                    "id": n,
                    "created_at": day,
                    "labels": [{"name": f"type: {kind}"}],
                    "state_reason": end,
                }
            ]
        )
        for n, day, kind, end in ISSUES
    ),
    "gitlab": [
        {"iid": n, "created_at": day, "type": "ISSUE", "labels": [f"type::{kind}"]}
        | {"_links": {"closed_as_duplicate_of": "issues/1" if end == "duplicate" else None}}
        for n, day, kind, end in ISSUES
    ],
}


@pytest.mark.parametrize("name", EXPORTS)
def test_every_tracker_gives_the_same_history(file, name):
    reading = read_bug_history(file(EXPORTS[name]))
    assert summary(reading.history) == ("counts", [1, 2, 3], [2, 0, 1], 3)
    assert reading.left_out == {"not bugs": 1, "duplicates": 1}


def test_packed_json_is_still_an_export(tmp_path):
    path = tmp_path / "bugs.json.gz"
    path.write_bytes(gzip.compress(json.dumps(EXPORTS["jira json"]).encode()))
    assert read_bug_history(path).left_out == {"not bugs": 1, "duplicates": 1}


def test_values_tell_the_columns_of_an_unknown_language(file):
    rows = [f"{kind},{end},{day}" for _, day, kind, end in ISSUES] * 4
    reading = read_bug_history(file("|".join(["Laji,Ratkaisu,Luotu", *rows])))
    assert (reading.history.faults, reading.left_out) == (12, {"not bugs": 4, "duplicates": 4})


def test_an_open_issue_from_gh_has_no_resolved_date(file):
    days = ("2024-01-03T10:00:00Z", "0001-01-01T00:00:00Z")
    path = file([{"createdAt": days[0], "closedAt": day} for day in days])
    reading = read_bug_history(path, InputOptions(date_field="resolved"))
    assert reading.left_out == {"not resolved": 1}


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (EXPORTS["jira json"] | {"total": 734}, "only 5 of the 734 issues"),
        ([{"id": n, "created_at": "2024-01-03"} for n in range(30)], "often stop at 30"),
        ("Created|2042-01-03" + "|2024-01-03|2024-02-03" * 6, "add --until 2024-02-03"),
        ("time|45292.5|45293.1|45299.7", "long before the first failure"),
    ],
)
def test_a_history_that_looks_wrong_is_told(file, content, warning):
    assert any(warning in note for note in read_bug_history(file(content)).notes)


def test_activity_comes_from_the_export(file):
    covariates = read_bug_history(file(EXPORTS["jira json"])).history.covariates
    expected = {"T": [7, 7, 7], "CT": [7, 14, 21], "CM": [0, 3, 0], "VT": [4, 0, 2]}
    assert {name: values.tolist() for name, values in covariates.items()} == expected


@pytest.mark.parametrize(
    ("options", "counts", "end"),
    [
        ({"resolutions": ["all"]}, [3, 1], 1 + 10 / 29),
        ({"versions": ["1.*"]}, [2, 0], 1 + 10 / 29),
        ({"components": ["UI"]}, [1, 1], 1 + 10 / 29),
        ({"resolutions": ["unresolved"]}, [1, 0], 1 + 10 / 29),
        ({"date_field": "resolved"}, [1, 1], 1 + 5 / 31),
        ({"until": date(2024, 4, 30)}, [2, 1, 0, 0], 4),
        ({"since": date(2024, 1, 17), "until": date(2024, 1, 31)}, [1], 15 / 31),
    ],
)
def test_filters_and_the_end_of_observation(file, options, counts, end):
    path = file(
        "Key,Resolution,Created,Resolved,Version,Component|"
        "1,Fixed,2024-01-05,2024-02-01,1.0,ui|"
        "2,,2024-01-20,2024-01-21,1.1,db|"
        "3,Duplicate,2024-01-25,2024-01-26,1.1,db|"
        "4,Fixed,2024-02-10,2024-03-05,2.0,ui|"
        "4,Fixed,2024-02-10,2024-03-05,2.0,ui"
    )
    history = read_bug_history(path, InputOptions(period="month", **options)).history
    assert (history.counts.tolist(), history.end) == (counts, pytest.approx(end))


@pytest.mark.parametrize(
    ("name", "faults", "left_out"),
    [
        ("jira_hadoop.csv", 2_352, {"duplicates": 151}),
        ("bugzilla_seamonkey.csv", 991, {"duplicates": 85}),
        ("github_rest_issues.json", 7, {"pull requests": 363, "not bugs": 236}),
    ],
)
def test_real_exports_run_unedited(growth, shared, name, faults, left_out):
    report = growth(shared / "data/growth/trackers" / name)
    assert (report["data"]["faults"], report["data"]["left_out"]) == (faults, left_out)
    assert len(report["fits"]) == 15
