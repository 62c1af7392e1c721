"""The `rulesdsl` command: its subcommands, and the exit code for whatever goes wrong."""

import gc
import io
import os
import signal
import sys
from itertools import pairwise

import click

import rulesdsl
from rulesdsl.cli import auditing, authoring, calendars, editing, looking, operating, options, running
from rulesdsl.cli.memory_limit import go_on_in_a_child
from rulesdsl.cli.terminal import BAD, INTERRUPTED, PIPE_CLOSED, UNREPORTED, abandon_output, outcome, report, say
from rulesdsl.output.crashes import OUT_OF_MEMORY, is_memory_limited, is_traceback_wanted, unexpected
from rulesdsl.problems import Problem, RulesError

# In the order in which each user first needs them.
COMMANDS: dict[str, list[click.Command]] = {
    "For authors": [
        authoring.list_rulebooks,
        authoring.new,
        authoring.check,
        looking.preview,
        looking.show,
        authoring.test,
        authoring.diff,
        authoring.impact,
        calendars.calendar,
    ],
    "For auditors": [auditing.docs, auditing.explain, auditing.reconcile, auditing.review, operating.verify],
    "For operators": [
        running.run,
        operating.publish,
        operating.correct,
        operating.delay,
        operating.release,
        operating.withdraw,
        operating.ledger,
    ],
    "For editors and shells": [editing.lsp, authoring.schema, editing.completion],
}


class _ByUser(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for title, commands in COMMANDS.items():
            with formatter.section(title):
                formatter.write_dl([(f"{each.name:{width}}", each.get_short_help_str(200)) for each in commands])


@click.group(
    cls=_ByUser,
    commands=[command for commands in COMMANDS.values() for command in commands],
    epilog=options.epilog(options.on_new_rulebook("rulesdsl run my-rate --sample")),
    context_settings={"max_content_width": 110},
)
@click.version_option(rulesdsl.__version__, message="rulesdsl %(version)s")
def app() -> None:
    """Run, test, explain and publish benchmark methodologies written as data.

    A methodology is written as a rulebook. Where a command takes a RULEBOOK, give its folder or file, or an id from
    `rulesdsl list`.

    `rulesdsl COMMAND --help` describes a command, and ends with an example that you can type in an empty folder.
    """


def main() -> None:
    # A run makes millions of small objects and almost no cycles, so collecting often would only cost time.
    gc.set_threshold(500_000, 20, 20)
    # The threads that work on columns need the interpreter only for moments, and should not wait long for it.
    sys.setswitchinterval(0.0002)
    # Polars hands freed memory back to the system within a second, and each block would have to fault it in again.
    cores = os.cpu_count() or 1
    arenas = max(1, cores // 2)
    os.environ.setdefault("_RJEM_MALLOC_CONF", f"dirty_decay_ms:5000,oversize_threshold:0,narenas:{arenas}")
    if cores == 2:  # our own two workers keep both busy, and Polars would only spend time in sharing out its work
        os.environ.setdefault("POLARS_MAX_THREADS", "1")
    if is_memory_limited() and (ending := go_on_in_a_child()) is not None:
        sys.exit(_after_the_child(ending, sys.argv[1:]))
    code = execute(sys.argv[1:])
    gc.freeze()
    sys.exit(code)


def _after_the_child(ending: int, arguments: list[str]) -> int:
    """The command's exit code, from the child's own or from minus the signal that ended it."""
    if ending >= 0:
        return ending
    if -ending != signal.SIGABRT:
        return 128 - ending  # as a shell gives it
    outcome.reset(as_json=_reports_in_json(arguments))
    report([OUT_OF_MEMORY])
    outcome.finish(BAD)
    return BAD


def _reports_in_json(arguments: list[str]) -> bool:
    """Looked for before the arguments are parsed, so that a fault in the others is told in JSON too."""
    return "--report=json" in arguments or ("--report", "json") in pairwise(arguments)


def execute(arguments: list[str]) -> int:
    """Runs a command line, and gives its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    outcome.reset(as_json=_reports_in_json(arguments))
    code = _carry_out(arguments)
    if code == BAD and outcome.receipt:
        code = UNREPORTED
        say(f"Record {outcome.receipt['record']} was written all the same. Head: {outcome.receipt['head']}")
    outcome.finish(code)
    return code


def _carry_out(arguments: list[str]) -> int:
    try:
        try:
            return app.main(arguments, "rulesdsl", standalone_mode=False, windows_expand_args=False) or 0
        finally:
            sys.stdout.flush()
    except SystemExit as exit:
        return exit.code if isinstance(exit.code, int) else 0
    except click.ClickException as error:
        usage = io.StringIO()
        error.show(usage)
        for line in usage.getvalue().splitlines():
            say(line)
    except RulesError as error:
        report(error.problems)
    except (KeyboardInterrupt, click.Abort):
        say("Stopped.")
        return INTERRUPTED
    except OSError as error:
        abandon_output()
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        report([Problem("cannot-write", f"The system refused: {error}.", None, "Check the disk and the permissions.")])
    except MemoryError:
        report([OUT_OF_MEMORY])
    except BaseException as error:  # a panic in Polars is no Exception
        if is_traceback_wanted():
            raise
        report([unexpected(error)])
    return BAD
