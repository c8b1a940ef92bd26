"""Parts and numbers in a style of one ink, where tints of that ink stand for colours."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mnv.arrays import Mask
from mnv.compose.adaptation import shows_color
from mnv.compose.coloring import AppliedPaint
from mnv.compose.drawing import Drawing, DrawnPart
from mnv.geometry.building import OwnColors
from mnv.scene.color import NUMERIC_SCHEMES, SURFACE_SCHEMES, ink_color, paper_color
from mnv.scene.layers import Layer, Paint
from mnv.scene.representations import SOLIDS, Basis, Form
from mnv.scene.scene import Scene
from mnv.scene.settings import Settings
from mnv.structure import System

_DARKEST = 0.56  # share of ink; a darker tint swallows the strokes
_MOST_STEPS = 4  # that the eye tells apart; further parts repeat them
_RAMP = 0.0, 0.1, 0.26, 0.48, 0.74  # shares of ink; it starts slowly, so that the dark end stands out


def is_one_ink(settings: Settings) -> bool:
    return settings.shading.model == "paper" and not (settings.outline.tint or settings.hatching.tint)


def is_in_color(drawing: Drawing) -> bool:
    return any(shows_color(each.settings) and not is_one_ink(each.settings) for each in drawing.layers)


def has_tints(scene: Scene, layer: Layer) -> bool:
    """Sticks stay bare, so that a ligand stands out; and whoever sets `shading.fill` gets the colours themselves."""
    kind = layer.kind
    is_body = kind.of_map or (kind.basis is Basis.ATOMS and kind.form in (Form.RIBBON, *SOLIDS))
    if not is_body or "shading.fill" in {*scene.settings, *scene.style.values, *layer.settings}:
        return False
    return is_one_ink(scene.resolved(layer)) and (kind.of_map or tints_have_meaning(scene, layer))


def tints_have_meaning(scene: Scene, layer: Layer) -> bool:
    return bool(scene.parts) or _shows_states(scene) or shows_numbers(scene, layer)


def state_parts(scene: Scene, system: System) -> list[DrawnPart]:
    """The inputs of an overlay, to be tinted as parts are."""
    owner = system.model.chains.input[system.model.atom_chain][None]
    inputs = enumerate(scene.inputs if _shows_states(scene) else ())
    return [DrawnPart(each.name, "", "", owner == index, owner == index) for index, each in inputs]


def _shows_states(scene: Scene) -> bool:
    settings = scene.resolved().color
    return scene.is_overlay and settings.scheme == "input" and settings.roles


def shows_numbers(scene: Scene, layer: Layer) -> bool:
    """Scenes from before `color.roles` keep the bare paper that their numbers had in one ink."""
    settings = scene.resolved(layer).color
    names = {settings.scheme, *(each.color for each in (*scene.paints, *layer.paints))}
    return not names.isdisjoint(NUMERIC_SCHEMES if settings.roles else SURFACE_SCHEMES)


def tint_ramp(settings: Settings) -> tuple[str, ...]:
    """From bare paper to the darkest."""
    return tuple(_tint(share, settings) for share in _RAMP)


def tinted(parts: Sequence[DrawnPart], settings: Settings) -> tuple[DrawnPart, ...]:
    """Light and dark alternate, since parts that are named in turn often touch."""
    steps = min(len(parts), _MOST_STEPS)
    shares = np.linspace(0, _DARKEST, max(steps, 2) + 1)  # evenly from bare paper
    is_everything = bool(parts) and np.logical_or.reduce([each.mask.any(axis=0) for each in parts]).all()
    shares = shares if is_everything else shares[1:]  # which is kept for what is in no part
    order = np.argsort(np.arange(steps) % ((steps + 1) // 2), kind="stable")
    return tuple(replace(each, color=_tint(shares[order[index % steps]], settings)) for index, each in enumerate(parts))


def tint_paints(
    paints: Sequence[AppliedPaint], parts: Sequence[DrawnPart], settings: Settings, drawn: Mask
) -> list[AppliedPaint]:
    """In place of `paints`, whose colours one ink cannot show. A tint has one meaning, so numbers displace parts."""
    span = np.ones(len(drawn), bool)
    bare = AppliedPaint(Paint(_tint(0.0, settings)), span[None], span, "")
    scheme = AppliedPaint(Paint(settings.color.scheme), span[None], drawn)
    if numbers := [each for each in (scheme, *paints) if each.paint.color in NUMERIC_SCHEMES]:
        return [bare, *numbers]
    return [bare, *(AppliedPaint(Paint(each.color), each.mask, span, each.name) for each in tinted(parts, settings))]


def tinted_contours(own: OwnColors, settings: Settings) -> OwnColors:
    """The first is bare. A negative contour, or the labels of a segmentation, take tints."""
    count = len(own.table)
    shares = np.resize(np.linspace(0, _DARKEST, max(min(count, _MOST_STEPS + 1), 3)), count)
    table = [list(bytes.fromhex(_tint(each, settings)[1:])) for each in shares]
    return replace(own, table=np.array(table, np.uint8).reshape(-1, 3), keys=())


def _tint(share: float, settings: Settings) -> str:
    paper = paper_color(settings.page.background)
    color = np.array(paper) + share * np.subtract(ink_color(settings.outline.color, paper), paper)
    return "#" + bytes(np.rint(255 * color).astype(np.uint8)).hex()
