"""What a builder is given, and what it returns."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Protocol, TypeVar

import numpy as np

from mnv.arrays import Bytes, Floats, Ints, Mask
from mnv.geometry.colors import Caption, ExtraOwners, Key, LookupTable
from mnv.geometry.hull import bounding_spheres
from mnv.geometry.primitives import Mesh, Piece, Primitive, Spheres
from mnv.records import record, value_record
from mnv.scene.settings.declare import Group
from mnv.scene.view import View
from mnv.structure import System
from mnv.volume.choice import NamedMap

G = TypeVar("G", bound=Group)


@value_record
class GeometryKey:
    """All that one layer's geometry depends on, besides the atoms. Equal keys give equal geometry."""

    representation: str
    selection: str
    settings: Group
    detail: float = 1.0
    beside: tuple["GeometryKey", ...] = ()  # the ribbons that side chains must meet, and all that dashes may end on
    sticks: tuple[str, ...] = ()  # selections whose bases are sticks, which a ribbon's slabs would cover
    omitted: bytes = b""  # a bit for each residue of each copy that a cutaway removes


@record
class Anchors:
    """Where side chains meet the ribbon of some copies."""

    copies: Ints
    points: Floats  # (residues, 3); NaN for a residue that is not drawn


@record
class OwnColors:
    """The colours of owners that are no atom, whose numbers follow those of the model's atoms."""

    owners: ExtraOwners
    table: Bytes  # (owners, 3) sRGB
    keys: tuple[Key, ...] = ()  # for the legend
    lookup: LookupTable | None = None  # for the values of meshes
    one_ink: "OwnColors | None" = None  # the same in tints of black, for styles that have no colours
    as_sticks: Ints | None = None  # (n, 2): the last n owners take the colours of these copies and atoms as sticks


class Backdrop(Protocol):
    """Geometry that is shaped for each view, and drawn behind all other layers."""

    def seen_from(self, view: View) -> list[Primitive]: ...

    def extent(self, viewer: Floats) -> Floats:
        """Spheres (n, 4) around it, as it is shaped for a viewer in that direction."""


@record
class Words:
    """A few words that a layer writes beside its geometry. They are placed with the labels."""

    text: str
    points: Floats  # (n, 3) in the world: they may stand by any of these
    radius: float = 0.0  # Å around the points that they keep clear of


@record
class Geometry:
    pieces: tuple[Piece, ...]
    hull: Floats  # (n, 4): spheres in the world that together hold the pieces
    anchors: tuple[Anchors, ...] = ()
    colors: OwnColors | None = None
    backdrop: Backdrop | None = None  # pictures show it in place of the pieces
    caption: Caption | None = None
    words: tuple[Words, ...] = ()

    @classmethod
    def of(
        cls, pieces: Iterable[Piece], anchors: Sequence[Anchors] = (), colors: OwnColors | None = None
    ) -> "Geometry":
        kept = tuple(each for each in pieces if _size(each.primitive))
        hull = np.concatenate([np.empty((0, 4)), *(bounding_spheres(each.primitive, each.matrices) for each in kept)])
        return cls(kept, hull, tuple(anchors), colors)


@record
class BuildContext:
    key: GeometryKey
    system: System
    select: Callable[[str], Mask]  # (copies or 1, atoms), without hidden atoms
    beside: Sequence[Geometry]  # that of `key.beside`
    maps: Sequence[NamedMap] = ()

    @cached_property
    def mask(self) -> Mask:
        """The layer's own atoms."""
        mask, model = self.select(self.key.selection), self.system.model
        if not self.key.omitted:
            return mask
        shape = len(self.system.matrices), len(model.residues)
        omitted = np.unpackbits(np.frombuffer(self.key.omitted, np.uint8), count=shape[0] * shape[1]).reshape(shape)
        return np.asarray(mask & (omitted == 0)[:, model.atoms.residue])

    def settings(self, group: type[G]) -> G:
        assert isinstance(self.key.settings, group)
        return self.key.settings

    def instanced(self, primitives: Sequence[Primitive], copies: Ints, filling: Spheres | None = None) -> list[Piece]:
        """Primitives in the model's coordinates, drawn once for each of `copies`."""
        matrices = self.system.matrices[copies]
        return [Piece(each, copies, matrices, None if index else filling) for index, each in enumerate(primitives)]


def in_world(primitives: Iterable[Primitive]) -> list[Piece]:
    """Primitives in world coordinates, drawn once."""
    return [Piece(each, np.zeros(1, int), np.eye(4)[None]) for each in primitives]


def _size(primitive: Primitive) -> int:
    return len(primitive.triangles if isinstance(primitive, Mesh) else primitive.radii)
