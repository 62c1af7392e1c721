"""The ledger's file: a chain of records, and the blobs that they name, in SQLite. docs/ledger-format.md defines it."""

import hashlib
import json
import os
import sqlite3
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath
from typing import Any, NamedTuple
from urllib.parse import quote

from rulesdsl.output.files import check_name, rename
from rulesdsl.problems import Place, RulesError, refusal

FIRST_FORMAT = 1
FORMAT = 2  # of a ledger that holds a withdrawal or a patch, which version 1.0.0 would misread
APPLICATION_ID = int.from_bytes(b"RDSL")
START = "0" * 64  # what the first record follows
_WAIT_SECONDS = 60
_SCHEMA = [
    "CREATE TABLE records (number INTEGER PRIMARY KEY, rulebook TEXT NOT NULL, date TEXT NOT NULL,"
    " body TEXT NOT NULL, previous TEXT NOT NULL, hash TEXT NOT NULL)",
    "CREATE INDEX records_by_day ON records (rulebook, date)",
    "CREATE TABLE blobs (digest TEXT PRIMARY KEY, content BLOB NOT NULL)",
    *(
        f"CREATE TRIGGER no_{action}_of_{table} BEFORE {action} ON {table}"
        " BEGIN SELECT RAISE(ABORT, 'A ledger is only ever added to.'); END"
        for table in ("records", "blobs")
        for action in ("update", "delete")
    ),
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {FIRST_FORMAT}",
]


class Row(NamedTuple):
    number: int
    rulebook: str
    date: str
    body: str
    previous: str
    hash: str

    @property
    def is_intact(self) -> bool:
        return self.hash == link(self.number, self.previous, self.rulebook, self.date, self.body)


class Overtaken(Exception):
    """Another process added a record meanwhile."""


def canonical(content: object) -> str:
    return json.dumps(content, separators=(",", ":"))


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


def link(number: int, previous: str, rulebook: str, date: str, body: str) -> str:
    """A record's hash, which covers the hash of the one before it."""
    return digest_of(f"{number}\n{previous}\n{rulebook}\n{date}\n{body}")


def address_of(path: PurePath) -> str:
    """The URI by which SQLite opens the file at an absolute path, and never creates it.

    SQLite refuses a URI that names a host, so a Windows share's server goes in the path: file:////server/share.
    """
    plain = path.as_posix()
    # Windows marks a long path as //?/C:/folder or //?/UNC/server/share.
    if plain.startswith("//?/UNC/"):
        plain = "//" + plain.removeprefix("//?/UNC/")
    elif plain.startswith("//?/") and path.drive.endswith(":"):
        plain = plain.removeprefix("//?/")
    if not plain.startswith("/"):
        plain = f"/{plain}"
    return f"file://{quote(os.fsencode(plain), safe='/:')}?mode=rw"


class Store:
    def __init__(self, path: Path) -> None:
        self.path = path

    @property
    def exists(self) -> bool:
        """An empty file is a ledger that has not been started."""
        return self.path.exists() and not (self.path.is_file() and self.path.stat().st_size == 0)

    def rows(self, rulebook: str | None = None) -> list[Row]:
        with self._opened() as database:
            found = database.execute(
                "SELECT * FROM records WHERE :id IS NULL OR rulebook = :id ORDER BY number", {"id": rulebook}
            )
            return [Row(*row) for row in found]

    def has_gaps(self) -> bool:
        with self._opened() as database:
            return bool(database.execute("SELECT count(*) != coalesce(max(number), 0) FROM records").fetchone()[0])

    def rulebooks(self) -> list[str]:
        with self._opened() as database:
            return [id for (id,) in database.execute("SELECT DISTINCT rulebook FROM records")]

    def blob(self, digest: str) -> Any:
        """Its `text`, parsed."""
        text = self.text(digest)
        return None if text is None else json.loads(text)

    def text(self, digest: str) -> str | None:
        """A blob's JSON. None if it is gone, or is not what its digest says."""
        with self._opened() as database:
            row = database.execute("SELECT content FROM blobs WHERE digest = ?", [digest]).fetchone()
        with suppress(zlib.error, TypeError, UnicodeError):
            if digest_of(text := zlib.decompress(row[0]).decode()) == digest:
                return text
        return None

    def has_damaged(self, digest: str) -> bool:
        """Whether a blob of this digest is there, and is not what its digest says."""
        if not self.exists:
            return False
        with self._opened() as database:
            is_there = database.execute("SELECT 1 FROM blobs WHERE digest = ?", [digest]).fetchone() is not None
        return is_there and self.text(digest) is None

    def append(
        self, rulebook: str, date: str, body: object, blobs: Mapping[str, str], after: int, format: int = FIRST_FORMAT
    ) -> Row:
        """Adds a record and its blobs in one transaction, if the rulebook's last record is still number `after`.

        The same transaction raises the file to `format`, the first that can hold the record.
        """
        packed = [(digest, zlib.compress(content.encode())) for digest, content in blobs.items()]
        text = canonical(body)
        if not self.path.exists():
            self._create()
        row = None
        try:
            with self._opened(writing=True) as database:
                query = "SELECT max(number) FROM records WHERE rulebook = ?"
                if (database.execute(query, [rulebook]).fetchone()[0] or 0) != after:
                    raise Overtaken
                head = database.execute("SELECT number, hash FROM records ORDER BY number DESC LIMIT 1").fetchone()
                number, previous = (head[0] + 1, head[1]) if head else (1, START)
                row = Row(number, rulebook, date, text, previous, link(number, previous, rulebook, date, text))
                database.executemany("INSERT OR IGNORE INTO blobs VALUES (?, ?)", packed)
                database.execute("INSERT INTO records VALUES (?, ?, ?, ?, ?, ?)", row)
                if database.execute("PRAGMA user_version").fetchone()[0] < format:
                    database.execute(f"PRAGMA user_version = {format:d}")
                database.execute("COMMIT")
        except RulesError:
            # A commit can fail after it has taken effect, and a refusal must mean that nothing was recorded.
            if row is None or not self._holds(row):
                raise
        assert row is not None
        return row

    def start(self) -> None:
        """Makes a ledger with no records. Refuses if any file is there, even an empty one."""
        if self.path.exists() or self.path.is_symlink():
            remedy = "Name a new file. If a ledger has been emptied, restore its backup."
            raise self._refusal("already-exists", "Something is there already.", remedy)
        self._create()
        with self._opened(writing=True) as database:  # on a disk with no links, this writes the tables
            database.execute("COMMIT")

    def copy_to(self, target: Path) -> None:
        """A consistent copy, even while another process publishes."""
        if target.exists():
            raise refusal("already-exists", "Something is there already.", Place(str(target)), "Name a new file.")
        check_name(target)
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            with self._opened() as database, Store(target)._explaining(), closing(sqlite3.connect(draft)) as copy:
                database.backup(copy)
            with Store(target)._explaining():
                rename(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()

    def _holds(self, row: Row) -> bool:
        with suppress(RulesError):
            return row in self.rows(row.rulebook)
        return False

    def _create(self) -> None:
        """Made aside and then linked in, so that nobody ever finds half a ledger."""
        check_name(self.path)
        draft = self.path.with_name(f".{self.path.name}.{os.getpid()}.new")
        try:
            with self._explaining():
                draft.write_bytes(b"")
                with closing(sqlite3.connect(draft)) as database:
                    database.executescript(";".join(["BEGIN", *_SCHEMA, "COMMIT"]))
                try:
                    os.link(draft, self.path)
                except OSError:  # another process was first, or the disk has no links
                    self.path.open("ab").close()
        finally:
            with suppress(OSError):
                draft.unlink()

    @contextmanager
    def _opened(self, writing: bool = False) -> Iterator[sqlite3.Connection]:
        if not self.path.is_file():
            raise self._refusal("no-ledger", "There is no ledger here.", "Check the path. `ledger init` makes one.")
        if writing and not self.path.stat().st_mode & 0o222:
            raise self._refusal("ledger-read-only", "The ledger is read-only.", "Make it and its folder writable.")
        # Even a reader asks to write, so that it can roll back what a killed process left half done.
        address = address_of(self.path.resolve())
        with (
            self._explaining(),
            closing(sqlite3.connect(address, timeout=_WAIT_SECONDS, isolation_level=None, uri=True)) as database,
        ):
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA synchronous = EXTRA")
            database.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            marks = [database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")]
            if writing and marks == [0, 0] and not self.exists:
                for statement in _SCHEMA:
                    database.execute(statement)
            elif marks[0] != APPLICATION_ID:
                raise self._not_a_ledger()
            elif not FIRST_FORMAT <= marks[1] <= FORMAT:
                message = f"The ledger is in format {marks[1]}, and this version reads formats up to {FORMAT}."
                raise self._refusal("ledger-too-new", message, "Upgrade rulesdsl. The file has not been touched.")
            yield database

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """Turns SQLite's and the system's errors into refusals with a remedy."""
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            name = getattr(error, "sqlite_errorname", "")
            if name == "SQLITE_NOTADB":
                raise self._not_a_ledger() from None
            code, message, remedy = _CAUSES.get("_".join(name.split("_")[:2]), _CAUSES["SQLITE_IOERR"])
            raise self._refusal(
                code, f"{message} ({getattr(error, 'strerror', None) or error}). Nothing was changed.", remedy
            ) from None

    def _not_a_ledger(self) -> RulesError:
        return self._refusal(
            "not-a-ledger", "This file is not a ledger.", "Check the path. The file has not been touched."
        )

    def _refusal(self, code: str, message: str, remedy: str) -> RulesError:
        return refusal(code, message, Place(str(self.path)), remedy)


_DAMAGED = ("ledger-damaged", "The ledger is damaged", "Keep this file, restore a backup, and run `verify` on that.")
_CAUSES = {
    "SQLITE_FULL": ("disk-full", "The disk is full", "Free some space, and run the same command again."),
    "SQLITE_READONLY": ("ledger-read-only", "The ledger is read-only", "Make it and its folder writable."),
    "SQLITE_BUSY": ("ledger-busy", "Another process has held the ledger for a minute", "Run the same command again."),
    "SQLITE_IOERR": (
        "cannot-write",
        "The ledger cannot be used",
        "Check the disk's space, the folder and its permissions.",
    ),
    "SQLITE_CORRUPT": _DAMAGED,
    "SQLITE_ERROR": _DAMAGED,
}
