import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strew_server.architecture.inputs.architecture_file import parse_architecture
from strew_server.architecture.models.markov import solve
from strew_server.errors import InputError
from tests.support import ROOT

FIGURES = "\nA = 0.9; B = 0.8; C = 0.7; Zed = 1"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A -> B\nB => C", "line 2, column 4: expected a reliability"),
        ("A -> B\n  B ⊕ ⊕ C", "line 2, column 7: expected a module's name"),
        ("A -> parallel(B, C", "line 1, column 19: expected ',' or ')'"),
        ("A -> both(B, C)", "column 6: 'both' is no form"),
        ("A -> B : 1.5", "column 10: the probability 1.5 is above 1"),
        ("A -> B : -1", "expected a probability"),
        ("A -> B -> C : 0.5", "belongs to one arrow"),
        ("A -> " + "parallel(" * 60, "nest over 50 deep"),
        ("A -> zed", "Unknown module 'zed': it has no reliability. Did you mean 'Zed'?"),
        ("A -> B : 0.5; A -> C : 0.4", "out of A sum to 0.9, not to 1"),
        ("A -> B : 1; A -> C", "leaves nothing"),
        ("A -> B : 0.5; A -> B : 0.5", "given twice"),
        ("A = 0.5; A -> B", "'A' is given twice"),
        ("end = Zed; A -> B; C -> Zed", "The end, Zed, is unreachable"),
        ("A -> Zed; A -> B; B -> C; C -> B", "The loop through B, C has no exit"),
        ("A -> B -> A", "The loop through A, B has no exit"),
        ("end = Zed; A -> Zed; A -> B", "no exit from B"),
        ("A -> B; A -> C", "B, C all lead nowhere"),
        ("end = B; A -> B -> A", "has transfers out of it"),
        ("A -> Zed; A <-> B; B <-> C; C <-> B", "The calls among B, C go round"),
        ("A -> A : 1; A -> Zed : 1e-300", "never ends"),
        ("", "There is no flow"),
    ],
)
def test_faults_are_named(strew, tmp_path, text, message):
    (tmp_path / "flow.txt").write_text(text + FIGURES, encoding="utf-8")
    assert message in strew("architecture", tmp_path / "flow.txt").error


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('flow = [ # "not this"\n  "A -> B",\n  "B \\u2295 : 1",\n]', "line 3, column 13"),
        ("flow = '''\nA -> B\nB C\n'''", "line 3, column 3"),
        ('flow = ["A -> B"\n[reliability]', "line 2, column 1"),
        ('flow = ["A -> B"]\n[reliabilty]', "Did you mean 'reliability'?"),
        ('flow = ["A -> B"]\n[reliability]\nA = 99', "the reliability of A is '99'"),
        ('flow = ["A -> B"]\n[reliability]\nA = nan', "the reliability of A is 'nan'"),
        ('version = 2\nflow = ["A -> B"]', "Upgrade strew"),
    ],
)
def test_faults_in_toml_are_placed(strew, tmp_path, text, message):
    (tmp_path / "flow.toml").write_text(text)
    assert message in strew("architecture", tmp_path / "flow.toml").error


def test_the_first_format_still_reads(strew):
    report = strew("architecture", ROOT / "tests/samples/architecture-v1.toml", "--format", "json")
    assert report.json["reliability"] == pytest.approx(0.9 * 0.8)
    assert report.json["warnings"] == ["No run reaches spare, so the figure leaves that out."]


def test_names_stay_text(strew, tmp_path):
    path = tmp_path / "flow.txt"
    path.write_text("'<b>$x$' -> '=1+1'; '<b>$x$' = 0.9; '=1+1' = 0.5")
    assert "<b>$x$" not in strew("architecture", path, "--format", "html").out
    assert '"\'=1+1"' in strew("architecture", path, "--format", "csv").out
    assert '"<b>$x$" -> "=1+1"' in strew("architecture", path, "--format", "dot").out
    assert strew("architecture", path, "--chart", tmp_path / "flow.svg").code == 0
    assert "&lt;b&gt;$x$" in (tmp_path / "flow.svg").read_text()


_STATES = st.sampled_from(["A", "B", "C", "Zed", "parallel(A, B)", "fallback(B, C)"])
_SHARES = st.sampled_from(["", "", "", ": 0", ": 0.5", ": 1", "(", "'", "= 1"])
_LINES = st.tuples(_STATES, st.sampled_from(["->", "⊕", "<->"]), _STATES, _SHARES).map(" ".join)


@settings(max_examples=300)
@given(st.lists(_LINES, max_size=5).map("\n".join) | st.text(max_size=20))
def test_any_text_gives_a_probability_or_a_message(text):
    try:
        solution = solve(parse_architecture(text + FIGURES, "test"))
    except InputError:
        return
    assert 0 <= solution.reliability <= 1


def test_a_caller_that_all_but_never_moves_on_is_named():
    with pytest.raises(InputError, match="A only ever calls"):
        parse_architecture("A = 1; B = 1; C = 1; A <-> B : 1; A -> C : 1e-300", "flow")


FOUR_MODULES = "A = 0.9; B = 0.9; C = 0.9; D = 0.9\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('start = "A"\nStart = "B"\nflow = ["A -> B"]', "'start' is given twice"),
        (
            'flow = ["a.b -> c"]\n[reliability]\na.b = 0.5\n"a.b" = 0.6\nc = 1',
            "'a.b' is given twice",
        ),
        (FOUR_MODULES + "A <-> B : 0.5; A -> C; B -> D", "out of B are never taken"),
        (FOUR_MODULES + "A -> parallel(B, C) -> D; B -> D", "out of B are never taken"),
    ],
)
def test_an_architecture_with_two_readings(strew, tmp_path, text, message):
    (tmp_path / "model").write_text(text)
    assert message in strew("architecture", tmp_path / "model").error
