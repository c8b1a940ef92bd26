"""The owners of a layer's primitives, as the G-buffer records them: a colour, and a tag for outlines or an id."""

from functools import cached_property

import numpy as np

from mnv.arrays import Ints
from mnv.compose.drawing import Drawing
from mnv.geometry.colors import Colors
from mnv.records import value_record
from mnv.structure import Kind, Model

_TONE_SAMPLES = 500  # owners


@value_record
class Owners:
    """Those of one layer: the model's atoms, then the layer's extra owners."""

    colors: Colors
    model: Model
    first_region: int  # the tag of the layer's own region 0
    regions_per_copy: int
    veil: tuple[Colors, float] | None = None  # a ribbon's colours, and the share of the owners' that shows through it

    def __len__(self) -> int:
        return int(self.colors.table.shape[1])

    @cached_property
    def atoms(self) -> Ints:
        """The atom that each stands for, or -1."""
        own, extra = np.arange(len(self.model.atoms)), self.colors.extra
        return own if extra is None else np.concatenate([own, extra.atoms])

    def packed_colors(self) -> Ints:
        """(rows, owners): red in the lowest byte, and the top one set where the colour is graded."""
        words = np.empty((*self.colors.table.shape[:2], 4), np.uint8)
        words[..., :3], words[..., 3] = self.colors.table, self.colors.graded
        if self.veil:
            before, share = self.veil
            tone = (before.table[0, :: 1 + before.table.shape[1] // _TONE_SAMPLES].mean(axis=0) + 255) / 2
            words[..., :3] = tone + share * (self.colors.table - tone)
        return words.view("<u4")[..., 0]

    def tags(self) -> Ints:
        """The region that chain outlines go around, in the upper half of a word, and the residue in the lower.

        A chain makes two regions: its polymer, and the rest of it.
        """
        model, extra = self.model, self.colors.extra
        regions = 2 * model.atom_chain + (model.atom_kind > Kind.NUCLEIC)
        tags: Ints = regions.astype(np.uint32) << 16 | model.atoms.residue.astype(np.uint32) & 0xFFFF
        if extra is None:
            return tags
        more = (self.first_region + extra.regions).astype(np.uint32) << 16
        more[extra.regions < 0] = tags[extra.atoms[extra.regions < 0]]
        return np.concatenate([tags, more])

    def bases(self, copies: Ints) -> Ints:
        """(copies, 3): where each copy starts in the table, among regions, and among ids. See owners.glsl."""
        starts = self.colors.row[copies] * len(self), copies * self.regions_per_copy, 1 + copies * len(self)
        return np.stack(starts, axis=-1)


def owners_of(drawing: Drawing) -> list[Owners]:
    """For each layer. The regions of extra owners are numbered after those of the chains, layer by layer."""
    model = drawing.system.model
    extras = [layer.colors.extra for layer in drawing.layers]
    counts = [0 if extra is None else int(extra.regions.max(initial=-1)) + 1 for extra in extras]
    *firsts, total = np.cumsum([2 * len(model.chains), *counts]).tolist()
    # An odd step keeps neighbouring copies apart where their tags wrap around at 16 bits.
    return [Owners(layer.colors, model, first, total | 1) for layer, first in zip(drawing.layers, firsts, strict=True)]
