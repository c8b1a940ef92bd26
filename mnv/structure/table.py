"""What a reader hands over: atom rows as the file has them, and its records about them. No chemistry yet."""

from collections.abc import Sequence
from dataclasses import field, fields
from typing import Any, NamedTuple

import numpy as np

from mnv.arrays import Bytes, Floats, Ints, Mask, Strings
from mnv.records import record
from mnv.structure.columns import Column
from mnv.structure.model import BondKind, BondOrders, Secondary, Shape


@record
class AtomTable:
    """A row for each atom record, with every conformer. Text is stripped, and "" where the file has none."""

    xyz: Floats
    name: Strings
    symbol: Strings  # the element column, which may hold anything
    serial: Column  # what the file's bonds call the atom
    conformer: Strings
    b_factor: Floats
    occupancy: Floats
    hetero: Mask
    residue_name: Strings
    number: Ints
    insertion: Strings
    chain: Strings
    segment: Strings
    part: Strings
    entity: Strings
    piece: Ints  # rises at each TER
    sequenced: Mask  # the file puts the residue in a polymer's sequence
    radius: Floats | None = None  # given for bare spheres, which have no element; NaN for atoms among them
    color: Bytes | None = None
    row: Ints | None = None  # in the file, which tells a trajectory which atoms were kept
    charge: Floats | None = None  # partial

    @classmethod
    def of(cls, xyz: Floats, **columns: Any) -> "AtomTable":
        """A table with defaults for the columns that a format lacks."""
        blanks: dict[str, Any] = {
            **dict.fromkeys(("name", "symbol", "conformer", "insertion", "chain", "segment", "part", "entity"), ""),
            **dict.fromkeys(("hetero", "sequenced"), False),
            "b_factor": np.float32(0),
            "occupancy": np.float32(1),
            "residue_name": "UNL",
            "number": np.int32(1),
            "piece": np.int32(0),
        }
        filled: dict[str, Any] = {key: np.full(len(xyz), blank) for key, blank in blanks.items() if key not in columns}
        return cls(xyz=xyz.astype(np.float32), **{"serial": np.arange(1, len(xyz) + 1), **filled, **columns})

    def __len__(self) -> int:
        return len(self.xyz)

    def take(self, rows: Mask | Ints | slice) -> "AtomTable":
        columns = {column.name: getattr(self, column.name) for column in fields(self)}
        return AtomTable(**{key: values[rows] for key, values in columns.items() if values is not None})

    def followed_by(self, other: "AtomTable") -> "AtomTable":
        """Both tables' rows. They must have the same optional columns."""
        pairs = {column.name: (getattr(self, column.name), getattr(other, column.name)) for column in fields(self)}
        return AtomTable(**{key: np.concatenate(pair) for key, pair in pairs.items() if pair[0] is not None})


class ResidueId(NamedTuple):
    """A residue, as records address it."""

    chain: str
    number: int
    insertion: str


class SecondaryRange(NamedTuple):
    kind: Secondary
    first: ResidueId
    last: ResidueId


class Link(NamedTuple):
    first: ResidueId
    first_atom: str
    second: ResidueId
    second_atom: str
    kind: BondKind = BondKind.SINGLE


@record
class FileRecords:
    """What a file says about its atoms, beyond their rows."""

    spans: Sequence[SecondaryRange] = ()
    links: Sequence[Link] = ()
    bonds: Column | None = None  # (n, 2) serials
    bond_kinds: Bytes | None = None
    bonds_are_complete: bool = False
    bond_orders: tuple[BondOrders, ...] = ()
    parents: dict[str, str] = field(default_factory=dict)  # of modified residues
    ligand_names: dict[str, str] = field(default_factory=dict)  # chemical names, by residue name
    molecules: dict[str, str] = field(default_factory=dict)  # names, by entity if atoms have one, and else by chain
    unmodelled: dict[str, list[int]] = field(default_factory=dict)  # numbers of missing residues, by chain
    symbols_are_certain: bool = False  # the format defines them, so no atom name overrules them
    shapes: tuple[Shape, ...] = ()
    groups: dict[str, Ints] = field(default_factory=dict)  # serials, by name
    is_final: bool = False  # another viewer has shown these very atoms, so none is moved, dropped or guessed at


class ParsedModel(NamedTuple):
    """One model as its file has it."""

    table: AtomTable
    records: FileRecords
    box: Floats | None = None  # of a simulation, as `periodic` has it; never a crystal's cell
    shared: AtomTable | None = None  # a receptor, held once for all its poses

    def all_atoms(self) -> AtomTable:
        return self.table if self.shared is None else self.shared.followed_by(self.table)


def id_columns(places: Sequence[ResidueId]) -> list[Column]:
    return [np.array(column) for column in zip(*places, strict=True)]
