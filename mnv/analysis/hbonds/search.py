"""Find hydrogen bonds by distance, role and angle."""

import numpy as np

from mnv.analysis.hbonds.alternatives import Alternatives
from mnv.analysis.hbonds.chemistry import PolarSites, polar_sites
from mnv.arrays import Floats, Ints, Mask
from mnv.errors import MnvError
from mnv.records import record
from mnv.scene.settings.atoms import HydrogenBonds
from mnv.structure import Kind, System, elements
from mnv.structure.neighbors import CellList, near
from mnv.structure.rigid import transformed
from mnv.vectors import dot, unit

SHORTEST = 2.2  # Å; closer atoms are bonded, or clash
X_H = 1.0  # Å from a donor to its hydrogen
TOWARD = 0.05  # cosine: a bond within about 87° of the way to the partner points toward it
MOST_ATOMS = 500_000  # nitrogens and oxygens in a search; their dashes take about a gigabyte
MOST_PAIRS = 4_000_000  # within reach of each other; in a protein there are under two for each such atom


@record
class BondedPairs:
    """Hydrogen bonds as pairs of atoms, with their world coordinates."""

    atoms: Ints  # (n, 2)
    copies: Ints  # (n, 2)
    ends: Floats  # (n, 2, 3)
    solvent: Mask  # (n, 2): a water from outside the selection


def find_hbonds(system: System, mask: Mask, settings: HydrogenBonds, toward: float = TOWARD) -> BondedPairs:
    """The selection's hydrogen bonds, and the further ones of the waters that it binds."""
    model = system.model
    shape = (len(system.matrices), len(model.atoms))
    polar = system.present & np.isin(model.atoms.element, (elements.N, elements.O))
    _check_size(system.count(polar & mask))
    copy, atom = np.nonzero(np.broadcast_to(polar, shape))
    xyz = np.concatenate(
        [
            transformed(model.atoms.xyz[own], matrix)
            for own, matrix in zip(
                np.split(atom, np.searchsorted(copy, range(1, shape[0]))), system.matrices, strict=True
            )
        ],
        dtype=np.float32,
    )
    selected = np.broadcast_to(mask, shape)[copy, atom]
    if not selected.any():
        return BondedPairs(np.empty((0, 2), int), np.empty((0, 2), int), np.empty((0, 2, 3)), np.empty((0, 2), bool))
    solvent = (model.atom_kind[atom] == Kind.WATER) & ~selected
    partners = settings.partners
    if partners == "auto":
        partners = "within" if (selected | solvent).all() else "around"

    first_shell = near(xyz, xyz[selected], settings.distance)
    close = first_shell | near(xyz, xyz[first_shell & solvent], settings.distance)
    _check_size(int(close.sum()))
    copy, atom, xyz, selected, solvent = copy[close], atom[close], xyz[close], selected[close], solvent[close]
    distinct, site = np.unique(atom, return_inverse=True)
    sites = polar_sites(model, distinct)
    pairs = _pairs_in_reach(system, atom, copy, xyz, settings.distance)
    turns = system.matrices[:, :3, :3]
    span = xyz[pairs[:, 1]] - xyz[pairs[:, 0]]
    # Each end sees the other in the model's own axes, where its bonds are known.
    to_partner = np.einsum("neji,nej->nei", turns[copy[pairs]], np.stack([span, -span], axis=1))
    pairs = pairs[_bonded(sites, site[pairs], to_partner, settings.angle, toward)]

    inside = selected[pairs].sum(axis=1)
    direct = {"around": inside == 1, "within": inside == 2, "all": inside > 0}[partners] & ~solvent[pairs].any(axis=1)
    _, residue = np.unique(copy * len(model.residues) + model.atoms.residue[atom], return_inverse=True)
    pairs = pairs[direct | _water_bonds(pairs, selected, solvent, residue, settings)]
    return BondedPairs(atom[pairs], copy[pairs], xyz[pairs], solvent[pairs])


def _check_size(atoms: int) -> None:
    if atoms > MOST_ATOMS:
        raise MnvError(
            f"Hydrogen bonds would be sought among {atoms:,} nitrogens and oxygens. The limit is {MOST_ATOMS:,}. "
            "Select less, such as a ligand, a chain or `copy 1`."
        )


def _pairs_in_reach(system: System, atom: Ints, copy: Ints, xyz: Floats, distance: float) -> Ints:
    """The pairs (n, 2) of these atoms that lie at a hydrogen bond's distance, and are there together."""
    alternatives, count = Alternatives(system), 0
    found: list[Ints] = [np.empty((0, 2), np.intp)]
    for first, second, distances in CellList(xyz, distance).pairs():
        pairs = np.column_stack([first, second])
        together = ~alternatives.separate(atom[pairs], copy[pairs])
        found.append(pairs[together & (distances > SHORTEST)])
        count += int(together.sum())
        if count > MOST_PAIRS:
            raise MnvError(
                f"More than the limit of {MOST_PAIRS:,} pairs of atoms are close enough for a hydrogen bond. "
                "Do the atoms lie on top of each other?"
            )
    return np.concatenate(found)


def _bonded(sites: PolarSites, site: Ints, to_partner: Floats, least_angle: float, toward: float) -> Mask:
    """Whether either end of each pair (n, 2) donates to the other, which lies at `to_partner` (n, 2, 3) from it."""
    to_partner = to_partner[:, :, None]
    # No bond at either end may point toward the partner. This also rules out an atom's near neighbours in a chain.
    clear = (dot(sites.bonds[site], unit(to_partner)) < toward).all(axis=(1, 2))
    hydrogens = sites.hydrogens[site]
    straight = dot(hydrogens, unit(to_partner - X_H * hydrogens)) >= -np.cos(np.radians(least_angle)) + 1e-6
    aimed = straight.any(axis=2) | ~hydrogens.any(axis=(2, 3))
    return np.asarray(clear & (sites.donor[site] & aimed & sites.acceptor[site[:, ::-1]]).any(axis=1))


def _water_bonds(pairs: Ints, selected: Mask, solvent: Mask, residue: Ints, settings: HydrogenBonds) -> Mask:
    """The pairs that tie a wanted water to something that is not water."""
    leg = solvent[pairs].sum(axis=1) == 1
    water, other = np.where(solvent[pairs[:, :1]], pairs, pairs[:, ::-1]).T
    if settings.partners == "within":
        leg &= selected[other]

    def holds(legs: Mask) -> Mask:
        return np.isin(water, water[legs])

    wanted: Mask = leg & holds(leg & selected[other]) & (settings.waters != "none")
    if settings.waters == "bridging":
        some_residue = np.zeros(len(solvent), int)
        some_residue[water[leg]] = residue[other[leg]]
        inward = settings.partners in ("within", "all")
        wanted &= holds(leg & (residue[other] != some_residue[water] if inward else ~selected[other]))
    return wanted
