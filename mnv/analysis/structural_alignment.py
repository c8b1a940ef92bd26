"""Pairing the residues of two proteins by shape alone.

Biopython's combinatorial extension (CE) finds a start. Its gaps are too short for an inserted domain, such as a
receptor's fusion partner, so the pairs are then refined by dynamic programming on distances, as in Structal.
"""

from functools import lru_cache

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.structure.rigid import best_fit, transformed

_WINDOW, _LONGEST_GAP = 8, 30  # residues, as Shindyalov and Bourne (1998) have them
_MOST_CELLS = 4_000_000  # residues of one chain times those of the other; more would take minutes
_NEAR, _FARTHEST = 3.5, 6.0  # Å between partners: that count half, and that half of a run must be within
_SHORTEST_RUN = 4  # of consecutive pairs; a shorter one is chance
_GAP_PRICE = 0.6  # of opening one; its length is free
_ROUNDS = 6


def aligned_by_shape(first: Floats, second: Floats) -> Ints:
    """(2, n): the positions in two traces (m, 3) that face each other. Of CE's paths, it is the best fitting."""
    if len(first) * len(second) > _MOST_CELLS:
        return np.empty((2, 0), int)
    return _aligned(first.astype(float).tobytes(), second.astype(float).tobytes())


def refined(first: Floats, second: Floats, start: Ints) -> Ints:
    """(2, n), like `start`, which gives the first fit. Fitting and pairing alternate until they agree."""
    path = start
    for _ in range(_ROUNDS if start.shape[1] >= 3 else 0):
        fixed, moving = first[path[0]], second[path[1]]
        matrix = best_fit(moving, fixed)
        gaps = np.linalg.norm(transformed(moving, matrix) - fixed, axis=1)
        core = gaps <= max(_NEAR, np.median(gaps))
        found = aligned_in_place(first, transformed(second, best_fit(moving[core], fixed[core])))
        if found.shape[1] < 3 or np.array_equal(found, path):
            break
        path = found
    return path


def aligned_in_place(first: Floats, second: Floats) -> Ints:
    """(2, n): the positions that lie on each other in two superposed traces, in the order of both chains."""
    if len(first) * len(second) > _MOST_CELLS:
        return np.empty((2, 0), int)
    # The best scores up to each cell: of paths that pair its two residues, and of any path.
    paired, best = np.zeros((2, len(first) + 1, len(second) + 1))
    for row, point in enumerate(first):
        score = 1 / (1 + np.square(second - point).sum(axis=1) / _NEAR**2)
        paired[row + 1, 1:] = score + np.maximum(paired[row, :-1], best[row, :-1] - _GAP_PRICE)
        best[row + 1] = np.maximum.accumulate(np.maximum(best[row], paired[row + 1]))

    steps, (row, column), in_gap = [], (len(first), len(second)), True
    while row and column:
        if in_gap and paired[row, column] < best[row, column]:
            row, column = (row - 1, column) if best[row - 1, column] == best[row, column] else (row, column - 1)
            continue
        row, column = row - 1, column - 1
        steps.append((row, column))
        in_gap = paired[row, column] < best[row, column] - _GAP_PRICE
    path = np.array(steps[::-1], int).reshape(-1, 2)
    # Whole runs are kept or dropped, so that the far end of a helix that swings keeps its partner.
    is_near = np.linalg.norm(first[path[:, 0]] - second[path[:, 1]], axis=1) < _FARTHEST
    run = np.cumsum((np.diff(path, axis=0, prepend=-2) != 1).any(axis=1))
    return np.asarray(path[np.bincount(run, is_near)[run] >= np.maximum(_SHORTEST_RUN, np.bincount(run)[run] / 2)].T)


@lru_cache(maxsize=32)
def _aligned(*traces: bytes) -> Ints:
    from Bio.PDB.ccealign import run_cealign  # type: ignore[import-not-found]

    first, second = (np.frombuffer(each).reshape(-1, 3) for each in traces)
    found = run_cealign(first.tolist(), second.tolist(), _WINDOW, _LONGEST_GAP)
    # Newer versions of Biopython put a score beside each path.
    paths = [np.array(getattr(each, "path", each), int) for each in found or ()]

    def closeness(path: Ints) -> float:
        fixed, moving = first[path[0]], second[path[1]]
        return float((1 / (9 + np.square(transformed(moving, best_fit(moving, fixed)) - fixed).sum(axis=1))).sum())

    return max((each for each in paths if each.size), key=closeness, default=np.empty((2, 0), int))
