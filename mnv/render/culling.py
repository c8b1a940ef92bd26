"""Leaving out the spheres that cannot show, which in a space-filling model is most of them.

Those near the front are drawn first. Their depths are read back, and of the rest only those are drawn that could
still reach a pixel. The picture is the same as with all of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mnv.arrays import Floats, Ints, Mask
from mnv.render.canvas import Canvas, Image
from mnv.render.gpu import Gpu
from mnv.render.tile import Tile

# A read-back stalls a real GPU, which draws a million spheres in less time than they take to sort.
LEAST_SPHERES = {"software": 1500, "hardware": 3_000_000}

_FARTHEST = Image("farthest", 1, "f4")
_CHUNK = 200_000  # balls projected at once, which stay in the cache
_WIDEST = 8  # cells that a ball may reach and still be tested


@dataclass(frozen=True, eq=False)
class Footprints:
    """Balls as a tile sees them. Each column has one entry for each ball that touches the tile."""

    index: Ints  # copy × balls + ball
    x: Floats  # pixels in the tile
    y: Floats
    reach: Floats  # pixels
    front: Floats  # view z of the nearest point
    radius: float  # Å, of a typical ball


def footprints(balls: Floats, matrices: Floats, tile: Tile, cut: Floats | None) -> Footprints:
    """`balls` is (4, n): x, y, z and radius. `matrices` (copies, 3, 4) lead into view space.

    Those that the plane `cut` removes whole are left out.
    """
    step, moves = max(1, _CHUNK // balls.shape[1]), matrices.astype(np.float32)
    starts = range(0, max(len(moves), 1), step)
    chunks = [_projected(balls, moves[start : start + step], tile, cut, start * balls.shape[1]) for start in starts]
    index, x, y, reach, front = chunks[0] if len(chunks) == 1 else map(np.concatenate, zip(*chunks, strict=True))
    return Footprints(index, x, y, reach, front, float(balls[3].mean()))


def _projected(balls: Floats, moves: Floats, tile: Tile, cut: Floats | None, first: int) -> tuple[NDArray[Any], ...]:
    view, radii = tile.view, np.tile(balls[3], len(moves))
    x, y, z = ((moves[:, axis, :3] @ balls[:3] + moves[:, axis, 3:]).ravel() for axis in range(3))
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


def rounds(gpu: Gpu, canvas: Canvas, tile: Tile, balls: Footprints) -> Iterator[Ints]:
    """Two sets of `balls.index`. The caller draws the first before it asks for the second."""
    if not len(balls.index):
        return
    leading = near_front(balls, tile)
    yield balls.index[leading]
    yield balls.index[~leading & _may_show(gpu, canvas, tile, balls)]


def _cells(balls: Footprints, tile: Tile, cell: int) -> tuple[Ints, tuple[int, int]]:
    """Each ball's cell, counted along rows, and the grid's shape."""
    columns, rows = (-(-side // cell) for side in tile.rect[2:])
    column = np.clip(balls.x * (1 / cell), 0, columns - 1).astype(np.int32)
    row = np.clip(balls.y * (1 / cell), 0, rows - 1).astype(np.int32)
    return row * columns + column, (rows, columns)


def near_front(balls: Footprints, tile: Tile) -> Mask:
    cells, shape = _cells(balls, tile, max(2, round(balls.radius * tile.view.scale)))
    nearest = np.full(shape[0] * shape[1], -np.inf, balls.front.dtype)
    np.maximum.at(nearest, cells, balls.front)
    return np.asarray(balls.front >= nearest[cells] - 2 * balls.radius)


def _may_show(gpu: Gpu, canvas: Canvas, tile: Tile, balls: Footprints) -> Mask:
    cell = min(max(2, round(balls.radius * tile.view.scale / 3)), 32)
    cells, (rows, columns) = _cells(balls, tile, cell)
    area, target = (0, 0, columns, rows), canvas.target(_FARTHEST)
    gpu.run("farthest", target, area, {"depths": canvas.depths, "cell": cell, "last": np.subtract(tile.rect[2:], 1)})
    farthest = np.frombuffer(target.read(area, components=1, dtype="f4"), np.float32).reshape(rows, columns)

    spans = np.minimum(np.ceil(balls.reach * (1 / cell)), _WIDEST + 1).astype(np.int32)
    # Entry k holds the farthest depth within k cells; the last hides nothing.
    within = np.empty((spans.max() + 1, rows, columns), np.float32)
    within[0] = farthest
    for span in range(1, len(within)):
        within[span] = _grown(within[span - 1]) if span <= _WIDEST else np.inf
    return np.asarray(tile.window_depth(balls.front) <= within.reshape(len(within), -1)[spans, cells] + 1e-5)


def _grown(grid: Floats) -> Floats:
    """The greatest value of each 3 x 3 neighbourhood."""
    across = grid.copy()
    np.maximum(across[:, 1:], grid[:, :-1], out=across[:, 1:])
    np.maximum(across[:, :-1], grid[:, 1:], out=across[:, :-1])
    grown = across.copy()
    np.maximum(grown[1:], across[:-1], out=grown[1:])
    np.maximum(grown[:-1], across[1:], out=grown[:-1])
    return grown
