"""A page as commands, or as Python, that draw it again."""

from mnv.edit.state import State
from mnv.errors import MnvError
from mnv.export.scripts import as_command, as_python
from mnv.export.shell import command_line, comments
from mnv.export.statements import call_text
from mnv.page.edits import add_inset, figure_of, remove_panel
from mnv.page.pictures import Picture
from mnv.page.state import DEFAULT_DPI, PageState
from mnv.scene.journals import NO_JOURNAL
from mnv.scene.sizing import MM_PER_INCH


def page_as_command(page: PageState, output: str = "page.png") -> str:
    """One command saves each figure as a scene, and the last puts them together."""
    lines, inputs = [], []
    whole, insets = _without_insets(page, of_one=True)
    for number, panel in enumerate(whole.panels.values(), 1):
        if isinstance(panel, State):
            inputs.append(f"panel-{number}.mnv")
            lines.append(as_command(panel, inputs[-1], size=panel.size))
        else:
            inputs.append(_file(panel))
    options = {
        "layout": page.layout and str(page.layout),
        **_options(page),
        "dpi": page.dpi != DEFAULT_DPI and page.dpi,
    }
    if page.height:
        options["size"] = "x".join(
            str(round(side / MM_PER_INCH * page.dpi)) for side in (page.millimeters, page.height)
        )
    words = [("mnv", "page", *inputs), *((f"--{name}", str(value)) for name, value in options.items() if value)]
    words += [("--inset", selection) for selection, _ in insets]
    words += [("--panel", key) for _, key in insets[:1] if key]
    return _needs(page) + "\n".join([*lines, command_line(words, output)])


def page_as_python(page: PageState, output: str = "page.png") -> str:
    arguments = [repr(str(page.layout))] if page.layout else []
    arguments += [f"{name}={value!r}" for name, value in _options(page).items() if value]
    lines = ["import mnv", "", f"page = mnv.Page({', '.join(arguments)})"]
    whole, insets = _without_insets(page, of_one=False)
    for number, (key, panel) in enumerate(whole.panels.items(), 1):
        if isinstance(panel, Picture):
            lines += ["", f"page[{key!r}] = {_file(panel)!r}"]
            continue
        scene = f"panel-{number}.mnv"
        *own, saving = (each for each in as_python(panel, scene, size=panel.size).splitlines() if each)
        lines += ["", *(each for each in own if each != "import mnv")]
        # Only a scene keeps the shape that a figure was cropped to.
        lines += [saving, f"page[{key!r}] = {scene!r}"] if panel.size[1] else [f"page[{key!r}] = figure"]
    lines += [f"page.{call_text('inset', *filter(None, each))}" for each in insets]
    dpi = f", dpi={page.dpi:g}" if page.dpi != DEFAULT_DPI else ""
    return _needs(page) + "\n".join([*lines, "", f"page.save({output!r}{dpi})"]) + "\n"


def _without_insets(page: PageState, *, of_one: bool) -> tuple[PageState, list[tuple[str, str | None]]]:
    """The last panels that are still as `add_inset` makes them: each one's selection, and its figure unless that is
    the first. A command takes the insets `of_one` figure only.
    """
    insets: list[tuple[str, str | None]] = []
    for key, panel in reversed([*page.panels.items()]):
        if not isinstance(panel, State) or not panel.scene.sites:
            break
        rest, selection = remove_panel(page, key), panel.scene.sites[0].selection
        sources = [None, *list(rest.figures)[1:]] if not (of_one and insets) else [insets[0][1]]
        if not (found := [each for each in sources if _is_inset(panel, rest, selection, each)]):
            break
        page = rest
        insets.insert(0, (selection, found[0]))
    return page, insets


def _is_inset(panel: State, page: PageState, selection: str, of: str | None) -> bool:
    try:
        source = figure_of(page, of)
        if source.composer is not panel.composer or source.scene.sites:
            return False
        made = list(add_inset(page, selection, of, quiet=True).figures.values())[-1]
    except MnvError:
        return False
    return as_command(made, size=made.size) == as_command(panel, size=panel.size)


def _options(page: PageState) -> dict[str, object]:
    return {"width": page.width and f"{page.width:g}mm", "journal": page.journal != NO_JOURNAL and page.journal}


def _has_file(picture: Picture) -> bool:
    return picture.source.path is not None and picture.source.path.name == picture.name


def _file(picture: Picture) -> str:
    return str(picture.source.path) if _has_file(picture) else f"./{picture.name}"


def _needs(page: PageState) -> str:
    pictures = (each for each in page.panels.values() if isinstance(each, Picture) and not _has_file(each))
    return comments([f"{each.name} must be in this folder." for each in pictures])
