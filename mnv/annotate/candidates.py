"""The places that one label could take, and what each costs whatever the other labels do.

All lengths are in points; a box is its middle and its half size. A cost of 1 is that of a leader one em long.
"""

from functools import cached_property

import numpy as np

from mnv.annotate.callouts import Callout, Role
from mnv.annotate.pick_map import Clutter, cells
from mnv.annotate.segments import crosses, meets_box
from mnv.arrays import Floats, Mask
from mnv.records import record

SPACING = np.array([0.6, 0.18])
"""Ems between two labels, side by side or one above the other."""

_ANGLES = np.radians(np.arange(0, 360, 10) - 30)
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_NEAR_GAPS = (0.25, 0.6, 1.1, 1.6, 2.2, 3.0, 4.0, 5.0)  # ems between target and label
_FAR_GAPS, _FARTHEST = 18, 0.7  # so many more of them, as far as this share of the page's longer side
_COARSE_REACH = 13.0  # ems, among very many labels
_LEAST_LEADER = 0.9  # ems; without a proper leader it is not plain what a label names
_CLUTTER_MARGIN, _PAGE_MARGIN = 0.2, 0.25  # ems that a label keeps from each
_ALONG_LEADER = np.linspace(0, 0.85, 24)  # where its clutter is sampled; its tip always lies on some
_OWN_STICK = 0.4  # ems from a tip
_FLANK_TIPS = 16

# What each fault costs.
CROSSING = 1000.0  # of two leaders, or of a leader and some text
HIDING_A_TIP = 30.0
_CLUTTER_PER_EM = 2.0  # in a whole view, for each em of the page's side: any leader is better than a covered molecule
_CLUTTER_IN_CLOSE_UP = 26.0
_CLUTTER_NEARBY = 14.0  # for words that belong close to their target
_FAINT_CLUTTER = 4.0
_SHORT_LEADER = 6.0
_LEADER_OVER_CLUTTER = 1.0
_LEADER_OVER_STICKS = 3.5
_ON_AN_EDGE = 8.0
_ON_A_MARK, _ACROSS_A_MARK, _BY_A_MARK = 300.0, 4.0, 12.0
_ON_ITS_ELEMENT, _BESIDE_ITS_ELEMENT = 2.5, 14.0  # the second where nothing around the place is the element's own
_OFF_CENTER = 0.3  # for each em from the middle of a part or an element


@record
class LabelArea:
    """The page as labels see it."""

    page: Floats  # (2,)
    room: Floats  # (2, 2): the corners of the part that they may use
    clutter: Clutter
    size: float  # of the text
    lines: Floats  # (n, 2, 2): of distances and other marks
    boxes: Floats  # (n, 2, 2): the middle and the half size of other text
    edges: Floats  # (n, 2, 2): of a membrane or an inset's box, which leaders may cross

    def is_on_an_edge(self, middles: Floats, half: Floats) -> Mask:
        return np.asarray(meets_box(self.edges, middles[:, None], half + _CLUTTER_MARGIN * self.size).any(axis=1))

    def is_bare(self, middle: Floats, half: Floats) -> bool:
        """Whether nothing that is drawn passes under the box."""
        is_crossed = self.is_on_an_edge(middle[None], half)[0] or meets_box(self.lines, middle, half).any()
        return not (is_crossed or self.mean_clutter(middle[None], half).any())

    def mean_clutter(self, middles: Floats, half: Floats) -> Floats:
        """(n, 2): the solid and the faint under each box."""
        table = self._summed_areas
        (top, left), (bottom, right) = (
            cells(middles + side * half, self.page, self.clutter.solid.shape) for side in (-1, 1)
        )
        covered = table[bottom + 1, right + 1] - table[top, right + 1] - table[bottom + 1, left] + table[top, left]
        return np.asarray(np.maximum(covered.round(6), 0) / ((bottom - top + 1) * (right - left + 1))[:, None])

    @cached_property
    def clutter_cost(self) -> float:
        whole = _CLUTTER_PER_EM * float(self.page.max()) / self.size
        return _CLUTTER_IN_CLOSE_UP if self.clutter.is_close_up else max(whole, _CLUTTER_IN_CLOSE_UP)

    @cached_property
    def _summed_areas(self) -> Floats:
        both = np.stack([self.clutter.solid, self.clutter.faint], axis=-1)
        return np.pad(both.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0), (0, 0)))


@record
class Candidates:
    middles: Floats  # (n, 2)
    leaders: Floats  # (n, 2, 2)
    cost: Floats  # (n,), rising


def leader(callout: Callout, middles: Floats, half: Floats) -> Floats:
    """(n, 2, 2): for boxes at `middles` (n, 2), the line from the box's edge to the target's nearest tip."""
    outside = np.maximum(np.abs(callout.tips - middles[:, None]) - half, 0)
    tips = callout.tips[(outside**2).sum(axis=-1).argmin(axis=1)]
    # Aim from the text's nearer end, as if it were a rounded bar, and not from its middle.
    reach = np.array([max(half[0] - half[1], 0.0), 0.0])
    source = np.clip(tips, middles - reach, middles + reach)
    way = tips - source
    exits = (half - np.sign(way) * (source - middles)) / np.maximum(np.abs(way), 1e-9)
    return np.stack([source + way * np.minimum(exits.min(axis=1, keepdims=True), 1), tips], axis=1)


def candidates(callout: Callout, half: Floats, area: LabelArea, coarse: bool) -> Candidates:
    directions = _DIRECTIONS[:: 2 if coarse else 1]
    em, is_element = area.size, callout.role is Role.ELEMENT
    outermost = callout.tips[(callout.tips @ directions.T).argmax(axis=0)]
    to_edge = (half / np.maximum(np.abs(directions), 1e-9)).min(axis=1)
    farthest = max(_FARTHEST * float(area.page.max()) / em, 2 * _NEAR_GAPS[-1])
    gaps = np.array([*_NEAR_GAPS, *np.geomspace(_NEAR_GAPS[-1], farthest, _FAR_GAPS + 1)[1:]])
    gaps = gaps[gaps < _COARSE_REACH] if coarse else gaps
    reach = to_edge + callout.clearance + gaps[:, None] * em
    middles = (outermost + reach[..., None] * directions).reshape(-1, 2)
    if callout.role in (Role.ELEMENT, Role.PART):  # beside its flanks too, and not only its corners
        beside = (
            callout.tips[:: 1 + len(callout.tips) // _FLANK_TIPS, None, None]
            + (reach[:2, :, None] * directions)[:, ::3]
        )
        middles = np.vstack([middles, beside.reshape(-1, 2)])
    on_it = callout.tips if is_element and not callout.needs_leader else np.empty((0, 2))
    middles = inside_area(np.vstack([middles, on_it]), half, area)
    lines = leader(callout, middles, half)
    length = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1) / em

    solid, faint = area.mean_clutter(middles, half + _CLUTTER_MARGIN * em).T
    along = cells(
        lines[:, :1] + _ALONG_LEADER[:, None] * (lines[:, 1:] - lines[:, :1]), area.page, area.clutter.solid.shape
    )
    off_its_tip = (1 - _ALONG_LEADER) * length[:, None] > callout.clearance / em + _OWN_STICK
    too_short = (length - callout.clearance / em < _LEAST_LEADER) & callout.needs_leader
    stays_near = callout.role in (Role.END, Role.MARK)
    cost = (
        length * (1 + _LEADER_OVER_CLUTTER * area.clutter.solid[along].mean(axis=1))
        + (_CLUTTER_NEARBY if stays_near else area.clutter_cost) * np.sqrt(solid)
        + _FAINT_CLUTTER * faint
        + _ON_AN_EDGE * area.is_on_an_edge(middles, half)
        + _LEADER_OVER_STICKS * (area.clutter.is_sticks(along) & off_its_tip).any(axis=1)
        + np.where(too_short, _SHORT_LEADER, 0.0)
        + np.where(length * em <= callout.clearance, HIDING_A_TIP, 0.0)
    )
    if len(on_it):
        cost[-len(on_it) :] = _ON_ITS_ELEMENT + _BESIDE_ITS_ELEMENT * (1 - callout.clarity) * half[0] / half[1]
    if callout.role in (Role.ELEMENT, Role.PART):
        cost += _OFF_CENTER * np.linalg.norm(middles - callout.anchor, axis=1) / em
    texts, text_halves = area.boxes[:, 0], area.boxes[:, 1]
    cost += _ON_A_MARK * meets_box(area.lines, middles[:, None], half).any(axis=1)
    if callout.role is Role.PART:  # it would pass for the name of a bracket
        cost += _BY_A_MARK * meets_box(area.lines, middles[:, None], half + em).any(axis=1)
    if callout.role not in (Role.MARK, Role.CIRCLE):  # whose leader ends on one
        cost += _ACROSS_A_MARK * crosses(lines[:, None], area.lines).any(axis=1)
    cost += CROSSING * meets_box(lines[:, None], texts, text_halves).sum(axis=1)
    clear = ~(np.abs(middles[:, None] - texts) < half + text_halves + SPACING * em).all(axis=-1).any(axis=1)
    clear &= (2 * half <= area.room[1] - area.room[0]).all()
    order = np.flatnonzero(clear)[cost[clear].round(6).argsort(kind="stable")]
    return Candidates(middles[order], lines[order], cost[order].round(6))


def inside_area(middles: Floats, half: Floats, area: LabelArea) -> Floats:
    edge = np.minimum(half + _PAGE_MARGIN * area.size, (area.room[1] - area.room[0]) / 2)
    kept: Floats = np.clip(middles, area.room[0] + edge, area.room[1] - edge)
    return kept
