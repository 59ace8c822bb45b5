"""The templates for IntelliJ and Eclipse, through the library that both plug-ins are built on."""

import json
import re
import subprocess
from pathlib import Path
from urllib.parse import unquote, urlparse
from xml.etree import ElementTree

import pytest

from tests.support import EDITORS, ROOT

pytestmark = pytest.mark.editor
TEMPLATES = ROOT / "ide-templates"


def intellij():
    template = json.loads((TEMPLATES / "intellij/template.json").read_text())
    options = (TEMPLATES / "intellij/initializationOptions.json").read_text()
    return options, template["programArgs"]["default"].split()


def eclipse():
    launch = ElementTree.parse(TEMPLATES / "eclipse/strew.launch").getroot()
    values = {each.get("key").rpartition(".")[2]: each.get("value") for each in launch}
    [program] = re.findall(r"^\$\{system_path:(.+)\}$", values["ATTR_LOCATION"])
    return "null", [program, *values["ATTR_TOOL_ARGUMENTS"].split()]


@pytest.mark.parametrize("ide", [intellij, eclipse])
def test_all_that_matters_comes_through_standard_messages(library, ide):
    options, command = ide()
    client = Path(__file__).with_name("Lsp4jClient.java")
    java = ["java", "-Dfile.encoding=UTF-8", "-cp", f"{EDITORS}/lsp4j/*", client]
    result = subprocess.run(
        [*java, ide.__name__, options, library, *command], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert not re.search("Unsupported|Traceback", result.stderr)
    for line in (
        "diagnostic: unreached-method Hint",
        "diagnostic: untested-class Information",
        "lens: ▲ red · no test reaches it",
        "lens: no test reaches this · write one",
        r"lens: strew: tests catch ~\d+% of faults · ratios . (red|orange|green)",
        r"message: strew: These tests would catch about \d+% of faults",
        r"question: These methods are untested.* Fines.cents\(int, int\)",
        "shown: .*/Fines.java 7",
        "message: strew: The gates 'worse' and 'untested' pass against main",
        r"question: The files most likely to need a bug fix.* \w+\.java",
        "dismissed: and answered",
        "action: Write a test for cents in FinesTest",
        r"hover: .*Tests reach this.*\[FinesTest\.\w+\]\(file:",
    ):
        assert re.search(f"(?m)^{line}", result.stdout), (line, result.stdout)
    [report] = re.findall(r"shown: (\S+\.html)", result.stdout)
    assert "Fines" in Path(unquote(urlparse(report).path)).read_text()
