"""Superposition: atoms are paired by sequence alignment, then fitted by Kabsch's method with outlier rejection."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mnv.analysis.sequences import aligned_positions, alignment_score
from mnv.analysis.structural_alignment import aligned_by_shape, aligned_in_place, refined
from mnv.arrays import Floats, Ints, Mask
from mnv.records import record
from mnv.structure import Kind, Model
from mnv.structure.neighbors import near
from mnv.structure.rigid import best_fit, transformed

_CYCLES = 5
_OUTLIER = 2.0  # times the RMSD; a pair farther apart does not steer the next fit
_CLOSE = 2.0  # Å; a pair nearer than this is never an outlier
_SEEDS = 12  # pairs of chains tried as a start
_POOR = 5.0  # Å of RMSD over the best pairs, past which two structures have little in common
_LONGEST_PEPTIDE = 40  # residues that are docked as a ligand is
_RECEPTOR_RATIO = 3  # a receptor has at least so many times the residues of its peptide
_CONTACT = 5.0  # Å
_TWILIGHT = 0.3  # share of identical residues, below which a sequence alignment is doubtful
_CLEARLY_BETTER = 1.1  # times the score
_SHORTEST_FOLD = 24  # residues
_MOST_FOLDS = 6  # pairs of chains that are compared by shape
_ON_EACH_OTHER = 3.0  # Å between trace atoms
_SAME_PLACE = 1.0  # radii of gyration; chains whose residues lie farther from their partners are other copies


@record
class Fit:
    matrix: Floats  # (4, 4): takes the moving atoms onto the fixed ones
    distances: Floats  # between paired atoms, afterwards
    core: Mask  # the pairs that the fit was made on
    by_shape: bool = False  # the sequences were too unlike to pair the residues
    is_confirmed: bool = False  # their fit was right all the same, and is kept
    is_partial: bool = False  # by shape, most of even the shorter chain found no partner

    @property
    def rmsd(self) -> float:
        return _rms(self.distances)

    @property
    def is_poor(self) -> bool:
        return self.is_partial or _rms(self.distances[self.core]) > _POOR

    def __str__(self) -> str:
        text = f"RMSD {self.rmsd:.2f} Å over {len(self.distances)} pairs of atoms"
        if not self.core.all():
            text += f" ({_rms(self.distances[self.core]):.2f} Å over the {self.core.sum()} that fit best)"
        how = "the pairs are those of" if self.is_confirmed else "this is"
        return text + f". The sequences are too unlike to align, so {how} a structural fit (CE)" * self.by_shape


@record
class _Chain:
    name: str
    nucleic: bool
    sequence: str
    atoms: Ints  # the trace atom of each residue


def superpose(model: Model, fixed: Mask, moving: Mask) -> Fit | None:
    """The fit of one part of a joined model on another, or None if fewer than three atoms correspond."""
    xyz, pairs = model.atoms.xyz, _paired_residues(model, fixed, moving)
    ours, theirs = _chains(model, fixed), _chains(model, moving)
    if not any(_are_alike(a, b) for a in ours for b in theirs):
        folds = [(a, b) for a in _distinct_folds(ours) for b in _distinct_folds(theirs)]
        folds.sort(key=lambda couple: -min(len(each.atoms) for each in couple))
        shaped = max((_paired_by_shape(xyz, *each) for each in folds[:_MOST_FOLDS]), key=_quality(xyz), default=pairs)
        if _quality(xyz)(shaped) > _CLEARLY_BETTER * _quality(xyz)(pairs):
            shorter = min(len(each.atoms) for each in (*ours, *theirs) if np.isin(shaped[0], each.atoms).any())
            return replace(_fit_by_shape(xyz, shaped, pairs), by_shape=True, is_partial=len(shaped) < shorter / 2)
    if len(pairs) < 3:
        pairs = _paired_names(model, fixed, moving)
    return _fit(xyz, pairs) if len(pairs) >= 3 else None


def _fit_by_shape(xyz: Floats, shaped: Ints, by_sequence: Ints) -> Fit:
    """Sequences may mispair a part and yet place the whole well. The place is then kept, and only the pairs change."""
    fit = _fit(xyz, shaped)
    if not _confirms(xyz, shaped, by_sequence):
        return fit
    matrix = _fit(xyz, by_sequence).matrix
    return Fit(matrix, _gaps(xyz, shaped, matrix), fit.core, is_confirmed=True)


def superpose_main_chain(model: Model, fixed: Mask, moving: Mask) -> Fit | None:
    """A quick fit of the longest moving chain on the first fixed one like it; None if there is none."""
    own = max(_chains(model, moving), key=lambda each: len(each.atoms), default=None)
    others = _chains(model, fixed) if own and len(own.atoms) >= _SHORTEST_FOLD else []
    like = next(
        (each for each in others if own and len(each.atoms) > len(own.atoms) / 2 and _are_alike(each, own)), None
    )
    return _fit(model.atoms.xyz, _paired_by_sequence(like, own)) if like and own else None


def paired_in_place(model: Model, xyz: Floats, first: Mask, second: Mask) -> Ints:
    """(n, 2) trace atoms of two parts that `xyz` has superposed. Each chain goes with the like one nearest to it."""
    ours, theirs = _chains(model, first), _chains(model, second)
    found, used = [np.empty((0, 2), int)], set[_Chain]()

    def reach(chain: _Chain) -> float:
        return 4 + _SAME_PLACE * _rms(np.linalg.norm(xyz[chain.atoms] - xyz[chain.atoms].mean(axis=0), axis=1))

    def join(candidates: list[tuple[_Chain, _Chain, Ints]], limit: Callable[[_Chain], float]) -> None:
        gaps = [np.median(_gaps(xyz, pairs, np.eye(4))) if len(pairs) else np.inf for _, _, pairs in candidates]
        for index in np.argsort(np.array(gaps), kind="stable"):
            a, b, pairs = candidates[index]
            if gaps[index] < limit(a) and used.isdisjoint((a, b)):
                found.append(pairs)
                used.update((a, b))

    couples = [
        (a, b)
        for a in ours
        for middle, farthest in [(xyz[a.atoms].mean(axis=0), reach(a))]
        for b in theirs
        if a.nucleic == b.nucleic and np.linalg.norm(xyz[b.atoms] - middle, axis=1).min() < farthest
    ]
    join([(a, b, _paired_by_sequence(a, b)) for a, b in couples if _are_alike(a, b)], reach)
    # Unlike chains are slow to pair, and only those that lie on each other are tried.
    rest = [(a, b) for a, b in couples if used.isdisjoint((a, b)) and _overlap(xyz[a.atoms], xyz[b.atoms])]
    join([(a, b, _paired_where_they_lie(xyz, a, b)) for a, b in rest], lambda _: _POOR)
    return np.concatenate(found)


def _paired_where_they_lie(xyz: Floats, a: _Chain, b: _Chain) -> Ints:
    """Chains that only pass through each other have a few residues in the same places too, and get no pairs."""
    if not (_distinct_folds([a]) and _distinct_folds([b])):
        return _paired_by_sequence(a, b)
    pairs = _atom_pairs(a, b, aligned_in_place(xyz[a.atoms], xyz[b.atoms]))
    return pairs if len(pairs) > min(len(a.atoms), len(b.atoms)) / 2 else pairs[:0]


def _overlap(first: Floats, second: Floats) -> bool:
    return bool(near(first, second, _ON_EACH_OTHER).sum() > min(len(first), len(second)) / 4)


def are_partners(model: Model, first: Mask, second: Mask) -> bool:
    """Whether two parts are a receptor and what binds it, as after docking, and not two forms of one molecule."""
    residues = model.residues
    traces = [np.flatnonzero((residues.trace >= 0) & part[residues.trace]) for part in (first, second)]
    kinds = [set(residues.kind[each].tolist()) for each in traces]
    if kinds[0].isdisjoint(kinds[1]):
        return any(kinds) and all(model.atoms.element[part].any() for part in (first, second))
    short, long = sorted(map(len, traces))
    if short > _LONGEST_PEPTIDE or long < _RECEPTOR_RATIO * short:
        return False
    peptide, receptor = (first, second) if len(traces[0]) == short else (second, first)
    sequence = "".join(residues.code[min(traces, key=len)])
    is_fragment = any(sequence in chain.sequence and chain.sequence != sequence for chain in _chains(model, receptor))
    return not is_fragment and bool(near(model.atoms.xyz[peptide], model.atoms.xyz[receptor], _CONTACT).any())


def _chains(model: Model, mask: Mask) -> list[_Chain]:
    residues = model.residues
    members = np.unique(model.atoms.residue[mask])
    members = members[residues.trace[members] >= 0]
    found = []
    for chain in np.unique(residues.chain[members]):
        own = members[residues.chain[members] == chain]
        nucleic = bool((residues.kind[own] == Kind.NUCLEIC).mean() > 0.5)
        found.append(_Chain(model.chains.name[chain], nucleic, "".join(residues.code[own]), residues.trace[own]))
    return found


def _paired_residues(model: Model, fixed: Mask, moving: Mask) -> Ints:
    """(n, 2) atoms. The likest two chains give a first fit; then every other pair that it brings together joins.

    Which of several equal chains goes with which is settled by where they lie, since their names may differ.
    """
    xyz, others = model.atoms.xyz, _chains(model, moving)
    couples = [(a, b) for a in _chains(model, fixed) for b in others if a.nucleic == b.nucleic]
    couples.sort(key=lambda couple: (-alignment_score(*_sequences(*couple)), couple[0].name != couple[1].name))

    def grown(seed: tuple[_Chain, _Chain]) -> Ints:
        found, used = [_paired_by_sequence(*seed)], set(seed)
        if len(found[0]) < 3:
            return found[0]
        matrix = _fit(xyz, found[0]).matrix
        for a, b in couples:
            points, placed = xyz[a.atoms], transformed(xyz[b.atoms], matrix)
            reach = 4 + 0.4 * _rms(np.linalg.norm(points - points.mean(axis=0), axis=1))
            if used.isdisjoint((a, b)) and np.linalg.norm(points.mean(axis=0) - placed.mean(axis=0)) < 3 * reach:
                more = _paired_by_sequence(a, b)
                if len(more) and np.median(_gaps(xyz, more, matrix)) < reach:
                    found.append(more)
                    used |= {a, b}
        return np.concatenate(found)

    best = np.empty((0, 2), int)
    for seed in couples[:_SEEDS]:
        if alignment_score(*_sequences(*seed)) >= 0.9 * alignment_score(*_sequences(*couples[0])) or seed is couples[0]:
            found = grown(seed)
            best = found if len(found) > 1.1 * len(best) else best
    return best


def _paired_by_sequence(a: _Chain, b: _Chain) -> Ints:
    return _atom_pairs(a, b, aligned_positions(*_sequences(a, b)))


def _paired_by_shape(xyz: Floats, a: _Chain, b: _Chain) -> Ints:
    """Even a doubtful sequence alignment may be the better start."""
    traces = xyz[a.atoms].astype(float), xyz[b.atoms].astype(float)
    starts = aligned_by_shape(*traces), aligned_positions(*_sequences(a, b))
    return max((_atom_pairs(a, b, refined(*traces, each)) for each in starts), key=_quality(xyz))


def _atom_pairs(a: _Chain, b: _Chain, positions: Ints) -> Ints:
    return np.column_stack([a.atoms[positions[0]], b.atoms[positions[1]]])


def _are_alike(a: _Chain, b: _Chain) -> bool:
    if a.nucleic != b.nucleic:
        return False
    same = sum(a.sequence[i] == b.sequence[j] != "X" for i, j in aligned_positions(*_sequences(a, b)).T)
    # A short peptide finds chance matches in any long chain.
    return bool(same >= _TWILIGHT * max(min(len(a.atoms), len(b.atoms)), min(max(len(a.atoms), len(b.atoms)), 60)))


def _distinct_folds(chains: list[_Chain]) -> list[_Chain]:
    """One of each protein that is long enough to have a shape."""
    folds = {each.sequence: each for each in reversed(chains) if not each.nucleic and len(each.atoms) >= _SHORTEST_FOLD}
    return list(folds.values())[::-1]


def _quality(xyz: Floats) -> Callable[[Ints], float]:
    return lambda pairs: _score(_fit(xyz, pairs).distances) if len(pairs) >= 3 else 0.0


def _score(distances: Floats) -> float:
    """How many pairs a fit brings together, each counted as Levitt and Gerstein's score counts it."""
    return float((1 / (1 + np.square(distances / 3))).sum())


def _confirms(xyz: Floats, shaped: Ints, pairs: Ints) -> bool:
    """Whether the fit on `shaped` also joins the best of `pairs`. Their own fit then stands, and so does its view."""
    if len(pairs) < 3:
        return False
    core = pairs[_fit(xyz, pairs).core]
    return len(core) > len(shaped) / 2 and _rms(_gaps(xyz, core, _fit(xyz, shaped).matrix)) < _POOR


def _paired_names(model: Model, fixed: Mask, moving: Mask) -> Ints:
    """Where there is no sequence, as in a ligand: atoms of one name, in their order in the files."""
    found = [np.empty((0, 2), int)]
    for name in np.intersect1d(model.atoms.name[fixed], model.atoms.name[moving]):
        first, second = (np.flatnonzero(mask & (model.atoms.name == name)) for mask in (fixed, moving))
        found.append(np.column_stack([first[: len(second)], second[: len(first)]]))
    return np.concatenate(found)


def _sequences(a: _Chain, b: _Chain) -> tuple[str, str, bool]:
    return a.sequence, b.sequence, a.nucleic


def _fit(xyz: Floats, pairs: Ints) -> Fit:
    """Kabsch's least squares, repeated without the outliers so that a loose tail does not drag the rest."""
    kept = np.ones(len(pairs), bool)
    for _ in range(_CYCLES):
        core = kept
        matrix = best_fit(*xyz[pairs[core].T[::-1]].astype(float))
        distances = _gaps(xyz, pairs, matrix)
        kept = distances < max(_OUTLIER * _rms(distances[core]), _CLOSE)
        if kept.sum() < 3 or (kept == core).all():
            break
    return Fit(matrix, distances, core)


def _gaps(xyz: Floats, pairs: Ints, matrix: Floats) -> Floats:
    gaps: Floats = np.linalg.norm(xyz[pairs[:, 0]] - transformed(xyz[pairs[:, 1]], matrix), axis=1)
    return gaps


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
