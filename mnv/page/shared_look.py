"""Making separate figures look like one: the same text, lines and colours of parts in every panel."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

from msgspec.structs import replace as changed

from mnv.compose.adaptation import layer_settings
from mnv.compose.drawing import Drawing, DrawnLayer
from mnv.compose.own_looks import with_own_look
from mnv.edit.state import State
from mnv.errors import log
from mnv.page.state import PageState
from mnv.scene.journals import NO_JOURNAL
from mnv.scene.representations import Form
from mnv.scene.settings import Values

_TEXT_SIZE = 7.0  # points
_LETTER_GAIN = 10 / 7
_WIDEST_JOURNAL = 200.0  # mm; a wider page is a poster, whose text grows with it
_MOST_LINE_GAIN = 1.25  # lines suit a scale at most so many times the smallest, whose drawing they would else clog


def figures_on(page: PageState) -> dict[str, State]:
    """The page's figures as they are drawn on it."""
    settings: Values = {"page.width": page.millimeters, "page.journal": NO_JOURNAL, "label.size": text_size(page)}
    if page.rules:
        settings["label.heading"] = page.rules.heading
    figures = _with_equal_parts(page.figures)
    return {key: each.unchecked(each.scene.with_settings(settings)) for key, each in figures.items()}


def _with_equal_parts(figures: Mapping[str, State]) -> dict[str, State]:
    """A part that was given no colour takes the one that its name has in another panel. A site with no colours of its
    own takes the parts of the figure that it comes from.
    """
    named = [each for each in figures.values() if each.scene.parts]
    colors = {part.key: part.color for each in reversed(named) for part in each.scene.parts if part.color}
    found = {}
    for key, state in figures.items():
        scene, parts = state.scene, state.scene.parts
        if scene.sites and not (parts or scene.paints or "color.scheme" in scene.settings):
            parts = next((each.scene.parts for each in named if each.composer is state.composer), ())
            scene = scene.with_settings({"label.parts": False})
        scene = changed(
            scene, parts=tuple(changed(each, color=each.color or colors.get(each.key, "")) for each in parts)
        )
        colors = {
            part.key: drawn.color for part, drawn in zip(parts, state.composer.parts(scene), strict=True)
        } | colors
        found[key] = state.unchecked(scene)
    return found


def text_size(page: PageState) -> float:
    """The first that a panel asks for, or else the journal's."""
    asked = {key: size for key, each in page.figures.items() if (size := each.scene.settings.get("label.size"))}
    if len(set(asked.values())) > 1:
        log.warning(f"The panels ask for text of different sizes. All take that of panel {next(iter(asked))}.")
    usual = page.rules.chosen.text_size if page.rules else _TEXT_SIZE * max(1.0, page.millimeters / _WIDEST_JOURNAL)
    return float(next(iter(asked.values()), usual))


def letter_size(page: PageState, text: float) -> float:
    return page.rules.chosen.letter_size if page.rules else _LETTER_GAIN * text


def with_equal_lines(drawings: Mapping[str, Drawing]) -> dict[str, Drawing]:
    """A style suits its lines to the scale. Here, all panels take their widths from one scale, and keep their own
    thresholds, which decide only where there are lines.
    """
    scale = _common([each.view.scale / each.view.point * each.system.model.unit for each in drawings.values()])

    def evened(drawing: Drawing, drawn: DrawnLayer) -> DrawnLayer:
        own, common = drawn.settings, layer_settings(drawing.scene, drawn.layer, scale)
        common = with_own_look(common, drawing.scene, drawn.layer, scale)
        # A line that suits a larger scale would swallow a small ligand.
        is_thin = drawn.layer.kind.form is Form.STICKS
        width = min(own.outline.width, common.outline.width) if is_thin else common.outline.width
        outline = changed(own.outline, width=width, halo=common.outline.halo)
        hatching = changed(own.hatching, spacing=common.hatching.spacing)
        return replace(drawn, settings=changed(own, outline=outline, hatching=hatching))

    return {
        key: replace(each, layers=tuple(evened(each, layer) for layer in each.layers)) for key, each in drawings.items()
    }


def _common(scales: Collection[float]) -> float:
    return min(math.sqrt(min(scales) * max(scales)), _MOST_LINE_GAIN * min(scales)) if scales else 1.0
