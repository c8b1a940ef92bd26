"""The colour legend: swatches and ramps with their words, set in rows like text."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from mnv.annotate.blocks import fitted, shifted
from mnv.annotate.font import CAP_HEIGHT
from mnv.annotate.line_samples import LineSample, NetSample, line_entries
from mnv.annotate.marks import Box, Mark
from mnv.annotate.markup import literal
from mnv.annotate.symbol_swatches import Symbol, symbol_swatch
from mnv.annotate.text_style import TextStyle
from mnv.compose.adaptation import shows_color
from mnv.compose.coloring.naming import molecule_names, names_chains
from mnv.compose.coloring.palettes import on_map
from mnv.compose.drawing import Drawing, DrawnLayer
from mnv.compose.tints import has_tints
from mnv.geometry.colors import Caption, Ramp
from mnv.records import value_record
from mnv.scene.annotations import FIELD
from mnv.scene.color import SURFACE_SCHEMES, Color, wash_ground
from mnv.scene.layers import Layer
from mnv.scene.settings import Settings

LIGAND = "Ligand"
_AFTER_THE_CHAINS = ("Lipid", "Additive")
_MOST_ENTRIES = 24  # of one scheme
_FAINT = 0.35  # opacity
_MOST_SWATCHES = 7  # of one entry
_RAMP_STOPS = 25
_WARMTH = 0.8  # of a face turned to the viewer, under the usual light
_GAP = 1.3  # between entries; this and the next four in ems
_WORD_SPACE = 0.45
_SWATCH = 0.92
_SWATCH_SPACE = 0.12
_RAMP = 9.0

Piece = str | tuple[Color, ...] | LineSample | NetSample | Symbol
"""Words with markup, a swatch of one colour, a ramp through several, a bit of a line or a net, or a sugar's symbol."""


@value_record
class LegendRow:
    """Its marks have their baseline at y = 0 and start at x = 0."""

    width: float
    marks: tuple[Mark, ...]

    def at(self, x: float, y: float) -> list[Mark]:
        return [shifted(mark, x, y) for mark in self.marks]


def legend_rows(drawing: Drawing, style: TextStyle, width: float) -> list[LegendRow]:
    """Each section starts a row. One that needs several rows is set in columns."""
    rows, gap = [], _GAP * style.size
    for index, (title, entries) in enumerate(_sections(drawing, style)):
        if index == 0:
            title = drawing.settings.label.legend_title or title
        heading = [_entry((f"{title.removesuffix(':')}:",), style, width)] if title else []
        items = [_entry(entry, style, width) for entry in entries]
        whole = _joined([*heading, *items], gap)
        rows += [whole] if whole.width <= width else [*heading, *_grid(items, width, gap)]
    return rows


def users_words(drawing: Drawing, words: str) -> str:
    """With markup. A part's name is the user's already, while text from files stays text."""
    if (renamed := drawing.scene.annotations.renames.get(words)) is not None:
        return renamed
    if words == LIGAND and (name := _ligand_name(drawing)):
        return name
    return words if any(words == each.name for each in drawing.parts) else literal(words)


def _ligand_name(drawing: Drawing) -> str:
    """What the user's label calls it."""
    texts = (each.text for each in drawing.scene.annotations.labels if each.selection == "ligand")
    return next((" ".join(each.split()) for each in texts if not FIELD.search(each)), "")


def unexplained_layers(drawing: Drawing) -> list[Layer]:
    """A site's labels say what its sticks are, unless the user has coloured them to say more."""
    scene = drawing.scene
    is_painted = drawing.parts or any(each.color not in SURFACE_SCHEMES for each in scene.paints)
    return [layer for site in scene.sites for layer in site.layers if not is_painted]


def _sections(drawing: Drawing, style: TextStyle) -> list[tuple[str, list[tuple[Piece, ...]]]]:
    """Titles and their entries: each ramp, and then each set of swatches. What layers share is said once."""
    ramps: dict[tuple[str, Ramp], tuple[Color, ...]] = {}
    swatches: dict[str, dict[str, dict[Color, Color]]] = {}
    unexplained = unexplained_layers(drawing)
    molecules = set(molecule_names(drawing.system.model))
    symbols: dict[str, Symbol] = {}
    for layer in drawing.layers:
        if not shows_color(layer.settings):
            continue  # its colours are not on the page
        if layer.layer.opacity < _FAINT and not layer.layer.paints:
            continue  # nor are those that a faint layer only inherits
        if layer.layer.representation == "interactions" or layer.layer in unexplained:
            continue
        for key in layer.colors.keys:
            title = users_words(drawing, key.title) * (key.title not in molecules or names_chains(key))
            if key.ramp:
                stops = on_map(key.ramp.map, np.linspace(0, 1, _RAMP_STOPS)).tolist()
                ramps.setdefault((title, key.ramp), tuple(as_drawn(each, layer.settings, style) for each in stops))
            for (label, color), shape in zip(key.entries, key.shapes, strict=False):
                symbols.setdefault(users_words(drawing, label), Symbol(shape, color))
            for label, color in () if key.shapes else key.entries:
                if words := users_words(drawing, label):
                    shades = swatches.setdefault("" if key.ramp else title, {}).setdefault(words, {})
                    shades.setdefault(color, as_drawn(color, layer.settings, style))

    found: list[tuple[str, list[tuple[Piece, ...]]]] = [
        (title, [(ramp.low, stops, ramp.high)]) for (title, ramp), stops in ramps.items()
    ]
    order = {users_words(drawing, each.name): index for index, each in enumerate(drawing.parts)}
    last = {users_words(drawing, each) for each in _AFTER_THE_CHAINS}
    for title, entries in swatches.items():
        # A molecule has a colour for each of its chains, and perhaps others in layers of other styles.
        parts: list[tuple[Piece, ...]] = [
            (*((color,) for color in list(colors.values())[:_MOST_SWATCHES]), label)
            for label, colors in sorted(
                entries.items(), key=lambda entry: order.get(entry[0], len(order) + (entry[0] in last))
            )
        ]
        found.append((title, _shortened(parts)))
    if lines := line_entries(drawing, style.ink, partial(users_words, drawing)):
        found.append(("", [*lines]))
    found += [("", [(symbol, words) for words, symbol in symbols.items() if words])] if any(symbols) else []
    return found + list(_captions(drawing, style))


def _captions(drawing: Drawing, style: TextStyle) -> Iterator[tuple[str, list[tuple[Piece, ...]]]]:
    """A section for each map: its levels, with a sample of each contour, and all that was done to it."""
    layers = {each.caption: each for each in drawing.layers if each.caption}
    for before, caption in pairwise([None, *layers]):
        assert caption is not None
        brief, samples = caption.brief, _contour_samples(drawing, layers[caption], caption, style)
        is_only = all(each.title == caption.title for each in layers if each.brief.name == brief.name)
        name = users_words(drawing, brief.name if is_only else caption.title)
        levels = [users_words(drawing, each) for each in brief.contours]
        if len(levels) > 1:
            entries = [(*sample, words) for sample, words in zip(samples, levels, strict=True) if words]
            yield name, _shortened(entries) + [(", ".join(brief.steps),)] * bool(brief.steps)
        elif before and _adds_to(caption, before):
            yield "", [(*samples[0], ", ".join(("The same", *(s for s in brief.steps if s not in before.brief.steps))))]
        elif words := ", ".join(filter(None, (name, *levels, *brief.steps))):
            yield "", [(*samples[0], words)]


def _adds_to(caption: Caption, before: Caption) -> bool:
    """Whether it is the same contour with more done to it, so that the legend need give only that."""
    is_same = (before.title, before.contours) == (caption.title, caption.contours)
    return is_same and {*before.brief.steps} < {*caption.brief.steps}


def _contour_samples(
    drawing: Drawing, layer: DrawnLayer, caption: Caption, style: TextStyle
) -> list[tuple[Piece, ...]]:
    """None where the colours are the model's or a field's, or the one contour is bare paper."""
    settings, count = layer.settings, len(caption.contours)
    colors = [as_drawn(each, settings, style) for each in (layer.colors.table[0, -count:] / 255).tolist()]
    has_own_colors = caption.has_swatches and layer.colors.field is None and shows_color(settings)
    if caption.brief.is_net:
        is_dashed = not shows_color(settings) if settings.map.dashed is None else settings.map.dashed
        inked = as_drawn((0.0, 0.0, 0.0), settings, style) if not shows_color(settings) else style.ink
        return [
            (NetSample(own if has_own_colors else inked, is_dashed and index == 1),) for index, own in enumerate(colors)
        ]
    is_bare = count == 1 and has_tints(drawing.scene, layer.layer)
    return [((each,),) if has_own_colors and not is_bare else () for each in colors]


def as_drawn(color: Sequence[float], settings: Settings, style: TextStyle) -> Color:
    """A swatch must look like the molecule, whose hue Gooch tones shift and whose colour a wash thins."""
    tone, shading, gooch = np.array(color), settings.shading, settings.gooch
    if shading.model == "gooch":
        warm = np.array(gooch.warm_color) + gooch.beta * tone
        cool = np.array(gooch.cool_color) + gooch.alpha * tone
        tone = np.clip(_WARMTH * warm + (1 - _WARMTH) * cool, 0, 1)
    if shading.model != "paper":
        tone += shading.wash * (np.array(wash_ground(style.paper)) - tone)
    red, green, blue = tone.tolist()
    return red, green, blue


def _shortened(entries: list[tuple[Piece, ...]]) -> list[tuple[Piece, ...]]:
    if len(entries) <= _MOST_ENTRIES:
        return entries
    return [*entries[: _MOST_ENTRIES - 1], (f"and {len(entries) - _MOST_ENTRIES + 1} more",)]


def _entry(pieces: tuple[Piece, ...], style: TextStyle, room: float) -> LegendRow:
    marks: list[Mark] = []
    x, middle, half = 0.0, -CAP_HEIGHT * style.size / 2, _SWATCH * style.size / 2
    for index, piece in enumerate(pieces):
        if index:
            is_word = isinstance(piece, str) or isinstance(pieces[index - 1], str)
            x += (_WORD_SPACE if is_word else _SWATCH_SPACE) * style.size
        if isinstance(piece, str):
            marks.append(text := fitted(piece, style.size, style.ink, room - x, (x, 0.0)))
            x += text.width
        elif isinstance(piece, Symbol):
            marks += symbol_swatch(piece, (x + half, middle), half, style)
            x += 2 * half
        elif isinstance(piece, LineSample | NetSample):
            marks += (dashes := piece.marks(x, middle, style.size))
            x = dashes[-1].end[0]
        else:
            width = style.size * (_SWATCH if len(piece) == 1 else _RAMP)
            marks.append(Box((x, middle - half, x + width, middle + half), piece, style.hairline, style.ink))
            x += width
    return LegendRow(x, tuple(marks))


def _joined(pieces: list[LegendRow], gap: float) -> LegendRow:
    marks: list[Mark] = []
    x = 0.0
    for piece in pieces:
        marks += piece.at(x, 0.0)
        x += piece.width + gap
    return LegendRow(x - gap, tuple(marks))


def _grid(items: list[LegendRow], width: float, gap: float) -> list[LegendRow]:
    """The fewest rows whose aligned columns fit `width`."""
    for count in range(1, len(items) + 1):
        across = math.ceil(len(items) / count)
        widths = [max(each.width for each in items[column::across]) for column in range(across)]
        if sum(widths) + gap * (across - 1) <= width:
            break
    padded = [replace(each, width=widths[index % across]) for index, each in enumerate(items)]
    return [_joined(padded[start : start + across], gap) for start in range(0, len(items), across)]
