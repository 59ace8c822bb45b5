import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strew_server.java.shaping import read_shapes
from strew_server.project.nine_metrics import nine_metric_values
from strew_server.project.project import open_project
from strew_server.store.cache import Cache
from tests.risk.support import SOURCE, java
from tests.support import commit, git, write_files

BANK = """
--- src/main/java/bank/Account.java
package bank;
public class Account {
  static final int LIMIT = 5;
  protected int balance;
  private Owner owner;
  public int balance() { return balance; }
  public void add(int amount) { if (amount > 0 && amount < LIMIT) balance += amount; changed(); }
  void changed() {}
  String city() { return owner.address().city(); }
}
--- src/main/java/bank/Savings.java
package bank;
public class Savings extends Account {
  @Override void changed() { balance = 0; }
}
--- src/main/java/bank/Owner.java
package bank;
public interface Owner { Address address(); }
--- src/main/java/bank/Address.java
package bank;
public record Address(String city) {}
--- src/main/java/bank/Refused.java
package bank;
import org.library.Log;
class Refused extends RuntimeException {
  static Log log = new Log();
  int grade(int n, java.util.List<Owner> all) {
    for (var each : all) { try { n++; } catch (Error e) { n--; } }
    switch (n) { case 1: case 2: return n > 1 ? 1 : 0; default: return 0; }
  }
}
"""


def metrics(strew, folder, *flags):
    outcome = strew("risk", folder, "--metrics", *flags)
    assert outcome.code == 0, outcome.err
    return list(csv.DictReader(io.StringIO(outcome.out)))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        # Address is never named in Account, but its bytecode calls it.
        ("Account", {"wmc": 5, "npm": 3, "dit": 1, "noc": 1, "ca": 1, "ce": 2, "cbo": 3, "rfc": 8}),
        ("Account", {"lcom": 8, "lcom3": 1, "dam": 2 / 3, "moa": 1, "mfa": 0, "cam": 0.6}),
        ("Account", {"max_cc": 3, "avg_cc": 1.4}),
        ("Savings", {"wmc": 2, "dit": 2, "mfa": 0.8, "ic": 1, "cbm": 2, "lcom3": 2}),
        # javac: 3 instructions in the constructor, and 4 in the method.
        ("Savings", {"loc": 9, "amc": 3.5}),
        ("Owner", {"wmc": 1, "npm": 1, "loc": 1, "ca": 1, "ce": 1}),
        ("Refused", {"wmc": 3, "dit": 4, "ce": 1, "max_cc": 5}),
    ],
)
def test_metrics_counted_by_hand(strew, tmp_path, name, expected):
    rows = metrics(strew, write_files(tmp_path, BANK))
    row = next(row for row in rows if row["name"] == f"bank.{name}")
    assert {key: float(row[key]) for key in expected} == pytest.approx(expected)
    assert row["nr"] == ""


def test_process_metrics_follow_renames(strew, tmp_path, monkeypatch):
    commit(tmp_path, java("Old", 20) + java("Other", 1), "Start", "2020-01-01T12:00Z")
    git(tmp_path, "tag", "v1")
    commit(tmp_path, java("Old", 20, 1), "Fix a bug", "2020-02-01T12:00Z")
    (tmp_path / SOURCE / "core/Old.java").unlink()
    monkeypatch.setenv("GIT_AUTHOR_NAME", "Second")
    commit(tmp_path, java("New", 20, 1), "Rename", "2020-03-01T12:00Z")
    rows = {(r["version"], r["name"]): r for r in metrics(strew, tmp_path, "--release", "v1")}
    assert rows["v1", "shop.core.Old"]["bug"] == "1"
    new = rows["now", "shop.core.New"]
    assert [new[key] for key in ("nr", "ndc", "nml", "ndpv", "bug")] == ["2", "2", "4", "1", ""]
    assert rows["now", "shop.core.Other"]["nr"] == "0"


def test_the_nine_metrics(tmp_path):
    write_files(
        tmp_path,
        """
        --- src/main/java/A.java
        class A { int f(int x) { return x > 0 ? 1 : 0; }
          B b; }
        --- src/main/java/B.java
        class B extends A {}
        --- src/test/java/ATest.java
        class ATest { @org.junit.Test public void f() { assert new A().f(1) == 1; assert true; } }
        """,
    )
    expected = [2 / 3, 1 / 3, 2, 2 / 3, 2 / 4, 1 / 2, 1 / 3, 2 / 3, 3]
    values = nine_metric_values(open_project(tmp_path, Cache()), Cache())
    assert values == pytest.approx({f"SM{n}": value for n, value in enumerate(expected, 1)})


def test_cycles_and_long_chains(strew, tmp_path):
    chain = ".a()" * 5000
    text = f"--- A.java\nclass A extends B {{ A a() {{ return this{chain}; }} }}"
    text += " class B extends A {}"
    assert [row["wmc"] for row in metrics(strew, write_files(tmp_path, text))] == ["2", "1"]


@given(st.integers(0, len(BANK)), st.integers(0, 40), st.text("{}();.<>@ new", max_size=4))
def test_broken_java_gives_what_it_can(start, length, typed):
    shapes = read_shapes(f"class First {{}} {BANK[:start]}{typed}{BANK[start + length :]}".encode())
    assert all(shape.name for shape in shapes.classes)
