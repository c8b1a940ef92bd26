"""The domain bar: parts to scale along the sequence, a bar for each kind of chain."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from mnv.annotate.blocks import Block, fitted, stacked
from mnv.annotate.font import CAP_HEIGHT, DESCENT, LEADING
from mnv.annotate.legend import as_drawn, users_words
from mnv.annotate.marks import Line, Mark, Path, Text
from mnv.annotate.markup import literal
from mnv.annotate.sequences import ChainSequence, chain_sequences
from mnv.annotate.text_style import TextStyle
from mnv.annotate.typesetting import set_text
from mnv.arrays import Floats, Ints, Mask
from mnv.compose.adaptation import shows_color
from mnv.compose.drawing import Drawing
from mnv.compose.parts import QUIET
from mnv.compose.tints import is_one_ink
from mnv.records import value_record
from mnv.scene.color import Color, parse_color

_MOST_BARS = 8
_NAME = "domain bar"
# In ems.
_HEIGHT, _LINKER_HEIGHT = 1.6, 0.62
_NUMBER_SIZE = 0.8
_PADDING = 0.25  # beside a name in its box
_SPACE = 0.45  # between two texts
_NUMBER_DROP = 1.0
_LEADER, _LINE, _OVER_LEADER = 0.8, 1.05, 0.25
_TITLE, _TITLE_RISE = 1.35, 0.5
_BETWEEN_BARS = 0.7
_DASH = 0.14, 0.2

_LUMA, _DARK_FILL = (0.299, 0.587, 0.114), 0.5
_BORDER = 1.25  # hairlines
_LEAST_SIZE = 0.8  # of the type size, to which crowded names may shrink
_UNMODELLED_TINT = 0.25  # of a part's colour


@value_record
class DomainBars:
    block: Block
    notes: list[str]  # what was left out, for whoever draws them to pass on


def domain_bars(drawing: Drawing, style: TextStyle, width: float) -> DomainBars:
    """All to one scale, in a block `width` points wide."""
    sequences, notes = chain_sequences(drawing), []
    if not sequences:
        return DomainBars(Block(0.0, 0.0, ()), ["There is no domain bar, since no protein or nucleic acid is drawn."])
    if len(sequences) > _MOST_BARS:
        kept = ([each for each in sequences if each.parts.any()] or sequences)[:_MOST_BARS]
        notes.append(f"The domain bar shows {len(kept)} of the {len(sequences)} kinds of chain.")
        sequences = kept
    scale, blocks = width / max(map(len, sequences)), []
    molecules = [each.molecule for each in sequences]
    for sequence in sequences:
        title = users_words(drawing, sequence.molecule or sequence.chains)
        if sequence.molecule and molecules.count(sequence.molecule) > 1:
            title = f"{title} ({literal(sequence.chains.partition(' ')[2])})"
        is_named = len(sequences) > 1 or sequence.molecule in drawing.scene.annotations.renames
        bar = _Bar(drawing, sequence, style, width, scale, notes)
        blocks.append(bar.block(title * is_named))
    if not all(each.modelled.all() for each in sequences):
        blocks[-1] = stacked([blocks[-1], _key(style, width)], 0.0)
    block = stacked(blocks, _BETWEEN_BARS * style.size)
    return DomainBars(replace(block, marks=tuple(replace(each, name=_NAME) for each in block.marks)), notes)


@value_record
class _Stretch:
    """Consecutive places of one part."""

    part: int
    start: int
    stop: int
    left: float  # of the widest piece that no later part covers, in points
    right: float


@value_record
class _Callout:
    """A name that does not fit its box, over its numbers."""

    x: float
    name: str
    numbers: str


@dataclass
class _Bar:
    """The top of its boxes is at y = 0."""

    drawing: Drawing
    sequence: ChainSequence
    style: TextStyle
    width: float
    scale: float  # points for each residue
    notes: list[str]
    numbers: list[Text] = field(default_factory=list)
    solid: set[int] = field(default_factory=set)  # the parts that are filled with ink, where there is no colour

    def block(self, title: str) -> Block:
        sequence, size = self.sequence, self.style.size
        top = np.full(len(sequence), -1)
        for index, row in enumerate(sequence.parts):
            top[row] = index
        stretches = sorted(self._stretches(top), key=lambda each: each.start - each.stop)
        # One size for all names in boxes: the larger, unless the smaller lets more of them in.
        inner = max((size, _NUMBER_SIZE * size), key=lambda own: sum(self._fits(each, own) for each in stretches))
        named = {each.part for each in stretches if self._fits(each, inner)}
        names, callouts = list[Text](), []
        for each in stretches:
            name, middle = self.drawing.parts[each.part].name, (each.left + each.right) / 2
            if self._fits(each, inner) and self._add_numbers(each.start, each.stop):
                names += self._names_in(each, top, inner)
            else:
                if not self.solid & {*top[max(each.start - 1, 0) : each.stop + 1].tolist()} and each.part not in named:
                    self.solid.add(each.part)
                ends = dict.fromkeys(filter(None, (sequence.numbers[each.start], sequence.numbers[each.stop - 1])))
                callouts.append(_Callout(middle, name, "–".join(ends)))
        self._add_chain_ends()
        above, height = self._callouts(sorted(callouts, key=lambda each: each.x))
        if title:
            above.append(fitted(title, size, self.style.ink, self.width, (0.0, -height - _TITLE_RISE * size)))
            height += _TITLE * size
        marks = (*self._boxes(top), *names, *self.numbers, *above)
        return Block(
            self.width, height + (self._height + _NUMBER_DROP + DESCENT) * size, Block(0, 0, marks).at(0, height)
        )

    def _names_in(self, stretch: _Stretch, top: Ints, size: float) -> Iterator[Text]:
        """A domain that a loop cuts in two has its name in each piece that has room."""
        name, baseline = self.drawing.parts[stretch.part].name, (_HEIGHT * self.style.size + CAP_HEIGHT * size) / 2
        for run in _runs(top[stretch.start : stretch.stop] == stretch.part):
            left, right = ((stretch.start + each) * self.scale for each in run)
            if self._fits(replace(stretch, left=left, right=right), size):
                fill = self._fill(stretch.part, self.sequence.modelled[int((left + right) / 2 / self.scale)])
                ink = _lettering_on(fill) if self._in_color else self.style.ink
                yield set_text(name, ((left + right) / 2, baseline), size, ink, 0.5)

    def _stretches(self, top: Ints) -> Iterator[_Stretch]:
        """`top` is the part that shows at each place."""
        for index, row in enumerate(self.sequence.parts):
            for start, stop in _runs(row):
                if showing := _runs(top[start:stop] == index):
                    first, last = max(showing, key=lambda run: run[1] - run[0])
                    yield _Stretch(index, start, stop, (start + first) * self.scale, (start + last) * self.scale)

    def _fits(self, stretch: _Stretch, size: float) -> bool:
        name = set_text(self.drawing.parts[stretch.part].name, (0, 0), size, self.style.ink)
        return name.width + 2 * _PADDING * size <= stretch.right - stretch.left

    @property
    def _height(self) -> float:
        """In ems."""
        return _HEIGHT if self.sequence.parts.any() else _LINKER_HEIGHT

    @property
    def _in_color(self) -> bool:
        return any(shows_color(each.settings) for each in self.drawing.layers)

    def _fill(self, part: int, modelled: bool) -> Color:
        if not self._in_color:
            return self.style.ink if modelled and part in self.solid else self.style.paper
        settings = next(each.settings for each in self.drawing.layers if shows_color(each.settings))
        if part < 0 and is_one_ink(settings):
            return self.style.paper
        color = as_drawn(parse_color(QUIET if part < 0 else self.drawing.parts[part].color), settings, self.style)
        share = 1.0 if modelled else _UNMODELLED_TINT * (part >= 0)
        red, green, blue = (paper + share * (own - paper) for own, paper in zip(color, self.style.paper, strict=True))
        return red, green, blue

    def _boxes(self, top: Ints) -> list[Mark]:
        """What is in no part is a thinner band. Where residues were not modelled, the edges are dashed."""
        style, modelled = self.style, self.sequence.modelled
        fills: list[Mark] = []
        edges: list[Mark] = []
        weight, dash = _BORDER * style.hairline, tuple(each * style.size for each in _DASH)
        for start, stop in _pieces(top):
            half = (_HEIGHT if top[start] >= 0 else _LINKER_HEIGHT) * style.size / 2
            high, low = self._height * style.size / 2 - half, self._height * style.size / 2 + half
            for first, last in np.add(_pieces(modelled[start:stop]), start).tolist():
                left, right = first * self.scale, last * self.scale
                corners = (left, high), (right, high), (right, low), (left, low)
                fills.append(Path(corners, fill=self._fill(int(top[start]), modelled[first]), closed=True))
                pattern = () if modelled[first] else dash
                edges += [Path(((left, y), (right, y)), style.ink, weight, dash=pattern) for y in (high, low)]
                if first > start and not self._in_color and top[start] < 0:
                    edges.append(Line((left, high), (left, low), weight, style.ink))
            for place, x in ((start, start * self.scale), (stop - 1, stop * self.scale)):
                pattern = () if modelled[place] or top[start] >= 0 else dash
                edges.append(Path(((x, high), (x, low)), style.ink, weight, dash=pattern))
        return [*fills, *edges]

    def _number(self, place: int, align: float, inset: float) -> Text:
        """Under the left edge of a place and running right, or under its right edge and running left."""
        size = self.style.size
        x = (place + align) * self.scale + (1 - 2 * align) * inset * size
        at = x, (self._height + _NUMBER_DROP) * size
        return set_text(self.sequence.numbers[place], at, _NUMBER_SIZE * size, self.style.ink, align)

    def _add_numbers(self, start: int, stop: int) -> bool:
        """Both of a stretch, or neither. Neighbours' numbers stand either side of their border."""
        inset = _SPACE / 2
        ends = [
            self._number(start, 0, inset * (start > 0)),
            self._number(stop - 1, 1, inset * (stop < len(self.sequence))),
        ]
        if ends[0].bounds[2] + _SPACE * self.style.size > ends[1].bounds[0] or not all(map(self._is_free, ends)):
            return False
        self.numbers += [each for each in ends if each not in self.numbers]
        return True

    def _add_chain_ends(self) -> None:
        for end in (self._number(0, 0, 0), self._number(len(self.sequence) - 1, 1, 0)):
            if end not in self.numbers and self._is_free(end) and end.bounds[0] >= 0:
                self.numbers.append(end)

    def _is_free(self, text: Text) -> bool:
        gap, (left, _, right, _) = 0.99 * _SPACE * self.style.size, text.bounds
        return all(each == text or each.bounds[0] > right + gap or each.bounds[2] < left - gap for each in self.numbers)

    def _callouts(self, callouts: list[_Callout]) -> tuple[list[Mark], float]:
        """In one row above the bar, and its height. If they would not fit, they are set smaller, or as flags."""
        if not callouts:
            return [], 0.0
        ink, size = self.style.ink, self.style.size
        widths = np.array([self._callout_width(each) for each in callouts]) + _SPACE * size * 1.5
        shrink = min(1.0, self.width / widths.sum())
        size *= max(shrink, _LEAST_SIZE)
        if shrink < _LEAST_SIZE:
            return self._flags(callouts, size)
        middles = _spread(np.array([each.x for each in callouts]), widths * shrink, self.width)
        shift = max(abs(x - each.x) for x, each in zip(middles, callouts, strict=True))
        foot = -max(_LEADER * size, min(shift / 3, 3 * _LEADER * size))
        marks: list[Mark] = []
        for x, each in zip(middles.tolist(), callouts, strict=True):
            leader = (each.x, 0.0), (each.x, foot / 4), (x, foot)
            marks += [
                Path(leader, ink, self.style.hairline),
                set_text(each.numbers, (x, foot - _OVER_LEADER * size), _NUMBER_SIZE * size, ink, 0.5),
                set_text(each.name, (x, foot - (_OVER_LEADER + _LINE) * size), size, ink, 0.5),
            ]
        return marks, -foot + (_OVER_LEADER + _LINE + CAP_HEIGHT + 0.1) * size

    def _flags(self, callouts: list[_Callout], size: float) -> tuple[list[Mark], float]:
        """Each name to the left of its leader, and above all that it passes over, so that nothing crosses."""
        ink, gap = self.style.ink, _SPACE * size
        texts = [fitted(f"{each.name} ({each.numbers})", size, ink, self.width / 2, (0.0, 0.0)) for each in callouts]
        steps = np.arange(len(texts)) * min(gap, self.width / 3 / len(texts))
        wanted = np.array([max(each.x, text.width + gap) for each, text in zip(callouts, texts, strict=True)])
        poles = np.minimum(np.maximum.accumulate(wanted - steps), self.width - steps[-1]) + steps
        marks: list[Mark] = []
        tiers: list[int] = []
        foot = -2 * _LEADER * size
        for each, text, x in zip(callouts, texts, poles.tolist(), strict=True):
            left = x - _PADDING * size - text.width
            tiers.append(
                1 + max((tier for tier, pole in zip(tiers, poles, strict=False) if pole > left - gap), default=-1)
            )
            baseline = foot - (DESCENT + tiers[-1] * LEADING) * size
            leader = (each.x, 0.0), (x, foot), (x, baseline - CAP_HEIGHT * size)
            marks += [Path(leader, ink, self.style.hairline), replace(text, origin=(left, baseline))]
        return marks, -foot + (max(tiers) + 1) * LEADING * size

    def _callout_width(self, callout: _Callout) -> float:
        size, ink = self.style.size, self.style.ink
        lines = (callout.name, size), (callout.numbers, _NUMBER_SIZE * size)
        return max(set_text(words, (0, 0), own, ink).width for words, own in lines)


def _lettering_on(fill: Color) -> Color:
    return (1.0, 1.0, 1.0) if np.dot(fill, _LUMA) < _DARK_FILL else (0.0, 0.0, 0.0)


def _key(style: TextStyle, width: float) -> Block:
    size = _NUMBER_SIZE * style.size
    words = set_text("not modelled", (width, 1.1 * size), size, style.ink, 1.0)
    right, middle = words.bounds[0] - _SPACE * size, (1.1 - CAP_HEIGHT / 2) * size
    left, half = right - 2 * size, _LINKER_HEIGHT * style.size / 2
    corners = (left, middle - half), (right, middle - half), (right, middle + half), (left, middle + half)
    dash = tuple(each * style.size for each in _DASH)
    return Block(
        width, 1.35 * size, (Path(corners, style.ink, _BORDER * style.hairline, closed=True, dash=dash), words)
    )


def _spread(wanted: Floats, widths: Floats, room: float) -> Floats:
    """The middles nearest to `wanted` at which boxes keep their order and do not overlap: pool adjacent violators."""
    packed = np.cumsum(widths) - widths / 2
    pools: list[list[float]] = []
    for slack in (wanted - packed).tolist():
        pools.append([slack])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    slacks = [np.mean(pool) for pool in pools for _ in pool]
    return np.asarray(packed + np.clip(slacks, 0, max(room - widths.sum(), 0)))


def _pieces(values: Ints | Mask) -> list[tuple[int, int]]:
    """The start and stop of each run of equal values."""
    return list(pairwise([0, *(np.flatnonzero(values[1:] != values[:-1]) + 1).tolist(), len(values)]))


def _runs(mask: Mask) -> list[tuple[int, int]]:
    return [each for each in _pieces(mask) if mask[each[0]]]
