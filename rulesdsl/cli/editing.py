"""The commands that an editor or a shell starts."""

import gc

import click
from click.shell_completion import shell_complete

from rulesdsl.cli import options as o


# Many editors add this flag to whatever server they start.
@o.command("rulesdsl lsp", click.option("--stdio", is_flag=True, hidden=True, expose_value=False))
def lsp() -> None:
    """Let an editor mark problems and complete names as you type.

    The editor starts this, and speaks the Language Server Protocol on its standard input and output.
    """
    from rulesdsl.output.extras import require

    require("pygls", extra="authoring")
    from rulesdsl.authoring.editor.server import server

    # Each keystroke leaves a graph behind. Collecting often, and never among the modules, keeps each pause short.
    gc.set_threshold(30_000, 5, 20)
    gc.freeze()
    server.start_io()


@click.command(epilog=o.epilog('eval "$(rulesdsl completion bash)"'))
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script with which a shell completes commands."""
    app = click.get_current_context().find_root().command
    shell_complete(app, {}, "rulesdsl", "_RULESDSL_COMPLETE", f"{shell}_source")
