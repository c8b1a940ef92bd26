"""Orientations that mean something: an axis upright or end on, and chosen atoms on top or in front.

Every choice is made in a frame fixed to the molecule, so none depends on how its file is turned.
"""

from collections.abc import Sequence

import numpy as np

from mnv.analysis.symmetry import Trace, main_axis, traces
from mnv.arrays import Floats, Mask
from mnv.compose.framing import thinned
from mnv.compose.orientation import visibility
from mnv.records import record
from mnv.structure import System
from mnv.vectors import unit

_SAMPLES = 20_000
_SPINS = 36
_VISIBILITY_POWER = 0.3  # of the highlights; the width counts in full
_BROADSIDE_POWER, _MOST_LIGAND_ATOMS = 0.35, 90  # of a ligand's own width, so that it is not seen end on
_ATOM_VARIANCE = 1.0  # Å²
_ROUND = 1.1  # variance of the widest side over that of the narrowest
_TAIL = 0.1  # of a chain: its C-terminal end
_SKEW_WEIGHT = 0.5  # against the height of the C-terminal ends
_FIRST_CHAIN_WEIGHT = 0.02  # only breaks ties
_LEAST_ASIDE = 0.02  # sine of the angle from an axis, within which a direction cannot set the turn about it
_TIPPED_FORWARD = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])


@record
class Subject:
    """What is looked at. Atoms come as spheres (n, 4)."""

    system: System
    mask: Mask
    atoms: Floats
    highlights: Sequence[Floats]  # a ligand or a small part, which should not end up behind
    occluders: Floats

    @property
    def center(self) -> Floats:
        return np.asarray(self.atoms[:, :3].mean(axis=0, dtype=float))

    @property
    def points(self) -> Floats:
        return thinned(self.atoms, _SAMPLES)[:, :3] - self.center


def vertical_axis(subject: Subject) -> Floats:
    """The main axis, pointing up as textbooks have it.

    The C-terminal ends go down, since that is where a spike, a receptor or an antibody is anchored, and a kinase has
    its large lobe. Where they do not tell, the molecule stands on its heavy end. A first strand runs 5′ to 3′ down.
    """
    chains = traces(subject.system, subject.mask)
    axis = main_axis(subject.system, chains, subject.points).direction
    heights = subject.points @ axis
    spread = heights.std() + 1e-9

    def height(points: Floats) -> float:
        return float((points.mean(axis=0) - subject.center) @ axis / spread)

    def tail(chain: Trace) -> Floats:
        return chain.xyz[-max(round(_TAIL * len(chain.xyz)), 1) :]

    score = _SKEW_WEIGHT * float(((heights / spread) ** 3).mean())
    if chains:
        proteins = [each for each in chains if not each.nucleic] or chains[:1]
        score += _FIRST_CHAIN_WEIGHT * height(chains[0].xyz) - height(np.concatenate([*map(tail, proteins)]))
    return axis if score >= 0 else -axis


def upright(subject: Subject, up: Floats, front: Floats | None = None) -> Floats:
    """The rotation with `up` vertical, and turned about it to bring `front` forward or else to show the most."""
    towards = _aside(front, up)
    if towards is None:
        towards = _best_side(subject, up)
    return np.array([np.cross(up, towards), up, towards])


def from_above(subject: Subject, up: Floats, top: Floats | None = None) -> Floats:
    """`upright` tipped towards the viewer, with `top` at the top of the page."""
    return np.asarray(_TIPPED_FORWARD @ upright(subject, up, None if top is None else -top))


def turned_to(rotation: Floats, row: int, direction: Floats) -> Floats:
    """`rotation` after the least turn that lays `direction` along the screen's up (row 1) or front (row 2)."""
    now = rotation[row]
    halfway = unit(now + direction) if now @ direction > _LEAST_ASIDE**2 - 1 else None
    if halfway is None:
        flip = np.full(3, -1.0)
        flip[3 - row] = 1
        return turned_to(flip[:, None] * rotation, row, direction)
    # Two reflections make the rotation.
    return np.asarray(rotation @ (np.eye(3) - 2 * np.outer(now, now)) @ (np.eye(3) - 2 * np.outer(halfway, halfway)))


def _best_side(subject: Subject, up: Floats) -> Floats:
    """The direction square to `up` from which the subject is widest and its highlights show best."""
    flat = subject.points - np.outer(subject.points @ up, up)
    distances = np.linalg.norm(flat, axis=1)
    if distances.max() < 1e-3:  # a line has no sides
        return unit(np.cross(up, np.eye(3)[np.abs(up).argmin()]))
    # The file's first atoms start in front, so that of equal sides, the one with the first chain is shown.
    outer = flat[distances > distances.max() / 4]
    start = _aside(outer[: max(len(outer) // 20, 1)].mean(axis=0), up)
    start = unit(outer[0]) if start is None else start
    covariance = flat.T @ flat / len(flat)
    variances, axes = np.linalg.eigh(covariance)
    is_round = variances[2] < _ROUND * variances[1]
    if not is_round:
        narrow = np.cross(up, axes[:, 2])
        start = narrow if narrow @ start >= 0 else -narrow
    angles = np.arange(_SPINS)[:, None] * 2 * np.pi / _SPINS
    sides = np.cos(angles) * start + np.sin(angles) * np.cross(up, start)
    across = np.cross(up, sides)
    score = np.ones(_SPINS) if is_round else np.sqrt(((across @ covariance) * across).sum(axis=1))
    for highlight in subject.highlights:
        score *= visibility(highlight, subject.occluders, sides) ** (_VISIBILITY_POWER / len(subject.highlights) ** 0.5)
        if len(highlight) <= _MOST_LIGAND_ATOMS:
            own = highlight[:, :3] - highlight[:, :3].mean(axis=0)
            score *= (((own @ across.T) ** 2).mean(axis=0) + _ATOM_VARIANCE) ** (_BROADSIDE_POWER / 2)
    return np.asarray(sides[np.argmax(score > 0.999 * score.max())])


def _aside(direction: Floats | None, axis: Floats) -> Floats | None:
    if direction is None:
        return None
    flat = direction - (direction @ axis) * axis
    return unit(flat) if np.linalg.norm(flat) > _LEAST_ASIDE * np.linalg.norm(direction) else None
