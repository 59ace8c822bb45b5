"""Which baseline `strew init` chooses."""

from tests.support import write_files

LIBRARY = """
--- src/main/java/a/Sums.java
package a; public class Sums { int one() { return 1; } }
"""
APPLICATION = f"""{LIBRARY}--- src/main/java/a/Shop.java
package a;
import org.springframework.boot.autoconfigure.SpringBootApplication;
@SpringBootApplication public class Shop {{}}
"""


def baseline_after_init(strew, folder, files):
    write_files(folder, files)
    said = strew("init", folder).out
    return said, strew("check", folder, "--format", "json").json["baseline"]


def test_an_application_is_compared_with_applications(strew, tmp_path):
    said, baseline = baseline_after_init(strew, tmp_path, APPLICATION)
    assert baseline == "applications"
    assert "This is an application" in said
    assert "open-source" not in said


def test_a_library_keeps_the_default(strew, tmp_path):
    said, baseline = baseline_after_init(strew, tmp_path, LIBRARY)
    assert baseline == "open-source"
    assert "This is an application" not in said


def test_settings_that_exist_are_only_advised(strew, tmp_path):
    said, baseline = baseline_after_init(strew, tmp_path, f"{APPLICATION}--- strew.toml\n")
    assert baseline == "open-source"
    assert "would suit it better" in said
