"""Hatch strokes and stipple dots, from each pixel's knowledge of the mark nearest to it."""

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.export.vector.contours import Cracks, centers
from mnv.export.vector.curves import Chains, follow
from mnv.export.vector.strokes import Traces
from mnv.render.fields import Fields, as_bytes

_THINNEST = 0.25  # samples
_SHORTEST = 4.0
_LONGEST_STEP = 1.7  # in the offset from one pixel to the next; more means another surface


def trace_strokes(fields: Fields, layer: int, family: int) -> Traces:
    """A stroke runs where the offset from it changes sign between two pixels that both name it."""
    assert fields.marks is not None
    words, width = fields.marks[family].ravel(), fields.shape[1]
    inside = _marked(fields, words, layer)
    offset = _unpacked(words[inside])[1]
    inside = inside[(offset < 0) & (offset > -_LONGEST_STEP)]
    cracks = Cracks(np.repeat(inside, 4), (inside[:, None] + [1, -1, width, -width]).ravel(), width)
    (_, low, _, name), (_, high, _, other_name) = (_unpacked(words[each]) for each in (cracks.inside, cracks.outside))
    crossed = np.flatnonzero((high >= 0) & (high - low < _LONGEST_STEP) & (name == other_name))
    cracks, share, name = cracks[crossed], (low / np.minimum(low - high, -1e-9))[crossed], name[crossed]

    start, end = (corner * 256 + name for corner in cracks.corners())
    _, arriving, leaving = np.intersect1d(end, start, return_indices=True)
    after = np.full(len(start), -1)
    after[arriving] = leaving
    order, chains = follow(after)
    cracks = cracks[order]
    weight, _, shift, _ = _unpacked(words[cracks.inside])
    points = centers(cracks.inside, width) + share[order] * cracks.outward()
    points += 1j * chains.directions(points) * chains.averaged(chains.averaged(shift, 8), 8)
    traces = Traces(points, chains, chains.averaged(weight, 4), _colors(fields, cracks.inside), cracks.inside)
    return traces.only(traces.lengths > _SHORTEST)


def trace_dots(fields: Fields, layer: int) -> Traces:
    """A dot belongs to the pixel that is nearer to it than any of its neighbours are."""
    assert fields.marks is not None
    words, width = fields.marks[0].ravel(), fields.shape[1]

    def gap(pixels: Ints) -> Floats:
        size, right, up, _ = _unpacked(words[pixels])
        return np.where(size > 0, np.hypot(right, up), np.inf)

    pixels = _marked(fields, words, layer)
    pixels = pixels[gap(pixels) < 0.9]
    for step in (1, width - 1, width, width + 1):
        pixels = pixels[(gap(pixels) < gap(pixels + step)) & (gap(pixels) <= gap(pixels - step))]
    size, right, up, _ = _unpacked(words[pixels])
    chains = Chains(np.ones(len(pixels), int), np.zeros(len(pixels), bool))
    return Traces(centers(pixels, width) + right - 1j * up, chains, size, _colors(fields, pixels), pixels)


def _marked(fields: Fields, words: Ints, layer: int) -> Ints:
    """The layer's pixels that lie within two samples of a mark."""
    parts = as_bytes(words)
    pixels = np.flatnonzero((parts[:, 0] >= 20 * _THINNEST**0.5) & (parts[:, 1] - np.uint8(96) < 64))
    return pixels[fields.fill[0].take(pixels) >> 24 == layer]


def _unpacked(words: Ints) -> tuple[Floats, Floats, Floats, Ints]:
    """Width, two lengths and name, as fields_marks.frag packs them."""
    width, first, second, name = as_bytes(words).T.astype(np.float32)
    return (width / 20) ** 2, (first - 128) / 16, (second - 128) / 16, name.astype(int)


def _colors(fields: Fields, pixels: Ints) -> Floats:
    assert fields.marks is not None
    return as_bytes(fields.marks[2].take(pixels))[:, :3] / 255
