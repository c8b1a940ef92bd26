"""Legends, scale bars and domain bars on a page. What several panels share stands once."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from itertools import accumulate, product

import numpy as np
from msgspec.structs import replace as changed

from mnv.annotate.blocks import Block
from mnv.annotate.footer import Footer
from mnv.annotate.legend import LegendRow, legend_rows, unexplained_layers
from mnv.annotate.marks import Box, Mark, Text
from mnv.annotate.markup import plain
from mnv.annotate.text_style import TextStyle
from mnv.annotate.typesetting import set_text
from mnv.arrays import Floats, Ints
from mnv.compose.drawing import Drawing, DrawnLayer
from mnv.errors import log
from mnv.page.marks import shifted
from mnv.page.subjects import PanelSubject, scale_groups
from mnv.records import value_record
from mnv.scene.color import Color

_BAR_INSET = 3.0  # points
_LETTER_INDENT = 1.8  # ems
_ENDLESS = 10_000  # points
_SPARE_BELOW = 0.8  # ems under a figure's footer, which a page has no need of

_BETWEEN_SECTIONS, _BASELINE, _ONE_LINE, _LEADING = 2.5, 1.6, 2.0, 1.55  # ems
_USUAL_COLUMNS = 3
_MOST_OWN_ROWS = 2  # a longer legend would crowd its panel, and goes to the page's foot
_SAME_COLOR = 0.25  # distance in RGB

_Entries = dict[str, set[Color]]
"""The words of a legend, and the colours that stand before them."""

_FOOTER_FIELDS = ("legend", "scale_bar", "domain_bar")


@value_record
class Strip:
    """Its marks are placed from its own top left corner."""

    height: float = 0.0
    marks: Sequence[Mark] = ()


@value_record
class Legends:
    own: Mapping[str, Strip] = field(default_factory=dict)  # under each panel
    above: Sequence[Strip] = ()  # all the panels
    below: Sequence[Strip] = ()
    lettered: str | None = None  # the panel whose letter stands before the first of those above, as a part of it


@value_record
class _BlankPaper:
    """A pick map with nothing on it."""

    layer: Ints = field(default_factory=lambda: np.full((1, 1), -1))
    copy: Ints = field(default_factory=lambda: np.full((1, 1), -1))
    atom: Ints = field(default_factory=lambda: np.full((1, 1), -1))
    depth: Floats = field(default_factory=lambda: np.zeros((1, 1)))


def with_footer_of(drawing: Drawing, **wanted: bool) -> Drawing:
    """With only these of its legend, scale bar and the like."""
    annotations = changed(drawing.scene.annotations, **dict.fromkeys(_FOOTER_FIELDS, False) | wanted)
    return replace(drawing, scene=changed(drawing.scene, annotations=annotations))


def find_legends(
    drawings: Mapping[str, Drawing], subjects: Mapping[str, PanelSubject], letters: Mapping[str, str], width: float
) -> Legends:
    """Panels at one scale share a scale bar. `width` is the page's, in points."""
    domains = _domain_bars(_with_own_bars(drawings, subjects), letters, width)
    named = {mark.text for strip in (*domains.above, *domains.below) for mark in strip.marks if isinstance(mark, Text)}
    keyed = {
        key: _without_parts(_without_ghosts(each), named)
        for key, each in drawings.items()
        if each.scene.annotations.legend
    }
    sharing = _agreeing({key: _entries(each) for key, each in keyed.items() if _rows(each, width)}, subjects, keyed)
    usual = width / min(len(letters), _USUAL_COLUMNS)
    alone = [keys[0] for keys in sharing if len(keys) == 1 and _rows(keyed[keys[0]], usual) <= _MOST_OWN_ROWS]
    groups = scale_groups(subjects)
    bars = {groups[key]: key for key, each in drawings.items() if each.scene.annotations.scale_bar}
    own = {
        key: _strip(with_footer_of(keyed.get(key, each), legend=key in alone, scale_bar=key in bars.values()))
        for key, each in drawings.items()
    }
    below = list(domains.below)
    for keys in (each for each in sharing if each[0] not in alone):
        layers = _joined_layers([keyed[key] for key in keys])
        joined = with_footer_of(replace(keyed[keys[0]], layers=layers), legend=True)
        strip = _in_lines(joined, width) or _strip(joined, width)
        is_everyones = len(sharing) == 1 and all(each.shares_input(subjects[keys[0]]) for each in subjects.values())
        is_plain = is_everyones or len(keys) == len(drawings)
        below.append(strip if is_plain else _headed(strip, ", ".join(letters[key] for key in keys), keyed[keys[0]]))
    return replace(domains, own=own, below=below)


def _with_own_bars(drawings: Mapping[str, Drawing], subjects: Mapping[str, PanelSubject]) -> dict[str, Drawing]:
    """A close-up's domain bar would repeat that of its whole, in the paler colours of its ghost."""
    barred = [key for key, each in drawings.items() if each.scene.annotations.domain_bar]
    return {
        key: drawings[key] for key in barred if not any(subjects[key].lies_within(subjects[each]) for each in barred)
    }


def _without_parts(drawing: Drawing, named: set[str]) -> Drawing:
    """A domain bar is the key to the parts that it names."""
    annotations = drawing.scene.annotations
    renames = {each.name: "" for each in drawing.parts if plain(each.name) in named}
    annotations = changed(annotations, renames={**annotations.renames, **renames})
    return replace(drawing, scene=changed(drawing.scene, annotations=annotations))


def _domain_bars(drawings: Mapping[str, Drawing], letters: Mapping[str, str], width: float) -> Legends:
    """Each needs the page's width. That of the first panel stands at the top after its letter, and others below."""
    first = next(iter(letters))
    is_lettered = first in drawings and len(letters) > 1
    indent = _LETTER_INDENT * drawings[first].settings.label.size if is_lettered else 0.0
    bars: dict[Block, list[str]] = {}
    for key, drawing in drawings.items():
        from mnv.annotate.domain_bar import domain_bars

        found = domain_bars(drawing, TextStyle.of(drawing.settings), width - indent - 2 * _BAR_INSET)
        for note in found.notes:
            log.warning(note)
        if found.block.marks:
            bars.setdefault(found.block, []).append(key)
    above, below = [], []
    for bar, keys in bars.items():
        strip = Strip(bar.height + _BAR_INSET, bar.at(_BAR_INSET + indent, 0.0))
        if first in keys:
            above.append(strip)
        else:
            below.append(_headed(strip, ", ".join(letters[key] for key in keys), drawings[keys[0]]))
    return Legends(above=above, below=below, lettered=first if is_lettered and above else None)


def _without_ghosts(drawing: Drawing) -> Drawing:
    """The pale fold behind a site, and the grey of what lies around it, would only give entries a second swatch."""
    around = [
        each
        for each in unexplained_layers(drawing)
        if each.representation == "sticks" and "color.ligands" in each.settings
    ]
    kept = (each for each in drawing.layers if not each.settings.depth_cue.ghost and each.layer not in around)
    return replace(drawing, layers=tuple(kept))


def _rows(drawing: Drawing, width: float) -> int:
    return len(legend_rows(drawing, TextStyle.of(drawing.settings), width))


def _entries(drawing: Drawing) -> _Entries:
    entries: _Entries = {}
    layers = tuple(replace(each, caption=None) for each in drawing.layers)  # a map's may differ without harm
    for row in legend_rows(replace(drawing, layers=layers), TextStyle.of(drawing.settings), _ENDLESS):
        colors: list[Color] = []
        for mark in row.marks:
            if isinstance(mark, Box):
                colors += mark.colors
            elif isinstance(mark, Text):
                entries.setdefault(mark.text, set()).update(colors)
                colors = []
    return entries


def _agreeing(
    entries: Mapping[str, _Entries], subjects: Mapping[str, PanelSubject], drawings: Mapping[str, Drawing]
) -> list[list[str]]:
    """Panels that can have one legend: they have something in common, and no word or colour has two meanings."""

    def agree(first: str, second: str) -> bool:
        if _would_retitle(drawings[first], drawings[second]):
            return False
        one, other = entries[first], entries[second]
        common = [words for words in one.keys() & other.keys() if one[words] and other[words]]
        if any(min(math.dist(*pair) for pair in product(one[each], other[each])) > _SAME_COLOR for each in common):
            return False
        own, others = ({c for words in a.keys() - b.keys() for c in a[words]} for a, b in ((one, other), (other, one)))
        return not own & others and (bool(common) or subjects[first].shares_input(subjects[second]))

    sharing: list[list[str]] = []
    for key in entries:
        if found := next((keys for keys in sharing if all(agree(each, key) for each in keys)), None):
            found.append(key)
        else:
            sharing.append([key])
    return sharing


def _would_retitle(first: Drawing, second: Drawing) -> bool:
    """A legend's own title goes to its first section, and a ramp would become that."""
    titles = [each.settings.label.legend_title for each in (first, second)]
    has_ramp = any(key.ramp for layer in second.layers for key in layer.colors.keys)
    return titles[0] != titles[1] and (has_ramp or bool(titles[1]))


def _joined_layers(drawings: Sequence[Drawing]) -> tuple[DrawnLayer, ...]:
    """A map that is drawn twice at one level is described once."""
    layers, said = [], set()
    for layer in (each for drawing in drawings for each in drawing.layers):
        words = layer.caption and (layer.caption.title, layer.caption.contours, layer.caption.steps)
        layers.append(replace(layer, caption=None) if words in said else layer)
        said.add(words)
    return tuple(layers)


def _strip(drawing: Drawing, width: float | None = None) -> Strip:
    view = drawing.view
    size = round(width * view.point) if width else view.size[0], round(_ENDLESS * view.point)
    footer = Footer(replace(drawing, view=replace(view, size=size)))
    if not footer.height:
        return Strip()
    marks = shifted(footer.marks(_BlankPaper()), 0.0, footer.height - size[1] / view.point)
    return Strip(footer.height - _SPARE_BELOW * drawing.settings.label.size, marks)


def _in_lines(drawing: Drawing, width: float) -> Strip | None:
    """A page is wide, so the sections of a legend stand side by side, in the fewest and most even lines."""
    style = TextStyle.of(drawing.settings)
    rows, gap = legend_rows(drawing, style, width), _BETWEEN_SECTIONS * style.size

    def length(line: Sequence[LegendRow]) -> float:
        return sum(each.width + gap for each in line) - gap

    halves = [[rows[:index], rows[index:]] for index in range(1, len(rows))]
    fitting = [lines for lines in ([rows], *halves) if max(map(length, lines)) <= width - 2 * gap]
    if not fitting:
        return None
    lines = min(fitting, key=lambda each: (len(each), max(map(length, each))))
    marks: list[Mark] = []
    for number, line in enumerate(lines):
        lefts = accumulate((each.width + gap for each in line), initial=(width - length(line)) / 2)
        for row, left in zip(line, lefts, strict=False):
            marks += row.at(left, (_BASELINE + number * _LEADING) * style.size)
    return Strip((_ONE_LINE + (len(lines) - 1) * _LEADING) * style.size, marks)


def _headed(strip: Strip, letters: str, drawing: Drawing) -> Strip:
    """Among several, one that is not under its panel must say whose it is."""
    style = TextStyle.of(drawing.settings)
    boxes = [each.bounds for each in strip.marks if isinstance(each, Text | Box)]
    left, baseline = min(box[0] for box in boxes), min(each.origin[1] for each in strip.marks if isinstance(each, Text))
    heading = set_text(letters, (left - style.size, baseline), style.size, style.ink, align=1.0, bold=True)
    if heading.origin[0] >= 0:
        return Strip(strip.height, [heading, *strip.marks])
    above = replace(heading, origin=(left, baseline))
    return Strip(strip.height + 1.5 * style.size, [above, *shifted(strip.marks, 0.0, 1.5 * style.size)])
