"""A disposable store of computed bytes, in SQLite in the user's cache folder.

Nothing here raises: a cache that is corrupt, locked or read-only behaves as an empty one.
"""

import os
import sqlite3
import threading
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

CACHE_FOLDER_VARIABLE = "STREW_CACHE_DIR"
_MAX_BYTES = 1_000_000_000
_LOCK_WAIT_SECONDS = 0.25
_KEYS_PER_QUERY = 500
_SELECT = "SELECT rowid, key, checksum, CASE WHEN length(value) < 1e6 THEN value END FROM entries"
_Result = TypeVar("_Result")


class Cache:
    """Without a path it stores nothing. Threads may share one."""

    def __init__(self, path: Path | None = None) -> None:
        self._path = path
        self._connection: sqlite3.Connection | None = None
        self._lock = threading.Lock()

    @classmethod
    def for_user(cls) -> "Cache":
        return cls(user_cache_folder() / "cache.sqlite")

    def get(self, key: str) -> bytes | None:
        return self.get_many([key]).get(key)

    def get_many(self, keys: Iterable[str]) -> dict[str, bytes]:
        wanted = list(keys)

        def select(connection: sqlite3.Connection) -> dict[str, bytes]:
            found: dict[str, bytes] = {}
            for first in range(0, len(wanted), _KEYS_PER_QUERY):
                batch = wanted[first : first + _KEYS_PER_QUERY]
                marks = ",".join("?" * len(batch))
                rows = connection.execute(f"{_SELECT} WHERE key IN ({marks})", batch)
                for row, key, checksum, small in rows:
                    value = _read_in_place(connection, row) if small is None else small
                    if isinstance(value, bytes) and checksum == _checksum(str(key), value):
                        found[key] = value
            return found

        return (self._attempt(select) if wanted else None) or {}

    def put_many(self, values: Mapping[str, bytes]) -> None:
        def insert(connection: sqlite3.Connection) -> None:
            rows = ((key, _checksum(key, value), value) for key, value in values.items())
            with connection:
                connection.executemany("INSERT OR REPLACE INTO entries VALUES (?, ?, ?)", rows)
                _evict_oldest(connection)

        if values:
            self._attempt(insert)

    def close(self) -> None:
        if self._connection:
            with suppress(sqlite3.Error):
                self._connection.close()
            self._connection = None

    def _attempt(self, action: Callable[[sqlite3.Connection], _Result]) -> _Result | None:
        with self._lock:
            if self._path is None:
                return None
            try:
                self._connection = self._connection or _connect(self._path)
                return action(self._connection)
            except (sqlite3.Error, OSError, ValueError) as error:
                self.close()
                if getattr(error, "sqlite_errorname", "") in ("SQLITE_CORRUPT", "SQLITE_NOTADB"):
                    _remove(self._path)
                return None


def user_cache_folder() -> Path:
    if folder := os.environ.get(CACHE_FOLDER_VARIABLE):
        return Path(folder)
    from platformdirs import user_cache_dir

    return Path(user_cache_dir("strew", appauthor=False))


@cache
def code_fingerprint(*packages: str) -> str:
    """A key part that changes with the code of these packages, so that no stale result is read."""
    checksum = 0
    for package in packages:
        # Every run pays for this, and Path objects would double it.
        for folder, _, names in sorted(os.walk(Path(__file__).parents[1] / package)):
            for name in sorted(name for name in names if name.endswith(".py")):
                with open(f"{folder}/{name}", "rb", buffering=0) as file:  # noqa: PTH123
                    checksum = zlib.crc32(file.read(), checksum)
    return f"{checksum:08x}"


def _connect(path: Path) -> sqlite3.Connection:
    path.parent.mkdir(parents=True, exist_ok=True)
    connection = sqlite3.connect(path, timeout=_LOCK_WAIT_SECONDS, check_same_thread=False)
    try:
        # Every value has a checksum, so a write that a power cut tears costs only time.
        connection.execute("PRAGMA synchronous = OFF")
        # A large project's index and links are tens of megabytes, read on each run.
        connection.execute("PRAGMA page_size = 32768")
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute(
            "CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, checksum INT, value BLOB)"
        )
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _read_in_place(connection: sqlite3.Connection, row: int) -> bytes:
    """A query would copy a large value twice."""
    with connection.blobopen("entries", "value", row, readonly=True) as blob:
        return blob.read()


def _evict_oldest(connection: sqlite3.Connection) -> None:
    pages, free, page_size = (
        connection.execute(f"PRAGMA {name}").fetchone()[0]
        for name in ("page_count", "freelist_count", "page_size")
    )
    if (pages - free) * page_size > _MAX_BYTES:
        connection.execute(
            "DELETE FROM entries WHERE rowid < (SELECT (min(rowid) + max(rowid)) / 2 FROM entries)"
        )


def _remove(path: Path) -> None:
    for suffix in ("", "-wal", "-shm"):
        with suppress(OSError):
            path.with_name(path.name + suffix).unlink()


def _checksum(key: str, value: bytes) -> int:
    return zlib.crc32(value, zlib.crc32(key.encode()))
