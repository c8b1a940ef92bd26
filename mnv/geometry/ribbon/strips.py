"""Meshes as strips of rings. A strip lies within one residue, and each of its rings has the same number of vertices."""

from dataclasses import fields

import numpy as np

from mnv import ragged
from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.primitives import Band, Mesh
from mnv.geometry.ribbon.backbone import Backbone
from mnv.records import record


@record
class Rings:
    """Where the rings of some strips lie along the backbone."""

    rows: Ints
    fractions: Floats  # 0 and 1 at the residue's borders
    joined: Mask  # triangles join this ring to the next

    @classmethod
    def spanning(cls, rows: Ints, begin: Floats, end: Floats, steps: Ints) -> "Rings":
        """A strip for each row, in even steps between two fractions. A whole residue would take `steps`."""
        steps = np.maximum(np.rint(steps * (end - begin)), 1).astype(int)
        strip, place = ragged.runs(steps + 1)
        share = place / steps[strip]
        return cls(rows[strip], begin[strip] * (1 - share) + end[strip] * share, share < 1)

    @classmethod
    def stacked(cls, rows: Ints, fractions: Floats, count: int) -> "Rings":
        """A strip for each row, of `count` rings in one place, from which to shape a cap."""
        return cls(rows.repeat(count), fractions.repeat(count), np.tile(np.arange(count) < count - 1, len(rows)))

    @classmethod
    def join(cls, parts: list["Rings"]) -> "Rings":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


def stitch(joined: Mask, size: int, edges: Ints) -> Ints:
    """Triangles from each joined ring of `size` vertices to the next.

    `edges` are the ring's vertices that have a facet on to the following one, anticlockwise about the tangent.
    """
    a, b = edges, (edges + 1) % size
    return repeat_pattern(joined, size, np.stack([a, b, b + size, a, b + size, a + size], axis=1))


def repeat_pattern(rings: Mask, size: int, pattern: Ints) -> Ints:
    """For each of these rings, the triangles whose vertices `pattern` counts from the ring's first."""
    return (size * np.flatnonzero(rings).astype(np.int32)[:, None] + pattern.ravel().astype(np.int32)).reshape(-1, 3)


@record
class SweptMesh:
    """The vertices of some rings, each array (rings, size, ...) or one that broadcasts to it, and their triangles."""

    rings: Rings
    vertices: Floats
    normals: Floats
    u: Floats
    v: Floats
    strokes: Floats
    inner: Floats
    triangles: Ints


def merge_sweeps(sweeps: list[SweptMesh], backbone: Backbone, drawn: Mask) -> Mesh:
    """One mesh from them all, in which each vertex names its residue's atom, and blends with a `drawn` neighbour's."""
    shapes = [swept.vertices.shape[:2] for swept in sweeps]
    bounds = np.cumsum([0] + [rings * size for rings, size in shapes]).tolist()

    def gather(parts: list[Floats] | list[Ints], dtype: type, *tail: int) -> np.ndarray:
        whole: np.ndarray = np.empty((bounds[-1], *tail), dtype)
        for part, shape, start, stop in zip(parts, shapes, bounds, bounds[1:], strict=False):
            whole[start:stop].reshape(*shape, *tail)[:] = part
        return whole

    links = backbone.links.within(drawn)
    rows = [swept.rings.rows[:, None] for swept in sweeps]
    offsets = [swept.rings.fractions[:, None] - 0.5 for swept in sweeps]
    nearer = [np.where(off < 0, links.before[row], links.after[row]) for row, off in zip(rows, offsets, strict=True)]
    band = Band(
        uv=np.stack(
            [gather([swept.u for swept in sweeps], np.float32), gather([s.v for s in sweeps], np.float32)], axis=1
        ),
        strokes=gather([swept.strokes for swept in sweeps], np.float32),
        inner=gather([swept.inner for swept in sweeps], np.float32),
        neighbors=gather([backbone.atoms[row] for row in nearer], np.int32),
        blend=gather([np.minimum(np.abs(offset), 0.5) for offset in offsets], np.float32),
    )
    return Mesh(
        vertices=gather([swept.vertices for swept in sweeps], np.float32, 3),
        normals=gather([swept.normals for swept in sweeps], np.float32, 3),
        triangles=np.concatenate([swept.triangles + start for swept, start in zip(sweeps, bounds, strict=False)]),
        owners=gather([backbone.atoms[row] for row in rows], np.int32),
        band=band,
    )
