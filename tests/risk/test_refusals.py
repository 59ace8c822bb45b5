"""Input that could be read in a way that its author did not mean."""

import pytest

from tests.support import EXAMPLE, ROOT, write_files


def test_a_java_file_and_an_empty_change(strew):
    assert "project's folder" in strew("architecture", next(EXAMPLE.rglob("*.java"))).error
    model = ROOT / "examples/risk/shop.toml"
    assert "needs a number" in strew("architecture", model, "--what-if", "").error


def test_inheritance_past_the_limit(strew, tmp_path):
    chain = "".join(f"class C{i} extends C{i + 1} {{}}\n" for i in range(250))
    write_files(tmp_path, f"--- C0.java\n{chain}")
    assert "over 200 superclasses" in strew("risk", tmp_path, "--metrics").error


@pytest.mark.parametrize(("package", "start"), [("shop.cli", "shop.cli"), ("shop.examples", "any")])
def test_an_example_is_not_where_a_library_starts(strew, tmp_path, package, start):
    write_files(
        tmp_path,
        f"""
        --- Cart.java
        package shop; public class Cart {{}}
        --- Show.java
        package {package}; import shop.Cart;
        class Show {{ public static void main(String[] words) {{ new Cart(); }} }}
        """,
    )
    warnings = strew("architecture", tmp_path, "--format=json").json["warnings"]
    assert f"a run starts in {start}" in " ".join(warnings)
