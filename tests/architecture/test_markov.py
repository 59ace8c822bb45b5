import random
import tomllib
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.risk_speed import synthetic_chain
from strew_server.architecture.inputs.architecture_file import parse_architecture, read_architecture
from strew_server.architecture.models.flow import Group
from strew_server.architecture.models.markov import solve
from tests.risk.support import EXAMPLES, check_schema

FIGURES = "A = 0.9; B = 0.8; C = 0.7; Z = 0.95\n"


def model(flow):
    return parse_architecture(FIGURES + flow, "test")


def test_cheungs_example(strew, shared):
    path = shared / "reference/cheung.toml"
    check_schema(tomllib.loads(path.read_text()), "architecture-file")
    report = check_schema(strew("architecture", path, "--format", "json").json, "architecture")
    assert round(report["reliability"], 6) == 0.829941
    top = report["modules"][0]
    assert (top["name"], round(top["sensitivity"], 6)) == ("N5", 1.119545)


@pytest.mark.parametrize(
    ("flow", "expected"),
    [
        ("A -> B -> Z", 0.9 * 0.8 * 0.95),
        ("{A ⊕ B, A ⊕ C, B ⊕ Z, C ⊕ Z}", 0.9 * 0.75 * 0.95),
        ("A -> B : 1/4; A -> C; B -> Z; C -> Z : 100%", 0.9 * 0.725 * 0.95),
        ("A -> A : 0,5\nA -> Z", 0.45 / 0.55 * 0.95),
        ("A -> parallel(B, C); parallel(C, B) -> Z", 0.9 * 0.56 * 0.95),
        ("A -> fallback(B, C) -> Z", 0.9 * 0.94 * 0.95),
        ("fallback(parallel(A, B), C) -> Z", (1 - 0.28 * 0.3) * 0.95),
        ("A -> fallback(B, B) -> Z", 0.9 * 0.96 * 0.95),
        ("A <-> B : 0.5; A -> Z", 0.9 * 0.5 / (1 - 0.5 * 0.8) * 0.95),
        # Each call returns to its own caller.
        ("A <-> C; A -> B; B <-> C; B -> Z", 0.9 * 0.8 * (0.5 / 0.65) ** 2 * 0.95),
        ("start = A; end = A", 0.9),
    ],
)
def test_closed_forms(flow, expected):
    assert solve(model(flow)).reliability == pytest.approx(expected, abs=1e-12)


def simulate(architecture, chance, runs):
    """Walks the flow as written, one call at a time."""

    def works(state):
        if isinstance(state, Group):
            outcomes = [works(each) for each in state.members]
            is_fine = all(outcomes) if state.kind == "parallel" else any(outcomes)
        else:
            is_fine = chance.random() < architecture.reliabilities[state]
        calls = architecture.calls.get(state, {})
        weights = [*calls.values(), 1 - sum(calls.values())]
        while is_fine and calls and (callee := chance.choices([*calls, None], weights)[0]):
            is_fine = works(callee)
        return is_fine

    successes = 0
    for _ in range(runs):
        state = architecture.start
        while works(state):
            if state == architecture.end:
                successes += 1
                break
            targets = architecture.transfers[state]
            state = chance.choices(list(targets), list(targets.values()))[0]
    return successes / runs


def random_model(seed):
    chance = random.Random(seed)
    states = ["M0", "M1", "parallel(M2, L0)", "M3", "fallback(M4, M1)", "M5"]
    lines = ["start = M0; end = M5; L1 <-> L0 : 0.3"]
    for at, state in enumerate(states[:-1]):
        lines += [f"{state} -> {states[at + 1]}", f"{state} -> {chance.choice(states)}"]
        lines += [f"{state} <-> L1 : {chance.uniform(0.1, 0.5)}"] * (chance.random() < 0.5)
    names = [*(f"M{n}" for n in range(6)), "L0", "L1"]
    lines += (f"{name} = {chance.uniform(0.9, 0.99)}" for name in names)
    return parse_architecture("\n".join(lines), "test")


@pytest.mark.parametrize("seed", range(5))
def test_random_chains_agree_with_simulation(seed):
    architecture, runs = random_model(seed), 8_000
    simulated = simulate(architecture, random.Random(seed), runs)
    assert solve(architecture).reliability == pytest.approx(simulated, abs=3.5 * 0.5 / runs**0.5)


@pytest.mark.parametrize("seed", range(3))
def test_sensitivities_and_gains_match_solving_again(seed):
    architecture = random_model(seed)

    def system(name, value):
        figures = {**architecture.reliabilities, name: value}
        return solve(replace(architecture, reliabilities=figures)).reliability

    for each in solve(architecture).modules:
        rise = system(each.name, each.reliability + 1e-6) - system(
            each.name, each.reliability - 1e-6
        )
        assert each.sensitivity == pytest.approx(rise / 2e-6, abs=1e-6)
        assert each.if_perfect == pytest.approx(system(each.name, 1))


def test_visits():
    solution = solve(model("A <-> B : 0.75; A -> C; C -> A : 0.5; C -> Z"))
    visits = {each.name: each.visits for each in solution.modules}
    assert visits == pytest.approx({"A": 2, "B": 6, "C": 2, "Z": 1})


@pytest.mark.parametrize("reach", [3, None])
def test_large_chains_agree_with_a_dense_inverse(reach):
    architecture = parse_architecture(synthetic_chain(400, reach), "test")
    matrix = np.zeros((400, 400))
    for each in architecture.flow():
        product = architecture.reliabilities[each.source] * each.probability
        matrix[int(each.source[1:]), int(each.target[1:])] = product
    expected = np.linalg.inv(np.eye(400) - matrix)[0, -1] * architecture.reliabilities["M399"]
    assert solve(architecture).reliability == pytest.approx(expected, rel=1e-9)


def test_what_if(strew, tmp_path):
    path = tmp_path / "flow.txt"
    path.write_text(FIGURES + "A -> B : 0.6; A -> C : 0.3; A -> Z; B -> Z; C -> Z")
    changes = ("--what-if", "A = 1", "--what-if", "A -> B : 0.2")
    report = strew("architecture", path, *changes, "--format", "json").json
    assert report["reliability_before"] == pytest.approx(0.9 * (0.48 + 0.21 + 0.1) * 0.95)
    assert report["reliability"] == pytest.approx((0.2 * 0.8 + 0.6 * 0.7 + 0.2) * 0.95)
    assert "Unknown module 'Q'" in strew("architecture", path, "--what-if", "Q = 1").error
    assert "needs a number" in strew("architecture", path, "--what-if", "A -> B").error


def test_a_written_model_reads_back(strew, tmp_path):
    strew("architecture", EXAMPLES / "shop.toml", "--format", "toml", "-o", tmp_path / "copy.toml")
    check_schema(tomllib.loads((tmp_path / "copy.toml").read_text()), "architecture-file")
    copy, original = (
        solve(read_architecture(p)) for p in (tmp_path / "copy.toml", EXAMPLES / "shop.toml")
    )
    assert copy.reliability == pytest.approx(original.reliability)
