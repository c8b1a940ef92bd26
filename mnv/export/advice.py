"""Telling the user why a picture is blank, or why something that was asked for does not show in it."""

import numpy as np

from mnv.compose.adaptation import shows_color
from mnv.compose.auto_layers import left_out
from mnv.compose.drawing import Drawing, DrawnLayer
from mnv.compose.maps import colors_by_map
from mnv.compose.tints import has_tints, shows_numbers
from mnv.errors import log
from mnv.scene.color import NUMERIC_SCHEMES, Color, ink_color, paper_color

_SPECK = 0.004  # of the page's longer side
_FEW_SPECKS = 6


def advise(drawing: Drawing) -> None:
    if cause := _why_blank(drawing):
        log.warning(f"The picture is blank, or nearly so: {cause}")
    if additives := left_out(drawing.system, drawing.scene.layers or ()):
        log.warning(f"Left out as additives: {additives}. To draw them, use --set structure.additives=true.")
    scene = drawing.scene
    if drawing.has_maps and not colors_by_map(scene) and not any(each.kind.of_map for each in scene.layers or ()):
        log.warning("No layer draws the map. To draw it, add --show map.")
    for caption in dict.fromkeys(each.caption for each in drawing.layers if each.caption):
        log.warning(str(caption))
    colorless = [
        each.layer
        for each in drawing.layers
        if not shows_color(each.settings) or (has_tints(scene, each.layer) and not shows_numbers(scene, each.layer))
    ]
    if any(each.paints for each in colorless) or (drawing.scene.paints and 0 < len(colorless) == len(drawing.layers)):
        log.warning("This style draws without colour. To colour a layer, give it a style of its own, such as toon.")
    ranged = [each for each in drawing.layers if {each.settings.color.low, each.settings.color.high} != {None}]
    if ranged and not any(_schemes(drawing, each) & {*NUMERIC_SCHEMES} for each in ranged):
        log.warning("The colour range has no effect: it applies to schemes of numbers, such as bfactor and potential.")


def _schemes(drawing: Drawing, drawn: DrawnLayer) -> set[str]:
    return {drawn.settings.color.scheme, *(each.color for each in (*drawing.scene.paints, *drawn.layer.paints))}


def _is_like_paper(drawn: DrawnLayer, paper: Color) -> bool:
    settings, model = drawn.settings, drawn.settings.shading.model
    unshaded = model == "flat" and not (settings.occlusion.strength or settings.shadow.strength)
    bare = model == "paper" or (unshaded and bool((drawn.colors.table == np.rint(np.multiply(paper, 255))).all()))
    unlined = not settings.outline.width or (
        ink_color(settings.outline.color, paper) == paper and not settings.outline.tint
    )
    return bare and unlined and settings.hatching.map == "none"


def _why_blank(drawing: Drawing) -> str | None:
    """Judged from the hull, so that it holds for vectors too, and is never said of a picture that shows much."""
    view, layers = drawing.view, [layer for layer in drawing.layers if layer.pieces]
    if not layers:
        return "no layer has anything to draw." if drawing.layers else "no layer is shown."
    places, radii = view.project(drawing.hull[:, :3]), drawing.hull[:, 3]
    back = (places[:, 2] - radii).min()
    if all(layer.cut is not None and layer.cut <= back for layer in layers):
        return f"the cut removes everything. Give it a depth above {back:.3g} Å."
    if all(not layer.layer.opacity and not layer.settings.outline.width for layer in layers):
        return "every layer has opacity 0 and no outline."
    background = drawing.settings.page.background
    if background != "transparent" and all(_is_like_paper(layer, paper_color(background)) for layer in layers):
        return "every layer has the colour of the paper, with no lines or shade that differ from it."
    if drawing.system.model.shapes:  # whose faces can span the page between the hull's balls
        return None
    reach = radii * view.magnification(places[:, 2] + radii)
    middle = np.array(view.size) / 2
    if not (np.abs(places[:, :2] - middle) < middle + reach[:, None]).all(axis=1).any():
        return "all that is drawn lies off the page. Focus on all to bring it back."
    speck = _SPECK * max(view.size)
    if reach.max() < speck and len(np.unique(places[:, :2] // (4 * speck), axis=0)) <= _FEW_SPECKS:
        return (
            "all that is drawn is tiny on the page. Zoom in or, if some atoms lie far from the rest, focus on a part."
        )
    return None
