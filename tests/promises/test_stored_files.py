"""What the first release stored opens with the same results."""

import shutil

import pytest

from tests.promises.release import assert_same
from tests.promises.test_commands import TABLES
from tests.support import commit

pytestmark = pytest.mark.external


@pytest.fixture
def agree(release, workplace, strew):
    def compare(line, *paths):
        assert_same(release.json(*line.split()), strew(*line.split(), "--format=json").json, *paths)

    return compare


@pytest.mark.parametrize("flags", ["", "--select pca --limits quantile --transform box-cox"])
def test_a_baseline(release, agree, flags):
    release.strew("calibrate", "calibration/synthetic.csv", *flags.split(), "-o", "team.json")
    estimates = ("reliability.estimate", "reliability.low", "reliability.high")
    agree("check library --baseline team.json", "ratios", *estimates)


def test_the_sample_baseline_with_its_flag(agree):
    line = "check library --baseline samples/baseline-v1.json"
    agree(line, "ratios", "reliability.estimate", "fault_prone.probability", "fault_prone.flag")


def test_the_settings_that_init_wrote(release, workplace, agree):
    (workplace / "library/strew.toml").unlink()
    release.strew("init", "library")
    agree("check library --baseline ncsu-inventory", "counts", "ratios")


def test_settings_with_every_key(workplace, agree):
    shutil.copytree("library/src/main/java", "own/lib")
    shutil.copytree("library/src/test/java", "own/qa")
    shutil.copytree("library/src/main/java/more", "own/legacy")
    shutil.copy("samples/settings-v1.toml", "own/strew.toml")
    shutil.copy("samples/risk-ranking-v1.json", "own/risk.json")
    commit(workplace / "own", "--- docs/needs.md\nREQ-1 REQ-2\n")
    agree("check own", "counts", "ratios")
    agree("risk own", "files[].path", "files[].score")


def test_a_saved_ranking(release, agree):
    release.strew("risk", "shop", "--save-model", "model.json")
    agree("risk shop --model model.json", "files[].path", "files[].score")


def test_saved_networks(release, agree):
    release.strew("risk", *TABLES.split(), "--save-model", "model.json")
    agree("risk shop --model model.json", "classes[]")


def test_architecture_files(release, agree):
    release.strew("architecture", "shop", "--format", "toml", "-o", "derived.toml")
    for path in ("derived.toml", "risk/shop.toml", "samples/architecture-v1.toml"):
        agree(f"architecture {path}", "reliability", "modules[].name", "modules[].reliability")


def test_a_manifest_and_its_measurements(release, workplace, agree):
    entries = []
    for at, folder in enumerate(sorted((workplace / "calibration/past-projects").iterdir())):
        commit(folder)
        path = folder.relative_to(workplace)
        entries.append(f'{{ repository = "{path}", failures = {at}, cases = 30 }}')
    (workplace / "past.toml").write_text(f"version = 1\nproject = [{', '.join(entries)}]\n")
    release.strew("calibrate", "past.toml", "--measurements", "measured.csv")
    for source in ("past.toml", "measured.csv"):
        agree(f"calibrate {source}", "projects[]", "limits")
