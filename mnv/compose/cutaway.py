"""Uncovering some atoms along the line of sight.

Ribbons and atoms lose whole residues, so they end as cleanly as any selection does. A surface gets a `CutawayWindow`.
"""

from functools import cached_property

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.compose.framing import thinned
from mnv.records import record
from mnv.scene.representations import Form
from mnv.scene.view import View
from mnv.structure import Kind, System
from mnv.structure.neighbors import pairs_between

# Å on the page between an uncovered atom and the atoms that are left.
_CLEARANCE = {Form.RIBBON: 2.9, Form.SPHERES: 3.2, Form.STICKS: 1.3}
_GHOST_FRONT = 1.5  # Å before the frame, beyond which a ghost is left out
_RESIDUE_RADIUS = 9.0  # Å from a residue's first atom to any other, or nearly so
_SHORTEST_PIECE = 5  # residues of ribbon
_GHOST_SLACK = 2.5  # Å of ribbon around its trace
_STICK_COVERS, _SEVERAL = 0.65, 2  # Å on the page, and atoms
_MOST_TARGETS = 1500

_WINDOW_MARGIN, _ROUNDING = 2.2, 1.2  # Å around the atoms, and over which their discs merge
_FLOOR_BLUR, _FLOOR_BIAS = 1.3, 1.5  # Å across the page, and in depth over which a deeper atom outweighs another
_FLOOR_DROP, _FLOOR_LIFT = 0.5, 3.5  # Å behind atoms that another layer draws, and before the surface's own
_SECTION_MARGIN, _FAR_BLUR = 25.0, 0.6  # Å; and blur for each Å from the atoms, without which its floor has steps
_HOLLOW = 0.8  # Å of rise for each square Å away from an atom
_CELLS, _MOST_WINDOW_TARGETS = 128, 300


@record
class CutawayWindow:
    """A shaft along the line of sight, whose floor follows the atoms. All within it and above the floor is removed."""

    field: Floats  # (rows, columns, 2): Å outside its edge, and the view z of its floor
    axes: Floats  # (2, 4): from the world to shares of its width and height
    is_section: bool = False

    @cached_property
    def box(self) -> Floats:
        """(2, 3): the lowest and highest shares of width and height, and view z, that its floor reaches."""
        rows, columns = np.nonzero(self.field[..., 0] < 0)
        points = np.column_stack([(columns + 0.5) / _CELLS, (rows + 0.5) / _CELLS, self.field[rows, columns, 1]])
        slack = np.array([1 / _CELLS, 1 / _CELLS, 0.5])
        return np.array([points.min(axis=0) - slack, points.max(axis=0) + slack])


def hiding_residues(system: System, drawn: Mask, form: Form, targets: Mask, view: View) -> Mask:
    """(copies, residues): those of a layer that lie in front of the `targets`."""
    model = system.model
    found = np.zeros((len(system.matrices), len(model.residues)), bool)
    points = thinned(_on_page(system.positions(targets), view), _MOST_TARGETS)
    if not len(points):
        return found
    reach = _CLEARANCE[form]
    first = _residue_places(system, view)
    low, high = points.min(axis=0) - reach - _RESIDUE_RADIUS, points.max(axis=0) + reach + _RESIDUE_RADIUS
    close = (first > low).all(axis=-1) & (first[..., :2] < high[:2]).all(axis=-1)
    tested = close[:, model.atoms.residue] & drawn & system.present
    if form is Form.RIBBON:
        backbone = np.isin(model.atoms.name, ("N", "CA", "C", "BB"))
        tested &= backbone | (model.atom_kind == Kind.NUCLEIC)
    copy, atom = np.nonzero(tested)
    places, flat = _on_page(system.positions(tested), view), np.array([1, 1, 0])
    i, j, _ = pairs_between(places * flat, points * flat, reach)
    front = i[places[i, 2] > points[j, 2]]
    found[copy[front], model.atoms.residue[atom[front]]] = True
    return found


def crossing_residues(system: System, drawn: Mask, targets: Mask, view: View) -> Mask:
    """(copies, residues): those whose thin sticks lie over several of the `targets`."""
    found = np.zeros((len(system.matrices), len(system.model.residues)), bool)
    drawn = np.broadcast_to(drawn & system.present, (len(found), drawn.shape[1]))
    places, points = (_on_page(system.positions(each), view) for each in (drawn, targets))
    i, j, _ = pairs_between(places * (1, 1, 0), points * (1, 1, 0), _STICK_COVERS)
    copy, atom = np.nonzero(drawn)
    covers = np.column_stack([copy[i], system.model.atoms.residue[atom[i]], j])[places[i, 2] > points[j, 2] + 1]
    residues, counts = np.unique(np.unique(covers, axis=0)[:, :2], axis=0, return_counts=True)
    found[tuple(residues[counts >= _SEVERAL].T)] = True
    return found


def faded_residues(system: System, view: View, *, steady: bool = False) -> Mask:
    """(copies, residues): those of a ghost that have faded away, as depth_cue.glsl has it, or lie well in front.

    If `steady`, those outside a ball around the frame, which is the same from every side.
    """
    if steady:
        return np.asarray(np.linalg.norm(_residue_points(system) - view.frame.center, axis=-1) > view.ghost_reach[2])
    places = _residue_places(system, view)
    in_front = places[..., 2] > view.frame.half_depth + _GHOST_FRONT
    places[..., 2] = np.minimum(places[..., 2], 0)
    # One reach for both sides of the page, so that making room for a legend rebuilds nothing.
    across, depth = view.ghost_reach[:2].max(), view.ghost_reach[2]
    distance = np.maximum(np.abs(places) - _GHOST_SLACK, 0) / (across, across, depth)
    return np.asarray(in_front | (np.linalg.norm(distance, axis=-1) > 1))


def without_short_pieces(system: System, drawn: Mask, removed: Mask, kept: Mask) -> Mask:
    """`removed` (copies, residues), and the short pieces of ribbon that it leaves, but for those with `kept` ones."""
    residues = system.model.residues
    traced = np.flatnonzero(residues.trace >= 0)
    linked = residues.next[traced[:-1]] == traced[1:]
    shown = np.broadcast_to(drawn, (len(removed), drawn.shape[1]))[:, residues.trace[traced]]
    removed = removed.copy()
    for copy in np.flatnonzero((removed[:, traced] & shown).any(axis=1) & (~removed[:, traced] & shown).any(axis=1)):
        gone = removed[copy, traced]
        left = shown[copy] & ~gone
        piece = np.cumsum(np.append(True, ~(linked & left[:-1] & left[1:])))
        beside_cut = np.append(gone[1:] & linked, False) | np.append(False, gone[:-1] & linked)
        is_short = (np.bincount(piece) < _SHORTEST_PIECE) & (np.bincount(piece, beside_cut) > 0)
        is_short &= np.bincount(piece, kept[copy % len(kept), traced]) == 0
        removed[copy, traced[is_short[piece] & left]] = True
    return removed


def window_over(atoms: Floats, view: View, *, enclosed: bool, section: bool = False) -> CutawayWindow:
    """`enclosed` atoms are inside the surface, which is then cut just in front of them.

    A `section` is so wide that a close-up shows only its floor.
    """
    margin = _SECTION_MARGIN if section else _WINDOW_MARGIN
    points = thinned(_on_page(atoms, view), _MOST_WINDOW_TARGETS).astype(np.float32)
    room = margin + _ROUNDING * np.log(len(points)) + 1
    low, high = points[:, :2].min(axis=0) - room, points[:, :2].max(axis=0) + room
    x, y = (low + (high - low) * (np.arange(_CELLS, dtype=np.float32)[:, None] + 0.5) / _CELLS).T
    square = (x[None, :, None] - points[:, 0]) ** 2 + (y[:, None, None] - points[:, 1]) ** 2
    # A soft minimum joins the atoms' discs into one smooth outline.
    distance = np.sqrt(square)
    nearest = distance.min(axis=-1, keepdims=True)
    outside = nearest[..., 0] - _ROUNDING * np.log(np.exp((nearest - distance) / _ROUNDING).sum(axis=-1))
    blur = np.maximum(_FLOOR_BLUR, _FAR_BLUR * nearest * section)
    weight = -square / (2 * blur**2) + points[:, 2] / (_FLOOR_BIAS if enclosed else -_FLOOR_BIAS)
    weight = np.exp(weight - weight.max(axis=-1, keepdims=True))
    floor = weight @ points[:, 2] / weight.sum(axis=-1) + (_FLOOR_LIFT if enclosed else -_FLOOR_DROP)
    if not enclosed:  # an atom that is much deeper than those beside it gets a hollow of its own
        floor = np.minimum(floor, (points[:, 2] + _HOLLOW * square).min(axis=-1))
    axes = np.column_stack([view.rotation[:2], -view.rotation[:2] @ view.frame.center - low])
    field = np.stack([outside - margin, floor], axis=-1, dtype=np.float32)
    return CutawayWindow(field, axes / (high - low)[:, None], section)


def _on_page(world: Floats, view: View) -> Floats:
    """View space, with x and y as perspective shows them."""
    points = view.to_view(world)
    points[..., :2] *= (view.magnification(points[..., 2]) / view.scale)[..., None]
    return points


def _residue_places(system: System, view: View) -> Floats:
    return _on_page(_residue_points(system), view)


def _residue_points(system: System) -> Floats:
    """(copies, residues, 3): of each one's trace atom, or else its first."""
    residues, matrices = system.model.residues, system.matrices
    xyz = system.model.atoms.xyz[np.where(residues.trace >= 0, residues.trace, residues.start[:-1])]
    return np.asarray(xyz @ matrices[:, :3, :3].transpose(0, 2, 1) + matrices[:, None, :3, 3])
