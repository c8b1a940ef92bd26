"""`mnv render`"""

import re
from pathlib import Path

import click


def _numbers(text: str, count: int, option: str) -> list[float]:
    try:
        numbers = [float(each) for each in re.split(r"[,x× ]+", text.strip().lower())]
    except ValueError:
        numbers = []
    if len(numbers) != count:
        raise click.BadParameter(f"{text!r} is not {count} numbers.", param_hint=option)
    return numbers


@click.command()
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path))
@click.option("--show", multiple=True)
@click.option("--style", default="illustration")
@click.option("--color", multiple=True)
@click.option("--set", "settings", multiple=True)
@click.option("--size")
@click.option("--background")
@click.option("--orient", default="auto")
@click.option("--rotate")
@click.option("--focus")
@click.option("--cut", type=float)
@click.option("--assembly")
@click.option("--model", default="1")
def render(inputs, output, show, style, color, settings, size, background, orient, rotate, focus, cut, assembly, model):  # type: ignore[no-untyped-def]
    """Write a picture; needs no display."""
    from mnv.figure import Figure

    figure = Figure(inputs[0], style, assembly=assembly, model=model if model == "all" else int(model))
    for text in show:
        representation, selection, options = [*text.split(":", 2), "", ""][:3]
        figure.show(representation, selection, **dict(each.split("=", 1) for each in options.split(",") if each))
    for text in color:
        figure.color(*text.split(":", 1))
    for text in settings:
        figure.set(*text.split("=", 1))
    if background:
        figure.set("page.background", background)
    figure.set("cut.depth", cut).orient(orient).focus(focus or "")
    if rotate:
        figure.rotate(*_numbers(rotate, 3, "--rotate"))
    width, height = _numbers(size, 2, "--size") if size else (0, 0)
    figure.save(output, (int(width), int(height)) if size else None)
