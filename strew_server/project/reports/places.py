"""Where Maven and Gradle put their reports. A module with no build folder costs two look-ups."""

import os
import stat
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Literal

from msgspec import Struct

Kind = Literal["jacoco", "junit", "pit", "exec", "missing"]
"""`missing` is a place in the settings that holds no report."""

_PLACES: dict[str, tuple[tuple[Kind, str], ...]] = {
    "target": (
        ("jacoco", "site/jacoco*/jacoco.xml"),
        ("jacoco", "jacoco-report/jacoco.xml"),  # Quarkus's
        ("exec", "jacoco*.exec"),
        ("junit", "surefire-reports/TEST-*.xml"),
        ("junit", "failsafe-reports/TEST-*.xml"),
        ("pit", "pit-reports/mutations.xml"),
        ("pit", "pit-reports/20*/mutations.xml"),
    ),
    "build": (
        ("jacoco", "reports/jacoco/*/*.xml"),
        ("jacoco", "reports/jacoco/*.xml"),
        ("exec", "jacoco/*.exec"),
        ("junit", "test-results/*/TEST-*.xml"),
        ("pit", "reports/pitest/mutations.xml"),
        ("pit", "reports/pitest/20*/mutations.xml"),
    ),
}


class Report(Struct, frozen=True, array_like=True, gc=False):
    kind: Kind
    path: str
    """Relative to the project, if it lies inside."""
    module: str | None
    """The folder whose build wrote it, where that is known."""
    size: int = 0
    time_ns: int = 0


class Search(Struct, frozen=True):
    """Where to look. It is cheap to repeat, and holds nothing that a thread may not share."""

    root: Path
    modules: tuple[str, ...] = ()
    elsewhere: tuple[Path, ...] = ()

    def run(self) -> tuple[Report, ...]:
        found = {each.path: each for each in (*self._named(), *self._usual())}
        # A name in no encoding could be neither cached nor shown.
        return tuple(found[path] for path in sorted(found) if path.isprintable())

    def report(self, kind: Kind, file: Path) -> Iterator[Report]:
        file = Path(os.path.normpath(file.absolute()))
        path = file.relative_to(self.root) if file.is_relative_to(self.root) else file
        return self._stamped(kind, path.as_posix(), None)

    def may_find(self, path: str) -> bool:
        """Whether a file there, or in that folder, may be a report."""
        named = (str(place).partition("*")[0] for place in self.elsewhere)
        return bool(self.modules) and (
            _is_usual_place(path) or any(map(str(self.root / path).startswith, named))
        )

    def _usual(self) -> Iterator[Report]:
        for module in self.modules:
            for name, places in _PLACES.items():
                folder = f"{module}/{name}".lstrip("/")
                if os.path.isdir(f"{self.root}/{folder}"):  # noqa: PTH112 - It never raises.
                    for kind, pattern in places:
                        for path in self._matches(folder, pattern.split("/")):
                            yield from self._stamped(kind, path, module)

    def _matches(self, folder: str, parts: list[str]) -> Iterator[str]:
        first, *rest = parts
        try:
            names = os.listdir(f"{self.root}/{folder}") if "*" in first else [first]  # noqa: PTH208
        except OSError:
            return
        for path in (f"{folder}/{name}" for name in names if fnmatchcase(name, first)):
            yield from self._matches(path, rest) if rest else [path]

    def _named(self) -> Iterator[Report]:
        for place in self.elsewhere:
            from strew_server.files.report_kinds import reports_in

            found = [each for kind, file in reports_in(place) for each in self.report(kind, file)]
            yield from found or [Report("missing", os.path.relpath(place, self.root), None)]

    def _stamped(self, kind: Kind, path: str, module: str | None) -> Iterator[Report]:
        try:
            status = os.stat(os.path.join(self.root, path))  # noqa: PTH116, PTH118 - For speed.
        except OSError:
            return
        if stat.S_ISREG(status.st_mode):
            yield Report(kind, path, module, status.st_size, status.st_mtime_ns)


def _is_usual_place(path: str) -> bool:
    parts = path.split("/")
    return any(
        all(map(fnmatchcase, parts[at + 1 :], pattern.split("/")))
        and len(parts) - at - 2 <= pattern.count("/")
        for at, name in enumerate(parts)
        for _, pattern in _PLACES.get(name, ())
    )


def of_kind(kind: Kind, reports: Iterable[Report]) -> list[Report]:
    return [each for each in reports if each.kind == kind]
