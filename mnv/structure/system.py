"""What a figure draws: the chosen models of its inputs, joined, and the copies that their assemblies make."""

from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from functools import cached_property
from typing import Self

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.errors import MnvError
from mnv.records import record
from mnv.structure.additives import find_additives
from mnv.structure.contents import Contents, Operation
from mnv.structure.join import Member, join
from mnv.structure.lipids import find_lipids
from mnv.structure.model import Model
from mnv.structure.rigid import transformed
from mnv.structure.secondary import with_assembly_strands, with_computed_secondary
from mnv.structure.wording import counted, listed

MAX_ASSEMBLED_ATOMS = 50_000_000
MAX_COPIES = 500_000
_MAX_MASK = 20 * MAX_ASSEMBLED_ATOMS  # bytes
_SAMPLE = 20_000  # atoms


@record
class System:
    """A selection over it is a mask of shape (copies, atoms), or (1, atoms) when all copies agree."""

    model: Model
    matrices: Floats  # (copies, 4, 4): model to world coordinates
    present: Mask  # (copies or 1, atoms): the atoms that each copy holds
    copy_number: Ints  # (copies,): from 1 within its input
    unhidden: Self | None = None  # the same before some atoms were hidden, which are no longer `present`
    parts: Mapping[str, str] = field(default_factory=dict)  # the selection of each named part, by its key

    @property
    def whole(self) -> Self:
        """With its hidden atoms. Selections and colours are worked out on this, so that hiding changes neither."""
        return self.unhidden or self

    @property
    def has_copies(self) -> bool:
        return bool(self.copy_number.max() > 1)

    @cached_property
    def lipids(self) -> Mask:
        """Over residues."""
        return find_lipids(self.model)

    @cached_property
    def additives(self) -> Mask:
        """Over residues: those that came from the crystallisation drop or the buffer."""
        return find_additives(self.model, self.lipids, self.matrices, self.whole.present)

    def with_parts(self, parts: Mapping[str, str]) -> Self:
        if parts == self.parts:
            return self
        return replace(self, parts=parts, unhidden=self.unhidden and self.unhidden.with_parts(parts))

    def hiding(self, mask: Mask) -> Self:
        return replace(self, present=self.present & ~mask, unhidden=self)

    def positions(self, mask: Mask) -> Floats:
        """World coordinates (n, 3) of the masked atoms, copy by copy."""
        mask = np.atleast_2d(mask) & self.present
        matrices = self.matrices.astype(np.float32)

        def place(row: Mask, by: Floats) -> Floats:
            moved = self.model.atoms.xyz[row] @ by[:, :3, :3].transpose(0, 2, 1)
            moved += by[:, None, :3, 3]
            return moved.reshape(-1, 3)

        if len(mask) == 1:
            return place(mask[0], matrices)
        return np.concatenate([place(row, matrix[None]) for row, matrix in zip(mask, matrices, strict=True)])

    def sample_positions(self) -> Floats:
        """World coordinates (n, 3) of evenly chosen atoms, hidden ones too, that stand for the rest."""
        whole = self.whole
        step = 1 + whole.count(whole.present) // _SAMPLE
        some = np.arange(len(self.model.atoms)) % step == 0
        return whole.positions(some if (some & whole.present).any() else whole.present).astype(float)

    def count(self, mask: Mask) -> int:
        """How many atoms a mask holds, over all copies."""
        mask = np.atleast_2d(mask) & self.present
        return int(np.count_nonzero(mask)) * (len(self.matrices) // len(mask))

    def groups(self, mask: Mask) -> list[tuple[Mask, Ints]]:
        """Each distinct non-empty row (atoms,) of a mask, with the copies that share it and so share geometry."""
        mask = np.atleast_2d(mask) & self.present
        if len(mask) == 1:
            return [(mask[0], np.arange(len(self.matrices)))] if mask.any() else []
        sharing: dict[bytes, list[int]] = {}
        for copy in np.flatnonzero(mask.any(axis=1)):
            sharing.setdefault(np.packbits(mask[copy]).tobytes(), []).append(int(copy))
        return [(mask[copies[0]], np.array(copies)) for copies in sharing.values()]


@record
class Component:
    """One input's share of a system."""

    structure: Contents
    model: int | str = 1  # from 1, or "all"
    assembly: str | None = None
    placement: Floats | None = None  # (4, 4), applied after the assembly's matrices
    model_placements: Sequence[Floats] = ()  # (4, 4) for each model of the file, applied before them


def _choose_models(component: Component, join_parts: bool) -> list[Model]:
    structure, text, count = component.structure, str(component.model).strip().lower(), len(component.structure.models)
    if text == "all" or (text == "1" and structure.models_are_parts and join_parts):
        chosen: Sequence[int] = range(count)
        _check_size(structure.name, count * len(structure.models[0].atoms), 1, 0)
    elif text.isascii() and text.isdigit() and len(text) < 10 and 1 <= int(text) <= count:
        chosen = [int(text) - 1]
    else:
        choices = f"1 to {count}, or all" if count > 1 else "1"
        raise MnvError(f"{structure.name} has no model {text}. It has {counted(count, 'model')}: choose {choices}.")
    if len(component.model_placements) != count:
        return [structure.models[index] for index in chosen]
    return [_placed(structure.models[index], component.model_placements[index]) for index in chosen]


def _placed(model: Model, matrix: Floats) -> Model:
    xyz = transformed(model.atoms.xyz, matrix)
    if marked := model.marked_bilayer:
        marked = replace(marked, faces=transformed(marked.faces, matrix))
    return replace(model, atoms=replace(model.atoms, xyz=xyz.astype(np.float32)), marked_bilayer=marked)


def _operations(component: Component) -> tuple[Operation, ...]:
    if not component.assembly:
        return (Operation((), ()),)
    if (found := find_assembly(component.structure, component.assembly)) is None:
        raise no_such_assembly([component.structure], component.assembly)
    return found


def find_assembly(structure: Contents, name: str) -> tuple[Operation, ...] | None:
    return next((found for key, found in structure.assemblies.items() if key.lower() == name.lower()), None)


def no_such_assembly(structures: Sequence[Contents], name: str) -> MnvError:
    known = [key for structure in structures for key in structure.assemblies]
    choices = f"Choose from: {listed(known)}, none." if known else "The file defines no assemblies."
    return MnvError(f"{listed(structure.name for structure in structures)} has no assembly {name}. {choices}")


def _copies(operations: Sequence[Operation], model: Model) -> tuple[Floats, Mask]:
    """Matrices, and the atoms (copies or 1, atoms) under each. Operations that share a matrix make one copy."""
    rows = np.array([operation.residues(model)[model.atoms.residue] for operation in operations])
    if len(operations) == 1:
        return operations[0].matrices, rows
    copies: dict[bytes, tuple[Floats, list[int]]] = {}
    for index, operation in enumerate(operations):
        for matrix in operation.matrices:
            copies.setdefault((matrix.round(4) + 0.0).tobytes(), (matrix, []))[1].append(index)
    matrices, owners = zip(*copies.values(), strict=True)
    if all(owner == owners[0] for owner in owners):
        owners = owners[:1]
    return np.array(matrices), np.array([rows[owner].any(axis=0) for owner in owners])


def _check_size(what: str, atoms: int, copies: int, mask_size: int) -> None:
    if atoms > MAX_ASSEMBLED_ATOMS:
        raise MnvError(f"{what} has {atoms:,} atoms. The limit is 50 million with assembly copies.")
    if copies > MAX_COPIES or mask_size > _MAX_MASK:
        raise MnvError(f"{what} has {copies:,} copies. The limit is {MAX_COPIES:,}, and fewer if they differ.")


def combine(components: Sequence[Component], *, compute_secondary: bool = False, join_parts: bool = True) -> System:
    """The chosen models of all components as one, each under its own assembly and placement.

    Models that are parts of one object all come with model 1, unless `join_parts` is off.
    """
    operations = [_operations(each) for each in components]
    members = [
        Member(with_computed_secondary(model) if compute_secondary and len(model.atoms) else model, index, number)
        for index, component in enumerate(components)
        for number, model in enumerate(_choose_models(component, join_parts))
    ]
    atoms = sum(step.atom_count(member.model) for member in members for step in operations[member.input])
    steps = [step for found in operations for step in found]
    copies = sum(step.copies for step in steps)
    largest = next((each for each in components if each.assembly), components[0])
    what = f"Assembly {largest.assembly} of {largest.structure.name}" if largest.assembly else largest.structure.name
    _check_size(what, atoms, copies, copies * sum(len(each.model.atoms) for each in members) if len(steps) > 1 else 0)
    if not atoms and largest.assembly:
        raise MnvError(f"{what} is made of chains that the file does not hold.")
    for at, member in enumerate(members):
        if components[member.input].assembly:
            members[at] = member._replace(model=with_assembly_strands(member.model, operations[member.input]))
    joined = join(members)

    matrices, present = [], []
    # A map makes no copy, so that a model is the same system with its map as without.
    atomic = sorted({each.input for each in members if len(each.model.atoms)}) or [0]
    for index in atomic:
        component, found = components[index], operations[index]
        own, rows = _copies(found, joined)
        matrices.append(own if component.placement is None else component.placement @ own)
        if len(atomic) > 1:
            rows = np.broadcast_to(rows & (joined.chains.input[joined.atom_chain] == index), (len(own), rows.shape[1]))
        present.append(rows)
    numbers = [np.arange(1, len(own) + 1) for own in matrices]
    return System(joined, np.concatenate(matrices), np.concatenate(present), np.concatenate(numbers))


def assemble(
    structures: Sequence[Contents],
    *,
    assembly: str | None = None,
    model: int | str = 1,
    compute_secondary: bool = False,
    join_parts: bool = True,
) -> System:
    """`combine` with one model and assembly for all."""
    components = [Component(each, model, assembly_name(assembly)) for each in structures]
    return combine(components, compute_secondary=compute_secondary, join_parts=join_parts)


def assembly_name(name: str | int | None) -> str | None:
    """None for the atoms as stored."""
    return None if name is None or str(name).strip().lower() in ("", "none") else str(name).strip()


def assembly_hint(structure: Contents) -> str | None:
    """One line for the user if assembly 1 is not the atoms as stored."""
    operations, model = structure.assemblies.get("1"), structure.models[0]
    if not operations or structure.models_are_parts:
        return None
    atoms, stored = sum(operation.atom_count(model) for operation in operations), len(model.atoms)
    unmoved = all(step.copies == 1 and np.allclose(step.matrices, np.eye(4), atol=1e-3) for step in operations)
    # Old entries leave water and ligands out of their assemblies.
    left_out = ~np.any([operation.residues(model) for operation in operations], axis=0)
    if not atoms or (unmoved and not (model.residues.trace[left_out] >= 0).any()):
        return None
    sizes = f"{atoms:,} against {stored:,}"
    return f"Assembly 1 of {structure.name} differs from the stored atoms ({sizes}): see it with --assembly 1."
