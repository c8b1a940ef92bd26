"""The colours of a map's contour that does not take those of a model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mnv.compose.coloring import lookup_of
from mnv.compose.coloring.fields import FIELDS, FieldContext
from mnv.compose.coloring.schemes import Schemes
from mnv.compose.maps import BY_MAP
from mnv.errors import log
from mnv.geometry.building import OwnColors
from mnv.geometry.colors import Colors, Key
from mnv.scene.color import SCHEMES, parse_color
from mnv.scene.layers import Paint

_CAP = "#9a9a9a"


def no_colors(atoms: int, copies: int) -> Colors:
    return Colors(np.zeros((1, atoms, 3), np.uint8), np.zeros(atoms, bool), np.zeros(copies, int), ())


def contour_colors(own: OwnColors, paints: Sequence[Paint], schemes: Schemes, context: FieldContext) -> Colors:
    """Its own, unless the last paint over all of it is a plain colour or has a value at every point."""
    atoms, table = len(context.system.model.atoms), own.table
    name = next((each.color for each in reversed(paints) if not each.selection), "auto")
    if name not in SCHEMES:
        table = np.broadcast_to(np.rint(np.multiply(parse_color(name), 255)).astype(np.uint8), table.shape)
    table = np.concatenate([np.zeros((atoms, 3), np.uint8), table])[None]
    colors = Colors(table, np.zeros(table.shape[1], bool), np.zeros(len(context.system.matrices), int), (), own.owners)
    if name in FIELDS and (atoms or name == BY_MAP):
        scheme = schemes.from_field(FIELDS[name](context), np.full(atoms, np.nan))
        assert scheme.smooth is not None
        keys, everywhere = (Key(scheme.title, (), scheme.ramp),), np.ones(table.shape[:2], bool)
        # Its own colour is now only on the cap of a cut, where it must not pass for a value.
        cap = parse_color(schemes.tints[0] if schemes.tints else _CAP)
        colors.table[:, atoms:] = np.rint(np.multiply(cap, 255))
        return replace(colors, keys=keys, lookup=lookup_of(scheme.smooth), field=scheme.smooth, field_owners=everywhere)
    if name in SCHEMES and name != "auto" and not atoms:
        log.warning(f"The colour scheme {name} needs a model, so the map keeps its own colour.")
    return colors
