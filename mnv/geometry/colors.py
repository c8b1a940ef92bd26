"""A layer's colours, as the renderer and the legend read them."""

from collections.abc import Callable

from mnv.arrays import Bytes, Floats, Ints, Mask
from mnv.records import record, value_record
from mnv.scene.color import Color

RADIUS_TITLE = "Pore radius (Å)"
RADIUS_RANGE = 0.0, 4.0
# Every 0.5 Å. Red is too narrow for water, green passes it in single file, and blue is wider.
RADIUS_MAPS = {
    "radius": "#c9302c #c9302c #dd5236 #8dbb4c #4fae6c #4a9fc0 #4f90d4 #4a80cc #4674c2",
    "radius-gray": "#1e1e1e #1e1e1e #323232 #787878 #8c8c8c #b4b4b4 #c3c3c3 #cdcdcd #d2d2d2",
}


@value_record
class Ramp:
    """A colour map and the words at its ends."""

    map: str
    low: str
    high: str


@value_record
class Key:
    """What one paint's colours mean, for a legend."""

    title: str
    entries: tuple[tuple[str, Color], ...]
    ramp: Ramp | None
    shapes: tuple[str, ...] = ()  # of the entries' swatches, where they are symbols


@value_record
class Brief:
    """A caption as short as a legend needs it."""

    name: str  # of the kind of map
    contours: tuple[str, ...]
    steps: tuple[str, ...]
    is_net: bool


@value_record
class Caption:
    """How a layer was made, as a map's level. The legend and the notes give it in every style."""

    title: str
    contours: tuple[str, ...]  # words for each of the layer's extra owners
    steps: tuple[str, ...]  # what else was done
    brief: Brief
    has_swatches: bool  # the extra owners' colours stand for those words
    level: float | None = None  # of the first contour

    def __str__(self) -> str:
        contours = f"{len(self.contours)} labels" if len(self.contours) > 8 else ", ".join(self.contours)
        return f"{self.title}: {'; '.join((contours, *self.steps))}."


@record
class ExtraOwners:
    """Owners that are no atom, such as a map's contour, a membrane or a sugar's symbol."""

    atoms: Ints  # (extra,): the atom that a click on each picks; -1 for none
    regions: Ints  # (extra,): from 0 within the layer, each outlined like a chain; -1 joins the atom's own residue


@record
class LookupTable:
    """The colours of a mesh's values. They are blended between entries, and held beyond the ends."""

    colors: Bytes  # (entries, 3) sRGB, evenly spaced from `low` to `high`
    low: float
    high: float
    bands: int = 49  # flat colours in a vector file; an odd number keeps the middle of a diverging map


@record
class ColorField:
    """A colour scheme with a value at every point."""

    title: str
    map: str
    low: float
    high: float
    sample: Callable[[Floats, Floats, Ints], Floats]  # at points of a surface in the world, with its normals and owners
    is_symmetric: bool = True  # alike at all copies of an assembly
    holds_inside: bool = False  # of a solid too, so that it colours the face of a cut


@record
class Colors:
    """A colour for each owner: the model's atoms, then any `extra` owners."""

    table: Bytes  # (rows, owners, 3) sRGB
    graded: Mask  # (owners,): the colour comes from a map, so it may blend into its neighbours'
    row: Ints  # (copies,): the row of the table that each copy uses
    keys: tuple[Key, ...]
    extra: ExtraOwners | None = None
    lookup: LookupTable | None = None  # without one, a mesh's values are ignored
    field: ColorField | None = None  # that gives a surface its values
    field_owners: Mask | None = None  # (rows, owners): those that it colours
