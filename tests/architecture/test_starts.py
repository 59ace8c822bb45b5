"""Where a derived model's runs start."""

import pytest

from tests.support import write_files


def starts(strew, folder, main, uses):
    """The main class `uses` that many of a package's six classes."""
    package, _, name = main.rpartition(".")
    parts = "".join(f"--- P{n}.java\npackage lib; public class P{n} {{}}\n" for n in range(6))
    fields = " ".join(f"lib.P{n} p{n};" for n in range(uses))
    entry = f"class {name} {{ {fields} public static void main(String[] words) {{}} }}"
    write_files(folder, f"{parts}--- {name}.java\npackage {package}; {entry}\n")
    result = strew("architecture", folder, "--format=json").json
    assert "strew architecture --start" in " ".join(result["warnings"])
    return [each["to"] for each in result["transfers"] if each["from"] == "(start)"]


@pytest.mark.parametrize("name", ["Dump", "Main"])
def test_a_main_must_lead_to_most_of_the_classes(strew, tmp_path, name):
    assert starts(strew, tmp_path, f"lib.tool.{name}", 1) == ["lib", "lib.tool"]
    assert starts(strew, tmp_path, f"lib.tool.{name}", 5) == ["lib.tool"]


def test_an_internal_package_is_no_way_in(strew, tmp_path):
    assert starts(strew, tmp_path, "lib.internal.Runner", 6) == ["lib", "lib.internal"]
