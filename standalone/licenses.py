"""Prints the licences of Python and of every package in its environment."""

import re
import sys
import sysconfig
from importlib.metadata import distributions
from pathlib import Path

_LICENCE_FILE = re.compile(r"\.dist-info/(licenses/|LICEN[CS]E|COPYING|NOTICE)", re.IGNORECASE)


def main() -> None:
    folders = (sysconfig.get_path("stdlib"), sys.base_prefix)
    own = [path for folder in folders if (path := Path(folder, "LICENSE.txt")).is_file()]
    write(f"Python {sys.version.split()[0]}", [path.read_bytes() for path in own[:1]])
    for package in sorted(distributions(), key=lambda each: each.name.lower()):
        files = [file for file in package.files or () if _LICENCE_FILE.search(file.as_posix())]
        stated = [str(value) for key, value in package.metadata.json.items() if "license" in key]
        texts = [file.read_binary() for file in files] or [each.encode() for each in stated]
        write(f"{package.name} {package.version}", texts)


def write(title: str, texts: list[bytes]) -> None:
    sys.stdout.buffer.write(b"\n\n".join([f"===== {title} =====".encode(), *texts, b""]))


if __name__ == "__main__":
    main()
