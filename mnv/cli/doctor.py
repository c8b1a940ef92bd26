"""`mnv doctor`"""

import platform
from collections.abc import Callable

import click

from mnv.errors import MnvError
from mnv.version import __version__


@click.command()
def doctor() -> None:
    """Say whether OpenGL and Qt work here, and what to install if not."""
    from mnv.gui.launch import check_window

    click.echo(f"MNV {__version__}, Python {platform.python_version()}, {platform.system()} {platform.machine()}")
    pictures = _report("Pictures", _check_pictures)
    _report("Window", check_window)
    # A server with no display is healthy so long as it can draw.
    raise click.exceptions.Exit(0 if pictures else 1)


def _report(subject: str, check: Callable[[], str]) -> bool:
    try:
        click.echo(f"{subject:10}ok: {check()}")
    except MnvError as error:
        click.echo(f"{subject:10}not available. {error}")
        return False
    return True


def _check_pictures() -> str:
    from mnv.figure import Figure
    from mnv.render import offscreen

    driver = offscreen.describe()
    if len(Figure("1hpv").render((64, 64)).getcolors(64 * 64) or ()) < 2:
        raise MnvError(f"OpenGL {driver} starts, but draws nothing. Update the graphics driver.")
    return f"OpenGL {driver}"
