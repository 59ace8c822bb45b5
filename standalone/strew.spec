# PyInstaller's recipe for a folder that holds strew and all that it needs. Run build.py.

import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_all

datas, binaries, hidden = [], [], ["matplotlib.backends.backend_svg"]
# The sources go along, because the cache is keyed by their checksum.
for package in ("strew_server", "tree_sitter_java", "tree_sitter_kotlin", "gherkin"):
    for collected, more in zip((datas, binaries, hidden), collect_all(package), strict=True):
        collected += more

analysis = Analysis(
    [str(Path(SPECPATH, "entry.py"))],
    datas=datas,
    binaries=binaries,
    hiddenimports=hidden,
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG"]}},
    excludes=["tkinter", "readline", "curses", "setuptools", "pip", "pytest", "IPython"],
)
files = [*analysis.binaries, *analysis.datas]
if sys.platform == "linux":
    # A .vsix would turn these links into copies, and the libraries find their targets anyway.
    files = [each for each in files if each[2] != "SYMLINK"]
program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="strew", upx=False)
COLLECT(program, files, name="strew", upx=False)
