"""The extension's search for strew, built as for Windows."""

import json
import os
import shutil
import subprocess

import pytest

from tests.support import ROOT, write_files

pytestmark = pytest.mark.editor
EXTENSION = ROOT / "vscode-extension"
FILES = """
    --- vscode.js
    export const workspace = { getConfiguration: () => ({ get: () => process.argv[2] }) };
    --- main.js
    import { findServer } from "SOURCE";
    findServer({ extensionPath: "." }).then(console.log);
    --- My Tools/strew.exe
    #!/bin/sh
    echo strew 1.0
    """


@pytest.mark.parametrize("setting", ["strew", "strew.exe", "{}/strew", '"{}/strew.exe"'])
def test_strew_path_may_have_the_ending_or_not(tmp_path, setting):
    source = json.dumps(str(EXTENSION / "src/executable.ts"))
    tools = write_files(tmp_path, FILES.replace('"SOURCE"', source)) / "My Tools"
    (tools / "strew.exe").chmod(0o755)
    options = ['--define:process.platform="win32"', f"--alias:vscode={tmp_path}/vscode.js"]
    build = [EXTENSION / "node_modules/.bin/esbuild", "main.js", "--bundle", "--platform=node"]
    subprocess.run([*build, *options, "--outfile=built.js"], cwd=tmp_path, check=True)
    found = subprocess.run(
        [shutil.which("node"), tmp_path / "built.js", setting.format(tools)],
        env={**os.environ, "PATH": str(tools)},
        capture_output=True,
        text=True,
    )
    assert found.stdout == f"{tools}/strew.exe\n", found.stderr
