"""A ledger's file, read and changed behind the program's back."""

import hashlib
import sqlite3
from contextlib import closing


def format_of(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


def blob_bytes(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute("SELECT total(length(content)) FROM blobs").fetchone()[0]


def tamper(path, *statements):
    with closing(sqlite3.connect(path)) as database, database:
        for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            database.execute(f"DROP TRIGGER {name}")
        for statement in statements:
            database.execute(statement)


def rehash(path):
    """As docs/ledger-format.md describes the chain."""
    with closing(sqlite3.connect(path)) as database, database:
        previous = "0" * 64
        for number, rulebook, day, body in database.execute(
            "SELECT number, rulebook, date, body FROM records"
        ).fetchall():
            own = hashlib.sha256(f"{number}\n{previous}\n{rulebook}\n{day}\n{body}".encode()).hexdigest()
            database.execute("UPDATE records SET previous = ?, hash = ? WHERE number = ?", (previous, own, number))
            previous = own
    return previous
