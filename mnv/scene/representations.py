"""The table of representations. Each has a builder of the same name in `geometry/builders.py`."""

from enum import Enum, auto

from mnv.errors import unknown
from mnv.records import value_record


class Form(Enum):
    """What it looks like, which decides its outlines, its colours, its place in the frame and how labels meet it."""

    RIBBON = auto()
    SURFACE = auto()
    SPHERES = auto()
    STICKS = auto()
    DASHES = auto()


SOLIDS = (Form.SURFACE, Form.SPHERES)


class Basis(Enum):
    """What it is made from."""

    ATOMS = auto()  # it shows the selected atoms, takes their colours, and is framed by them
    CONTACTS = auto()  # it joins the selected atoms to others, and ends on what other layers draw
    OTHER = auto()  # it has a shape and colours of its own, and is framed by its geometry


@value_record
class Representation:
    name: str
    title: str  # in the window
    group: str  # of the settings that are its own
    form: Form
    basis: Basis = Basis.ATOMS
    selection: str = "not water"  # what a layer with no selection takes
    aliases: tuple[str, ...] = ()
    color: str = ""  # before any paint of the layer's own; when empty, the figure's scheme and paints
    widest_line: float = 0.0  # Å: the outline that still leaves a thin rod its own colour
    supplement: bool = False  # it is shown with the automatic layers, and not in their place
    of_map: bool = False  # it is made from a map's values, and atoms only confine and colour it


REPRESENTATIONS = {
    each.name: each
    for each in (
        Representation("ribbon", "Ribbon", "ribbon", Form.RIBBON, selection="polymer", aliases=("cartoon",)),
        Representation("surface", "Surface", "surface", Form.SURFACE),
        Representation("vdw", "Spheres (VDW)", "atoms", Form.SPHERES, aliases=("spheres",)),
        Representation("ball-stick", "Ball and stick", "atoms", Form.STICKS, widest_line=0.07),
        Representation("sticks", "Sticks", "atoms", Form.STICKS, widest_line=0.1),
        Representation("wire", "Wire", "atoms", Form.STICKS, aliases=("lines",), widest_line=0.035),
        Representation(
            "hbonds", "Hydrogen bonds", "hbonds", Form.DASHES, Basis.CONTACTS, color="#55585e", widest_line=0.04
        ),
        Representation(
            "interactions",
            "Interactions",
            "interactions",
            Form.DASHES,
            Basis.CONTACTS,
            selection="(ligand or ion) and not additive",
            color="#55585e",
            widest_line=0.015,
            supplement=True,
        ),
        Representation("membrane", "Membrane", "membrane", Form.SURFACE, Basis.OTHER, "", supplement=True),
        Representation(
            "motion", "Motion arrows", "motion", Form.SURFACE, Basis.OTHER, "polymer", ("arrows",), supplement=True
        ),
        Representation("pore", "Pore", "pore", Form.SURFACE, Basis.OTHER, "", supplement=True),
        Representation("glycans", "Glycan symbols", "glycans", Form.SPHERES, Basis.OTHER, "sugar", supplement=True),
        Representation(
            "map", "Map", "map", Form.SURFACE, Basis.OTHER, "", ("density", "isosurface"), supplement=True, of_map=True
        ),
    )
}


def find_representation(word: str) -> Representation:
    """By its name or an alias, as a user types it."""
    name = word.strip().lower().replace("_", "-")
    for each in REPRESENTATIONS.values():
        if name == each.name or name in each.aliases:
            return each
    raise unknown("representation", word, REPRESENTATIONS)
