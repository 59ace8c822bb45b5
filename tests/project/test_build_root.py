import pytest

from strew_server.project.build_root import find_build_root
from tests.support import write_files

FILE = "top/mid/core/src/main/java/a/A.java"
PARENT = "<project><modules><module>%s</module></modules></project>"


@pytest.mark.parametrize(
    ("files", "root"),
    [
        ({}, "top/mid/core"),
        (
            {
                "top/mid/core/pom.xml": "",
                "top/mid/pom.xml": PARENT % "core",
                "top/pom.xml": PARENT % "mid",
            },
            "top",
        ),
        ({"top/mid/core/pom.xml": "", "top/pom.xml": PARENT % "mid/core/pom.xml"}, "top"),
        ({"top/mid/core/pom.xml": "", "top/pom.xml": PARENT % "other"}, "top/mid/core"),
        ({"top/mid/core/build.gradle": "", "top/settings.gradle.kts": ""}, "top"),
        ({"top/mid/core/settings.gradle": "", "top/settings.gradle": ""}, "top/mid/core"),
        ({"top/mid/core/pom.xml": "", "top/mid/strew.toml": ""}, "top/mid"),
        ({"top/MODULE.bazel": ""}, "top"),
        ({"top/mid/.git": "", "top/settings.gradle": ""}, "top/mid/core"),
    ],
)
@pytest.mark.parametrize("start", [FILE, "top/mid/core/src/main", "top/mid/core"])
def test_every_place_in_a_build_has_one_root(tmp_path, files, root, start):
    write_files(
        tmp_path, "".join(f"--- {path}\n{text}\n" for path, text in {FILE: "", **files}.items())
    )
    assert find_build_root(tmp_path / start) == tmp_path / root


def test_with_no_build_file(tmp_path):
    write_files(tmp_path, "--- .git\n--- p/src/a/A.java\n--- p/test/a/T.java\n--- lone/A.java\n")
    assert find_build_root(tmp_path / "p/src/a/A.java") == tmp_path / "p"
    assert find_build_root(tmp_path / "lone/A.java") is None
