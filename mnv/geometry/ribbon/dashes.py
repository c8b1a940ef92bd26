"""Dashes across residues that are missing from a chain."""

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.geometry import ragged
from mnv.geometry.dashes import capsules
from mnv.geometry.primitives import Primitive
from mnv.geometry.ribbon.vectors import norm, reject, unit

BOW = 0.35  # how far a gap's curve follows the ribbon's own directions, as a share of its length


def build_dashes(ends: Floats, headings: Floats, atoms: Ints, radii: Floats) -> list[Primitive]:
    """Round-ended dashes on a gentle arc over each gap.

    `ends` is (gaps, 2, 3), and `headings` the unit directions in which the ribbon points into the gap there.
    """
    chord = ends[:, 1] - ends[:, 0]
    length = norm(chord)
    bow = BOW * np.minimum(length, 20) * reject(headings.mean(axis=1), unit(chord))
    period = 0.6 + 4 * radii
    counts = np.maximum(np.rint(length[:, 0] / period - 0.6), 1).astype(int)
    gap, place = ragged.runs(counts)

    # As many spaces as dashes, and one more.
    t = (place[:, None] + [0.6, 1.0]) / (counts[gap, None] + 0.6)
    t = t[..., None]
    points = (ends[gap, :1] + t * chord[gap, None] + 2 * t * (1 - t) * bow[gap, None]).astype(np.float32)
    owner = atoms[gap, (2 * place >= counts[gap]).astype(int)]
    return capsules(points[:, 0], points[:, 1], radii[gap], np.stack([owner, owner], axis=1))
