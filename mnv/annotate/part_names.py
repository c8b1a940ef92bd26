"""Which parts have their names written beside them, and by which atoms."""

import numpy as np

from mnv.analysis.bodies import separate_bodies
from mnv.annotate.naming import LabelTarget
from mnv.arrays import Ints, Mask
from mnv.compose.drawing import Drawing
from mnv.compose.tints import is_one_ink
from mnv.scene.parts import Part
from mnv.scene.representations import Form

_MOST_NAMES = 3  # of one part; the subunits of a larger ring share one
_LEAST_SHARE = 0.3  # of the largest lump, that another needs for a name of its own


def part_names(drawing: Drawing, drawn: Mask) -> list[tuple[Part, LabelTarget]]:
    """Each separate lump has the name, which points to atoms that are `drawn` (atoms,) in the part's own colour."""
    system, found = drawing.system, []
    named = drawing.scene.headings
    for part, own in zip(drawing.scene.parts, drawing.parts, strict=True):
        if part not in named:
            continue
        showing = np.broadcast_to(own.uncovered & drawn & system.present, (len(system.matrices), len(drawn)))
        pieces = [
            (copies[kept], atoms[kept])
            for copies, atoms in separate_bodies(system.whole, own.mask)
            for kept in [showing[copies, atoms]]
        ]
        largest = max((len(atoms) for _, atoms in pieces), default=0)
        pieces = [each for each in pieces if len(each[1]) > _LEAST_SHARE * largest]
        if len(pieces) > _MOST_NAMES:
            pieces = [_nearest(drawing, pieces)]
        found += [(part, LabelTarget(part.name, *_where_tint_shows(drawing, *each))) for each in pieces]
    return found


def _where_tint_shows(drawing: Drawing, copies: Ints, atoms: Ints) -> tuple[Ints, Ints]:
    """In one ink a coil is all outline, so the name points to helices and strands."""
    if not any(each.layer.kind.form is Form.RIBBON and is_one_ink(each.settings) for each in drawing.layers):
        return copies, atoms
    model = drawing.system.model
    broad = model.residues.secondary[model.atoms.residue[atoms]] > 0
    return (copies[broad], atoms[broad]) if broad.mean() > _LEAST_SHARE else (copies, atoms)


def _nearest(drawing: Drawing, pieces: list[tuple[Ints, Ints]]) -> tuple[Ints, Ints]:
    """To the viewer, in the view that a movie starts from, so that the name stays with one piece."""
    system = drawing.system

    def depth(piece: tuple[Ints, Ints]) -> float:
        matrices = system.matrices[piece[0]]
        places = np.einsum("nij,nj->ni", matrices[:, :3, :3], system.model.atoms.xyz[piece[1]]) + matrices[:, :3, 3]
        return float(places.mean(axis=0) @ drawing.view.home[2])

    return max(pieces, key=depth)
