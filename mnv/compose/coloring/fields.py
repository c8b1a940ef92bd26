"""Colour schemes that have a value at every point in space, and so run smoothly over a surface."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from mnv.analysis.potentials import PointSources, coulomb_potential, lipophilic_potential, outward
from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.colors import RADIUS_RANGE, RADIUS_TITLE, ColorField, Colors
from mnv.geometry.primitives import Mesh, Piece
from mnv.records import record
from mnv.scene.inputs import Input
from mnv.structure import Kind, System
from mnv.structure.rigid import transformed
from mnv.volume.choice import NamedMap

_PROBE = 1.4  # Å above the surface, where a water's centre feels the potential
_MOST_COPIES = 120  # that are each coloured by a field with no symmetry


@record
class FieldContext:
    system: System  # at the scene's time, without hidden atoms
    drawn: Mask  # (copies or 1, atoms): those of the layer
    inputs: tuple[Input, ...]
    maps: Sequence[NamedMap] = ()
    source: str = ""  # of the map that colours


def _potential(context: FieldContext) -> ColorField:
    from mnv.analysis.charges import point_charges

    sample = _from_atoms(context, coulomb_potential, point_charges(context.system.model), _PROBE)
    return ColorField("Coulomb potential, kcal/(mol·e)", "red-blue", -10, 10, sample)


def _lipophilicity(context: FieldContext) -> ColorField:
    from mnv.analysis.lipophilicity import atomic_lipophilicities

    model = context.system.model
    points = PointSources(np.arange(len(model.atoms)), model.atoms.xyz, atomic_lipophilicities(model))
    sample = _from_atoms(context, lipophilic_potential, points, 0.0)
    return ColorField("Lipophilic potential", "teal-gold", -20, 20, sample)


def _radius(context: FieldContext) -> ColorField:
    from mnv.analysis.pore import radius_field

    sample = radius_field(context.system, context.drawn)
    return ColorField(RADIUS_TITLE, "radius", *RADIUS_RANGE, lambda points, *_: sample(points), is_symmetric=False)


def _map(context: FieldContext) -> ColorField:
    from mnv.compose.coloring.map_values import map_field

    return map_field(context.maps, context.source, context.system.positions(context.drawn))


FIELDS: dict[str, Callable[[FieldContext], ColorField]] = {
    "potential": _potential,
    "lipophilicity": _lipophilicity,
    "radius": _radius,
    "map": _map,
}


def at_atoms(field: ColorField, system: System, drawn: Mask) -> Floats:
    """For spheres, sticks and ribbons: the value on the outer side of each drawn atom, in its first copy; else NaN."""
    atoms, values = np.flatnonzero(drawn.any(axis=0)), np.full(drawn.shape[1], np.nan)
    if len(atoms):
        matrices = system.matrices[drawn[:, atoms].argmax(axis=0)]
        points = np.einsum("nij,nj->ni", matrices[:, :3, :3], system.model.atoms.xyz[atoms]) + matrices[:, :3, 3]
        normals = outward(system.positions(system.present), points)
        values[atoms] = field.sample(points + normals * system.model.atoms.radius[atoms, None], normals, atoms)
    return values


def with_values(pieces: Sequence[Piece], colors: Colors) -> tuple[Piece, ...]:
    """The meshes with the field's value at each vertex that it colours."""
    field, painted = colors.field, colors.field_owners
    assert field is not None and painted is not None

    def valued(piece: Piece) -> Iterator[Piece]:
        mesh = piece.primitive
        if not isinstance(mesh, Mesh):
            yield piece
            return
        # Copies share a mesh as long as they are painted alike and the field has their symmetry.
        alike = colors.row[piece.copies] if field.is_symmetric else np.arange(len(piece.copies)) % _MOST_COPIES
        for each in np.unique(alike):
            copies, matrices = piece.copies[alike == each], piece.matrices[alike == each]
            turn, shift = matrices[0, :3, :3].T.astype(np.float32), matrices[0, :3, 3].astype(np.float32)
            values = field.sample(mesh.vertices @ turn + shift, mesh.normals @ turn, mesh.owners)
            values = np.where(painted[colors.row[copies[0]]][mesh.owners], values, np.float32(np.nan))
            yield replace(piece, primitive=replace(mesh, values=values), copies=copies, matrices=matrices)

    return tuple(each for piece in pieces for each in valued(piece))


def _from_atoms(
    context: FieldContext,
    potential: Callable[[Floats, Floats], Callable[[Floats], Floats]],
    point_sources: PointSources,
    height: float,
) -> Callable[[Floats, Floats, Ints], Floats]:
    """The sources are what the layer draws, with the rest of its chains, since a pocket feels its whole protein.

    Models of a bundle and inputs of an overlay lie on each other, so each feels only its own atoms.
    """
    system, model = context.system, context.system.model
    touched = np.zeros((len(context.drawn), len(model.chains)), bool)
    copies, atoms = np.nonzero(context.drawn & (model.atom_kind <= Kind.NUCLEIC))
    touched[copies, model.atom_chain[atoms]] = True
    sources = (context.drawn | (touched[:, model.atom_chain] & (model.atom_kind <= Kind.NUCLEIC))) & system.present
    overlaid = np.array([index * each.overlaid for index, each in enumerate(context.inputs)])
    group = (model.chains.model * len(overlaid) + overlaid[model.chains.input])[model.atom_chain]
    groups = np.unique(group[sources.any(axis=0)])

    @cache
    def around(number: int) -> Callable[[Floats], Floats]:
        mask = np.broadcast_to(sources & (group == number), (len(system.matrices), len(group)))
        atoms, xyz, weights = point_sources
        rows = [np.flatnonzero(row[atoms] & (weights != 0)) for row in mask]
        places = [transformed(xyz[own], matrix) for own, matrix in zip(rows, system.matrices, strict=True)]
        # Atoms with no weight still span the grid.
        around_all = system.positions(mask)
        corners = np.array([around_all.min(axis=0), around_all.max(axis=0)])
        return potential(np.concatenate([*places, corners]), np.append(weights[np.concatenate(rows)], [0, 0]))

    def sample(points: Floats, normals: Floats, owners: Ints) -> Floats:
        points = points + np.float32(height) * normals
        if len(groups) == 1:
            return around(int(groups[0]))(points)
        values, own = np.full(len(points), np.nan, np.float32), group[np.minimum(owners, len(group) - 1)]
        for number in groups.tolist():
            values[own == number] = around(number)(points[own == number])
        return values

    return sample
