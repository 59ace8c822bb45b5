"""Fewer fixes in a project that was left alone are no sign of fewer faults."""

from datetime import date, timedelta

from tests.support import commit


def test_a_project_that_went_quiet_only_lately(strew, tmp_path):
    weeks = [*range(10), *sorted(2 * [*range(10, 30)]), 39]
    for number, week in enumerate(weeks):
        day = date(2023, 1, 2) + timedelta(weeks=week)
        source = f"--- src/A.java\nclass A {{ int a() {{ return {number}; }} }}\n"
        commit(tmp_path, source, message="Fix a crash in the parser", date=f"{day}T12:00:00Z")
    said = " ".join(strew("growth", tmp_path).out.split())
    assert "from 16 on average in the history's first three quarters to 1 in the last" in said
