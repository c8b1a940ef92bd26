"""Which residues came from the crystallisation drop or the buffer, and say nothing about the molecule.

A name only raises the suspicion. The same glycerol is the substrate of a glycerol kinase, and the same zinc may be
catalytic, so a suspect is cleared by its situation: by what holds it, and by how far the polymer encloses it.
"""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.structure import elements
from mnv.structure.columns import among, words
from mnv.structure.hierarchy import Hierarchy, Kind
from mnv.structure.lipids import CRYSTAL_LIPIDS, DETERGENTS
from mnv.structure.neighbors import pairs_between
from mnv.vectors import fibonacci_sphere

_SOLVENTS = words(
    """GOL EDO EGL PGO PGR PDO MPD MRD BU1 BU2 BU3 1BO TBU IPA IOH POL EOH MOH DMS DMF ACN CCN DIO DOX ETX MXE
    PEG PGE PG0 PG4 PG5 PG6 1PE 2PE 7PE 12P 15P P33 P6G PE3 PE4 PE5 PE8 PEU XPE M2M ME2 TOE AE3 AE4 P3G P4G
    1PG JEF ETF URE GAI"""
)
_BUFFERS = words(
    """TRS TAM 144 MES EPE MPO BTB B3P BCN CXS NHE PIN IMD CAC CIT FLC TLA TAR SRT MLI MLA MLT LMR SIN ACT ACY FMT OXL
    BME DTT DTU DTV TCE EDT SPD SPM NCO IRI UNX"""
)
_CRYOPROTECTING_SUGARS = words("TRE SUC")  # trehalose and sucrose, under the names that they had until 2020
_SUSPECTS = _SOLVENTS | _BUFFERS | _CRYOPROTECTING_SUGARS | DETERGENTS | CRYSTAL_LIPIDS
_TRANSITION_METALS = [elements.atomic_number(symbol) for symbol in words("V Fe Co Ni Cu Zn Mo W")]
_ALKALI_METALS = [elements.atomic_number(symbol) for symbol in words("Li Na K Rb Cs Tl")]
_LARGE_IONS = [elements.atomic_number(symbol) for symbol in words("K Rb Cs Ba Tl")]

_COORDINATION, _LARGE_COORDINATION = 2.8, 3.3  # Å
# How many atoms, other than water's, hold a metal that has a site of its own.
_TRANSITION_DONORS, _USUAL_DONORS, _ALKALI_DONORS = 2, 3, 5
# A magnesium folds an RNA by clamping its phosphates: two that it touches, or four through its shell of water.
_SECOND_SHELL, _INNER_PHOSPHATES, _OUTER_PHOSPHATES = 4.6, 2, 4
_MOST_CLAMPS = 48  # a ribosome has hundreds, which would be a rash
_GLYCOSIDIC = 1.7  # Å

# Enclosure is the share of directions in which a ray from a residue's atoms meets the polymer.
_REACH, _RAY_RADIUS = 10.0, 2.0  # Å
_RAYS = 32
_PROBES = 3  # atoms of each residue
_POCKET, _BURIED = 0.72, 0.95
_AS_DEEP = 0.05  # so that the same pocket in each chain gets the same answer
_MOST_SUSPECTS = 600  # more are a simulation's salt or a ribosome's, whose burial means nothing


def find_additives(model: Hierarchy, lipids: Mask, matrices: Floats, present: Mask) -> Mask:
    """A mask over residues. A file with no polymer has none: there they are the subject.

    `matrices` and `present` are a system's, since a site may lie between the copies of an assembly.
    """
    residues = model.residues
    polymer = residues.kind <= Kind.NUCLEIC
    chains = model.chains
    # The inputs of an overlay and the models of a bundle lie on each other, so each is judged alone.
    member = (chains.input * (chains.model.max(initial=0) + 1) + chains.model)[residues.chain]
    suspects = (residues.kind == Kind.ION) | (~polymer & among(residues.name, _SUSPECTS))
    halves = _disaccharides(model, member)
    suspects[halves] = True
    found = np.zeros(len(residues), bool)
    for each in np.intersect1d(member[suspects], member[polymer]):
        own = member == each
        ligands = own & (residues.kind == Kind.LIGAND) & ~suspects & ~lipids
        copies = matrices[np.resize(present[:, own[model.atoms.residue]].any(axis=1), len(matrices))]
        moves = (np.linalg.inv(copies) @ copies[:1]).astype(np.float32)
        loose = own & suspects & ~_in_metal_sites(model, moves, own & (residues.kind != Kind.WATER), suspects, ligands)
        loose &= ~_clamps(model, moves, own)
        found |= loose & ~_in_pockets(model, moves, loose, own & polymer, alone=not ligands.any())
    found[halves] = found[halves].all(axis=0)
    return found


def are_in_pockets(model: Hierarchy, chosen: Mask) -> bool:
    """Whether the protein encloses these residues, on the whole, as it does a bound ligand."""
    index, unmoved = np.flatnonzero(chosen), np.eye(4, dtype=np.float32)[None]
    if not 0 < len(index) <= _MOST_SUSPECTS:
        return False
    return bool(_enclosure(model, unmoved, index, model.residues.kind == Kind.PROTEIN).mean() >= _POCKET)


def _neighbors(points: Floats, others: Floats, moves: Floats, reach: float) -> tuple[Ints, Ints, Floats]:
    """Pairs of a point and one of `others` in any copy, and the offset between them.

    `moves` take the first copy's coordinates to each copy's own.
    """
    moved = (points @ moves[:, :3, :3].transpose(0, 2, 1) + moves[:, None, :3, 3]).reshape(-1, 3)
    index, other, _ = pairs_between(moved, others, reach)
    copy, point = np.divmod(index, len(points))
    return point, other, np.einsum("ni,nij->nj", others[other] - moved[index], moves[copy, :3, :3])


def _in_metal_sites(model: Hierarchy, moves: Floats, solute: Mask, suspects: Mask, ligands: Mask) -> Mask:
    """The metals that are firmly held or bound to a ligand, and whatever is bound to those."""
    atoms, count = model.atoms, len(model.residues)
    metals = np.flatnonzero(solute[atoms.residue] & elements.IS_METAL[atoms.element])
    if not len(metals):
        return np.zeros(count, bool)
    donors = np.flatnonzero(solute[atoms.residue] & (atoms.element > elements.C) & ~elements.IS_METAL[atoms.element])
    metal, donor, offset = _neighbors(atoms.xyz[metals], atoms.xyz[donors], moves, _LARGE_COORDINATION)
    donor, metal = donors[donor], metals[metal]
    bound = (np.linalg.norm(offset, axis=1) <= _COORDINATION) | np.isin(atoms.element[metal], _LARGE_IONS)
    holder, metal = atoms.residue[donor[bound]], metal[bound]
    alkali, transition = (np.isin(atoms.element[metal], each) for each in (_ALKALI_METALS, _TRANSITION_METALS))
    share = 1 / np.select([alkali, ligands[holder], transition], [_ALKALI_DONORS, 1, _TRANSITION_DONORS], _USUAL_DONORS)
    held: Mask = np.bincount(atoms.residue[metal], share * ~suspects[holder], count) > 0.99
    held[holder[(held | ligands)[atoms.residue[metal]]]] = True
    return held


def _disaccharides(model: Hierarchy, member: Ints) -> Ints:
    """(2, n): the residues of trehalose and sucrose, whose two sugars are joined at both anomeric carbons."""
    atoms, residues = model.atoms, model.residues
    if not (residues.kind == Kind.SUGAR).any():
        return np.zeros((2, 0), int)
    glucose, fructose = ((residues.name == each)[atoms.residue] for each in ("GLC", "FRU"))
    carbons = np.flatnonzero(glucose & (atoms.name == "C1"))
    oxygens = np.flatnonzero((glucose & (atoms.name == "O1")) | (fructose & (atoms.name == "O2")))
    carbon, oxygen, _ = pairs_between(atoms.xyz[carbons], atoms.xyz[oxygens], _GLYCOSIDIC)
    pairs = atoms.residue[np.stack([carbons[carbon], oxygens[oxygen]])]
    return np.asarray(pairs[:, (pairs[0] != pairs[1]) & (member[pairs[0]] == member[pairs[1]])])


def _clamps(model: Hierarchy, moves: Floats, own: Mask) -> Mask:
    """The metal ions, other than alkalis, that draw the phosphates of a nucleic acid together."""
    atoms, residues = model.atoms, model.residues
    nucleic = own & (residues.kind == Kind.NUCLEIC)
    ions = residues.start[:-1][own & (residues.kind == Kind.ION)]
    ions = ions[elements.IS_METAL[atoms.element[ions]] & ~np.isin(atoms.element[ions], _ALKALI_METALS)]
    if not (nucleic.any() and 0 < len(ions) <= _MOST_CLAMPS):
        return np.zeros(len(residues), bool)
    oxygens = np.flatnonzero(nucleic[atoms.residue] & among(atoms.name, words("OP1 OP2 O1P O2P")))
    ion, oxygen, offset = _neighbors(atoms.xyz[ions], atoms.xyz[oxygens], moves, _SECOND_SHELL)
    shares = np.zeros((len(ions), len(residues)))
    inner = np.linalg.norm(offset, axis=1) <= _COORDINATION
    np.maximum.at(
        shares, (ion, atoms.residue[oxygens[oxygen]]), 1 / np.where(inner, _INNER_PHOSPHATES, _OUTER_PHOSPHATES)
    )
    return np.isin(np.arange(len(residues)), atoms.residue[ions[shares.sum(axis=1) >= 1]])


def _in_pockets(model: Hierarchy, moves: Floats, suspects: Mask, polymer: Mask, *, alone: bool) -> Mask:
    """Those that are buried; and if they are `alone`, with no true ligand, the compound that lies deepest."""
    residues = model.residues
    found = np.zeros(len(residues), bool)
    index = np.flatnonzero(suspects)
    if not 0 < len(index) <= _MOST_SUSPECTS:
        return found
    # A nucleic acid's grooves enclose its counter-ions without being pockets.
    depth = _enclosure(model, moves, index, polymer & (residues.kind == Kind.PROTEIN))
    found[index] = depth >= _BURIED
    compound = np.diff(residues.start)[index] > 1
    if alone and compound.any():
        found[index] |= compound & (depth >= max(_POCKET, depth[compound].max() - _AS_DEEP))
    return found


def _enclosure(model: Hierarchy, moves: Floats, index: Ints, walls: Mask) -> Floats:
    """From 0 in the open to 1 in a sealed cavity, for each residue of `index`."""
    atoms, start = model.atoms, model.residues.start
    along = np.linspace(0, 1, _PROBES) * (start[index + 1] - start[index] - 1)[:, None]
    probes = atoms.xyz[(start[index, None] + along.astype(int)).ravel()]
    wall = atoms.xyz[walls[atoms.residue] & (atoms.element != elements.H)]
    probe, _, offset = _neighbors(probes, wall, moves, _REACH)
    rays = fibonacci_sphere(_RAYS).T.astype(np.float32)
    hit = offset @ rays > np.sqrt(np.maximum((offset**2).sum(axis=1, keepdims=True) - _RAY_RADIUS**2, 0))
    pair, ray = np.nonzero(hit)
    blocked = np.zeros((len(probes), _RAYS), bool)
    blocked[probe[pair], ray] = True
    return np.asarray(blocked.reshape(len(index), -1).mean(axis=1))
