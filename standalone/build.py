"""Builds, into `dist`, a strew that needs no Python: a folder, its archive, and a `.vsix`.

Run it with any Python that has uv. It builds for that Python's platform.
"""

import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DIST = ROOT / "dist"
WORK = ROOT / ".cache" / "standalone"
EXTENSION = ROOT / "vscode-extension"
PYINSTALLER = "pyinstaller==6.22.3"
_PROCESSORS = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}


def main() -> None:
    program = freeze(clean_environment())
    print(archive(program))
    print(package_extension(program))


def target() -> str:
    """As VS Code names a platform."""
    processor = _PROCESSORS.get(platform.machine().lower())
    if processor is None:
        sys.exit(f"VS Code has no build for {platform.machine()}. Install strew with pip instead.")
    return f"{sys.platform}-{processor}"


def clean_environment() -> Path:
    """The wheel and its pinned dependencies alone, so that no development tool is packed."""
    folder = WORK / "venv"
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    uv = (sys.executable, "-m", "uv", "--quiet")
    run(*uv, "venv", "--clear", "--python", sys.executable, folder)
    options = ("--python", python, "-c", "requirements-dev.txt", "--reinstall")
    run(*uv, "pip", "install", *options, ".", PYINSTALLER)
    return python


def freeze(python: Path) -> Path:
    folders = ("--distpath", DIST, "--workpath", WORK / "work")
    recipe = ROOT / "standalone" / "strew.spec"
    # Not from the checkout, whose package lacks the baselines that the wheel's has.
    run(python, "-m", "PyInstaller", "-y", "--log-level=ERROR", *folders, recipe, cwd=WORK)
    program = DIST / "strew"
    if sys.platform == "linux" and shutil.which("strip"):
        # Stripping breaks the libraries that wheels carry, so only Python's own are.
        own = [*program.glob("*/libpython3*"), *program.glob("*/python3*/lib-dynload/*.so")]
        run("strip", "--strip-unneeded", *own)
    for name in ("LICENSE", "NOTICE"):
        shutil.copy(ROOT / name, program)
    shutil.copytree(ROOT / "ide-templates", program / "ide-templates")
    with (program / "THIRD-PARTY-LICENSES.txt").open("wb") as notices:
        packed = WORK / "work" / "strew" / "COLLECT-00.toc"
        command = [python, ROOT / "standalone" / "licenses.py", packed]
        subprocess.run(command, stdout=notices, check=True)
    return program


def archive(program: Path) -> Path:
    name = DIST / f"strew-{target()}"
    if sys.platform == "win32":
        return Path(shutil.make_archive(str(name), "zip", DIST, program.name))
    with tarfile.open(name.with_suffix(".tar.gz"), "w:gz", compresslevel=5) as packed:
        packed.add(program, program.name)
    return name.with_suffix(".tar.gz")


def package_extension(program: Path) -> Path:
    vsix = DIST / f"strew-{target()}.vsix"
    carried = EXTENSION / "dist"
    shutil.rmtree(carried, ignore_errors=True)
    shutil.copytree(program, carried / "server")
    npm = shutil.which("npm") or sys.exit("The .vsix needs npm. Install Node.js, and try again.")
    # Searching thousands of other projects' files for our secrets would take minutes.
    options = ("--target", target(), "--allow-package-all-secrets", "--allow-package-env-file")
    try:
        run(npm, "run", "-s", "package", "--", *options, "-o", vsix, cwd=EXTENSION, quiet=True)
    finally:
        shutil.rmtree(carried / "server")
    return vsix


def run(*command: object, cwd: Path = ROOT, quiet: bool = False) -> None:
    output = subprocess.DEVNULL if quiet else None
    subprocess.run([str(part) for part in command], cwd=cwd, stdout=output, check=True)


if __name__ == "__main__":
    main()
