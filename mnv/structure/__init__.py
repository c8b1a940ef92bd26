"""Molecules as columns, and their chemistry."""

from mnv.structure.model import Atoms, BondKind, Bonds, Chains, Kind, Model, Residues, Secondary, Shape
from mnv.structure.selection import KEYWORDS, check_selection, select
from mnv.structure.specimen import Specimen, assemble, assembly_hint
from mnv.structure.structure import Source, Structure

__all__ = [
    "KEYWORDS",
    "Atoms",
    "BondKind",
    "Bonds",
    "Chains",
    "Kind",
    "Model",
    "Residues",
    "Secondary",
    "Shape",
    "Source",
    "Specimen",
    "Structure",
    "assemble",
    "assembly_hint",
    "check_selection",
    "select",
]
