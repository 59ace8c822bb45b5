"""`strew growth`, from flags to text, JSON, charts and pages."""

from datetime import date

import pytest
from scipy import stats

from benchmarks import growth_data as data
from strew_server.growth.inputs.histories import assess_growth, read_bug_history
from strew_server.growth.views.sections import growth_section
from strew_server.growth.views.to_json import growth_json
from tests.support import ROOT

EXAMPLES = ROOT / "examples" / "growth"
JIRA, EFFORT = EXAMPLES / "jira.csv", EXAMPLES / "effort.csv"
MODULES = ("--modules", EXAMPLES / "modules", "--design", EXAMPLES / "design.csv")


def test_the_public_series_are_read_as_they_are(shared):
    for name in data.series_names():
        history, expected = read_bug_history(data.DATA / f"{name}.csv").history, data.series(name)
        assert (history.kind, history.end) == (expected.kind, expected.end), name
        assert history.times.tolist() == expected.times.tolist(), name
        assert history.counts.tolist() == expected.counts.tolist(), name


def test_the_editor_gets_what_the_command_gives(growth):
    result = assess_growth(JIRA)
    assert growth_json(result) == growth(JIRA)
    assert "Faults remaining" in growth_section(result).body


def test_answers_come_first_and_in_dates(strew, growth):
    flags = (
        JIRA,
        "--version",
        "2.0",
        "--horizon",
        "84d",
        "--target",
        "remaining=5",
        "--costs",
        "1,10,5",
    )
    report = growth(*flags, "--holdout", "1/4")
    assert report["forecast"]["horizon"] == 12
    [target] = report["targets"]
    days = (
        date.fromisoformat(target["date"]) - date.fromisoformat(report["data"]["end_date"])
    ).days
    assert 0 <= days - 7 * target["wait"] < 1
    text = strew("growth", *flags).out
    assert (
        text.index("Converging")
        < text.index(f"{date.fromisoformat(target['date']):%b %Y}")
        < text.index("Left out")
    )


def test_an_export_that_mixes_versions_says_so():
    assert "add --version 2.0" in read_bug_history(JIRA).notes[-1]


def test_no_growth_is_said_in_words(strew, file):
    text = strew("growth", file("faults|1|3|2|6|5|9|12|11")).out
    assert "No growth yet" in text
    assert "weibull" not in text
    assert "no limit" in strew("growth", file("faults|1|3|2|6|5|9|12|11"), "--details").out


def test_m_srats_layout_gives_the_same_fit_as_counts(growth, file):
    history = read_bug_history(EFFORT).history
    rows = zip(history.times, history.cumulative, history.covariates["hours"], strict=True)
    path = file("|".join(f"{time:g},{faults:g},{hours:g}" for time, faults, hours in rows))
    [plain] = growth(EFFORT, "--covariates", "Hours", "--model", "cox-negbin")["fits"]
    [bare] = growth(path, "--covariates", "all", "--model", "cox-negbin")["fits"]
    assert (bare["covariates"], bare["llf"]) == (["x1"], plain["llf"])


def test_a_plan_a_search_and_a_budget(growth):
    report = growth(
        *(EFFORT, "--covariates", "all", "--select", "all", "--model", "logit", "--budget", "60"),
        *("--plan", EXAMPLES / "plan.csv", "--target", "new-faults=2"),
    )
    assert (len(report["subsets"]), report["forecast"]["horizon"]) == (4, 4)
    assert sum(report["allocations"][0]["effort"].values()) == 60
    assert report["least_efforts"][0]["allocation"]["new_faults"] == pytest.approx(2, rel=1e-3)


def test_modules_get_the_four_way_table(growth):
    report = growth(*MODULES, "--model", "gamma", "--budget", "10")
    assert [fit["model"] for fit in report["fits"]] == ["ordinary", "logistic", "poisson", "glm"]
    assert report["chosen"] == "glm"
    assert report["fits"][3]["coefficients"]["lines"] == pytest.approx(0.0002, rel=0.25)


def test_the_study_compares_created_with_updated_dates(growth):
    report = growth(JIRA, "--study", "--model", "goel-okumoto,weibull")
    assert len(report["fits"]) == 3 * 2 * 2
    samples = [[f["r2"] for f in report["fits"] if f["date"] == d] for d in ("created", "updated")]
    assert report["comparisons"][0]["p_value"] == stats.mannwhitneyu(*samples).pvalue


@pytest.mark.parametrize(
    ("flags", "title"),
    [
        ((EXAMPLES / "failure-times.csv",), "Laplace trend"),
        ((JIRA, "--study", "--model", "weibull"), "Theil"),
        ((*MODULES, "--model", "gamma", "--metrics", "lines"), "catalogue"),
    ],
)
def test_each_result_has_a_chart_and_a_page(strew, tmp_path, flags, title):
    page = strew("growth", *flags, "--format", "html", "--chart", tmp_path / "chart.svg").out
    assert title in (tmp_path / "chart.svg").read_text()
    assert title in page[page.index("<svg") :]


def test_names_stay_text_in_a_page(strew, file, tmp_path):
    path = file(EFFORT.read_text().replace("hours", "<b>$x$"))
    flags = ("--covariates", "<b>$x$", "--format", "html", "--chart", tmp_path / "chart.png")
    page = strew("growth", path, *flags).out
    assert "&lt;b&gt;$x$" in page
    assert "<b>$x$" not in page
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ((), "There is no input"),
        ((JIRA, EFFORT), "add --study"),
        ((JIRA, "--model", "weibul"), "Did you mean 'weibull'?"),
        ((JIRA, "--component", "Lons"), "Did you mean 'Loans'?"),
        ((JIRA, "--until", "2023-09-12"), "too little data"),
        ((JIRA, "--horizon", "2020-01-01"), "the history runs to 2024-11-02"),
        ((JIRA, "--target", "reliability=2"), "between 0 and 1"),
        ((JIRA, "--costs", "5,1,1"), "must cost more"),
        ((JIRA, "--ridge", "1"), "--ridge does not apply"),
        ((EFFORT, "--version", "1"), "--version does not apply"),
        ((EXAMPLES / "failure-times.csv", "--horizon", "3w"), "holds no dates"),
        ((EFFORT, "--holdout", "0.95"), "Hold out less"),
        ((EFFORT, "--covariates", "hour"), "Did you mean 'hours'?"),
        ((EFFORT, "--budget", "5"), "Add --covariates"),
        ((EXAMPLES / "failure-times.csv", "--model", "logit"), "needs counts per period"),
        ((*MODULES, "--metrics", "line"), "Did you mean 'lines'?"),
    ],
)
def test_bad_usage_gets_one_line(strew, flags, message):
    assert message in strew("growth", *flags).error


def test_module_names_that_do_not_match(strew, file):
    design = file((EXAMPLES / "design.csv").read_text().replace("loans", "lones"))
    error = strew("growth", *MODULES[:3], design).error
    assert "no module 'loans'. Did you mean 'lones'?" in error


def test_answers_are_in_the_data_s_own_words_and_no_more_exact_than_they_are(strew, file):
    counts = (28, 24, 26, 18, 20, 14, 16, 10)
    weeks = file("week,bugs|" + "|".join(f"{at},{n}" for at, n in enumerate(counts, 1)))
    text = strew("growth", weeks, "--model", "goel-okumoto", "--horizon", "14d").out
    assert all(
        words in text for words in ("next 2 weeks", "in the next week\n", "95% of all faults found")
    )
    years = file("date,bugs|" + "|".join(f"{at}-01-01,{n}" for at, n in enumerate(counts, 2016)))
    assert "about 20" in strew("growth", years, "--model", "goel-okumoto").out
