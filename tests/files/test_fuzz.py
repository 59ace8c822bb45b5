"""Whatever a file holds, a reader gives a result or an InputError."""

import json
import random
from contextlib import suppress

import pytest

from strew_server.calibration.inputs.project_tables import (
    read_entries,
    read_observations,
    read_project_table,
)
from strew_server.errors import InputError
from strew_server.files.dates import YEARS, parse_date
from strew_server.files.jacoco import read_coverage
from strew_server.files.junit import read_run
from strew_server.growth.inputs.histories import read_bug_history

PIECES = [
    *(*',;\t\n"[]{}<>:/-.% 019²٣', "", "", "1e999", "9" * 30, "NA", "null", "Total", "\0"),
    *("2024-02-30", "202453", "Mar-24", "0001-01-01", "3:07 PM", "+99:99", "Bug", "date", "&#0;"),
]
ISSUE = {"key": "A-1", "fields": {"created": "2024-01-03", "labels": [{"name": "bug"}]}}


def read_projects(path):
    table = read_project_table(path)
    read_observations(table, read_entries(table, path.parent))


SAMPLES = [
    (read_bug_history, "week,bugs,hours\n51,5,1.5\n52,3,2\n1,0,4\n2,2,1"),
    (read_bug_history, "Datum;Fehler\n01.01.2024;5\n15.01.2024;3\n29.01.2024;0\n12.02.2024;2"),
    (read_bug_history, "month,cumulative\nJan-24,5\nFeb-24,8\nMar-24,9"),
    (read_bug_history, "interval,failure\n3,1\n47,1\n5,0"),
    (read_bug_history, "1 5\n2 8\n3 9"),
    (read_bug_history, "Key,Type,Created\n1,Bug,05/Mar/24 3:07 PM\n2,Task,25/03/24 10:00 +01:00"),
    (read_bug_history, json.dumps({"total": 2, "issues": [ISSUE, ISSUE]})),
    (read_bug_history, '{"week": [1, 2, 3], "bugs": [5, 3, 1]}'),
    (
        read_bug_history,
        "#,Tracker,Status,Created,Closed\n1,Bug,New,2024-01-03,\n2,Bug,Closed,2024-01-04,2024-02-01",
    ),
    (read_bug_history, "Week,Critical,Minor,Total\n1,4,1,5\n2,,2,2\n3,1,0,1"),
    (
        read_bug_history,
        "<rss><channel><item><created>2024-01-03</created></item></channel></rss>",
    ),
    (read_projects, "project,R1,sloc,tloc,failures,cases\na,0.05,900,700,1,30\nb,0.1,50,9,0,9"),
    (
        lambda path: read_run([path]),
        '<testsuite><testcase name="a"><error/></testcase></testsuite>',
    ),
    (
        lambda path: read_coverage([path]),
        '<report><counter type="LINE" missed="1" covered="2"/></report>',
    ),
]
ROUNDS = 60


def damaged(text, generator):
    for _ in range(generator.randint(1, 3)):
        at = generator.randrange(len(text) + 1)
        text = text[:at] + generator.choice(PIECES) + text[at + generator.choice((0, 1, 2, 12)) :]
    return text


@pytest.mark.parametrize(("read", "text"), SAMPLES, ids=range(len(SAMPLES)))
def test_a_damaged_file_is_read_or_refused(tmp_path, read, text):
    path, generator = tmp_path / "input", random.Random(text)
    path.write_text(text, "utf-8")
    read(path)
    for _ in range(ROUNDS):
        path.write_text(damaged(text, generator), "utf-8")
        with suppress(InputError):
            read(path)


def test_a_damaged_date_is_none_or_in_range():
    generator = random.Random(1)
    for text in ("05/Mar/24 3:07 PM", "2024-03-05T23:30:00.000-0700", "45292") * 5 * ROUNDS:
        day = parse_date(damaged(text, generator), generator.choice(("dmy", "mdy", "ymd")))
        assert day is None or day.year in YEARS
