"""All that one input holds."""

import hashlib
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.records import record, value_record
from mnv.structure.columns import among
from mnv.structure.model import Model
from mnv.volume import Volume


@value_record
class Source:
    """Where a structure came from, and the bytes to read it again, so that a scene can carry or name it."""

    filename: str  # without a folder
    data: bytes = field(repr=False)  # as stored, so perhaps gzipped; empty for a large file that stays at `path`
    path: Path | None = None  # absolute, for a user's own file
    id: str | None = None  # for a sample or a download: what `load` takes to get it again
    entry: str = ""  # which one, of a file that holds several inputs
    level: float | None = None  # the contour that EMDB recommends for a map, which its file does not hold

    def open(self) -> BinaryIO:
        return self.path.open("rb") if self.path and not self.data else io.BytesIO(self.data)

    def content(self) -> bytes:
        return self.path.read_bytes() if self.path and not self.data else self.data

    @property
    def size(self) -> int:
        return self.path.stat().st_size if self.path and not self.data else len(self.data)

    @cached_property
    def checksum(self) -> str:
        digest = hashlib.sha256()
        with self.open() as stream:
            while chunk := stream.read(1 << 22):
                digest.update(chunk)
        return digest.hexdigest()


@record
class Operation:
    """Part of an assembly: some chains under every product of one matrix from each factor."""

    parts: tuple[str, ...]  # values of Residues.part; none means all
    factors: tuple[Floats, ...]  # each (n, 4, 4), acting on column vectors; the last acts first

    @property
    def copies(self) -> int:
        """Known without multiplying out, so that an absurd assembly can be refused."""
        return math.prod(len(factor) for factor in self.factors)

    @property
    def matrices(self) -> Floats:
        product = np.eye(4)[None]
        for factor in self.factors:
            product = (product[:, None] @ factor[None]).reshape(-1, 4, 4)
        return product

    def residues(self, model: Model) -> Mask:
        return among(model.residues.part, set(self.parts)) if self.parts else np.ones(len(model.residues), bool)

    def atom_count(self, model: Model) -> int:
        """Over all copies."""
        return self.copies * int(np.diff(model.residues.start)[self.residues(model)].sum())


@dataclass(frozen=True, eq=False)
class Contents:
    """The data of a `Structure`, for the code that its methods call."""

    name: str  # short, fit for a file name: "1hpv"
    title: str
    source: Source
    models: Sequence[Model]
    assemblies: dict[str, tuple[Operation, ...]]
    warnings: tuple[str, ...] = ()
    predicted: bool = False  # the B-factor column holds pLDDT
    models_are_parts: bool = False  # the models are pieces of one object, as in a .pdb1 file
    method: str = ""  # of the experiment, with its resolution
    volumes: tuple[Volume, ...] = ()  # its maps. A map's file has one model, which seldom has any atoms
    scenes: tuple[str, ...] = ()  # of the PyMOL session that it is from
