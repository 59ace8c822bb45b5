import re

import pytest

from strew_server.check.findings.of_file import findings_in
from strew_server.project.reach import measure_reach
from strew_server.project.units import classes_of
from tests.check.stubs import shop
from tests.check.stubs.shop import SHOP, neighbour
from tests.support import commit, git

DIRECT = ("JUPITER", "MOCK_FIELDS", "JUNIT4", "JUNIT3", "TESTNG")
BY_REQUEST = ("STANDALONE", "SLICE", "WEB_CLIENT", "TEMPLATE", "REST_ASSURED")


def judged(bench):
    """All that a test could change, but the count of test lines."""
    project = bench.open()
    reach, counts = measure_reach(project), project.index.counts
    sources = [each for each in project.index.files() if each.kind == "source"]
    units = [unit for each in sources for unit in classes_of(project.index, each, reach)]
    return {
        "counts": (counts.test_cases, counts.assertions, counts.test_classes),
        "classes": [(e.name, e.counts.test_cases, e.color(project.baseline)) for e in units],
        "methods": bench.methods(),
        "next": reach.test_next(),
        "marks": [
            (each.rule.code, each.spot.name)
            for file in sources
            for each in findings_in(project, file.path, bench.read, reach)
        ],
    }


@pytest.mark.parametrize("is_new", [True, False], ids=["a new class", "an old class"])
@pytest.mark.parametrize("manner", DIRECT + BY_REQUEST)
def test_a_stub_counts_for_nothing_until_its_first_line_goes(bench, manner, is_new):
    method, name = ("total", "TillTest") if manner in DIRECT else ("show", "OrderControllerTest")
    bench.write(SHOP + shop.APP + neighbour(getattr(shop, manner), "PingTest" if is_new else name))
    before = judged(bench)
    assert ("unreached-method", method) in before["marks"]

    text = bench.stub(method)
    assert bench.path.stem == name
    assert judged(bench) == before
    assert [e.reason for f in bench.open().index.files() for e in f.idle_tests] == ["placeholder"]

    bench.path.write_text(re.sub(r".*fail\(.*\n", "", text))
    assert bench.method(method).status == "reached"
    assert judged(bench)["counts"][:2] == (before["counts"][0] + 1, before["counts"][1] + 1)


@pytest.mark.parametrize(
    ("body", "is_placeholder"),
    [
        ('fail("Write a test of a"); a();', True),
        ('org.junit.Assert.fail("Write a test of a"); a();', True),
        ('fail("1 +"); accept("1");', False),
        ('if (a) { fail("Write a test of a"); a(); }', False),
        ('a(); fail("Write a test of a");', False),
    ],
)
def test_only_a_stubs_fail_that_comes_first_makes_a_placeholder(bench, body, is_placeholder):
    test = f"import org.junit.Test; public class T {{ @Test public void t() {{ {body} }} }}"
    counts = bench.write(f"--- test/T.java\n{test}\n").open().index.counts
    assert (counts.placeholder_tests, counts.test_cases) == (is_placeholder, not is_placeholder)


def test_a_stub_does_not_pass_the_gate(bench, strew):
    commit(bench.root, SHOP + neighbour(shop.MOCK_FIELDS))
    steps = "".join(f"if (day > {each}) day += stock.left(null);\n" for each in range(60))
    rota = f"class Rota {{ @Inject Stock stock; int assign(int day) {{\n{steps}return day; }} }}"
    text = bench.write(f"--- {shop.MAIN}/Rota.java\npackage shop; {rota}\n").stub("assign")
    codes = []
    for written in (text, re.sub(r".*fail\(.*\n", "", text)):
        bench.path.write_text(written)
        git(bench.root, "add", "-A")
        codes.append(strew("check", bench.root, "--staged", "--fail-on", "untested").code)
    assert codes == [1, 0]
