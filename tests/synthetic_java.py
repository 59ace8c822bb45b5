"""Java files of known sizes, as `write_files` descriptions."""

GATE = ("--staged", "--against", "HEAD", "--fail-on", "worse", "--baseline", "ncsu-inventory")
SETTINGS = '--- strew.toml\nbaseline = "ncsu-inventory"\n'


def source(name, lines, folder="src/main/java"):
    """A class of exactly `lines` code lines, with a method on each but the first and the last."""
    methods = "".join(
        f'  String step{each}(int n) {{ return "{name} {each}" + n; }}\n'
        for each in range(lines - 2)
    )
    return f"--- {folder}/{name}.java\nclass {name} {{\n{methods}}}\n"


def suite(name, cases, assertions=1, folder="src/test/java", annotation="@Test"):
    """A test class with a two-line case for each of the names in `cases`."""
    checks = "assertTrue(true); " * assertions
    methods = "".join(f"  {annotation}\n  void {case}() {{ {checks}}}\n" for case in cases)
    imports = "import org.junit.jupiter.api.*;"
    return f"--- {folder}/{name}.java\n{imports}\nclass {name} {{\n{methods}}}\n"


def suite_of_steps(name, lines, folder="src/test/java"):
    """A test that calls every method of `source(name, lines)`."""
    calls = "".join(f"assertNotNull(new {name}().step{each}(1));" for each in range(lines - 2))
    return suite(f"{name}StepsTest", "a", folder=folder).replace("assertTrue(true);", calls)
