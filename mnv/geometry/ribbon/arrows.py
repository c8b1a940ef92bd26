"""Sweep the square-edged section, which makes strands and their arrowheads."""

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.geometry.ribbon.spline import Spline
from mnv.geometry.ribbon.strands import Strands
from mnv.geometry.ribbon.strips import Rings, Skin, stitch
from mnv.geometry.ribbon.vectors import cross
from mnv.geometry.vectors import unit
from mnv.scene.settings.ribbon import Ribbon

# Half the width of an arrow's point, Å. The coil leaves from inside the head.
POINT = 0.02


def sweep_arrows(
    spline: Spline, strands: Strands, drawn: Mask, begin: Floats, settings: Ribbon, tolerance: float
) -> Skin:
    """A strand's last residue is its head, so that the arrow and its colour end together.

    `begin` is the fraction at which each residue starts.
    """
    members = strands.members & drawn
    runs = strands.runs.within(members)
    head = strands.runs.last & (settings.arrow_width > 0)
    shaft = settings.strand_width / 2
    widest = np.where(head, shaft * max(settings.arrow_width, 1), shaft)
    narrowest = np.where(head, POINT, shaft)

    # A twisted facet is not flat, which shows as saw-teeth when a strand is seen edge on: so faces have columns.
    columns = max(1, round(0.33 * shaft / np.sqrt(tolerance)))
    reach = spline.knots.spread(widest)[:, None] * spline.controls.scale
    steps = spline.count_steps(reach, reach / columns, tolerance)
    rows, first, last, necks = map(
        np.flatnonzero, (members, members & runs.first, members & runs.last, members & head & ~runs.first)
    )
    parts = [
        Rings.spanning(rows, begin[rows], np.ones(len(rows)), steps[rows]),
        Rings.stacked(first, begin[first], 2),
        Rings.stacked(last, np.ones(len(last)), 2),
        Rings.stacked(necks, np.zeros(len(necks)), 2),
    ]
    rings = Rings.join(parts)
    _, opening, closing, neck = np.repeat(np.eye(4, dtype=bool), [len(part.rows) for part in parts], axis=1)

    # A lid joins a ring to one of no thickness, and a head's shoulders join the shaft's ring to a wider one.
    here, rate, arc = spline.at(rings.rows, rings.fractions)
    reach = widest[rings.rows] * (1 - rings.fractions) + narrowest[rings.rows] * rings.fractions
    reach = (np.where(neck & rings.joined, shaft, reach)[:, None] * here.scale).astype(np.float32)
    narrowing = ((narrowest - widest)[rings.rows, None] / 2 * here.scale).astype(np.float32)
    shut = (opening & rings.joined) | (closing & ~rings.joined)
    depth = settings.strand_thickness / 2 * here.scale * ~shut[:, None]

    x, y, faces = _section(columns)
    tangent = unit(rate.center)
    up = unit(cross(tangent, here.across))
    out = cross(up, tangent)
    vertices = np.stack([x, y, np.ones_like(x)], axis=1) @ np.stack([reach * out, depth * up, here.center], axis=1)

    # Normals are at right angles to each vertex's own course, which twist and taper turn away from the tangent.
    course = rate.center[:, None] + x[:, None] * (narrowing * out + reach * rate.across)[:, None]
    onward = np.where(faces[:, None], -y[:, None] * out[:, None], x[:, None] * up[:, None])
    normals = unit(cross(onward, course))
    normals[opening] = -tangent[opening, None]
    normals[closing] = tangent[closing, None]
    normals[np.ix_(neck, ~faces)] = -tangent[neck, None]

    edges = np.flatnonzero(faces == np.roll(faces, -1))
    strokes = (faces & ~(opening | closing)[:, None]).astype(np.float32)
    triangles = stitch(rings.joined, len(x), edges)
    return Skin(rings, vertices, normals, arc, reach * x, strokes, np.zeros(1), triangles)


def _section(columns: int) -> tuple[Floats, Floats, Mask]:
    """A square's vertices, anticlockwise and doubled at the corners: x across, y up, and which are on wide faces."""
    span, level = np.linspace(-1, 1, columns + 1), np.ones(columns + 1)
    x = np.concatenate([[1, 1], span[::-1], [-1, -1], span]).astype(np.float32)
    y = np.concatenate([[-1, 1], level, [1, -1], -level]).astype(np.float32)
    return x, y, np.tile(np.arange(columns + 3) >= 2, 2)
