"""`mnv styles`"""

import click


@click.command()
@click.argument("name", required=False)
def styles(name: str | None) -> None:
    """List the styles, or print one as TOML to copy and edit."""
    from mnv.scene.style import STYLE_NAMES, load_style, style_toml

    if name:
        # TOML is UTF-8 whatever the terminal speaks.
        click.echo(style_toml(load_style(name)).encode(), nl=False)
        return
    for each in STYLE_NAMES:
        click.echo(f"{each:14}{load_style(each).description}")
