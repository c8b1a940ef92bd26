"""The colour legend: swatches and ramps with their words, set in rows like text."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mnv.annotate.blocks import fitted, shifted
from mnv.annotate.font import CAP_HEIGHT
from mnv.annotate.line_samples import LineSample, line_entries
from mnv.annotate.marks import Box, Mark
from mnv.annotate.markup import literal
from mnv.annotate.symbol_swatches import Symbol, symbol_swatch
from mnv.annotate.text_style import TextStyle
from mnv.compose.adaptation import shows_color
from mnv.compose.coloring.naming import molecule_names, names_chains
from mnv.compose.coloring.palettes import on_map
from mnv.compose.drawing import Drawing
from mnv.geometry.colors import Caption, Ramp
from mnv.records import value_record
from mnv.scene.annotations import FIELD
from mnv.scene.color import SURFACE_SCHEMES, Color
from mnv.scene.settings import Settings

LIGAND = "Ligand"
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

Piece = str | tuple[Color, ...] | LineSample | Symbol
"""Words with markup, a swatch of one colour, a ramp through several, a stretch of a line, or a sugar's symbol."""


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


def _sections(drawing: Drawing, style: TextStyle) -> list[tuple[str, list[tuple[Piece, ...]]]]:
    """Titles and their entries: each ramp, and then each set of swatches. What layers share is said once."""
    ramps: dict[tuple[str, Ramp], tuple[Color, ...]] = {}
    swatches: dict[str, dict[str, dict[Color, Color]]] = {}
    # A site's labels say what its sticks are, unless the user has coloured them to say more.
    scene = drawing.scene
    is_painted = drawing.parts or any(each.color not in SURFACE_SCHEMES for each in scene.paints)
    unexplained = [layer for site in scene.sites for layer in site.layers if not is_painted]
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
    for title, entries in swatches.items():
        # A molecule has a colour for each of its chains, and perhaps others in layers of other styles.
        parts: list[tuple[Piece, ...]] = [
            (*((color,) for color in list(colors.values())[:_MOST_SWATCHES]), label)
            for label, colors in sorted(entries.items(), key=lambda entry: order.get(entry[0], len(order)))
        ]
        found.append((title, _shortened(parts)))
    if lines := line_entries(drawing, style.ink, partial(users_words, drawing)):
        found.append(("", [*lines]))
    found += [("", [(symbol, words) for words, symbol in symbols.items() if words])] if any(symbols) else []
    return found + list(dict(_captions(drawing, style)).values())


def _captions(drawing: Drawing, style: TextStyle) -> Iterator[tuple[Caption, tuple[str, list[tuple[Piece, ...]]]]]:
    """A section for each map: its levels, with their colours if those are its own, and all that was done to it."""
    for layer in drawing.layers:
        if caption := layer.caption:
            colors = (layer.colors.table[0, -len(caption.contours) :] / 255).tolist()
            is_colored = (
                caption.has_swatches
                and layer.colors.field is None
                and shows_color(layer.settings)
                and not _is_black(layer.settings)
            )
            contours: list[tuple[Piece, ...]] = [
                ((as_drawn(color, layer.settings, style),), words) if is_colored else (words,)
                for words, color in zip((users_words(drawing, each) for each in caption.entries), colors, strict=True)
            ]
            yield caption, ("", _shortened(contours))


def _is_black(settings: Settings) -> bool:
    """As a net is in the styles of one ink."""
    return settings.shading.model == "lambert" and not settings.shading.ambient + settings.shading.diffuse


def as_drawn(color: Sequence[float], settings: Settings, style: TextStyle) -> Color:
    """A swatch must look like the molecule, whose hue Gooch tones shift and whose colour a wash thins."""
    tone, shading, gooch = np.array(color), settings.shading, settings.gooch
    if shading.model == "gooch":
        warm = np.array(gooch.warm_color) + gooch.beta * tone
        cool = np.array(gooch.cool_color) + gooch.alpha * tone
        tone = np.clip(_WARMTH * warm + (1 - _WARMTH) * cool, 0, 1)
    if shading.model != "paper":
        tone += shading.wash * (np.array(style.paper) - tone)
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
        elif isinstance(piece, LineSample):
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
