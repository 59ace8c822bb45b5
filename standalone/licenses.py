"""Prints the licences of Python, of the packages in its environment, and of the packed libraries.

Its argument is PyInstaller's list of the packed files. It stops at a library that it cannot name.
"""

import ast
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterator
from importlib.metadata import distribution, distributions
from pathlib import Path

_LICENCE_FILE = re.compile(r"\.dist-info/(licenses/|LICEN[CS]E|COPYING|NOTICE)", re.IGNORECASE)
_COMMON_LICENCE = re.compile(rb"/usr/share/common-licenses/([\w.+-]*\w)")
_PYTHONS_OWN = re.compile(r"(lib)?python(\d.*)?|.*\.(pyd|cpython-.*\.so)", re.IGNORECASE)
_TABLE = tomllib.loads(Path(__file__).with_name("libraries.toml").read_text(encoding="utf-8"))

Notice = tuple[str, list[bytes]]


def main() -> None:
    [entries] = ast.literal_eval(Path(sys.argv[1]).read_text(encoding="utf-8"))
    binaries = [Path(source) for _, source, kind in entries if kind in ("BINARY", "EXTENSION")]
    packed = list(libraries(binaries))
    for title, texts in (python(), *packages(), *packed):
        sys.stdout.buffer.write(b"\n\n".join([f"===== {title} =====".encode(), *texts, b""]))


def python() -> Notice:
    folders = (sysconfig.get_path("stdlib"), sys.base_prefix)
    own = [path for folder in folders if (path := Path(folder, "LICENSE.txt")).is_file()]
    if not own:
        sys.exit(f"{sys.base_prefix} has no LICENSE.txt. Build with a Python that has its licence.")
    return f"Python {sys.version.split()[0]}", [own[0].read_bytes()]


def packages() -> Iterator[Notice]:
    for package in sorted(distributions(), key=lambda each: each.name.lower()):
        files = [file for file in package.files or () if _LICENCE_FILE.search(file.as_posix())]
        stated = [str(value) for key, value in package.metadata.json.items() if "license" in key]
        texts = [file.read_binary() for file in files] or [each.encode() for each in stated]
        yield f"{package.name} {package.version}", texts


def libraries(binaries: list[Path]) -> Iterator[Notice]:
    """Those that came from the system or with Python, and those compiled into another file."""
    # A wheel's notice covers the libraries that it carries as files.
    unnamed = {
        path
        for path in binaries
        if "site-packages" not in path.parts and not _PYTHONS_OWN.fullmatch(path.name)
    }
    for row in _TABLE["library"]:
        if files := [each for each in binaries if re.match(row["files"], each.name, re.IGNORECASE)]:
            title = f"{row['name']}, in {', '.join(sorted({each.name for each in files}))}"
            own = [text for each in files if each in unnamed for text in _from_debian(each)]
            texts = [row["notice"].encode(), *_terms(row.get("terms")), *dict.fromkeys(own)]
            unnamed.difference_update(files)
            yield title, texts
    for path in sorted(unnamed):
        if not (texts := _from_debian(path)):
            sys.exit(f"{path} is packed, and has no notice. Add it to standalone/libraries.toml.")
        yield path.name, texts


def _terms(name: str | None) -> list[bytes]:
    if name == "Apache-2.0":  # It is long, and this package carries it unchanged.
        files = distribution("packaging").files or ()
        return [next(each for each in files if each.name == "LICENSE.APACHE").read_binary()]
    return [_TABLE["terms"][name].encode()] if name else []


def _from_debian(library: Path) -> list[bytes]:
    """The notice of the package that installed it, with the licences that this refers to."""
    if not shutil.which("dpkg-query"):
        return []
    # dpkg may know a file under /lib or under /usr/lib, which are one folder.
    pattern = "*" + str(library.resolve()).removeprefix("/usr")
    found = subprocess.run(["dpkg-query", "-S", pattern], capture_output=True, check=False).stdout
    notice = Path("/usr/share/doc", found.decode().partition(":")[0], "copyright")
    if not found or not notice.is_file():
        return []
    text = notice.read_bytes()
    names = sorted(set(_COMMON_LICENCE.findall(text)))
    common = {Path("/usr/share/common-licenses", each.decode()).resolve() for each in names}
    return [text, *(each.read_bytes() for each in sorted(common) if each.is_file())]


if __name__ == "__main__":
    main()
