"""Outlines: the cracks between pixels that carry a line, chained into long strokes."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.export.vector.contours import Cracks
from mnv.export.vector.curves import Points, follow_ends, joined, unit
from mnv.export.vector.strokes import Traces
from mnv.render.fields import Fields, as_bytes
from mnv.structure.neighbors import pairs_within

_THINNEST = 0.25  # samples
_WIDEST_GAP = 4.2  # samples between two ends that are taken for one line
_SHORTEST = 4.0  # samples that a stroke must be longer than it is wide
_LEAST_SURVIVAL = 0.55  # of the pen's tip, outside halos


def trace_outlines(fields: Fields) -> Traces:
    cracks, radius, seed = _inked_cracks(fields)
    words = fields.lines[seed]
    order, _, chains = follow_ends(_partners(cracks, radius, words[:, 3].copy().view(np.float32)))
    paint = as_bytes(words[order, 2]) / 255
    # The survival rides along as a fourth channel until the lines are whole.
    traces = Traces(cracks.middles()[order], chains, 2 * radius[order], paint, cracks.inside[order])
    traces = _bridged(traces.only(chains.count > 2))

    chains, width = traces.chains, traces.width
    # Pixels show the widest of neighbouring seeds.
    width = chains.averaged(np.maximum(width, np.maximum(width[chains.before], width[chains.after])), 4)
    survival = chains.averaged(traces.color[:, 3], 1)
    traces = replace(traces, width=chains.averaged(width * survival, 3), color=traces.color[:, :3])
    traces = traces.parts(survival > _LEAST_SURVIVAL)
    return traces.only(traces.lengths > traces.chains.mean(traces.width) + _SHORTEST)


def _inked_cracks(fields: Fields) -> tuple[Cracks, Floats, Ints]:
    """Each crack once, from the side with the wider line; its radius; and that side's row among the seeds."""
    width = fields.shape[1]
    radii = np.ascontiguousarray(fields.lines[:, :2]).view(np.uint16) / 256
    seed, side = np.nonzero(radii > _THINNEST / 2)
    inside, radius = fields.seeds[seed], radii[seed, side]
    outside = inside + np.array([1, -1, -width, width])[side]
    widest_first = np.argsort(-radius, kind="stable")
    _, once = np.unique((2 * np.maximum(inside, outside) + side // 2)[widest_first], return_index=True)
    kept = widest_first[once]
    return Cracks(inside[kept], outside[kept], width), radius[kept], seed[kept]


def _partners(cracks: Cracks, radius: Floats, depth: Floats) -> Ints:
    """Joins the ends of cracks at each corner. At a junction, the heaviest line that keeps its depth runs on."""
    corner = np.column_stack(cracks.corners()).ravel()
    ends = np.argsort(corner, kind="stable")
    _, first, count = np.unique(corner[ends], return_index=True, return_counts=True)
    one, other = (
        ends[np.concatenate([first[count > pair[1]] + pair[side] for pair in combinations(range(4), 2)])]
        for side in (0, 1)
    )
    weight = np.minimum(radius[one // 2], radius[other // 2]) / radius.max(initial=1e-9)
    # An edge of one object has that object on the same hand all along, so a start meets an end.
    merit = weight - 0.15 * np.minimum(np.abs(depth[one // 2] - depth[other // 2]), 3.0) + 0.1 * (one % 2 != other % 2)
    return _matched(one, other, merit, len(corner))


def _matched(one: Ints, other: Ints, merit: Floats, size: int) -> Ints:
    """Each end's partner or -1, taking the best of the possible pairs first."""
    partner = np.full(size, -1)
    order = np.argsort(-merit, kind="stable")
    one, other = one[order], other[order]
    while len(one):
        turn, best = np.arange(len(one)), np.full(size, len(one))
        np.minimum.at(best, np.concatenate([one, other]), np.tile(turn, 2))
        agreed = (best[one] == turn) & (best[other] == turn)
        partner[one[agreed]], partner[other[agreed]] = other[agreed], one[agreed]
        free = (partner[one] < 0) & (partner[other] < 0)
        one, other = one[free], other[free]
    return partner


def _bridged(traces: Traces) -> Traces:
    """Joins ends that point at each other across a small gap."""
    chains = traces.chains
    if not len(chains.count):
        return traces
    back = np.minimum(chains.count - 1, 6)
    tips = np.column_stack([chains.first, chains.last]).ravel()
    inner = np.column_stack([chains.first + back, chains.last - back]).ravel()
    place: Points = traces.points[tips]
    heading = unit(place - traces.points[inner])
    one, other, gap = pairs_within(np.column_stack([place.real, place.imag, np.zeros(len(place))]), _WIDEST_GAP)
    facing = -(heading[one] * np.conj(heading[other])).real
    ahead = ((place[other] - place[one]) * np.conj(heading[one] - heading[other])).real
    ring = one // 2 == other // 2
    able = (facing > 0.3) & (ahead > -2.5) & ~chains.closed[one // 2] & ~chains.closed[other // 2]
    able &= ~ring | (chains.count[one // 2] > 16)
    partner = _matched(one[able], other[able], (facing - gap / _WIDEST_GAP)[able], len(tips))
    items, chains = joined(chains, partner)
    return traces.take(chains, items)
