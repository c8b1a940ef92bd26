"""Fit a regular helix, wound on a gently bending axis, to each stretch of residues that is marked as one."""

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.geometry.ribbon.backbone import Backbone
from mnv.geometry.ribbon.row_vectors import TINY, angle_about, cross, dot, norm, reject, rotate
from mnv.geometry.ribbon.runs import Runs
from mnv.records import record
from mnv.structure.model import Secondary
from mnv.vectors import unit

# Wide enough for 3-10 and pi helices of either hand, and for rough models.
TWIST = np.radians([62, 138])
USUAL_TWIST, TWIST_SPREAD = np.radians([102, 24])
RISE = (0.35, 2.55)  # Å a residue
UNWOUND_RISE = 3.1  # Å a residue, as in a strand
SHARPEST_KINK = np.radians(50)
FARTHEST_END = 1.3  # Å from the fitted helix to an end residue that still belongs to it
SHORTEST_HELIX, SHORTEST_TO_TRIM = 3, 5  # residues
LEAST_BLUR, FULL_BLUR = 2, 40  # steps at smoothing 0, and those added at 1


@record
class Helices:
    """A row for each residue of the backbone; only those of `members` mean anything."""

    members: Mask
    runs: Runs  # one run for each helix
    centers: Floats  # (n, 3), on the axis
    advance: Floats  # (n, 3), along the axis, Å a residue
    spokes: Floats  # (n, 3), from the axis to the ribbon
    twist: Floats  # (n, 1), radians a residue, positive if right-handed
    wound: Mask  # the step to the next residue is one of a helix
    strayed: Mask  # an end residue that was left to the coil

    def spokes_at(self, offset: float) -> Floats:
        """The spokes `offset` residues further on."""
        return rotate(self.spokes, unit(self.advance), offset * self.twist)


def fit_helices(backbone: Backbone, smoothing: float, usual: Helices | None = None) -> Helices:
    """In a movie they keep the extent of the `usual` ones until they truly unwind, or their ends would flicker."""
    points, pieces = backbone.points, backbone.pieces
    middle, advance, twist = _screws(points, pieces)
    marked = backbone.secondary == Secondary.HELIX
    confidence = np.exp(-(((np.abs(twist) - USUAL_TWIST) / TWIST_SPREAD) ** 2))
    if usual is None:
        helical = marked & marked[pieces.after] & _are_helical(advance, twist)
        helical &= ~_kinks(advance, twist, confidence[:, 0], pieces.within(helical))
    else:
        helical = usual.wound & (norm(advance)[:, 0] < UNWOUND_RISE) & (twist * usual.twist > 0)[:, 0]
    runs = _delimit(pieces, marked, helical)
    members = runs.lengths >= SHORTEST_HELIX
    runs = runs.within(members)

    # A weighted mean of nearby screws. Sliding it along the axis to its residue keeps the ends from shrinking inwards.
    steps = LEAST_BLUR + round(FULL_BLUR * smoothing**2)
    place = (np.arange(len(points)) - np.flatnonzero(runs.first)[np.cumsum(runs.first) - 1])[:, None]
    weight = np.where(helical[:, None], confidence, 0)
    sums = runs.blur(np.hstack([np.ones_like(twist), place + 0.5, twist, middle, advance]) * weight, steps)
    mean_place, twist, middle, advance = np.hsplit(sums[:, 1:] / np.maximum(sums[:, :1], TINY), [1, 2, 5])
    centers = middle + (place - mean_place) * advance
    # The turns must be square to the axis as it really runs, or they would wobble.
    advance = runs.slope(centers) * np.where(runs.interior[:, None], 1, 2)
    axis = unit(advance)
    spokes = reject(points - centers, axis)
    weight = weight + weight[runs.before]
    total, weight = np.hsplit(runs.blur(np.hstack([norm(spokes) * weight, weight]), 2 * steps), 2)
    spokes = total / np.maximum(weight, TINY) * _even_phases(unit(spokes), axis, twist, runs, steps // 2)

    # An end residue that has already left the helix is better drawn as the start of the coil.
    strayed = (
        ~runs.interior & (norm(centers + spokes - points)[:, 0] > FARTHEST_END) & (runs.lengths >= SHORTEST_TO_TRIM)
    )
    strayed = strayed if usual is None else usual.strayed
    members &= ~strayed
    return Helices(members, runs.within(members), centers, advance, spokes, twist, helical, strayed)


def _screws(points: Floats, pieces: Runs) -> tuple[Floats, Floats, Floats]:
    """The screw motion from each residue to the next, from the four atoms around that step.

    Gives the point on its axis halfway, and its advance and twist.
    """
    inward = pieces.bend(points)
    step = points[pieces.after] - points
    axis = unit(cross(inward, inward[pieces.after]))
    rise = dot(step, axis)
    axis *= np.sign(rise)
    twist = angle_about(axis, inward, inward[pieces.after])
    radius = norm(reject(step, axis)) / np.maximum(2 * np.sin(np.abs(twist) / 2), TINY)
    middle = points + step / 2 + radius * np.cos(twist / 2) * unit(unit(inward) + unit(inward[pieces.after]))
    return middle, np.abs(rise) * axis, twist


def _are_helical(advance: Floats, twist: Floats) -> Mask:
    rise, turn = norm(advance)[:, 0], np.abs(twist[:, 0])
    helical: Mask = (turn > TWIST[0]) & (turn < TWIST[1]) & (rise > RISE[0]) & (rise < RISE[1])
    return helical


def _kinks(advance: Floats, twist: Floats, confidence: Floats, runs: Runs) -> Mask:
    """Of two screws in a row that differ in hand or direction, the one less like a helix."""
    spin = unit(advance) * np.sign(twist)
    kinks = np.zeros(len(twist), bool)
    for other in (runs.before, runs.after):
        differ = (dot(spin, spin[other]) < np.cos(SHARPEST_KINK)) | (twist * twist[other] < 0)
        kinks |= differ[:, 0] & (confidence <= confidence[other])
    return kinks


def _delimit(pieces: Runs, marked: Mask, helical: Mask) -> Runs:
    """Helices are runs of wound steps, and the marked residue at either end, whose atom lies on the same screw.

    So two helices that a file lists back to back come apart at their corner.
    """
    core = helical | helical[pieces.before]
    spare = marked & ~core
    leads_in = spare & core[pieces.after]
    leads_out = core & (spare & ~leads_in)[pieces.after]
    return pieces.keeping(helical | leads_in | leads_out)


def _even_phases(spokes: Floats, axis: Floats, twist: Floats, runs: Runs, steps: int) -> Floats:
    """Turn unit spokes about the axis until the angles between them vary slowly."""
    excess = angle_about(axis, rotate(spokes, axis, twist), reject(spokes[runs.after], axis))
    excess[runs.last] = 0
    phase = np.cumsum(excess, axis=0) - excess
    return rotate(spokes, axis, runs.blur(phase, steps) - phase)
