"""Results to standard output; problems and progress to standard error."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rulesdsl.output.diagnostics import problem_text
from rulesdsl.problems import Problem
from rulesdsl.spelling import printable

if TYPE_CHECKING:
    from rulesdsl.output.listing import Listing

DIFFERENT = 1  # the exit code of a test, comparison or verification that found a difference
_QUIET_SECONDS = 0.7


def emit(text: str, out: Path | None = None) -> None:
    if out is None:
        sys.stdout.write(text)
        return
    from rulesdsl.output.files import write_file

    write_file(out, text)


def emit_lines(*lines: str) -> None:
    emit("".join(f"{printable(line)}\n" for line in lines))


def format_for(format: str | None, out: Path | None, usual: str) -> str:
    """The format that is asked for, or else the one that the file's name ends with."""
    return format or (out.suffix.lower().lstrip(".").replace("txt", usual) if out else "") or usual


def emit_listing(listing: "Listing", format: str | None, out: Path | None = None, note: str = "reason") -> None:
    """With no format, a file's name decides, and the terminal gets a table."""
    from rulesdsl.output.listing import as_csv, as_json, as_table, write_listing

    if out is not None and (format is None or out.suffix.lower() in (".xlsx", ".parquet")):
        write_listing(listing, out)
    else:
        emit(
            as_csv(listing)
            if format == "csv"
            else as_json(listing.records())
            if format == "json"
            else as_table(listing, note),
            out,
        )


def say(line: str) -> None:
    sys.stdout.flush()
    print(printable(line), file=sys.stderr)


def report(problems: Iterable[Problem]) -> None:
    sys.stdout.flush()
    for problem in problems:
        print(problem_text(problem), file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None] | None]:
    """A bar appears only on a terminal, and only once the work has proved long."""
    started, shown = time.monotonic(), list[Any]()
    with ExitStack() as stack:

        def update(label: str, done: int, total: int) -> None:
            if not shown and time.monotonic() - started > _QUIET_SECONDS:
                from rich.console import Console
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
                shown.extend((bar, bar.add_task("")))
            if shown:
                shown[0].update(shown[1], description=label, completed=done, total=total)

        yield update if sys.stderr.isatty() else None
