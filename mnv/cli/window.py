"""`mnv [INPUT...]`"""

import click


@click.command("open", hidden=True)
@click.argument("inputs", nargs=-1)
def window(inputs: tuple[str, ...]) -> None:
    """Open the window."""
    from mnv.gui.launch import launch

    raise click.exceptions.Exit(launch(inputs))
