"""Sweep the square-edged section, which makes strands and their arrowheads."""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.ribbon.row_vectors import cross
from mnv.geometry.ribbon.spline import Spline
from mnv.geometry.ribbon.strands import Strands
from mnv.geometry.ribbon.strips import Rings, SweptMesh, repeat_pattern, stitch
from mnv.records import record
from mnv.scene.settings.ribbon import Ribbon
from mnv.vectors import unit

# An arrow's point as a share of its head's width. The coil leaves from inside the head.
POINT = 0.012
COLUMN_DENSITY = 0.33  # columns across a face: this times its half width, over the root of the tolerance


@record
class ArrowSection:
    """The vertices around a head's section, anticlockwise and doubled at the corners.

    A face has several columns, since a wide twisted facet shows saw-teeth when seen edge on. The outermost two are
    the barbs; in the shaft they collapse, so shaft and head share their vertices and leave no crack.
    """

    x: Floats  # across, Å
    y: Floats  # -1 or 1
    on_face: Mask  # rather than on a side

    @classmethod
    def of(cls, shaft: float, head: float, columns: int) -> "ArrowSection":
        span = np.array([-head, *np.linspace(-shaft, shaft, columns + 1), head])
        x = np.array([head, head, *span[::-1], -head, -head, *span], np.float32)
        y = np.array([-1, 1, *np.ones_like(span), 1, -1, *-np.ones_like(span)], np.float32)
        return cls(x, y, np.tile(np.arange(len(span) + 2) >= 2, 2))

    def facets(self) -> tuple[Ints, Ints, Ints]:
        """The vertices that begin the facets of the sides, the shaft's faces and the barbs."""
        half = len(self.x) // 2
        sides, shaft, barbs = (np.add.outer([0, half], part).ravel() for part in (0, range(3, half - 2), [2, half - 2]))
        return sides, shaft, barbs

    def cap(self) -> Ints:
        """Triangles across one ring, facing along the strand."""
        top = np.arange(2, len(self.x) // 2 - 1)
        bottom = len(self.x) + 1 - top
        return np.stack([top, top + 1, bottom - 1, top, bottom - 1, bottom], axis=1).reshape(-1, 3)


def sweep_arrows(
    spline: Spline, strands: Strands, drawn: Mask, begin: Floats, settings: Ribbon, tolerance: float
) -> SweptMesh:
    """A strand's last residue is its head, so that the arrow and its colour end together.

    `begin` is the fraction at which each residue starts.
    """
    members = strands.members & drawn
    runs = strands.runs.within(members)
    head = strands.runs.last & (settings.arrow_width > 0)
    shaft = settings.strand_width / 2
    widest = np.where(head, shaft * max(settings.arrow_width, 1), shaft).astype(np.float32)
    columns = max(1, round(COLUMN_DENSITY * shaft / np.sqrt(tolerance)))
    section = ArrowSection.of(shaft, widest.max(), columns)

    reach = spline.knots.spread(widest)[:, None] * spline.controls.scale
    steps = spline.count_steps(reach, reach / columns, tolerance)
    rows, first, last, necks = map(
        np.flatnonzero, (members, members & runs.first, members & runs.last, members & head & ~runs.first)
    )
    parts = [
        Rings.spanning(rows, begin[rows], np.ones(len(rows)), steps[rows]),
        Rings.stacked(first, begin[first], 1),
        Rings.stacked(last, np.ones(len(last)), 1),
        Rings.stacked(necks, np.zeros(len(necks)), 2),  # the shaft's ring and the head's; between them, the shoulders
    ]
    rings = Rings.join(parts)
    body, opening, closing, neck = np.repeat(np.eye(4, dtype=bool), [len(part.rows) for part in parts], axis=1)
    here, rate, arc = spline.at(rings.rows, rings.fractions)

    limit = np.where(neck & rings.joined, shaft, widest[rings.rows])[:, None]
    narrowing = np.where(head[rings.rows, None], 1 - POINT, 0).astype(np.float32)
    size = here.scale * (1 - narrowing * rings.fractions[:, None].astype(np.float32))
    x = np.clip(section.x, -limit, limit)[..., None]
    tangent = unit(rate.center)
    up = unit(cross(tangent, here.across))
    out = cross(up, tangent)
    rise = section.y[:, None] * (settings.strand_thickness / 2 * here.scale * up)[:, None]
    vertices = here.center[:, None] + x * (size * out)[:, None] + rise

    # Normals are at right angles to each vertex's own path, which twist and taper turn away from the tangent.
    velocity = rate.center[:, None] + x * (size * rate.across - narrowing / 2 * here.scale * out)[:, None]
    onward = np.where(section.on_face[:, None], -section.y[:, None] * out[:, None], np.sign(x) * up[:, None])
    normals = unit(cross(onward, velocity))
    normals[opening | neck] = -tangent[opening | neck, None]
    normals[closing] = tangent[closing, None]

    strokes = (section.on_face & body[:, None]).astype(np.float32)
    sides, faces, barbs = section.facets()
    count = len(section.x)
    triangles = [
        stitch(rings.joined, count, sides),
        stitch(rings.joined & body, count, faces),
        stitch(rings.joined & body & head[rings.rows], count, barbs),
        repeat_pattern(opening, count, section.cap()[:, ::-1]),
        repeat_pattern(closing, count, section.cap()),
    ]
    return SweptMesh(rings, vertices, normals, arc, size * x[..., 0], strokes, np.zeros(1), np.concatenate(triangles))
