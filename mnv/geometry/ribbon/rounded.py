"""Sweep the rounded section, which makes coils, helices, tubes, cylinders and nucleic backbones.

Two half tubes run along the band's edges, with flat faces between them. Where the faces vanish, they are one round
tube, so a helix narrows into its coil without a join.
"""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.ribbon.row_vectors import TINY, cross, norm, ramp
from mnv.geometry.ribbon.runs import Runs
from mnv.geometry.ribbon.spline import Spline
from mnv.geometry.ribbon.strips import Rings, SweptMesh, stitch
from mnv.records import record
from mnv.vectors import unit

# Sizes in Å between which strokes fade in: on anything narrower they would be stubs.
STROKED_REACH = (0.2, 0.5)
STROKED_RADIUS = (0.46, 0.58)
RIM_SLACK = 2.8  # 2 would hold the facets of a rim to the tolerance exactly; smooth normals hide a little more


@record
class SweepRange:
    """The residues to sweep, and for every row of the backbone the fractions between which to do so."""

    members: Mask
    runs: Runs  # an end of a run gets a cap
    begin: Floats
    end: Floats


def sweep_rounded(spline: Spline, span: SweepRange, tolerance: float, cylinder_radius: float = 0) -> SweptMesh:
    """No facet strays more than about `tolerance` Å from the true shape.

    With a `cylinder_radius`, the section is a circle of that size instead of the spline's own, and caps are flat.
    """
    rows = np.flatnonzero(span.members)
    controls = spline.controls
    thickest = cylinder_radius or float(controls.radius[spline.knots.middles[rows]].max())
    facets = max(2, round(np.pi / 2 * np.sqrt(thickest / (RIM_SLACK * tolerance))))
    steps = spline.count_steps(controls.reach, controls.reach / 2, tolerance)
    body = Rings.spanning(rows, span.begin[rows], span.end[rows], steps[rows])
    rings, shrink, lift, tilt = _add_caps(body, span, 0 if cylinder_radius else (facets + 1) // 2)

    here, rate, arc = spline.at(rings.rows, rings.fractions)
    sized = (here.scale * cylinder_radius, rate.scale * cylinder_radius)
    reach, (radius, swelling) = here.reach, sized if cylinder_radius else (here.radius, rate.radius)
    on_cap = tilt != 0
    # A tube that swells faces a little backwards.
    tilt = tilt - np.arctan2(swelling, norm(rate.center)) * np.cos(tilt)
    spread, spreading = reach * here.across, rate.reach * here.across + reach * rate.across

    turn = np.linspace(-np.pi / 2, np.pi / 2, facets + 1)
    cosine, sine = (part.round(9).astype(np.float32)[:, None, None] for part in (np.cos(turn), np.sin(turn)))
    vertices, normals = np.empty((2, 2, facets + 1, 3, len(arc)), np.float32)
    for half, side in enumerate((1, -1)):
        tangent = unit(rate.center + side * spreading)
        up = side * unit(cross(tangent, here.across))
        outward = cosine * cross(up, tangent).T + sine * up.T
        vertices[half] = outward * (radius * shrink).T + (here.center + side * spread + radius * lift * tangent).T
        normals[half] = outward * np.cos(tilt).T + (np.sin(tilt) * tangent).T

    size = 2 * facets + 2
    faces = np.array([facets, size - 1])
    flat = np.maximum(reach, np.roll(reach, -1))[:, 0] > TINY
    rims = np.delete(np.arange(size), faces)
    triangles = np.concatenate([stitch(rings.joined, size, rims), stitch(rings.joined & flat, size, faces)])

    side_of = np.repeat(np.array([1, -1], np.float32), facets + 1)
    around = np.tile(np.pi / 2 - np.abs(turn), 2).astype(np.float32)
    face = np.trunc(np.tile(sine.ravel(), 2)) * side_of  # 1 and -1 on the two faces, 0 on the rims
    strokes = np.maximum(ramp(reach, *STROKED_REACH) * np.abs(face), ramp(radius, *STROKED_RADIUS))
    return SweptMesh(
        rings,
        np.moveaxis(vertices.reshape(size, 3, -1), -1, 0),
        np.moveaxis(normals.reshape(size, 3, -1), -1, 0),
        u=arc + radius * lift,
        v=side_of * (reach + radius * around),
        strokes=np.where(on_cap, 0, strokes),
        inner=np.maximum(here.inner * face, 0),
        triangles=triangles,
    )


def _add_caps(body: Rings, span: SweepRange, dome_steps: int) -> tuple[Rings, Floats, Floats, Floats]:
    """Close each run with domes, or with flat caps if `dome_steps` is 0.

    Gives all rings, and for each: its radius and its shift along the tangent in radii, and its normals' tilt that way.
    """
    if dome_steps:
        tilt = np.linspace(0, np.pi / 2, dome_steps + 1)
        closing = np.stack([np.cos(tilt).round(9), np.sin(tilt), tilt], axis=1)
    else:
        closing = np.array([[1, 0, np.pi / 2], [0, 0, np.pi / 2]])
    opening = closing[::-1] * [1, -1, -1]
    first: Ints = np.flatnonzero(span.members & span.runs.first)
    last: Ints = np.flatnonzero(span.members & span.runs.last)
    count = len(closing)
    rings = [body, Rings.stacked(first, span.begin[first], count), Rings.stacked(last, span.end[last], count)]
    shapes = [
        np.tile([1, 0, 0], (len(body.rows), 1)),
        np.tile(opening, (len(first), 1)),
        np.tile(closing, (len(last), 1)),
    ]
    shrink, lift, tilts = np.hsplit(np.concatenate(shapes).astype(np.float32), 3)
    return Rings.join(rings), shrink, lift, tilts
