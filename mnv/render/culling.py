"""Occlusion culling: leaving out the spheres that cannot show, which in a space-filling model is most of them.

Those near the front are drawn first. Their depths are read back, and of the rest only those are drawn that could
still reach a pixel. The picture is the same as with all of them.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mnv.arrays import Floats, Ints, Mask
from mnv.records import record
from mnv.render.gpu import Gpu, Rect
from mnv.render.targets import Attachment, Targets
from mnv.render.tile import Tile

# A read-back stalls a real GPU, which draws a million spheres in less time than they take to sort.
LEAST_SPHERES = {"software": 1500, "hardware": 3_000_000}

_FARTHEST = Attachment("farthest", 1, "f4")
_CHUNK = 200_000  # spheres projected at once, which stay in the cache
_WIDEST = 8  # cells that a sphere may reach and still be tested
_LARGEST_CELL = 32  # pixels
_DEPTH_SLACK = 1e-5  # of the depth buffer's range


@record
class ScreenBounds:
    """Spheres as a tile sees them, after frustum culling: one entry for each that touches the tile."""

    index: Ints  # copy × spheres + sphere
    x: Floats  # pixels in the tile
    y: Floats
    reach: Floats  # pixels
    front: Floats  # view z of the nearest point
    radius: float  # Å, of a typical sphere

    def within(self, area: Rect | None) -> "ScreenBounds":
        """Those that touch a part of the tile."""
        if area is None:
            return self
        x, y, width, height = area
        kept = np.abs(self.x - x - width / 2) < width / 2 + self.reach
        kept &= np.abs(self.y - y - height / 2) < height / 2 + self.reach
        return ScreenBounds(
            self.index[kept], self.x[kept], self.y[kept], self.reach[kept], self.front[kept], self.radius
        )


def screen_bounds(spheres: Floats, matrices: Floats, tile: Tile, cut: Floats | None) -> ScreenBounds:
    """`spheres` is (4, n): x, y, z and radius. `matrices` (copies, 3, 4) lead into view space.

    Those that the plane `cut` removes whole are left out.
    """
    step, moves = max(1, _CHUNK // spheres.shape[1]), matrices.astype(np.float32)
    starts = range(0, max(len(moves), 1), step)
    chunks = [_projected(spheres, moves[start : start + step], tile, cut, start * spheres.shape[1]) for start in starts]
    index, x, y, reach, front = chunks[0] if len(chunks) == 1 else map(np.concatenate, zip(*chunks, strict=True))
    return ScreenBounds(index, x, y, reach, front, float(spheres[3].mean()))


def _projected(spheres: Floats, moves: Floats, tile: Tile, cut: Floats | None, first: int) -> tuple[NDArray[Any], ...]:
    view, radii = tile.view, np.tile(spheres[3], len(moves))
    x, y, z = ((moves[:, axis, :3] @ spheres[:3] + moves[:, axis, 3:]).ravel() for axis in range(3))
    kept = True if cut is None else x * cut[0] + y * cut[1] + z * cut[2] - radii < cut[3]
    front = z + radii
    if view.convergence:
        scale, nearest = view.magnification(z), view.magnification(front)
        x, y, reach = x * scale, y * scale, radii * nearest + np.maximum(np.abs(x), np.abs(y)) * (nearest - scale) + 1
    else:
        x, y, reach = x * view.scale, y * view.scale, radii * view.scale + 1
    (center_x, center_y), (width, height) = tile.uniforms["page_center"], tile.rect[2:]
    x, y = x + center_x, y + center_y
    touching = (np.abs(x - width / 2) < width / 2 + reach) & (np.abs(y - height / 2) < height / 2 + reach)
    index = np.flatnonzero(kept & touching)
    return (index + first).astype(np.uint32), x[index], y[index], reach[index], front[index]


def two_passes(gpu: Gpu, targets: Targets, tile: Tile, bounds: ScreenBounds) -> Iterator[Ints]:
    """Two sets of `bounds.index`. The caller draws the first before it asks for the second."""
    if not len(bounds.index):
        return
    leading = near_front(bounds, tile)
    yield bounds.index[leading]
    yield bounds.index[~leading & _may_show(gpu, targets, tile, bounds)]


def _cells(bounds: ScreenBounds, tile: Tile, cell: int) -> tuple[Ints, tuple[int, int]]:
    """Each sphere's cell, counted along rows, and the grid's shape."""
    columns, rows = (-(-side // cell) for side in tile.rect[2:])
    column = np.clip(bounds.x * (1 / cell), 0, columns - 1).astype(np.int32)
    row = np.clip(bounds.y * (1 / cell), 0, rows - 1).astype(np.int32)
    return row * columns + column, (rows, columns)


def near_front(bounds: ScreenBounds, tile: Tile) -> Mask:
    cells, shape = _cells(bounds, tile, max(2, round(bounds.radius * tile.view.scale)))
    nearest = np.full(shape[0] * shape[1], -np.inf, bounds.front.dtype)
    np.maximum.at(nearest, cells, bounds.front)
    return np.asarray(bounds.front >= nearest[cells] - 2 * bounds.radius)


def _may_show(gpu: Gpu, targets: Targets, tile: Tile, bounds: ScreenBounds) -> Mask:
    cell = min(max(2, round(bounds.radius * tile.view.scale / 3)), _LARGEST_CELL)
    cells, (rows, columns) = _cells(bounds, tile, cell)
    area, target = (0, 0, columns, rows), targets.framebuffer(_FARTHEST)
    gpu.run("farthest", target, area, {"depths": targets.depths, "cell": cell, "last": np.subtract(tile.rect[2:], 1)})
    farthest = np.frombuffer(target.read(area, components=1, dtype="f4"), np.float32).reshape(rows, columns)

    spans = np.minimum(np.ceil(bounds.reach * (1 / cell)), _WIDEST + 1).astype(np.int32)
    # Entry k holds the farthest depth within k cells; the last hides nothing.
    within = np.empty((spans.max() + 1, rows, columns), np.float32)
    within[0] = farthest
    for span in range(1, len(within)):
        within[span] = _grown(within[span - 1]) if span <= _WIDEST else np.inf
    return np.asarray(tile.window_depth(bounds.front) <= within.reshape(len(within), -1)[spans, cells] + _DEPTH_SLACK)


def _grown(grid: Floats) -> Floats:
    """The greatest value of each 3 x 3 neighbourhood."""
    across = grid.copy()
    np.maximum(across[:, 1:], grid[:, :-1], out=across[:, 1:])
    np.maximum(across[:, :-1], grid[:, 1:], out=across[:, :-1])
    grown = across.copy()
    np.maximum(grown[1:], across[:-1], out=grown[1:])
    np.maximum(grown[:-1], across[1:], out=grown[:-1])
    return grown
