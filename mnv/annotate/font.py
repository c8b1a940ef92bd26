"""A line of text as placed glyphs, the same for every format: ordered by Unicode's bidirectional algorithm, and shaped
by HarfBuzz. Lengths are in ems, multiples of the font size, from the left end of the baseline with y down.
"""

import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from mnv.annotate.faces import Face, bundled_face, system_face
from mnv.annotate.markup import JOINERS, Span, has_right_to_left, printable
from mnv.records import value_record

__all__ = ["CAP_HEIGHT", "DESCENT", "LEADING", "SCRIPTS", "Run", "ShapedLine", "printable", "shaped", "text_width"]

CAP_HEIGHT = 0.69
DESCENT = 0.21
LEADING = 1.2
SCRIPTS = {0: (1.0, 0.0), 1: (0.7, -0.33), -1: (0.7, 0.16)}
"""The size and the baseline of ordinary text, of a superscript and of a subscript."""

# The bundled font lacks ⁺, ⁻ and the like. They are made from + and −, at the size and height of its own ² and ₂.
_MADE_SCRIPTS = {"<super>": (0.6, -0.275), "<sub>": (0.6, 0.085)}
# Without these, text is as wide in an editor that has only Arial, and each letter can be searched for.
_FEATURES = {"kern": False, "liga": False}


class Glyph(NamedTuple):
    number: int  # in its face; 0 where no font has the character
    x: float
    y: float
    text: str  # what it stands for


@value_record
class Run:
    """Glyphs of one face and size, from left to right."""

    span: Span
    face: Face
    size: float
    left: float
    glyphs: tuple[Glyph, ...]


@value_record
class ShapedLine:
    runs: tuple[Run, ...]  # from left to right
    width: float
    right_to_left: bool

    @property
    def lacking(self) -> set[str]:
        return {glyph.text for run in self.runs for glyph in run.glyphs if not glyph.number and glyph.text}


class _Setting(NamedTuple):
    """What the characters of a run share."""

    span: Span
    level: int  # odd from right to left
    face: Face
    made_script: str


def text_width(text: str, size: float, bold: bool = False, italic: bool = False) -> float:
    """Of plain text, in the units of `size`."""
    return shaped((Span(printable(text), bold, italic),)).width * size


@lru_cache(maxsize=4096)
def shaped(spans: tuple[Span, ...]) -> ShapedLine:
    base, levels = _bidi_levels("".join(span.text for span in spans))
    settings, start = list[tuple[_Setting, str]](), 0
    for span in spans:
        style = Span("", span.bold, span.italic, span.script)
        for cluster in _clusters(span.text):
            settings.append((_Setting(style, levels[start], *_face_for(cluster, style)), cluster))
            start += len(cluster)
    pieces = [(key, "".join(text for _, text in group)) for key, group in groupby(settings, lambda each: each[0])]
    for level in range(max(levels, default=0), 0, -1):
        pieces = _reversed_from(level, pieces)
    runs, pen = [], 0.0
    for setting, text in pieces:
        run, pen = _run(setting, text, pen)
        runs.append(run)
    return ShapedLine(tuple(runs), pen, base == 1)


def _reversed_from(level: int, pieces: list[tuple[_Setting, str]]) -> list[tuple[_Setting, str]]:
    """Rule L2 of the bidirectional algorithm."""
    groups = [(turned, list(group)) for turned, group in groupby(pieces, lambda each: each[0].level >= level)]
    return [piece for turned, group in groups for piece in (reversed(group) if turned else group)]


def _clusters(text: str) -> Iterator[str]:
    """Each letter with its accents, which must come from the same face."""
    start = 0
    for index in range(1, len(text) + 1):
        if index == len(text) or not (unicodedata.category(text[index])[0] == "M" or text[index] in JOINERS):
            yield text[start:index]
            start = index


def _face_for(cluster: str, style: Span) -> tuple[Face, str]:
    own = bundled_face(style.bold, style.italic)
    needed = "".join(each for each in cluster if each not in JOINERS)
    if own.has(needed):
        return own, ""
    kind = unicodedata.decomposition(cluster[0]).partition(" ")[0]
    if kind in _MADE_SCRIPTS and len(base := unicodedata.normalize("NFKC", cluster)) == 1 and own.has(base):
        return own, kind
    return system_face(needed, style.bold, style.italic) or system_face(cluster[0], style.bold, style.italic) or own, ""


def _bidi_levels(text: str) -> tuple[int, list[int]]:
    """The embedding level of the line, and of each character."""
    if not has_right_to_left(text):
        return 0, [0] * len(text)
    from bidi import algorithm

    storage, base = algorithm.get_empty_storage(), algorithm.get_base_level(text)
    storage.update(base_level=base, base_dir="LR"[base])
    algorithm.get_embedding_levels(text, storage)
    characters = list(storage["chars"])
    algorithm.explicit_embed_and_overrides(storage, False)
    algorithm.resolve_weak_types(storage, False)
    algorithm.resolve_neutral_types(storage, False)
    algorithm.resolve_implicit_levels(storage, False)
    return base, [each["level"] for each in characters]


def _run(setting: _Setting, text: str, left: float) -> tuple[Run, float]:
    """The run, and where it ends."""
    import uharfbuzz as hb

    span, face = setting.span, setting.face
    size, baseline = SCRIPTS[span.script]
    if setting.made_script:
        smaller, shift = _MADE_SCRIPTS[setting.made_script]
        size, baseline = size * smaller, baseline + size * shift
    buffer = hb.Buffer()
    buffer.add_codepoints(list(map(ord, unicodedata.normalize("NFKC", text) if setting.made_script else text)))
    buffer.direction = "rtl" if setting.level % 2 else "ltr"
    buffer.guess_segment_properties()
    hb.shape(face.font, buffer, _FEATURES)

    starts = sorted({info.cluster for info in buffer.glyph_infos})
    meanings = {start: text[start:end] for start, end in zip(starts, [*starts[1:], len(text)], strict=True)}
    glyphs, pen, unit = [], left, size / face.em
    for info, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
        x, y = pen + place.x_offset * unit, baseline - place.y_offset * unit
        glyphs.append(Glyph(info.codepoint, x, y, meanings.pop(info.cluster, "")))
        pen += place.x_advance * unit
    return Run(Span(text, span.bold, span.italic, span.script), face, size, left, tuple(glyphs)), pen
