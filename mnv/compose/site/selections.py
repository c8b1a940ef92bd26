"""Writing atoms as a selection, so that a scene can hold them."""

from collections.abc import Iterator

import numpy as np

from mnv.arrays import Ints, Mask
from mnv.structure import Kind, System
from mnv.structure.selection.describing import quoted


def residues_text(system: System, mask: Mask) -> str:
    """The residues of `mask` (copies or 1, atoms), such as `chain A and resi 23+27`."""
    return either(list(_groups(system, mask)))


def either(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else " or ".join(f"({each})" for each in parts)


def _groups(system: System, mask: Mask) -> Iterator[str]:
    model = system.model
    residues, chains = model.residues, model.chains
    for copy in np.flatnonzero(mask.any(axis=1)):
        chosen = np.unique(model.atoms.residue[mask[copy]])
        # A ligand or a water may have the number of a residue of its chain.
        names = np.where(residues.kind[chosen] <= Kind.NUCLEIC, "", residues.name[chosen])
        for chain, name in dict.fromkeys(zip(residues.chain[chosen].tolist(), names.tolist(), strict=True)):
            own = chosen[(residues.chain[chosen] == chain) & (names == name)]
            words = [f"resn {quoted(name)}"] if name else []
            words += [f"chain {quoted(str(chains.name[chain]))}"] * (len(set(chains.name.tolist())) > 1)
            words += [f"resi {_numbers(system, own)}"]
            words += [f"input {chains.input[chain] + 1}"] * bool(chains.input.any())
            words += [f"model {chains.model[chain] + 1}"] * bool(chains.model.any())
            words += [f"copy {system.copy_number[copy]}"] * (system.has_copies and len(mask) == len(system.matrices))
            yield " and ".join(words + _against_namesakes(system, own, chain, name))


def _numbers(system: System, own: Ints) -> str:
    """Runs become ranges, unless a range would take in residues with insertion codes."""
    residues = system.model.residues
    numbers = residues.number[own]
    if (np.isin(residues.number, numbers) & (residues.insertion != "")).any() or numbers.min() < 0:
        return "+".join(dict.fromkeys(f"{residues.number[each]}{residues.insertion[each]}" for each in own))
    numbers = np.unique(numbers)
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) != 1) + 1)
    return "+".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else "+".join(map(str, run)) for run in runs)


def _against_namesakes(system: System, own: Ints, chain: int, name: str) -> list[str]:
    """More words, where other residues have the same chain name and number."""
    residues, chains = system.model.residues, system.model.chains
    alike = (chains.name == chains.name[chain]) & (chains.input == chains.input[chain])
    alike &= chains.model == chains.model[chain]
    others = alike[residues.chain] & np.isin(residues.number, residues.number[own])
    others[own] = False
    is_polymer = residues.kind <= Kind.NUCLEIC
    words = ["polymer"] if not name and (others & ~is_polymer).any() else []
    others &= residues.name == name if name else is_polymer
    if (others & (residues.chain != chain)).any():
        words.append(f"segi {'+'.join(map(quoted, dict.fromkeys(residues.segment[own].tolist())))}")
    return words
