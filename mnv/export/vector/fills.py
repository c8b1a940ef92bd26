"""Flat fills: a closed shape for each colour of each chain."""

from collections import defaultdict
from typing import Self

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.compose.drawing import Drawing
from mnv.export.vector.artwork import FilledPaths, PathGroup, as_color
from mnv.export.vector.bezier import fit
from mnv.export.vector.contours import EDGE_TOLERANCE, Cracks, rings, specks, without_specks
from mnv.records import record
from mnv.render.fields import Fields, as_bytes, region_of

_MOST_COLORS = 160  # past this, colours that the eye can hardly tell apart are joined
_COARSE_STEPS = 12, 6  # of a colour map; each divides the usual number
_TRAP = 2.1  # samples by which a shape reaches under those painted after it, so that no paper shows between
_HIDDEN_SLACK = 0.2  # samples of extra tolerance for such a hidden border


@record
class Regions:
    """Areas of one layer, chain and colour, numbered in the order of painting. Region 0 is the paper."""

    image: Ints
    layer: Ints
    chain: Ints  # as the G-buffer tags it
    color: Floats  # (regions, 3)

    @classmethod
    def of(cls, fields: Fields, least_area: float) -> Self:
        paint, chain = fields.fill[0].ravel(), fields.chain.ravel()
        opens = np.append(True, (paint[1:] != paint[:-1]) | (chain[1:] != chain[:-1]))
        opens[:: fields.shape[1]] = True
        starts = np.flatnonzero(opens)
        lengths = np.diff(starts, append=len(paint))
        words = paint[starts].astype(np.int64)
        _coarsen_steep_values(fields, starts, words, least_area)
        keys = words >> 24 << 40 | chain[starts].astype(np.int64) << 24 | _fewer(words & 0xFFFFFF, lengths)
        keys, rough = np.unique(np.where(words >> 24, keys, 0), return_inverse=True)
        labels = without_specks(starts, rough, fields.shape, least_area)
        image = np.repeat(labels.astype(np.int32), lengths).reshape(fields.shape)
        return cls(image, keys >> 40, keys >> 24 & 0xFFFF, as_bytes(keys)[:, :3] / 255)


def _coarsen_steep_values(fields: Fields, starts: Ints, words: Ints, least_area: float) -> None:
    """Where values change fast, each step of a colour map is a speck, and all would be lost. Fewer steps are wider."""
    lookups = {number: each.colors.lookup for number, each in fields.layers.items() if each.colors.lookup}
    if not lookups:
        return
    for steps in _COARSE_STEPS:
        small = specks(starts, words, fields.shape, least_area)
        for number, lookup in lookups.items():
            chosen = np.flatnonzero(small & (words >> 24 == number))
            ramp = lookup.colors[np.rint(np.linspace(0, len(lookup.colors) - 1, steps + 1)).astype(int)].astype(int)
            nearest = np.square(as_bytes(words[chosen])[:, None, :3] - ramp).sum(axis=2).argmin(axis=1)
            words[chosen] = number << 24 | ramp[nearest] @ (1, 1 << 8, 1 << 16)


def _fewer(colors: Ints, areas: Ints) -> Ints:
    """Where there are very many colours, each becomes the commonest in its small cell of the colour cube."""
    distinct, which = np.unique(colors, return_inverse=True)
    if len(distinct) <= _MOST_COLORS:
        return colors
    by_area = np.argsort(-np.bincount(which, areas), kind="stable")
    _, commonest, cell = np.unique(distinct[by_area] & 0xF8F8F8, return_index=True, return_inverse=True)
    distinct[by_area] = distinct[by_area[commonest]][cell]
    return distinct[which]


def fill_groups(regions: Regions, drawing: Drawing) -> dict[int, list[PathGroup]]:
    """For each layer, a group for each chain."""
    cracks = Cracks.between(regions.image)
    labels = regions.image.ravel()
    cracks = cracks[np.flatnonzero(labels[cracks.inside])]
    cracks, subpaths = rings(cracks, labels[cracks.inside])
    covered = labels[cracks.outside] > labels[cracks.inside]
    points = cracks.middles() + subpaths.averaged(np.where(covered, _TRAP * cracks.outward(), 0), 2)
    splines = fit(points, subpaths, EDGE_TOLERANCE + np.where(covered, _HIDDEN_SLACK, 0)).splines

    shapes: dict[tuple[int, int], list[FilledPaths]] = defaultdict(list)
    for label, paths in splines.grouped(labels[cracks.inside[subpaths.first]]).items():
        shapes[int(regions.layer[label]), int(regions.chain[label])].append(
            FilledPaths(paths, as_color(regions.color[label]))
        )
    groups: dict[int, list[PathGroup]] = defaultdict(list)
    for (layer, chain), members in shapes.items():
        groups[layer].append(PathGroup(_chain_name(drawing, chain), members))
    return groups


def _chain_name(drawing: Drawing, tag: int) -> str:
    copy, chain, polymer = region_of(drawing, tag)
    if chain is None:
        return "shape"
    system, table = drawing.system, drawing.system.model.chains
    words = [f"chain {table.name[chain]}" if table.name[chain] else "unnamed chain"]
    if table.input.any():
        words.append(f"input {table.input[chain] + 1}")
    if table.model.any():
        words.append(f"model {table.model[chain] + 1}")
    if system.copy_number.max() > 1:
        words.append(f"copy {system.copy_number[copy]}")
    if not polymer:
        words.append("ligands")
    return ", ".join(words)
