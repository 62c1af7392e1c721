"""Results to standard output; problems and progress to standard error."""

import errno
import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rulesdsl.output.diagnostics import problem_record, problem_text
from rulesdsl.problems import Problem
from rulesdsl.spelling import printable

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

    from rulesdsl.output.listing import Listing

# Exit codes.
OK = 0
DIFFERENT = 1  # a test, comparison or verification found a difference
BAD = 2  # nothing was recorded
UNREPORTED = 3  # a record was written, and the command then failed
INTERRUPTED = 130
PIPE_CLOSED = 141

_QUIET_SECONDS = 0.7


class Outcome:
    """What the command at hand has to tell besides its results."""

    def __init__(self) -> None:
        self.reset(as_json=False)

    def reset(self, as_json: bool) -> None:
        self.as_json = as_json  # then standard error gets one document at the end, and nothing else
        self.problems: list[Problem] = []
        self.messages: list[str] = []
        self.receipt: dict[str, object] | None = None  # once a record is written
        self.digest: str | None = None
        self.skipped = False

    def finish(self, code: int) -> None:
        if self.as_json:
            document = {
                "exit": code,
                "skipped": self.skipped,
                "receipt": self.receipt,
                "digest": self.digest,
                "problems": list(map(problem_record, self.problems)),
                "messages": self.messages,
            }
            print(json.dumps(document), file=sys.stderr)


outcome = Outcome()


def emit(text: str, out: Path | None = None) -> None:
    if out is None:
        _write_out(text)
        return
    from rulesdsl.output.files import write_file

    write_file(out, text)


def _write_out(text: str) -> None:
    """Ends the command if nothing reads its output any more. Left to click, that would be the exit of a difference."""
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Windows calls a closed pipe an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        abandon_output()
        raise SystemExit(PIPE_CLOSED) from None


def abandon_output() -> None:
    """What is still buffered must not fail again as Python shuts down."""
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


def emit_lines(*lines: str) -> None:
    emit("".join(f"{printable(line)}\n" for line in lines))


def format_for(format: str | None, out: Path | None, usual: str) -> str:
    """The format that is asked for, or else the one that the file's name ends with."""
    if format:
        return format
    suffix = out.suffix.lower().lstrip(".") if out else ""
    return suffix.replace("txt", usual) or usual


def emit_listing(listing: "Listing", format: str | None, out: Path | None = None, note: str = "reason") -> None:
    """With no format, a file's name decides, and the terminal gets a table."""
    from rulesdsl.output.listing import as_csv, as_json, as_table, write_listing

    if out is not None and (format is None or out.suffix.lower() in (".xlsx", ".parquet")):
        write_listing(listing, out)
    elif format == "csv":
        emit(as_csv(listing), out)
    elif format == "json":
        emit(as_json(listing.records()), out)
    else:
        emit(as_table(listing, note), out)


def say(line: str) -> None:
    sys.stdout.flush()
    if outcome.as_json:
        outcome.messages.append(line)
    else:
        print(printable(line), file=sys.stderr)


def report(problems: Iterable[Problem]) -> None:
    sys.stdout.flush()
    if outcome.as_json:
        outcome.problems += problems
        return
    for problem in problems:
        print(problem_text(problem), file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None] | None]:
    """A bar appears only on a terminal, and only once the work has proved long."""
    started = time.monotonic()
    shown: tuple[Progress, TaskID] | None = None
    with ExitStack() as stack:

        def update(label: str, done: int, total: int) -> None:
            nonlocal shown
            if not shown and time.monotonic() - started > _QUIET_SECONDS:
                from rich.console import Console
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
                shown = bar, bar.add_task("")
            if shown:
                bar, task = shown
                bar.update(task, description=label, completed=done, total=total)

        yield update if sys.stderr.isatty() and not outcome.as_json else None
