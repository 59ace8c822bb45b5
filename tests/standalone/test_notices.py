"""Every library in the standalone build has a notice, going by the packed files themselves."""

import re
import subprocess
import sys

import pytest

from tests.support import ROOT

PROGRAM = ROOT / "dist" / "strew"
# Text that a library leaves in any file that it is compiled into.
SIGNS = {
    "expat": b"not well-formed (invalid token)",
    "libmpdec": b"mpd_setminalloc",
    "libyaml": b"did not find expected <document start>",
    "OpenSSL": b"OPENSSL_init",
    "libffi": b"ffi_prep_cif",
}


@pytest.mark.standalone
def test_no_packed_library_lacks_a_notice():
    notices = (PROGRAM / "THIRD-PARTY-LICENSES.txt").read_text("utf-8", "replace")
    titles = " ".join(re.findall(r"(?m)^===== (.+) =====\n\n(?!=====)", notices))
    binaries = [e for e in PROGRAM.rglob("*.*") if re.search(r"\.(so|dll|dylib|pyd)\b", e.name)]
    for path in binaries:
        if path.parent.name == "_internal" and not re.search(r"python|\.pyd", path.name):
            assert path.name in titles
        elif path.parent.name.endswith((".libs", ".dylibs")):
            name = re.match(r"(?:lib)?(?:scipy_)?([a-z]+)", path.name, re.IGNORECASE)[1]
            name = re.sub(r"^(brotli|webp).+", r"\1", name.replace("sharpyuv", "webp"))
            assert name.lower() in notices.lower(), path
    found = {name for e in binaries for name, sign in SIGNS.items() if sign in e.read_bytes()}
    assert found >= {"expat", "libyaml"}
    assert [name for name in found if name not in titles] == []
    assert (PROGRAM / "NOTICE").read_bytes() == (ROOT / "NOTICE").read_bytes()


def test_a_library_with_no_notice_stops_the_build(tmp_path):
    packed = tmp_path / "packed.toc"
    packed.write_text(repr(([("libnew.so", str(tmp_path / "libnew.so"), "BINARY")],)))
    command = [sys.executable, ROOT / "standalone/licenses.py", packed]
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 1
    assert re.search(rb"libnew.so is packed.*libraries.toml", done.stderr)
