"""The command line. Commands import what they need when they run, so that help comes at once."""

import logging
import signal
import sys
from contextlib import nullcontext
from typing import Any

import click

from mnv.cli import process
from mnv.cli.desktop import desktop
from mnv.cli.doctor import doctor
from mnv.cli.info import info
from mnv.cli.page import page
from mnv.cli.render import render
from mnv.cli.styles import styles
from mnv.cli.wildcards import expand_inputs
from mnv.cli.window import window
from mnv.ending import on_stop
from mnv.errors import explained, log
from mnv.version import __version__


class _NotePrinter(logging.Handler):
    """Prints each note once."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (note := record.getMessage()) not in self._said:
            self._said.add(note)
            click.echo(f"Note: {note}", err=True)


class _Main(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["debug"] = "--debug" in args
        args = [each for each in args if each != "--debug"]
        if not args or args[0] not in (*self.commands, "-h", "--help", "--version"):
            args = ["open", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        notes = _NotePrinter()
        log.addHandler(notes)
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
            raise
        except Exception as error:
            if ctx.meta["debug"]:
                raise
            raise click.ClickException(explained(error)) from error
        finally:
            log.removeHandler(notes)


@click.group(
    cls=_Main,
    commands=[window, render, page, info, styles, doctor, desktop],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    subcommand_metavar="[INPUT... | COMMAND ...]",
)
@click.version_option(__version__, prog_name="mnv")
@click.option("--debug", is_flag=True, expose_value=False, help="Show a traceback when something fails.")
def cli() -> None:
    """Turn molecular structures into illustrations.

    \b
      mnv 1tii                                     open a sample in the window
      mnv render 1tii --style hatching -o 1tii.png

    INPUT is a file, a bundled sample, a PDB id or an AlphaFold DB id.
    """


def main() -> None:
    process.prepare()
    if draws := bool({"render", "page"} & set(sys.argv[1:3])):
        process.hasten()
    # Being told to end counts as Ctrl-C, so that a part-written file is cleared away.
    on_stop(lambda number: signal.default_int_handler(number, None))
    if sys.platform == "win32":
        expand_inputs(cli.commands.values())
    with process.ending_at_once() if draws else nullcontext():
        cli(prog_name="mnv", windows_expand_args=False)
