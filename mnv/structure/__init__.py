"""Molecules as columns, and their chemistry."""

from mnv.structure.model import Atoms, BondKind, Bonds, Chains, Kind, Model, Residues, Secondary, Shape
from mnv.structure.specimen import Specimen, assemble
from mnv.structure.structure import Source, Structure

__all__ = [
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
]
