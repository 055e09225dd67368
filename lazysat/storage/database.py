"""The results store: one SQLite file, in which each run is saved as it ends."""

import contextlib
import json
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lazysat.errors import InputError

VERSION = 2  # it added `cpu_seconds`
FILE_NAME = "results.sqlite"
_APPLICATION = 0x4C5A5354
_JSON_COLUMNS = ("options", "statistics", "setup", "cube", "path")
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS runs (
    problem TEXT NOT NULL, configuration TEXT NOT NULL, seed INTEGER NOT NULL,
    formula_hash TEXT NOT NULL, options TEXT NOT NULL, time_limit REAL, memory_limit REAL,
    version TEXT NOT NULL, machine TEXT NOT NULL,
    status TEXT NOT NULL, seconds REAL NOT NULL, peak_memory REAL NOT NULL,
    statistics TEXT NOT NULL, setup TEXT NOT NULL, message TEXT NOT NULL,
    finished TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP, cpu_seconds REAL,
    PRIMARY KEY (problem, configuration, seed)
);
CREATE TABLE IF NOT EXISTS cubes (
    job TEXT NOT NULL, number INTEGER NOT NULL, cube TEXT NOT NULL, path TEXT,
    lemmas BLOB NOT NULL, core BLOB NOT NULL, log BLOB NOT NULL, records INTEGER NOT NULL,
    statistics TEXT NOT NULL, seconds REAL NOT NULL,
    PRIMARY KEY (job, number)
);
CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT NOT NULL);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {VERSION};
COMMIT;
"""


def _decoded(row: sqlite3.Row) -> dict[str, Any]:
    return {k: json.loads(v) if k in _JSON_COLUMNS else v for k, v in dict(row).items()}


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def add_run(self, run: dict[str, Any]) -> None:
        """The keys are the columns. An older store is migrated now, and never by being read."""
        with self.transaction():
            if self.connection.execute("PRAGMA user_version").fetchone()[0] < VERSION:
                self.connection.execute("ALTER TABLE runs ADD COLUMN cpu_seconds REAL")
                self.connection.execute(f"PRAGMA user_version = {VERSION}")
            self._insert("INSERT INTO runs", run)

    def runs(self) -> list[dict[str, Any]]:
        rows = map(_decoded, self.connection.execute("SELECT * FROM runs ORDER BY rowid"))
        return [row | {"cpu_seconds": row.get("cpu_seconds")} for row in rows]

    def add_cube(self, cube: dict[str, Any]) -> None:
        self._insert("INSERT INTO cubes", cube)

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        """All that is added meanwhile reaches the disk at once, or not at all."""
        self.connection.execute("BEGIN IMMEDIATE")
        with self.connection:
            yield

    def cubes(self, job: str) -> Iterator[dict[str, Any]]:
        query = "SELECT * FROM cubes WHERE job = ? ORDER BY number"
        return map(_decoded, self.connection.execute(query, (job,)))

    def jobs(self) -> set[str]:
        return {row[0] for row in self.connection.execute("SELECT DISTINCT job FROM cubes")}

    def _insert(self, statement: str, row: dict[str, Any]) -> None:
        values = {k: json.dumps(v) if k in _JSON_COLUMNS else v for k, v in row.items()}
        marks = ", ".join(f":{column}" for column in row)
        self.connection.execute(f"{statement} ({', '.join(row)}) VALUES ({marks})", values)

    def set_note(self, name: str, value: Any) -> None:
        self.connection.execute("REPLACE INTO notes VALUES (?, ?)", (name, json.dumps(value)))

    def note(self, name: str) -> Any:
        row = self.connection.execute("SELECT value FROM notes WHERE name = ?", (name,)).fetchone()
        return row and json.loads(row[0])


@contextlib.contextmanager
def open_store(folder: str | Path, *, create: bool = False) -> Iterator[Store]:
    path = Path(folder) if Path(folder).is_file() and not create else Path(folder, FILE_NAME)
    if create:
        path.parent.mkdir(parents=True, exist_ok=True)
    elif not path.is_file():
        raise InputError(f"there is no {FILE_NAME} here; 'lazysat experiment' makes one", folder)
    try:
        connection = sqlite3.connect(path, timeout=60, isolation_level=None)
        with contextlib.closing(connection):
            connection.row_factory = sqlite3.Row
            if create and not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                connection.executescript(_SCHEMA)
            if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
                raise InputError("this is no lazysat results store", path)
            if (version := connection.execute("PRAGMA user_version").fetchone()[0]) > VERSION:
                raise InputError(f"format version {version} needs a newer lazysat", path)
            yield Store(connection)
    except sqlite3.Error as error:
        raise InputError(f"the results store cannot be used: {error}", path) from error
