"""The results store: one SQLite file, in which each run is saved as it ends."""

import contextlib
import json
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lazysat.errors import InputError

VERSION = 1
FILE_NAME = "results.sqlite"
_APPLICATION = 0x4C5A5354
_JSON_COLUMNS = ("options", "statistics", "setup")
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS runs (
    problem TEXT NOT NULL, configuration TEXT NOT NULL, seed INTEGER NOT NULL,
    formula_hash TEXT NOT NULL, options TEXT NOT NULL, time_limit REAL, memory_limit REAL,
    version TEXT NOT NULL, machine TEXT NOT NULL,
    status TEXT NOT NULL, seconds REAL NOT NULL, peak_memory REAL NOT NULL,
    statistics TEXT NOT NULL, setup TEXT NOT NULL, message TEXT NOT NULL,
    finished TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    PRIMARY KEY (problem, configuration, seed)
);
CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT NOT NULL);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {VERSION};
COMMIT;
"""


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def add_run(self, run: dict[str, Any]) -> None:
        """The keys are the columns. A run that is there already stays as it is."""
        values = {k: json.dumps(v) if k in _JSON_COLUMNS else v for k, v in run.items()}
        marks = ", ".join(f":{column}" for column in run)
        self.connection.execute(
            f"INSERT OR IGNORE INTO runs ({', '.join(run)}) VALUES ({marks})", values
        )

    def runs(self) -> list[dict[str, Any]]:
        rows = self.connection.execute("SELECT * FROM runs ORDER BY rowid")
        return [dict(row) | {key: json.loads(row[key]) for key in _JSON_COLUMNS} for row in rows]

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
        with contextlib.closing(
            sqlite3.connect(path, timeout=60, isolation_level=None)
        ) as connection:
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
