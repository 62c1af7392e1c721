"""The `rulesdsl` command: its subcommands, and the exit code for whatever goes wrong."""

import io
import os
import sys
from typing import Annotated

import typer

import rulesdsl
from rulesdsl.cli import running
from rulesdsl.cli.terminal import report, say
from rulesdsl.problems import Problem, RulesError

BAD, INTERRUPTED, PIPE_CLOSED = 2, 130, 141

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
for command in (running.run,):
    app.command()(command)


def _version(asked: bool) -> None:
    if asked:
        print(f"rulesdsl {rulesdsl.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Run, test, explain and publish benchmark methodologies written as data.

    Example: rulesdsl run tokyo-swap-rate --sample
    """


def main() -> None:
    sys.exit(execute(sys.argv[1:]))


def execute(arguments: list[str]) -> int:
    """Runs a command line, and gives its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        try:
            app(arguments, prog_name="rulesdsl")
        finally:
            sys.stdout.flush()
    except SystemExit as exit:
        return exit.code if isinstance(exit.code, int) else 0
    except RulesError as error:
        report(error.problems)
    except KeyboardInterrupt:
        say("Stopped.")
        return INTERRUPTED
    except OSError as error:
        # What is still buffered must not fail again as Python shuts down.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        report([Problem("cannot-write", f"The system refused: {error}.", None, "Check the disk and the permissions.")])
    except MemoryError:
        report(
            [Problem("too-large", "The memory ran out.", None, "Run a shorter range, or put each set's window first.")]
        )
    except BaseException as error:  # a panic in Polars is no Exception
        if os.environ.get("RULESDSL_TRACEBACK"):
            raise
        remedy = "This is a fault in rulesdsl. Run again with RULESDSL_TRACEBACK=1, and report what it prints."
        report([Problem("internal-error", f"{type(error).__name__}: {str(error)[:300]}", None, remedy)])
    return BAD
