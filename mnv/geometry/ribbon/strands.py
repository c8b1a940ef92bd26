"""Iron the pleats out of strands, and find the plane of their sheet."""

from dataclasses import dataclass

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.geometry.ribbon.backbone import Backbone, find_atoms
from mnv.geometry.ribbon.runs import Runs
from mnv.geometry.ribbon.vectors import aligned, cross, dot, unit
from mnv.structure.model import Model, Secondary

SHARPEST_TURN = np.radians(105)


@dataclass(frozen=True, eq=False)
class Strands:
    """A row for each residue of the backbone; only those of `members` mean anything."""

    members: Mask
    runs: Runs  # one run for each strand
    points: Floats  # (n, 3), smoothed
    across: Floats  # (n, 3), roughly towards the next strand of the sheet, or away from it


def fit_strands(model: Model, backbone: Backbone, smoothing: float) -> Strands:
    points, pieces = backbone.points, backbone.pieces
    # At the end of a chain, the missing neighbour would continue the pleat.
    pleat = pieces.bend(points)
    pleat -= (pleat[pieces.before] + pleat[pieces.after] - 2 * pleat) * ~pieces.interior[:, None]
    flat = points + pleat / 4

    members = backbone.secondary == Secondary.STRAND
    members &= ~_hairpins(flat, pieces.within(members))
    members &= pieces.within(members).lengths >= 2
    runs = pieces.within(members)
    ironed = runs.relax(points + min(1, smoothing / 0.4) * (flat - points), round(24 * smoothing**3))
    return Strands(members, runs, ironed, _across(model, backbone, pleat))


def _hairpins(flat: Floats, runs: Runs) -> Mask:
    """Where the chain doubles back, as no flat arrow can, although a file may list both strands as one."""
    arriving = unit(flat[runs.before] - flat[runs.before[runs.before]])
    leaving = unit(flat[runs.after[runs.after]] - flat[runs.after])
    turning: Mask = dot(arriving, leaving)[:, 0] < np.cos(SHARPEST_TURN)
    return turning


def _across(model: Model, backbone: Backbone, pleat: Floats) -> Floats:
    """Along the carbonyls, which point at the neighbouring strands; without them, along the pleat's folds."""
    pieces, points = backbone.pieces, backbone.points
    across = unit(cross(pleat, pieces.slope(points)))
    rows = np.flatnonzero(backbone.secondary == Secondary.STRAND)
    pairs = np.stack([rows, pieces.before[rows]])
    atoms = find_atoms(model, backbone.residues[pairs.ravel()], ["C", "O"]).reshape(2, -1, 2)
    own, previous = unit(model.atoms.xyz[atoms[..., 1]] - model.atoms.xyz[atoms[..., 0]])
    complete = (atoms >= 0).all(axis=(0, 2))
    across[rows[complete]] = ((own + aligned(previous, own)) / 2)[complete]
    return across
