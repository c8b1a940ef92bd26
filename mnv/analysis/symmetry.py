"""The main axis of some atoms, from their coordinates alone: of symmetry, of a double helix, or else the longest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.records import record
from mnv.structure import Kind, System
from mnv.structure.rigid import best_rotations, transformed
from mnv.vectors import rotation_about, rotation_axis

_MOST_CHAINS = 2000  # over all copies; of more, only those near the first are compared
_MOST_PARTNERS = 24  # nearest chains of its kind, on which a chain is fitted to suggest axes
_MOST_KINDS = 4  # of chain that suggest axes, the most abundant first
_POINTS_PER_CHAIN = 120
_LEAST_RESIDUES = 8
_HIGHEST_ORDER = 60
_LEAST_SHARE = 0.3  # of the protein, that an axis must relate
_MISPLACED = 0.6  # of the way to the next subunit: how far a turned chain may land from its partner
_LOOSEST_FIT = 0.6  # RMSD over the radius of gyration; an antibody's arms bend this far from a twofold
_ANGLE_SLACK = 0.2  # of a step of the ring

# Symmetry of shape, for unlike chains and for repeats within one.
_SHAPE_ORDERS = range(3, 13)
_MOST_SHAPE_POINTS = 12_000
_PROBES = 150
_PAIRED, _COINCIDENT = 4.0, 2.2  # Å between a turned Cα and the nearest one
_LEAST_COINCIDENT = 0.55  # chance gives about 0.25
_REFINED, _REFINEMENTS = 4, 5

_LEAST_STRAND = 5  # nucleotides
_LOOSEST_HELIX = 2.2  # Å RMSD of a strand moved on by one nucleotide
_LEAST_HELICAL = 0.7  # of the nucleotides


class Axis(NamedTuple):
    direction: Floats  # a unit vector, to either end
    order: int = 1  # of its rotational symmetry


@record
class Trace:
    """One chain of one copy, as a point for each residue."""

    entity: int
    nucleic: bool
    atoms: Ints
    xyz: Floats  # in the world
    matrix: Floats  # of its copy


class _Turn(NamedTuple):
    rotation: Floats
    shift: Floats
    rmsd: float

    @property
    def axis(self) -> Floats:
        return rotation_axis(self.rotation)

    @property
    def angle(self) -> float:
        return float(np.arccos(np.clip((np.trace(self.rotation) - 1) / 2, -1, 1)))

    def moved(self, points: Floats) -> Floats:
        return np.asarray(points @ self.rotation.T + self.shift)


def traces(system: System, mask: Mask) -> list[Trace]:
    """The masked chains in the order of copies and of the file. A bundle is judged by its first model."""
    model = system.model
    residues, chains = model.residues, model.chains
    touched = []
    for row, copies in system.groups(mask):
        used = np.flatnonzero((np.add.reduceat(row, residues.start[:-1]) > 0) & (residues.trace >= 0))
        for chain in np.unique(residues.chain[used]):
            own = used[residues.chain[used] == chain]
            touched += [(int(copy), int(chain), own) for copy in copies]
    if len(touched) > _MOST_CHAINS:
        places = np.array(
            [system.matrices[copy, :3] @ [*model.atoms.xyz[residues.trace[own[0]]], 1] for copy, _, own in touched]
        )
        nearest = np.argsort(np.linalg.norm(places - places[0], axis=1).round(2), kind="stable")
        touched = [touched[index] for index in nearest[:_MOST_CHAINS]]
    found = []
    for copy, chain, own in sorted(touched, key=lambda each: each[:2]):
        matrix, atoms = system.matrices[copy], residues.trace[own]
        xyz = transformed(model.atoms.xyz[atoms], matrix)
        found.append(Trace(int(chains.entity[chain]), residues.kind[own[0]] == Kind.NUCLEIC, atoms, xyz, matrix))
    return _first_models(system, found)


def main_axis(system: System, chains: Sequence[Trace], points: Floats) -> Axis:
    """`points` (n, 3) stand for all that is looked at, `chains` included."""
    proteins = [each for each in chains if not each.nucleic and len(each.xyz) >= _LEAST_RESIDUES]
    found, suggested = _axis_of_like_chains(system, proteins)
    if proteins and (found is None or found.order == 2):
        found = _axis_of_shape(np.concatenate([each.xyz for each in proteins]), suggested) or found
    if found is not None:
        return found
    helix = _helix_axis(system, [each for each in chains if each.nucleic])
    return Axis(_principal_axes(points)[0] if helix is None else helix)


def _first_models(system: System, chains: list[Trace]) -> list[Trace]:
    """Later models that lie on the first say nothing new. Those that lie apart are an assembly's subunits."""
    model = system.model
    number = model.chains.model[model.residues.chain[model.atoms.residue[[each.atoms[0] for each in chains]]]]
    if not chains or not number.any():
        return chains
    first = [each for each, own in zip(chains, number, strict=True) if own == number.min()]
    own, whole = (np.concatenate([each.xyz for each in some]) for some in (first, chains))
    return first if np.linalg.norm(own.mean(axis=0) - whole.mean(axis=0)) < _gyration(own) / 2 else chains


def _axis_of_like_chains(system: System, chains: Sequence[Trace]) -> tuple[Axis | None, list[tuple[Floats, Floats]]]:
    """Each fit of a chain on its like suggests an axis, which is then fitted to all the chains that it relates.

    Also returns the suggestions, each as a point and a direction.
    """
    by_entity = defaultdict(list)
    for chain in chains:
        by_entity[chain.entity].append(chain)
    kinds = [stack for group in by_entity.values() if (stack := _shared_residues(system, group)) is not None]
    kinds.sort(key=lambda kind: -kind[1] * len(kind[0]))
    total = sum(len(each.xyz) for each in chains)
    best, best_score, suggested = None, (0.0, 0.0), []
    for center, direction, order in (each for stack, _ in kinds[:_MOST_KINDS] for each in _suggestions(stack)):
        suggested.append((center, direction))
        related = _related(kinds, _turn_about(center, direction, order), order)
        if related is None or related[1] < _LEAST_SHARE * total:
            continue
        axis = related[0].axis
        # Of a dihedral group's twofolds, the longest.
        length = float(np.concatenate([stack.reshape(-1, 3) for stack, _ in kinds]).dot(axis).std())
        score = round(order * related[1] / total, 1), round(length, 1)
        if score > best_score:
            best, best_score = Axis(axis, order), score
    return best, suggested


def _shared_residues(system: System, chains: Sequence[Trace]) -> tuple[Floats, int] | None:
    """(chains, points, 3) of residues that chains of one kind all have, and how many residues those stand for."""
    longest = max(len(each.xyz) for each in chains)
    chains = [each for each in chains if 2 * len(each.xyz) > longest]
    if len(chains) < 2:
        return None
    model = system.model
    keys = []
    for chain in chains:
        own = model.atoms.residue[chain.atoms]
        keys.append(model.residues.number[own].astype(int) * 256 + model.residues.code[own].view(np.uint32) % 256)
    values, counts = np.unique(np.concatenate([np.unique(each) for each in keys]), return_counts=True)
    shared = values[counts == len(chains)]
    if 3 * len(shared) > longest:
        rows = [np.intersect1d(each, shared, return_indices=True)[1] for each in keys]
    else:  # each chain has its own numbers
        rows = [np.arange(min(map(len, keys)))] * len(chains)
    step = 1 + len(rows[0]) // _POINTS_PER_CHAIN
    stack = np.stack([chain.xyz[row[::step]] for chain, row in zip(chains, rows, strict=True)])
    return stack, sum(map(len, keys)) // len(keys)


def _suggestions(stack: Floats) -> Iterator[tuple[Floats, Floats, int]]:
    """A point on an axis, its direction and its order."""
    centers = stack.mean(axis=1)
    nearest = np.argsort(np.linalg.norm(centers - centers[0], axis=1).round(1), kind="stable")
    for other in [each for each in nearest if each][:_MOST_PARTNERS]:
        turn = _fit(stack[0], stack[other])
        order = round(2 * np.pi / max(turn.angle, 1e-3))
        if len(stack) == 2 and turn.angle > np.pi / 2:
            pair = _fit(np.concatenate(stack), np.concatenate(stack[::-1]))
            yield centers.mean(axis=0), pair.axis, 2
        if order <= _HIGHEST_ORDER:
            # The point that the turn leaves in place, as near to the chains as may be.
            across = np.eye(3) - np.outer(turn.axis, turn.axis)
            offset = np.linalg.solve(np.eye(3) - turn.rotation @ across, across @ (turn.moved(centers[0]) - centers[0]))
            yield centers[0] + offset, turn.axis, order


def _related(kinds: Sequence[tuple[Floats, int]], turn: _Turn, order: int) -> tuple[_Turn, int] | None:
    """`turn` fitted to the chains that it takes round a closed ring of their like, and how many residues they have."""
    sources, targets, residues = [], [], 0
    for stack, length in kinds:
        # Three points of each chain, since the centres of intertwined chains coincide.
        marks = np.stack([third.mean(axis=1) for third in np.array_split(stack, 3, axis=1)], axis=1)
        before, after = marks.reshape(len(stack), -1), turn.moved(marks).reshape(len(stack), -1)
        partner, miss = _nearest(after, before)
        fits = miss < _MISPLACED * np.linalg.norm(after - before, axis=1)
        closed, reached = fits.copy(), partner
        for _ in range(order - 1):
            closed &= fits[reached] & (reached != np.arange(len(stack)))
            reached = partner[reached]
        closed &= reached == np.arange(len(stack))
        sources.append(stack[closed].reshape(-1, 3))
        targets.append(stack[partner[closed]].reshape(-1, 3))
        residues += length * int(closed.sum())
    if not residues:
        return None
    points = np.concatenate(sources)
    fitted = _fit(points, np.concatenate(targets))
    return (fitted, residues) if fitted.rmsd < _LOOSEST_FIT * _gyration(points) and _has_order(fitted, order) else None


def _axis_of_shape(points: Floats, suggested: Sequence[tuple[Floats, Floats]]) -> Axis | None:
    """Tries each order about the principal and the suggested axes, and refines the best by iterative closest points."""
    if not _PROBES <= len(points) <= _MOST_SHAPE_POINTS:
        return None
    middle = points.mean(axis=0)
    points = points - middle
    probes = points[np.linspace(0, len(points) - 1, _PROBES).astype(int)]
    axes = [(np.zeros(3), each) for each in _principal_axes(points)]
    axes += [(center - middle, direction) for center, direction in suggested[:_MOST_KINDS]]

    def coincident(turn: _Turn) -> float:
        """Points near the axis hardly move, and so prove nothing."""
        moved = turn.moved(probes)
        far = np.linalg.norm(moved - probes, axis=1) > 2 * _PAIRED
        return float((far & (_nearest(moved, points)[1] < _COINCIDENT)).sum() / max(far.sum(), _PROBES / 2))

    trials = [(_turn_about(*axis, order), order) for axis in axes for order in _SHAPE_ORDERS]
    found = []
    for turn, order in sorted(trials, key=lambda trial: -coincident(trial[0]))[:_REFINED]:
        for _ in range(_REFINEMENTS):
            partner, gap = _nearest(turn.moved(probes), points)
            if (paired := gap < _PAIRED).sum() >= _LEAST_RESIDUES:
                turn = _fit(probes[paired], points[partner[paired]])
        # A helix also turns into itself, but moves along its axis as it does.
        is_ring = abs(turn.shift @ turn.axis) < 1 and _has_order(turn, order)
        if is_ring and coincident(turn) >= _LEAST_COINCIDENT:
            found.append(Axis(turn.axis, order))
    return max(found, key=lambda axis: axis.order, default=None)


def _helix_axis(system: System, strands: Sequence[Trace]) -> Floats | None:
    """Of the screw that moves each strand on by one nucleotide, if the nucleic acid is a nearly straight helix."""
    if not strands:
        return None
    model = system.model
    sugar = model.find_atom("C1'")
    axes, helical = [], 0
    for strand in (each for each in strands if len(each.xyz) >= _LEAST_STRAND):
        own = model.atoms.residue[strand.atoms]
        atoms = np.where(sugar[own] < 0, strand.atoms, sugar[own])
        xyz = model.atoms.xyz[atoms] @ strand.matrix[:3, :3].T
        linked = model.residues.next[own[:-1]] == own[1:]
        if (
            linked.sum() >= _LEAST_STRAND - 1
            and (turn := _fit(xyz[:-1][linked], xyz[1:][linked])).rmsd < _LOOSEST_HELIX
        ):
            axes.append(turn.axis * len(own) ** 0.5)
            helical += len(own)
    if helical < _LEAST_HELICAL * sum(len(each.xyz) for each in strands):
        return None
    return np.asarray(np.linalg.eigh(np.transpose(axes) @ axes)[1][:, -1])


def _fit(points: Floats, targets: Floats) -> _Turn:
    center, target = points.mean(axis=0), targets.mean(axis=0)
    rotation = best_rotations((targets - target).T @ (points - center))
    misses = (points - center) @ rotation.T - (targets - target)
    return _Turn(rotation, target - rotation @ center, float(np.sqrt((misses**2).sum(axis=1).mean())))


def _turn_about(center: Floats, direction: Floats, order: int) -> _Turn:
    rotation = rotation_about(direction, 2 * np.pi / order)
    return _Turn(rotation, center - rotation @ center, 0.0)


def _has_order(turn: _Turn, order: int) -> bool:
    return abs(turn.angle * order / (2 * np.pi) - 1) < _ANGLE_SLACK


def _nearest(points: Floats, targets: Floats) -> tuple[Ints, Floats]:
    nearest = ((targets**2).sum(axis=1) / 2 - points @ targets.T).argmin(axis=1)
    return nearest, np.linalg.norm(points - targets[nearest], axis=1)


def _principal_axes(points: Floats) -> Floats:
    """Rows from the longest to the shortest."""
    centered = points - points.mean(axis=0)
    return np.asarray(np.linalg.eigh(centered.T @ centered)[1].T[::-1])


def _gyration(points: Floats) -> float:
    return float(np.sqrt(points.var(axis=0).sum()))
