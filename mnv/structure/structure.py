"""All that one input holds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mnv.arrays import Floats
from mnv.structure.model import Model


@dataclass(frozen=True)
class Source:
    """Where a structure came from, and the bytes to read it again, so that a scene can carry or name it."""

    filename: str  # without a folder
    data: bytes = field(repr=False)  # as stored, so perhaps gzipped
    path: Path | None = None  # absolute, for a user's own file
    id: str | None = None  # for a sample or a download: what `load` takes to get it again


@dataclass(frozen=True, eq=False)
class Operation:
    """Part of an assembly: some chains under some matrices."""

    parts: tuple[str, ...]
    matrices: Floats  # (n, 4, 4), acting on column vectors


@dataclass(frozen=True, eq=False)
class Structure:
    """The models and assemblies of one input, as `mnv.load` returns them."""

    name: str  # short, fit for a file name: "1hpv"
    title: str
    source: Source
    models: Sequence[Model]
    assemblies: dict[str, tuple[Operation, ...]]
    warnings: tuple[str, ...] = ()
    predicted: bool = False  # the B-factor column holds pLDDT
