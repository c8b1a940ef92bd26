"""Smooth the pleats out of strands, and find the plane of their sheet."""

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.geometry.ribbon.backbone import Backbone
from mnv.geometry.ribbon.row_vectors import aligned, cross, dot, norm, ramp, rotate
from mnv.geometry.ribbon.runs import Runs
from mnv.records import record
from mnv.structure.model import Model, Secondary
from mnv.vectors import unit

HAIRPIN, CORNER = np.radians([105, 50])  # turns at which a strand ends
FOLD_TILT = np.radians(15)  # in real sheets, the next strand lies this far around from the folds of the pleat
EDGEWAYS = 0.7  # cosine between the heading and the way across the strand, from which a turn lies in its plane
CURL = np.radians([60, 110])  # turns between which smoothing fades out
CURL_BLUR = 4  # steps
FLAT_AT = 0.4  # the smoothing at which the pleat is gone
FULL_RELAXING = 24  # steps at smoothing 1


@record
class Strands:
    """A row for each residue of the backbone; only those of `members` mean anything."""

    members: Mask
    runs: Runs  # one run for each strand
    points: Floats  # (n, 3), smoothed
    across: Floats  # (n, 3), roughly towards the next strand of the sheet, or away from it


def fit_strands(model: Model, backbone: Backbone, smoothing: float, usual: Strands | None = None) -> Strands:
    """In a movie they keep the extent of the `usual` ones."""
    points, pieces = backbone.points, backbone.pieces
    # At the end of a chain, the missing neighbour would continue the pleat.
    pleat = pieces.bend(points)
    pleat -= np.where(pieces.interior[:, None], 0, pleat[pieces.before] + pleat[pieces.after] - 2 * pleat)
    flat = points + pleat / 4

    members = backbone.secondary == Secondary.STRAND
    across = _across(model, backbone, pleat)
    turn, edgeways = _turns(flat, across, pieces.within(members))
    # No flat arrow can double back in its own plane, though a file may list a whole hairpin as one strand.
    members &= (turn < HAIRPIN) | (edgeways < EDGEWAYS)
    # Strands that are listed back to back come apart if they form a corner.
    members &= (turn < CORNER) | ~model.residues.opens[backbone.residues]
    members &= pieces.within(members).lengths >= 2
    members = members if usual is None else usual.members
    runs = pieces.within(members)
    # A strand that keeps curling, as in a β-helix, must not be straightened.
    rate = 1 - ramp(runs.blur(turn[:, None], CURL_BLUR), *CURL)
    smoothed = runs.relax(
        points + min(1, smoothing / FLAT_AT) * (flat - points), round(FULL_RELAXING * smoothing**3), rate
    )
    return Strands(members, runs, smoothed, across)


def _turns(flat: Floats, across: Floats, runs: Runs) -> tuple[Floats, Floats]:
    """The angle through which the chain turns at each residue, 0 near the ends of a run; and how far it heads
    across the strand on either side meanwhile, from 0 in a curl to 1 in a hairpin.
    """
    arriving = unit(flat[runs.before] - flat[runs.before[runs.before]])
    leaving = unit(flat[runs.after[runs.after]] - flat[runs.after])
    turn = np.arctan2(norm(cross(arriving, leaving)), dot(arriving, leaving))
    heading = unit(runs.slope(flat))
    edgeways = np.maximum(*(np.abs(dot(heading, across[side[side]])) for side in (runs.before, runs.after)))
    return turn[:, 0], edgeways[:, 0]


def _across(model: Model, backbone: Backbone, pleat: Floats) -> Floats:
    """Along the carbonyls, which point at the neighbouring strands; without them, along the pleat's folds."""
    pieces, points = backbone.pieces, backbone.points
    heading = unit(pieces.slope(points))
    across = rotate(unit(cross(pleat, heading)), heading, np.full(1, FOLD_TILT))
    rows = np.flatnonzero(backbone.secondary == Secondary.STRAND)
    pairs = np.stack([rows, pieces.before[rows]])
    atoms = np.stack([model.find_atom(name)[backbone.residues[pairs]] for name in ("C", "O")], axis=-1)
    own, previous = unit(model.atoms.xyz[atoms[..., 1]] - model.atoms.xyz[atoms[..., 0]])
    complete = (atoms >= 0).all(axis=(0, 2))
    across[rows[complete]] = ((own + aligned(previous, own)) / 2)[complete]
    return across
