"""Outlines: the cracks between pixels that carry a line, chained into long strokes."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.export.vector.contours import Cracks
from mnv.export.vector.curves import Chains, Points, follow_ends, in_space, joined, unit
from mnv.export.vector.strokes import Traces
from mnv.render.fields import Fields, as_bytes
from mnv.structure.neighbors import pairs_between, pairs_within

_THINNEST = 0.25  # samples
_WIDEST_GAP = 4.2  # samples between two ends that are taken for one line
_SHORTEST = 4.0  # samples by which a stroke must outreach the widest pen
_RETRACED, _LONGEST_RETRACING = 2.6, 45.0  # samples beside another line, and along it
_LEAST_SURVIVAL = 0.3  # of the pen's tip, outside halos


def trace_outlines(fields: Fields) -> Traces:
    cracks, radius, seed = _inked_cracks(fields)
    order, _, chains = follow_ends(_partners(cracks, radius, fields.depth.take(cracks.inside)))
    chains, kept = chains.only(chains.count > 2)
    order, middles = order[kept], cracks.middles()
    items, chains = _bridged(middles[order], chains)
    order = order[items]
    points = middles[order]

    # Pixels show the widest of neighbouring seeds, in its own colour.
    near = np.stack([order, order[chains.before], order[chains.after]])
    widest = near[radius[near].argmax(axis=0), np.arange(len(order))]
    radius, words = radius[widest], as_bytes(fields.lines[seed[widest], 2:]).astype(float)
    color, survival = words[:, 0, :3] / 255, chains.averaged(words[:, 0, 3] / 255, 1)
    # A halo takes one side off a line, which leaves it thinner and moved aside.
    points += chains.averaged(radius * (words[:, 1, 0] - 128 - 1j * (words[:, 1, 1] - 128)) / 127, 3)
    traces = Traces(points, chains, 2 * radius * survival, color, cracks.inside[widest])
    traces = traces.parts(survival > _LEAST_SURVIVAL).evened(5)
    traces = traces.only(~_scraps(traces))
    # Wiggles much smaller than the pen would show only as bumps on its edge.
    calm = traces.chains.averaged(traces.points, 3) - traces.points
    return replace(traces, points=traces.points + np.clip(traces.width / 2 - 1, 0, 1) * calm)


def _scraps(traces: Traces) -> Mask:
    """The chains that an artist would not draw: specks, spurs, and short ones that only retrace a longer one."""
    chains, length, width = traces.chains, traces.lengths, traces.chains.mean(traces.width)
    widest = float(width.max(initial=0))

    one, other, _ = _beside(traces, np.flatnonzero(chains.spread(length < _LONGEST_RETRACING)), _RETRACED)
    under = (length[chains.owner[other]] > length[chains.owner[one]]) & (traces.width[other] > 0.7 * traces.width[one])
    under &= np.abs(traces.color[one] - traces.color[other]).max(axis=1) < 0.3
    retraced = np.bincount(chains.owner[np.unique(one[under])], minlength=len(length)) > 0.7 * chains.count

    # However short, a stroke stays if both its ends meet other ink, or it would leave a gap.
    short = length < np.minimum(widest, 4 * width) + _SHORTEST
    one, other, gap = _beside(traces, np.concatenate([chains.first[short], chains.last[short]]), widest + 1)
    meets = one[gap < (traces.width[one] + traces.width[other]) / 2 + 1]
    scraps: Mask = retraced | (short & ~(np.isin(chains.first, meets) & np.isin(chains.last, meets)))
    return scraps


def _beside(traces: Traces, chosen: Ints, reach: float) -> tuple[Ints, Ints, Floats]:
    """Pairs of a chosen point and a point of another chain within reach of it, and their distances."""
    one, other, gap = pairs_between(in_space(traces.points[chosen]), in_space(traces.points[::2]), reach)
    one, other = chosen[one], 2 * other
    apart = traces.chains.owner[one] != traces.chains.owner[other]
    return one[apart], other[apart], gap[apart]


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


def _bridged(points: Points, chains: Chains) -> tuple[Ints, Chains]:
    """Joins ends that point at each other across a small gap. Returns the points' new order."""
    if not len(points):
        return chains.count, chains
    back = np.minimum(chains.count - 1, 6)
    tips = np.column_stack([chains.first, chains.last]).ravel()
    inner = np.column_stack([chains.first + back, chains.last - back]).ravel()
    place = points[tips]
    heading = unit(place - points[inner])
    one, other, gap = pairs_within(in_space(place), _WIDEST_GAP)
    facing = -(heading[one] * np.conj(heading[other])).real
    ahead = ((place[other] - place[one]) * np.conj(heading[one] - heading[other])).real
    ring = one // 2 == other // 2
    able = (facing > 0.3) & (ahead > -2.5) & ~chains.closed[one // 2] & ~chains.closed[other // 2]
    able &= ~ring | (chains.count[one // 2] > 16)
    partner = _matched(one[able], other[able], (facing - gap / _WIDEST_GAP)[able], len(tips))
    return joined(chains, partner)
