"""Telling the user why a picture is blank."""

import numpy as np

from mnv.errors import log
from mnv.geometry.drawing import Drawing

_SPECK = 0.004  # of the page's longer side
_FEW_SPECKS = 6


def note_if_blank(drawing: Drawing) -> None:
    if cause := _cause(drawing):
        log.warning(f"The picture is blank, or nearly so: {cause}")


def _cause(drawing: Drawing) -> str | None:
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
    if drawing.specimen.model.shapes:  # whose faces can span the page between the hull's balls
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
