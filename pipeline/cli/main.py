"""The `ionbase` command: its subcommands, and what a failure looks like."""

import io
import os
import sys
from typing import Annotated

import typer

from pipeline.cli.add import add
from pipeline.cli.compare import compare
from pipeline.cli.export import export
from pipeline.cli.fetch import fetch
from pipeline.cli.get import get
from pipeline.cli.run import run
from pipeline.cli.schedule import schedule
from pipeline.cli.screen import screen
from pipeline.cli.sql import sql
from pipeline.orchestration.memory import collect_seldom
from schemas.errors import IonbaseError, plain_message

app = typer.Typer(
    name="ionbase",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    # Rich would take the brackets of [C4mim][NTf2] for markup.
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (run, get, screen, add, sql, compare, fetch, export, schedule):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ionbase {version('ionbase')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Thermophysical properties of ionic liquids: measured, fitted and compared."""


def main() -> None:
    """Run the command. A failure is one message; IONBASE_DEBUG=1 gives its traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Redirected output is UTF-8 whatever the locale, so that kg/m³ and Tomé survive.
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    collect_seldom()
    try:
        app()
    except Exception as error:
        if os.environ.get("IONBASE_DEBUG"):
            raise
        print(f"Error: {plain_message(error)}", file=sys.stderr)
        if not isinstance(error, IonbaseError | OSError | MemoryError):
            print("This is a fault in ionbase; IONBASE_DEBUG=1 shows where.", file=sys.stderr)
        sys.exit(1)
