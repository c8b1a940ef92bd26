"""Other libraries' molecules as the bytes of an input. They are read by their attributes, and are never changed."""

import io
from collections.abc import Callable
from typing import Any

from mnv.errors import MnvError
from mnv.formats.atom_arrays import AtomArrays, write_atom_arrays
from mnv.formats.libraries.biotite import from_biotite
from mnv.formats.libraries.mdanalysis import from_mdanalysis
from mnv.formats.libraries.mdtraj import from_mdtraj
from mnv.formats.libraries.rdkit import from_rdkit
from mnv.formats.libraries.tidying import tidy
from mnv.structure.structure import Source

_EXPECTED = (
    "give a path, an id, a Bio.PDB or gemmi structure, an MDAnalysis universe or atom group, an MDTraj trajectory, "
    "a Biotite atom array or an RDKit molecule"
)
_CONVERTERS: dict[tuple[str, str], Callable[[Any], AtomArrays]] = {
    **{("MDAnalysis", name): from_mdanalysis for name in ("Universe", "GroupBase", "Residue", "Segment")},
    ("mdtraj", "Trajectory"): from_mdtraj,
    ("biotite", "AtomArray"): from_biotite,
    ("biotite", "AtomArrayStack"): from_biotite,
    ("rdkit", "Mol"): from_rdkit,
}


def _biopython_as_cif(entity: Any) -> str:
    from Bio.PDB.mmcifio import MMCIFIO

    if next(entity.get_atoms(), None) is None:
        raise MnvError("The Bio.PDB structure has no atoms.")
    writer, text = MMCIFIO(), io.StringIO()
    writer.set_structure(entity)
    writer.save(text)
    return text.getvalue()


def _file_stem(name: object) -> str:
    return "".join(c if c.isalnum() or c in "-_" else "_" for c in str(name or "").strip()) or "structure"


def source_of(molecule: Any) -> Source:
    """Told by the names of its classes, so that no library is imported to ask."""
    classes = [(str(each.__module__).partition(".")[0], each.__name__) for each in type(molecule).__mro__]
    if ("gemmi", "Structure") in classes:
        copy = molecule.clone()
        copy.setup_entities()
        return Source(f"{_file_stem(copy.name)}.cif", copy.make_mmcif_document().as_string().encode())
    if any(library == "Bio" for library, _ in classes) and getattr(molecule, "level", "") in ("S", "M", "C", "R"):
        return Source(f"{_file_stem(molecule.get_full_id()[0])}.cif", _biopython_as_cif(molecule).encode())
    convert = next((_CONVERTERS[each] for each in classes if each in _CONVERTERS), None)
    try:
        if convert is None:
            raise MnvError(f"{_EXPECTED}.")
        arrays = convert(molecule)
        tidy(arrays)
    except MnvError as error:
        raise MnvError(f"Cannot load this {type(molecule).__name__}: {error}") from None
    return Source(f"{_file_stem(arrays.name)}.atoms", write_atom_arrays(arrays))
