"""The same six issues, as each tracker exports them. All are synthetic."""

import csv
import io
import json
from datetime import date
from typing import NamedTuple

import openpyxl
import pytest

from strew_server.errors import InputError
from strew_server.files.table import name_key
from strew_server.growth.inputs.histories import read_bug_history
from strew_server.growth.inputs.options import InputOptions
from strew_server.trackers.redmine import locales


class Issue(NamedTuple):
    number: int
    day: date
    is_bug: bool
    end: int
    """A place in (fixed, open, duplicate)."""
    version: str = "1.0"
    part: str = "Web"

    @property
    def closed(self):
        return "" if self.end == 1 else "2024-01-25"


ISSUES = [
    Issue(1, date(2024, 1, 2), True, 0),
    Issue(2, date(2024, 1, 3), True, 1),
    Issue(3, date(2024, 1, 4), True, 2),
    Issue(4, date(2024, 1, 9), False, 0),
    Issue(5, date(2024, 1, 10), True, 0, part="Api"),
    Issue(6, date(2024, 1, 21), True, 0, version="2.0"),
]


def table(header, row):
    text = io.StringIO()
    csv.writer(text).writerows([header.split(","), *map(row, ISSUES)])
    return text.getvalue()


def jira(header, words, day_form):
    bug, task, fixed, duplicate = words.split(",")
    return table(
        header,
        lambda i: [
            *(f"A-{i.number}", (task, bug)[i.is_bug], (fixed, "", duplicate)[i.end]),
            *(day_form.format(i.day.day), i.closed and day_form.format(25), i.version, i.part),
        ],
    )


def named(**fields):
    return {key: {"name": value} for key, value in fields.items()}


def xml(form, row):
    return form.format(
        "".join(
            "<@>" + "".join(f"<{k}>{v}</{k}>" for k, v in row(each).items() if v) + "</@>"
            for each in ISSUES
        )
    )


EXPORTS = {
    "jira de": jira(
        "Vorgangsschlüssel,Vorgangstyp,Lösung,Erstellt,Erledigt,Betrifft Version(en),Komponente(n)",
        "Fehler,Aufgabe,Fertig,Duplikat",
        "{:02}/Jan/24 3:07 PM",
    ),
    "jira fr": jira(
        "Clé de ticket,Type de ticket,Résolution,Création,Résolu,Versions corrigées,Composants",
        "Bogue,Tâche,Terminé,Doublon",
        "{:02}/janv./24 15:07",
    ),
    "jira es": jira(
        "Clave de incidencia,Tipo de Incidencia,Resolución,Creada,Resuelta,Versiones afectadas,"
        "Componentes",
        "Error,Tarea,Listo,Duplicado",
        "{:02} ene 2024, 3:07 p. m.",
    ),
    "jira pl": jira(
        "Klucz zgłoszenia,Typ zgłoszenia,Rozwiązanie,Utworzono,Rozwiązano,"
        "Dotyczy wersji,Komponenty",
        "Błąd w programie,Zadanie,Gotowe,Duplikat",
        "{:02}/sty/24 3:07 PM",
    ),
    "jira ja": jira(
        "課題キー,課題タイプ,解決状況,作成日,解決日,影響バージョン,コンポーネント",
        "バグ,タスク,完了,重複",
        "2024/01/{:02} 3:07 午後",
    ),
    "jira ko": jira(
        "이슈 키,이슈 유형,해결,만듦,해결됨,수정 버전,컴포넌트",
        "버그,작업,완료,중복",
        "{:02}/1월/24 3:07 오후",
    ),
    "jira zh": jira(
        "问题关键字,问题类型,解决结果,创建日期,已解决,影响版本,模块",
        "故障,任务,完成,重复",
        "{:02}/一月/24 3:07 下午",
    ),
    "jira xml": xml(
        '<rss><channel><issue total="6"/>{}</channel></rss>',
        lambda i: {
            "key": f"A-{i.number}",
            "type": ("Task", "Bug")[i.is_bug],
            "component": i.part,
            "resolution": ("Fixed", "Unresolved", "Duplicate")[i.end],
            "created": f"{i.day:%a, %d %b %Y} 10:00:00 +0000",
            "resolved": i.closed,
            "fixVersion" if i.number == 1 else "version": i.version,
        },
    ).replace("@", "item"),
    "bugzilla xml": xml(
        '<?xml version="1.0"?><!DOCTYPE bugzilla SYSTEM "bugzilla.dtd"><bugzilla>{}</bugzilla>',
        lambda i: {
            "bug_id": i.number,
            "creation_ts": f"{i.day} 10:00:00 -0800",
            "delta_ts": i.closed,
            "bug_severity": ("enhancement", "major")[i.is_bug],
            "bug_status": ("RESOLVED", "CONFIRMED", "VERIFIED")[i.end],
            "resolution": ("FIXED", "", "DUPLICATE")[i.end],
            "version": i.version,
            "component": i.part,
        },
    ).replace("@", "bug"),
    "mantis csv": table(
        "Id,Severity,Product Version,Category,Date Submitted,Status,Resolution,Duplicate ID",
        lambda i: [
            *(f"{i.number:07}", ("feature", "crash")[i.is_bug], i.version, i.part, i.day),
            *(("closed", "new", "closed")[i.end], ("fixed", "open", "duplicate")[i.end], "0000000"),
        ],
    ),
    "mantis json": {
        "issues": [
            {"id": i.number, "created_at": str(i.day)}
            | named(version=i.version, category=i.part, severity=("feature", "minor")[i.is_bug])
            | named(resolution=("fixed", "open", "duplicate")[i.end])
            for i in ISSUES
        ]
    },
    "youtrack csv": table(
        "Issue Id,Created,Resolved,Type,State,Subsystem,Affected versions,Fix versions",
        lambda i: [
            *(f"Y-{i.number}", f"{i.day:%A, %B %d, %Y} 10:15:00 AM UTC", i.closed),
            *(("Task", "Bug")[i.is_bug], ("Verified", "Submitted", "Duplicate")[i.end], i.part),
            *(i.version, "Unscheduled"),
        ],
    ),
    "youtrack json": [
        {
            "idReadable": f"Y-{i.number}",
            "$type": "Issue",
            "created": 1_704_103_200_000 + (i.day.day - 1) * 86_400_000,
            "customFields": [
                {"name": "Type", "value": {"name": ("Task", "Bug")[i.is_bug]}},
                {"name": "State", "value": {"name": ("Fixed", "Open", "Duplicate")[i.end]}},
                {"projectCustomField": {"field": {"name": "Subsystem"}}, "value": {"name": i.part}},
                {"name": "Affected versions", "value": [{"name": i.version}]},
            ],
        }
        for i in ISSUES
    ],
    "linear csv": table(
        "ID,Team,Status,Labels,Cycle Start,Created,Completed,Canceled,"
        "Project Milestone,Duplicate of",
        lambda i: [
            *(f"L-{i.number}", i.part, ("Shipped", "QA", "Canceled")[i.end]),
            *(("Feature", "Bug")[i.is_bug], "2023-12-01", f"{i.day:%a %b %d %Y} 10:00:00 GMT+0000"),
            *(i.closed * (i.end == 0), i.closed * (i.end == 2), i.version, "L-1" * (i.end == 2)),
        ],
    ),
    "linear graphql": {
        "data": {
            "issues": {
                "pageInfo": {"hasNextPage": False},
                "nodes": [
                    {
                        "identifier": f"L-{i.number}",
                        "createdAt": str(i.day),
                        "state": {
                            "name": ("Live", "Looking", "Duplicate")[i.end],
                            "type": ("completed", "started", "canceled")[i.end],
                        },
                        "labels": {"nodes": [{"name": ("Feature", "Bug")[i.is_bug]}]},
                    }
                    | named(team=i.part, projectMilestone=i.version)
                    for i in ISSUES
                ],
            }
        }
    },
    "azure csv": table(
        "ID,Work Item Type,State,Reason,Area Path,Iteration Path,Created Date,Closed Date",
        lambda i: [
            *(i.number, ("Task", "Bug")[i.is_bug], ("Closed", "Active", "Closed")[i.end]),
            *(("Fixed and verified", "Approved", "Duplicate")[i.end], f"Shop\\{i.part}\\Cart"),
            *(f"Shop\\{i.version}", f"1/{i.day.day}/2024 10:15:00 AM", i.closed),
        ],
    ),
    "azure json": {
        "value": [
            {
                "id": i.number,
                "fields": {
                    "System.WorkItemType": ("Task", "Bug")[i.is_bug],
                    "System.State": ("Resolved", "New", "Closed")[i.end],
                    "Microsoft.VSTS.Common.ResolvedReason": ("Fixed", None, "Duplicate")[i.end],
                    "System.AreaPath": f"Shop\\{i.part}",
                    "Microsoft.VSTS.Build.FoundIn": i.version,
                    "System.CreatedDate": str(i.day),
                },
            }
            for i in ISSUES
        ]
    },
    "redmine json": {
        "total_count": 6,
        "issues": [
            {"id": i.number, "created_on": str(i.day)}
            | {"status": {"name": ("Live", "Looking", "Duplicate")[i.end], "is_closed": i.end != 1}}
            | named(tracker=("Feature", "Bug")[i.is_bug], category=i.part, fixed_version=i.version)
            for i in ISSUES
        ],
    },
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(*contents, **options):
        paths = [tmp_path / f"page{at}" for at in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            text = content if isinstance(content, str | bytes) else json.dumps(content)
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_bug_history(paths, InputOptions(**options))

    return write_and_read


def check_the_six_issues(read, content):
    reading = read(content)
    assert reading.history.counts.tolist() == [2, 1, 1]
    assert (reading.left_out, reading.backlog.count) == ({"not bugs": 1, "duplicates": 1}, 1)
    narrowed = read(content, versions=["1.0"], components=["web"], resolutions=["fixed"])
    assert narrowed.history.counts.tolist() == [1, 0, 0]


@pytest.mark.parametrize("name", EXPORTS)
def test_each_tracker_gives_its_versions_components_states_and_duplicates(read, name):
    check_the_six_issues(read, EXPORTS[name])


@pytest.mark.parametrize(
    "locale",
    [each for each in locales() if each.columns],
    ids=lambda each: each.columns["created"][0],
)
def test_redmine_in_each_language(read, locale):
    fields = ("other dates", "updated", "type", "status", "fix version", "relations", "created")
    status = {stage: name for name, stage in locale.statuses.items()}.get
    header = ["#", *(locale.columns[each][0] for each in fields)]
    text = table(
        ",".join([*header, *locale.columns.get("component", ["Category"])]),
        lambda i: [
            *(i.number, "2023-01-01", "2024-03-01 10:00", ("?", locale.bug or "Bug")[i.is_bug]),
            (status("fixed", "Closed"), status("open", "New"), status("dropped", "Rejected"))[
                i.end
            ],
            *(
                i.version,
                f"{locale.duplicates or 'Is duplicate of'} #1" * (i.end == 2),
                f"{i.day} 10:00",
                i.part,
            ),
        ],
    )
    check_the_six_issues(read, text)


@pytest.mark.parametrize(
    ("encoding", "header", "bug", "day"),
    [
        ("cp874", "การติดตาม,สถานะ,สร้าง", "บั๊ก", "2024-01-21 10:15"),
        ("iso8859-8", "סיווג,מצב,נוצר", "תקלה", "21/01/2024 10:15"),
        ("iso8859-9", "İş tipi,Durum,Oluşturulma", "Hata", "21.01.2024 10:15"),
        ("big5", "追蹤標籤,狀態,建立日期", "臭蟲", "2024-01-21 10:15"),
        ("iso8859-15", "Tapahtuma,Tila,Luotu", "Ohjelmointivirhe", "21. Tammikuuta 2024 10:15"),
        ("utf-8", "Ανιχνευτής,Κατάσταση,Δημιουργήθηκε", "Σφάλματα", "01/21/2024 10:15 πμ"),
        ("utf-8", "نوع مسئله,وضعیت,ساخته شده در", "ایراد", "2024/01/21 ساعت 10:15 ق.ظ"),
    ],
)
def test_redmines_own_code_pages_and_dates(read, encoding, header, bug, day):
    reading = read(f"#,{header}\n1,{bug},x,{day}\n2,y,x,{day}\n".encode(encoding))
    assert (reading.left_out, reading.calendar.start) == ({"not bugs": 1}, date(2024, 1, 15))


def test_redmines_words_are_only_those_that_are_read():
    words = [name_key(name) for each in locales() for name in (*each.statuses, *each.priorities)]
    assert not {"new", "closed", "normal", "hoch"}.intersection(words)
    assert not any("title" in each.columns for each in locales())


def test_json_copied_from_markdown_is_still_an_export(read):
    check_the_six_issues(read, f"```json\n{json.dumps(EXPORTS['youtrack json'])}\n```")


def test_a_fix_version_stands_in_with_a_note(read):
    notes = read(EXPORTS["jira xml"], versions=["1.0"]).notes
    assert "1 of the bugs name no affected version, so their fix version stands in." in notes


def test_open_bugs_without_a_version_are_named(read):
    text = "Key,Status,Fix Version/s,Created\n1,Done,1.0,2024-01-03\n2,Open,,2024-01-04"
    reading = read(text, versions=["1.0"])
    assert reading.left_out == {"with no version": 1}
    assert "The open bugs that name no version are not counted: 1." in reading.notes
    assert "Give the open ones their version" in reading.gap.message


def test_gitlab_keeps_a_copy_of_a_moved_issue(read):
    issues = [
        {"id": n, "created_at": "2024-01-03", "moved_to_id": to} for n, to in ((1, 2), (2, None))
    ]
    assert read(issues).left_out == {"moved to another project": 1}


def page(numbers, **rest):
    return {"issues": [{"key": f"A-{n}", "created": "2024-01-03"} for n in numbers], **rest}


@pytest.mark.parametrize(
    ("pages", "faults", "gap"),
    [
        ([page([1, 2], isLast=False)], 2, "more pages follow"),
        ([page([1, 2], pageInfo={"hasNextPage": True})], 2, "more pages follow"),
        ([page([1, 2], isLast=False), page([3], isLast=True)], 3, None),
        ([page([1, 2], total=3), page([2, 3], total=3)], 3, None),
        ([page([1, 2], total=4), page([1, 2], total=4)], 2, "only 2 of the 4"),
    ],
)
def test_pages_are_joined_and_missed(read, pages, faults, gap):
    reading = read(*pages)
    assert reading.history.faults == faults
    assert (gap in reading.gap.message) if gap else reading.gap is None


def test_pasted_pages_may_have_other_columns(read):
    first = "Issue key,Labels,Created,Updated\nA-1,bug,2024-01-03,2024-12-01\n"
    second = "Issue key,Labels,Labels,Updated,Created\nA-2,ui,bug,2024-12-01,2024-01-10\n"
    assert read(first + second + first.replace("A-1", "A-3")).history.counts.tolist() == [2, 1]
    assert read(first, second).history.counts.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (["Issue key,Issue id,Status,Votes\nA-1,101,Open,0\nA-2,102,Open,3"], "not when they were"),
        (["Key,Status,Sprint,Points\nA-1,Open,1,3\nA-2,Open,2,5"], "not when they were"),
        (["Issue,Title,State\n4,a,open\n9,b,open"], "not when they were"),
        (["#;Tracker;Statut;Début\n4;Anomalie;Nouveau;2024-01-03"], "not when they were"),
        ([[{"id": 7, "fields": {"status": {"name": "Open"}, "votes": 3}}]], "not when they were"),
        (["<rss><channel><item><key>A-1</key></item></channel></rss>"], "but no dates"),
        (["<html><body/></html>"], "not Jira's or Bugzilla's"),
        ([page([1]), "week,bugs\n1,2"], "page1 is no page"),
        (["Type,Created\nBug,2024-01-03", "Created\n2024-01-04"], "page1 has none"),
        (["Created\n2024-01-03", "Created\n2024-01-04\n2024-02-30"], "page1, row 3"),
        (["Week,High,Low,Total\n1,2,2,4\n2,2,2,3"], "row 3, .* add up to 4"),
    ],
)
def test_what_cannot_be_a_history_is_refused(read, contents, message):
    with pytest.raises(InputError, match=message):
        read(*contents)


def test_a_log_of_failure_times_may_name_severities(read):
    assert read("ID,Severity,Failure time\n1,High,3\n2,Low,50").history.times.tolist() == [3, 50]


@pytest.mark.parametrize(
    ("text", "severities", "counts"),
    [
        ("Week,Critical,Major,Minor\n1,1,2,3\n2,,1,1\n3,0,0,1", [], [6, 2, 1]),
        ("Week,Sev 1,Sev 2,Total\n1,1,5,6\n2,1,1,8\n3,0,1,9\nTotal,2,7,9", [], [6, 2, 1]),
        ("Week,P1,P2,Other,Total\n1,1,2,3,6\n2,0,1,1,2\n3,0,0,1,1", [], [6, 2, 1]),
        ("Date,High bugs,Low bugs\n2024-01-01,1,5\n2024-01-08,1,1\n2024-01-15,1,0", [], [6, 2, 1]),
        ("Week,High,Medium,Low,Bugs\n1,1,2,3,6\n2,0,1,1,2\n3,0,0,1,1", ["high", "low"], [4, 1, 1]),
    ],
)
def test_a_column_for_each_severity(read, text, severities, counts):
    assert read(text, severities=severities).history.counts.tolist() == counts


def test_a_sheet_can_be_chosen(read):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, counts in (("Release 1", (5, 3)), ("Release 2", (9, 4))):
        sheet = book.create_sheet(name)
        for row in (("week", "bugs"), *enumerate(counts, 1)):
            sheet.append(row)
    book.save(data)
    assert "not 'Release 2'" in read(data.getvalue()).notes[0]
    assert read(data.getvalue(), sheet="release 2").history.counts.tolist() == [9, 4]
    with pytest.raises(InputError, match="Did you mean 'Release"):
        read(data.getvalue(), sheet="Release 3")
    with pytest.raises(InputError, match="not a workbook"):
        read("week,bugs\n1,2", sheet="Release 1")
