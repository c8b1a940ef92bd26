"""Dual marching cubes: the quadrilaterals between a grid's inside and outside nodes.

Plain marching cubes makes as many triangles, but many are slivers that add nothing to a silhouette.
"""

from functools import cache

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.surface.grid import CORNERS, VoxelGrid, batches
from mnv.graphs import components
from mnv.records import record
from mnv.vectors import dot, length, unit

AXIS_BITS = (4, 2, 1)  # of a corner's number
EDGES = [(corner, corner | bit) for bit in AXIS_BITS for corner in range(8) if not corner & bit]
# In radians. At a cusp, normals spread by more than a share of a smooth bend plus a margin, or by more than the most.
CUSP_SHARE, CUSP_MARGIN, CUSP_MOST = 0.9, 0.2, 0.85
DIAGONAL_COST = 0.3  # of its length squared, against its distance from the curved surface


@record
class QuadMesh:
    """Closed, and ordered so that neighbours in space are mostly neighbours in the arrays."""

    points: Floats  # (v, 3), within about a third of a cell of the surface
    quads: Ints  # (q, 4), anticlockwise from outside


def dual_marching_cubes(grid: VoxelGrid, inside: Mask) -> QuadMesh:
    """One point for each polygon of surface in a cell, and a quadrilateral across each grid edge that it cuts."""
    codes = inside.view(np.uint8)
    for stride, weight in zip(grid.strides[::-1], (2, 4, 16), strict=True):
        codes = codes[:-stride] | codes[stride:] * np.uint8(weight)
    cells = np.flatnonzero(codes + np.uint8(1) > 1)  # neither 0 nor 255
    cells = cells[np.argsort(_morton(grid.steps(cells)))]
    code = codes[cells]
    polygon_of_edge, polygon_count, polygon_center = _polygon_tables()

    counts = polygon_count[code]
    first = np.cumsum(counts) - counts
    first_point = np.empty(grid.size, np.int32)
    first_point[cells] = first
    home = np.repeat(np.arange(len(cells)), counts)
    offsets = polygon_center[code[home], np.arange(len(home)) - first[home]]
    points = grid.positions(cells[home]) + offsets * np.float32(grid.spacing)

    # The four cells around an edge from a cell's lowest corner, and which of their own edges it is.
    turns = [[0, b, b | c, c] for b, c in ((2, 1), (1, 4), (4, 2))]
    jumps = (CORNERS @ grid.strides)[turns]
    edges = np.array([[EDGES.index((at, at | bit)) for at in turn] for bit, turn in zip(AXIS_BITS, turns, strict=True)])
    cut = np.column_stack([(code >> bit ^ code) & 1 for bit in AXIS_BITS]).view(bool)
    cell, axis = np.divmod(np.flatnonzero(cut), 3)
    around = cells[cell, None] - jumps.take(axis, axis=0)
    polygons = polygon_of_edge.take(codes.take(around) * np.intp(len(EDGES)) + edges.take(axis, axis=0))
    quads = first_point.take(around) + polygons
    return QuadMesh(points, np.where((code[cell] & 1).view(bool)[:, None], quads, quads[:, ::-1]))


def smoothed(points: Floats, quads: Ints) -> Floats:
    """Laplacian smoothing: each point moves to the middle of its quadrilaterals, which evens out the grid's steps."""
    totals = np.zeros((4, len(points)), np.float32)  # x, y, z and how many were added
    for batch in batches(len(quads), 4):
        corners = quads[batch].T.astype(np.intp, order="C")
        sums = np.full((4, 4, corners.shape[1]), 4, np.float32)
        sums[:3] = points.take(corners, axis=0).sum(axis=0).T[:, None]
        for total, values in zip(totals, sums, strict=True):
            np.add.at(total, corners.ravel(), values.ravel())
    return np.ascontiguousarray((totals[:3] / totals[3]).T)


def round_cusps(points: Floats, normals: Floats, quads: Ints, bend: float) -> Ints:
    """Smooth, in place, wherever normals turn by much more than `bend` radians a cell; return the points moved.

    Where probes overlap from two sides they leave a knife edge, which a mesh can only follow in saw-teeth.
    """
    total = sum((normals.take(corner, axis=0) for corner in quads.T[1:]), normals.take(quads[:, 0], axis=0))
    cusp = np.zeros(len(points), bool)
    cusp[quads[length(total) < 4 * np.cos(min(CUSP_SHARE * bend + CUSP_MARGIN, CUSP_MOST))]] = True
    for rounds in (2, 1):  # the cusp, then once more with its flanks
        nearby = quads.compress(cusp.take(quads).view(np.uint32)[:, 0] > 0, axis=0)
        some, local = np.unique(nearby, return_inverse=True)
        moving = cusp[some]
        for _ in range(rounds):
            points[some[moving]] = smoothed(points[some], local)[moving]
            normals[some[moving]] = unit(smoothed(normals[some], local)[moving])
        cusp[some] = True
    return np.compress(moving, some)


def triangulate(quads: Ints, points: Floats, normals: Floats) -> Ints:
    """Split each quadrilateral along the diagonal that strays less from the curved surface."""
    triangles = np.empty((len(quads), 6), np.int32)
    for batch in batches(len(quads), 4):
        a, b, c, d = quads[batch].T.astype(np.intp, order="C")
        costs = []
        for one, other in ((a, c), (b, d)):
            chord = points.take(one, axis=0) - points.take(other, axis=0)
            bend = dot(chord, normals.take(one, axis=0) - normals.take(other, axis=0))
            costs.append(np.abs(bend) + DIAGONAL_COST * dot(chord, chord))
        second = costs[1] < costs[0]
        triangles[batch] = np.column_stack([a, b, np.where(second, d, c), np.where(second, b, a), c, d])
    return triangles.reshape(-1, 3)


def _morton(steps: Ints) -> Ints:
    """Rank along the Morton (Z-order) curve, which keeps neighbours in space close in memory."""
    count = np.arange(steps.max(initial=0) + 1)
    spread = sum(((count >> bit & 1) << 3 * bit for bit in range(21)), np.zeros_like(count))
    rank: Ints = spread.take(steps) @ np.array(AXIS_BITS)
    return rank


@cache
def _polygon_tables() -> tuple[Ints, Ints, Floats]:
    """For each of the 256 codes: the polygon that cuts each edge, how many polygons there are, and their centres.

    Two cut edges on a face belong to one polygon. Where a face has four, its inside corners join: no pinholes.
    """
    inside = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(bool)
    ends = np.array(EDGES)
    cut = inside[:, ends[:, 0]] != inside[:, ends[:, 1]]
    links = []
    for bit in AXIS_BITS:
        for side in (0, bit):
            face = np.flatnonzero(((ends & bit) == side).all(axis=1))
            two = cut[:, face].sum(axis=1) == 2
            for one, other in face[np.transpose(np.triu_indices(4, 1))]:
                shared_outside = (~inside[:, list(set(EDGES[one]) & set(EDGES[other]))]).any(axis=1)
                codes = np.flatnonzero(cut[:, one] & cut[:, other] & (two | shared_outside))
                links.append(codes[:, None] * len(EDGES) + [one, other])
    lowest_edge = components(np.concatenate(links), cut.size).reshape(cut.shape) % len(EDGES)
    leads = cut & (lowest_edge == np.arange(len(EDGES)))
    polygon = np.take_along_axis(np.cumsum(leads, axis=1) - 1, lowest_edge, axis=1)
    member = cut[:, None] & (polygon[:, None] == np.arange(4)[:, None])
    centers = member @ CORNERS[ends].mean(axis=1) / np.maximum(member.sum(axis=2, keepdims=True), 1)
    return polygon.astype(np.int32), leads.sum(axis=1), centers.astype(np.float32)
