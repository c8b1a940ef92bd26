"""Two states of one molecule: which residues correspond, and which parts turn as rigid bodies."""

import numpy as np

from mnv.analysis.superposition import paired_in_place
from mnv.arrays import Floats, Ints, Mask
from mnv.records import record
from mnv.structure import System
from mnv.structure.neighbors import pairs_within
from mnv.structure.rigid import best_fit, best_rotations, transformed
from mnv.vectors import length, rotation_axis

_RIGID = 2.0  # Å; a residue that a body's motion misses by more is no part of it
_SEED_RADIUS = 9.0  # Å
_SEEDS = 32
_GROWTH_STEPS = 6
_SMALLEST_DOMAIN = 20  # residues
_MOST_DOMAINS = 12
_SHAPE_WEIGHT = 0.3  # in choosing a view, against the motion
_CLEAR_TURN = 10.0  # degrees
_MAIN_SHARE = 0.3  # of the squared moves, that a domain needs to decide the view
_OFF_CENTER = 3.0  # Å


def placed_atoms(system: System) -> Floats:
    """Each atom in the world, where the first copy that holds it has it."""
    matrices = system.matrices[system.whole.present.argmax(axis=0)]
    placed: Floats = np.einsum("nij,nj->ni", matrices[:, :3, :3], system.model.atoms.xyz) + matrices[:, :3, 3]
    return placed


def corresponding_residues(system: System, xyz: Floats, other: int) -> Ints:
    """(n, 2) trace atoms of the first input and of input `other`, in the order of the first."""
    model = system.model
    held = system.whole.present.any(axis=0) & (model.chains.model[model.atom_chain] == 0)
    owner = model.chains.input[model.atom_chain]
    pairs = paired_in_place(model, xyz, held & (owner == 0), held & (owner == other))
    return pairs[np.argsort(pairs[:, 0])]


def two_states(system: System) -> tuple[Ints, Floats, Floats]:
    """The corresponding trace atoms (n, 2) of the first two inputs that have chains, and where each has them."""
    model = system.model
    others = np.setdiff1d(model.chains.input[model.residues.chain[model.residues.trace >= 0]], [0])
    xyz = placed_atoms(system)
    pairs = corresponding_residues(system, xyz, int(others[0])) if len(others) else np.empty((0, 2), int)
    return pairs, xyz[pairs[:, 0]], xyz[pairs[:, 1]]


def main_hinge(start: Floats, end: Floats) -> "ScrewMotion | None":
    """The domain whose turn makes up much of the motion, if there is one."""
    weights = np.square(end - start).sum(axis=1)
    turns = [each for each in rigid_domains(start, end) if each.degrees > _CLEAR_TURN]
    main = max(turns, key=lambda each: weights[each.members].sum(), default=None)
    return main if main and weights[main.members].sum() > _MAIN_SHARE * weights.sum() else None


def view_of_motion(start: Floats, end: Floats, chosen: Mask, hinge: "ScrewMotion | None") -> Floats:
    """A rotation that looks along the hinge, or else lays the moves of the `chosen` points in the page.

    What moves most is on top and in front.
    """
    both = np.vstack([start, end])
    moves = (end - start) * chosen[:, None]
    weights, offsets = np.square(moves).sum(axis=1), both - both.mean(axis=0)
    shape, motion = (each.T @ each / max(np.square(each).sum(), 1e-9) for each in (offsets, moves))
    toward = np.linalg.eigh(_SHAPE_WEIGHT * shape + motion)[1][:, 0]
    toward = hinge.axis()[1] if hinge else toward
    middles = (start + end) / 2 - both.mean(axis=0)
    moving = weights @ middles / max(weights.sum(), 1e-9)
    # All moves decide the side, so that a morph and each domain's arrow are seen from the same one.
    toward = toward if toward @ (np.square(end - start).sum(axis=1) @ middles) >= 0 else -toward
    flat = np.eye(3) - np.outer(toward, toward)
    across = np.linalg.eigh(flat @ shape @ flat)[1][:, 1]
    up = flat @ moving if np.linalg.norm(flat @ moving) > _OFF_CENTER else across
    up = up / np.linalg.norm(up)
    return np.array([np.cross(up, toward), up, toward])


@record
class ScrewMotion:
    """A rigid motion as a screw: a turn about an axis, and a slide along it."""

    members: Ints  # the points that it was fitted to
    matrix: Floats
    rmsd: float  # Å, that it leaves unexplained

    @classmethod
    def of(cls, start: Floats, end: Floats, members: Ints) -> "ScrewMotion":
        matrix = best_fit(start[members], end[members])
        misses = transformed(start[members], matrix) - end[members]
        return cls(members, matrix, float(np.sqrt(np.square(misses).sum(axis=1).mean())))

    @property
    def degrees(self) -> float:
        return float(np.degrees(np.arccos(np.clip((np.trace(self.matrix[:3, :3]) - 1) / 2, -1, 1))))

    def axis(self) -> tuple[Floats, Floats]:
        """A point on it, and the direction about which the turn is right-handed."""
        rotation, shift = self.matrix[:3, :3], self.matrix[:3, 3]
        direction = rotation_axis(rotation)
        skew = rotation - rotation.T  # twice the sine of the angle, times the axis
        direction = direction if direction @ (skew[2, 1], skew[0, 2], skew[1, 0]) >= 0 else -direction
        across = shift - direction * (shift @ direction)
        return np.linalg.lstsq(np.eye(3) - rotation, across, rcond=1e-6)[0], direction


def rigid_domains(start: Floats, end: Floats) -> list[ScrewMotion]:
    """Bodies among points (n, 3), the largest first, by the adaptive selection of Wriggers and Schulten (1997)."""
    left, found = np.arange(len(start)), list[ScrewMotion]()
    while len(left) >= _SMALLEST_DOMAIN and len(found) < _MOST_DOMAINS:
        members = left[_largest_body(start[left].astype(float), end[left].astype(float))]
        if len(members) < _SMALLEST_DOMAIN:
            break
        found.append(ScrewMotion.of(start, end, members))
        left = np.setdiff1d(left, members)
    return found


def _largest_body(start: Floats, end: Floats) -> Mask:
    """Bodies grow from all seeds at once: each is fitted, and takes the points that its motion explains."""
    seeds = start[:: 1 + len(start) // _SEEDS, None]
    members = length(start - seeds) < _SEED_RADIUS  # (seeds, n)
    products = (end[:, :, None] * start[:, None]).reshape(-1, 9)
    for _ in range(_GROWTH_STEPS):
        counts = members.sum(axis=1, keepdims=True)
        shares = members / np.maximum(counts, 1)
        before, after = shares @ start, shares @ end
        rotations = best_rotations((shares @ products).reshape(-1, 3, 3) - after[:, :, None] * before[:, None])
        misses = (start - before[:, None]) @ rotations.transpose(0, 2, 1) + after[:, None] - end
        members = np.where(counts < 4, members, length(misses) < _RIGID)
    return np.asarray(members[members.sum(axis=1).argmax()])


def lasting_contacts(start: Floats, end: Floats, reach: float) -> tuple[Ints, Floats]:
    """Pairs (n, 2) of points within `reach` in both states, and how much their distance changes."""
    first, second, before = pairs_within(start, reach)
    after = np.linalg.norm(end[first] - end[second], axis=1)
    return np.stack([first, second], axis=1)[after < reach], np.abs(after - before)[after < reach]
