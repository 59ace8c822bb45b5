"""The table knows the classes and methods that came after Java 17."""

import pytest

from strew_server.project.reach_inputs import jdk_table
from tests.program.reach.support import check
from tests.support import ROOT


@pytest.mark.parametrize(
    "chain",
    [
        "java.util.List<A> all = java.util.List.of(new A()); all.getFirst().m();",
        "new java.util.LinkedHashMap<String, A>().firstEntry().getValue().m(); new A();",
        "ScopedValue<A> value = ScopedValue.newInstance(); value.orElse(new A()).m();",
    ],
)
def test_a_chain_through_a_newer_method_is_sure(tmp_path, chain):
    check(tmp_path, "class A { void /*yes*/m() {} } class B { void /*no*/m() {} }", chain)


def test_the_notice_names_the_tables_jdk():
    _, version, *_ = jdk_table().release.split()
    assert f"OpenJDK {version}" in (ROOT / "NOTICE").read_text(encoding="utf-8")
