"""The three things that the renderer draws. Lengths are in Å.

Each part names its owner: an entry of the layer's `Colors`, which gives it its colour, its outline region and its
answer to a click. Owners below the model's atom count are those atoms, and the rest are `Colors.extra`.
"""

from mnv.arrays import Floats, Ints
from mnv.records import record


@record
class Spheres:
    centers: Floats  # (n, 3)
    radii: Floats  # (n,)
    owners: Ints  # (n,)


@record
class Cylinders:
    """Flat-ended. Each half belongs to the owner at its end."""

    starts: Floats  # (n, 3)
    ends: Floats  # (n, 3)
    radii: Floats  # (n,)
    owners: Ints  # (n, 2)


@record
class Band:
    """What the vertices of a ribbon carry beyond those of a plain mesh. No triangle spans two residues."""

    uv: Floats  # (v, 2): arc length along the ribbon, and distance across it. Strokes are lines of equal u.
    strokes: Floats  # (v,): 1 where strokes belong, falling to 0 on rims and thin coils, where they would be stubs
    inner: Floats  # (v,): 1 on the inner face of a helix, else 0
    neighbors: Ints  # (v,): the atom of the nearer adjoining residue, or the vertex's own
    blend: Floats  # (v,): that neighbour's share in a colour gradient; 0 mid-residue, 0.5 at the border


@record
class Mesh:
    """Triangles, anticlockwise from outside. Vertices are doubled along sharp edges.

    Without a `band`, a pixel takes the nearest of its triangle's three owners, and strokes follow planes in space.
    """

    vertices: Floats  # (v, 3)
    normals: Floats  # (v, 3), unit
    triangles: Ints  # (t, 3)
    owners: Ints  # (v,)
    closed: bool = True  # encloses a solid: back faces never show, and a cut gets a cap
    band: Band | None = None
    values: Floats | None = None  # (v,): coloured by `Colors.lookup`; NaN keeps the owner's colour


Primitive = Spheres | Cylinders | Mesh


@record
class Piece:
    """A primitive and the places where it is drawn."""

    primitive: Primitive
    copies: Ints  # the copies of the system that draw it
    matrices: Floats  # (copies, 4, 4), into the world
    filling: Spheres | None = None  # swollen atoms, which colour the face of a cut through a surface
