"""A small synthetic repository with releases and fixes, and the schemas."""

import json

import jsonschema

from tests.support import ROOT, commit, git

EXAMPLES = ROOT / "examples" / "risk"
TABLES = sorted(EXAMPLES.glob("*.csv"))
SOURCE = "src/main/java/shop"


def check_schema(data, name):
    jsonschema.validate(data, json.loads((ROOT / f"schemas/{name}.schema.json").read_text()))
    return data


def java(name, branches, edit=0, package="core", uses=""):
    """A file's description for `write_files`."""
    body = "".join(f"    if (x > {each}) x += {each};\n" for each in range(branches))
    return (
        f"--- {SOURCE}/{package}/{name}.java\npackage shop.{package};\n"
        f"public class {name} {{\n  {uses}\n"
        f"  int run(int x) {{\n{body}    return x + {edit};\n  }}\n}}\n"
    )


def make_shop(folder):
    """Hot, a middling file, is fixed after every release. Big, the largest, never changes."""
    files = [java("Big", 16), java("Hot", 12), *(java(f"Part{n}", n) for n in range(1, 7))]
    main = "shop.core.Hot hot; public static void main(String[] arguments) {}"
    commit(folder, "".join(files) + java("App", 1, 0, "app", main), "Start", "2019-01-01T12:00Z")
    for step, year in enumerate((2020, 2021, 2022, 2023)):
        commit(
            folder,
            java("Hot", 12, 2 * step + 1),
            f"Fix rounding, SHOP-{step}",
            f"{year}-03-01T12:00Z",
        )
        commit(folder, java("Part1", 1, step + 1), f"SHOP-1{step} Tune", f"{year}-04-01T12:00Z")
        commit(folder, java("Hot", 12, 2 * step + 2), "Extend", f"{year}-05-01T12:00Z")
        if year < 2023:
            git(folder, "tag", f"v{step + 1}.0")
    return folder
