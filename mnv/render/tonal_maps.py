"""Tonal art maps (Praun, Hoppe, Webb and Finkelstein, 2001), ranked dots and paper, each made from a seed.

A map is a list of mip levels, finest first. A level is (2, 6, side, side): for the strokes that run along v and
those that cross them, the ink of six tones, indexed by v and then u. Every image tiles.
"""

from functools import lru_cache
from pathlib import Path

import numpy as np
from PIL import Image

from mnv.arrays import Floats
from mnv.errors import MnvError
from mnv.records import record, value_record
from mnv.scene.settings.look import Hatching

SIDE = 512
LEVELS = 4
ROWS = 64  # strokes side by side in the darkest tone of the finest level
TONES = 6
# The share of all rows that each tone holds. Crossing strokes start in the fourth.
SHARES = np.array([[0.34, 0.6, 0.84, 0.94, 1.0, 1.0], [0.0, 0.0, 0.0, 0.3, 0.62, 1.0]])
_PRESSURE = np.array([0.55, 0.72, 0.86, 1.0, 1.2, 1.5])
_STROKES_IN_ROW = 5
_DOT_CELLS = 64


@value_record
class Medium:
    width: float  # texels, the same at every level
    wander: float  # how far a stroke strays from its row, in rows
    darkness: float
    grain: float
    smudge: float  # rubbed between the strokes, for each tone


MEDIA = {"pencil": Medium(3.0, 0.32, 1.3, 0.75, 0.05), "charcoal": Medium(4.5, 0.55, 1.25, 0.85, 0.16)}


@record
class RankedStrokes:
    """Strokes that run along v, in a tile of side 1. Level `k` of a tone with share `s` holds ranks under s / 2^k."""

    u: Floats  # (n, 3): at the start, middle and end
    v: Floats  # (n, 2): start, and end, which may lie past 1
    rank: Floats
    pressure: Floats


def ranked_strokes(medium: Medium, seed: int, family: int) -> RankedStrokes:
    random = np.random.default_rng([seed, family])
    shape = ROWS, _STROKES_IN_ROW
    bits = ROWS.bit_length() - 1
    # Taking rows in bit-reversed order keeps any number of them evenly spread.
    order = np.array([int(f"{row:0{bits}b}"[::-1], 2) for row in range(ROWS)])[:, None]
    octave = 2.0 ** np.floor(np.log2(np.maximum(order, 1)))
    # Within an octave, each row gives up its strokes one at a time, so that no long gaps stand out.
    turn = (random.permuted(np.tile(np.arange(_STROKES_IN_ROW), (ROWS, 1)), axis=1) + random.random(shape)) / shape[1]
    rank = np.where(order == 0, turn, octave * (1 + turn)) / ROWS

    breaks = (np.arange(_STROKES_IN_ROW) + random.uniform(-0.25, 0.25, shape)) / shape[1] + random.random((ROWS, 1))
    ends = np.concatenate([breaks[:, 1:], breaks[:, :1] + 1], axis=1) + 0.035
    stray = random.normal(0, 0.35, (*shape, 1)) + random.normal(0, 0.7, (*shape, 1)) * np.array([-1, 0, 1])
    stray[..., 1] += random.normal(0, 0.25, shape)
    u = (np.arange(ROWS)[:, None, None] + medium.wander * stray) / ROWS
    v = np.stack([breaks, ends], axis=-1) - np.floor(breaks)[..., None]
    return RankedStrokes(u.reshape(-1, 3), v.reshape(-1, 2), rank.ravel(), random.uniform(0.7, 1.25, shape).ravel())


def of(hatching: Hatching) -> list[Floats]:
    return _from_folder(hatching.folder) if hatching.map == "custom" else generated(hatching.map, hatching.seed)


@lru_cache(maxsize=4)
def generated(name: str, seed: int) -> list[Floats]:
    medium = MEDIA[name]
    along, across = (ranked_strokes(medium, seed, family) for family in (0, 1))
    return [
        np.stack([_tones(along, medium, level, SHARES[0]), _tones(across, medium, level, SHARES[1]).transpose(0, 2, 1)])
        for level in range(LEVELS)
    ]


def _tones(strokes: RankedStrokes, medium: Medium, level: int, shares: Floats) -> Floats:
    """(6, side, side). Each stroke is drawn once, into the first tone that has it, and the tones are summed up."""
    side = SIDE >> level
    first_tone = np.searchsorted(shares / 2**level, strokes.rank, side="right")
    kept = first_tone < TONES
    u, v = strokes.u[kept, :, None] * side, strokes.v[kept, :, None] * side
    rows = np.floor(v[:, 0]) + np.arange(int((v[:, 1] - v[:, 0]).max()) + 2)
    t = np.clip((rows + 0.5 - v[:, 0]) / (v[:, 1] - v[:, 0]), 0, 1)
    middle = u[:, 0] * (1 - t) * (1 - 2 * t) + u[:, 1] * 4 * t * (1 - t) + u[:, 2] * t * (2 * t - 1)
    touch = np.minimum(np.minimum(t / 0.1, (1 - t) / 0.22), 1.0)  # the pencil lands faster than it lifts
    reach = int(medium.width / 2) + 2
    columns = np.floor(middle)[..., None] + np.arange(1 - reach, reach + 1)
    cover = np.clip(
        medium.width * (0.3 + 0.2 * touch[..., None]) + 0.5 - np.abs(columns + 0.5 - middle[..., None]), 0, 1
    )
    amount = cover * (touch * strokes.pressure[kept, None])[..., None]
    index = (first_tone[kept, None, None] * side + rows[..., None].astype(int) % side) * side + columns.astype(
        int
    ) % side
    laid = np.bincount(index.ravel(), amount.ravel(), TONES * side * side).astype(np.float32).reshape(TONES, side, side)
    strength = (medium.darkness * _PRESSURE[:, None, None]).astype(np.float32)
    laid[shares > 0] += medium.smudge / 2
    ink: Floats = 1 - np.exp(-strength * np.cumsum(laid, axis=0))
    return ink


def _from_folder(folder: str) -> list[Floats]:
    """A user's six images. They hold their own crossing strokes, and their coarser levels are plain reductions."""
    if not folder:
        raise MnvError("hatching.map=custom needs hatching.folder: a folder with six tiling images, one for each tone.")
    readable = Image.registered_extensions()
    try:
        files = sorted(Path(folder).expanduser().iterdir())
        files = [each for each in files if each.suffix.lower() in readable and not each.name.startswith(".")]
        if len(files) != TONES:
            raise MnvError(f"{folder} holds {len(files)} images, but a tonal art map needs exactly six.")
        images = sorted(map(_gray, files), key=lambda image: -np.asarray(image).mean())
    except (OSError, Image.DecompressionBombError) as error:
        raise MnvError(f"Cannot read the tone images in {folder}: {error}.") from error
    levels: list[Floats] = []
    for level in range(LEVELS):
        paper = np.stack([np.asarray(image.reduce(2**level)) for image in images])[:, ::-1] / np.float32(255)
        levels.append(np.stack([1 - paper, np.zeros_like(paper)]))
    return levels


def _gray(path: Path) -> Image.Image:
    with Image.open(path) as image:
        eight_bit = image.point(lambda value: value / 257).convert("L") if image.mode.startswith("I") else image
        on_paper = Image.alpha_composite(Image.new("RGBA", image.size, "white"), eight_bit.convert("RGBA"))
    return on_paper.convert("L").resize((SIDE, SIDE), Image.Resampling.LANCZOS)


@lru_cache(maxsize=4)
def ranked_dots(seed: int) -> Floats:
    """(cells, cells, 3), by v and then u: a dot's place in its cell, and its rank up to 1.

    Each next rank goes to the dot farthest from all before it, so those under any rank are evenly spread.
    """
    side = _DOT_CELLS
    inside = np.random.default_rng(seed).uniform(0.12, 0.88, (side * side, 2)).astype(np.float32)
    x, y = (np.indices((side, side))[::-1].reshape(2, -1) + inside.T).astype(np.float32)
    room, rank = np.full(side * side, np.inf, np.float32), np.empty(side * side, np.float32)
    for step in range(side * side):
        chosen = room.argmax()
        rank[chosen] = (step + 1) / side**2
        dx, dy = np.abs(x - x[chosen]), np.abs(y - y[chosen])
        np.minimum(room, np.minimum(dx, side - dx) ** 2 + np.minimum(dy, side - dy) ** 2, out=room)
    return np.column_stack([inside, rank]).reshape(side, side, 3)


def paper_tooth() -> list[Floats]:
    """Mip levels (side, side, 1) of noise about 0.5: a fine tooth over a faint mottle."""
    side = 256
    frequency = np.hypot(np.fft.fftfreq(side)[:, None], np.fft.rfftfreq(side))
    spectrum = np.exp(-((frequency / 0.27) ** 2)) + 0.7 * np.exp(-((frequency / 0.04) ** 2))
    noise = np.fft.irfft2(np.fft.rfft2(np.random.default_rng(0).normal(size=(side, side))) * spectrum)
    finest = np.clip(0.5 + 0.22 * (noise - noise.mean()) / noise.std(), 0, 1)
    return [finest.reshape(side >> k, 1 << k, side >> k, 1 << k).mean(axis=(1, 3))[..., None] for k in range(5)]
