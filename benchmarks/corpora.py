"""Real Java to measure on. It is kept in `.cache/corpus`, or the folder in `STREW_CORPUS`."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
CORPUS = Path(os.environ.get("STREW_CORPUS") or ROOT / ".cache" / "corpus").resolve()
CLONES = CORPUS / "clones"
FIRST_RELEASE = "acad131"
COMMONS_LANG = "libcommons-lang3-java"
DEBIAN_PACKAGES = (COMMONS_LANG, "junit4", "junit5", "guava-libraries", "ant", "jedit", "mockito")


def debian_project(package: str) -> Path:
    folder = CORPUS / "debian"
    if not any(folder.glob(f"{package}-[0-9]*/")):
        subprocess.run([SHARED / "tools" / "debian-sources", folder, package], check=True)
    return next(folder.glob(f"{package}-[0-9]*/"))


def clone(repository: str) -> Path:
    """The local clone of a GitHub repository, given as `owner/name`."""
    folder = CLONES / repository.partition("/")[2]
    if not folder.is_dir():
        raise SystemExit(f"This benchmark needs {repository}. Clone it into {folder}.")
    return folder


def checkout(repository: str, commit: str, left_out: Iterable[Path]) -> Path:
    """A work tree of that commit, without the files that are left out."""
    folder = CORPUS / "checkouts" / repository.replace("/", "+")
    if not folder.is_dir():
        private_checkout(clone(repository), folder)
        subprocess.run(["git", "checkout", "-q", commit], cwd=folder, check=True)
    for path in left_out:
        (folder / path).unlink(missing_ok=True)
    return folder


def spring() -> Path:
    """About 1.5 million lines."""
    return clone("spring-projects/spring-framework")


def private_checkout(repository: Path, destination: Path) -> Path:
    """A work tree that a benchmark may change."""
    subprocess.run(["git", "clone", "-q", "--shared", repository, destination], check=True)
    return destination


def first_release(folder: Path) -> Path:
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "strew_server"], check=True)
    return folder


def every_tenth_file(project: Path, destination: Path) -> Path:
    for file in sorted(project.rglob("*.java"))[::10]:
        copy = destination / file.relative_to(project)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, copy)
    return destination
