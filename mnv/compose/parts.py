"""A scene's parts as atoms and colours, and where they lie among its paints."""

from collections.abc import Callable, Sequence

import numpy as np

from mnv.arrays import Mask
from mnv.compose.coloring import AppliedPaint
from mnv.compose.coloring.distinct import most_distinct
from mnv.compose.coloring.families import standing_out
from mnv.compose.coloring.oklab import to_oklab
from mnv.compose.coloring.palettes import PALETTES, rgb
from mnv.compose.drawing import DrawnPart
from mnv.scene.color import SCHEMES, SURFACE_SCHEMES, parse_color
from mnv.scene.layers import Paint
from mnv.scene.scene import Scene
from mnv.structure import Kind, System, select

QUIET = "#dddcd8"
"""Of the polymer that is in no part."""

# Domains take calm colours, and loops and motifs strong ones, without which they would be lost.
_CALM = "#86b4ec #f5cd82 #5fae9b #d9685a #7f68b4 #bfe0f7 #f7ea7e #b98a5a #a9bd62 #d9808c"
_STRONG = "#d6405c #f08c1e #6a45b5 #12876f #1f66d0 #ffd21f #8c3a14 #c23aa8 #203f73"
_SAME_HUE = 0.5  # radians in Oklab
_MOST_MOTIF_RESIDUES = 40  # in each chain


def drawn_parts(scene: Scene, system: System, mask_of: Callable[[str], Mask]) -> tuple[DrawnPart, ...]:
    """`system` sets the colours, so it should be the same for all frames of a movie."""
    masks = [mask_of(each.selection) for each in scene.parts]
    repaints = [(mask_of(each.selection), each.color) for each in scene.paints if each.color not in SCHEMES]
    taken = [parse_color(each) for each in (QUIET, *(part.color for part in scene.parts)) if each]
    colors = []
    for part, mask in zip(scene.parts, masks, strict=True):
        if not (color := part.color):
            pool = f"{_STRONG} {_CALM}" if _is_motif(system, part.selection) else f"{_CALM} {_STRONG}"
            pool = _unlike_inputs(scene, pool) if scene.is_overlay else pool
            color = pool.split()[most_distinct(rgb(pool), taken)]
            taken.append(parse_color(color))
        colors.append(next((new for own, new in reversed(repaints) if (own == mask).all()), color))

    found, covered = [], np.zeros((1, 1), bool)
    for part, mask, color in reversed([*zip(scene.parts, masks, colors, strict=True)]):
        found.append(DrawnPart(part.name, part.selection, color, mask, mask & ~covered))
        covered = covered | mask
    return tuple(found[::-1])


def _unlike_inputs(scene: Scene, pool: str) -> str:
    """Without the hues of the first two states, which must not stand for a part as well."""
    own, inputs = (to_oklab(rgb(each)) @ (0, 1, 1j) for each in (pool, PALETTES[scene.resolved().color.palette].chains))
    is_unlike = (np.abs(np.angle(own[:, None] * inputs[:2].conj())) > _SAME_HUE).all(axis=1)
    return " ".join(np.array(pool.split())[is_unlike])


def with_parts(
    scene: Scene, system: System, parts: Sequence[DrawnPart], paints: list[AppliedPaint], present: Mask
) -> list[AppliedPaint]:
    """The parts, and over them the figure's `paints`, each of which spares the parts that lie inside it.

    A property of the surface spares none, since its colour bar could not be read among their colours.
    """
    span = np.ones(len(system.model.atoms), bool)
    own = [AppliedPaint(Paint(each.color), each.mask, span, each.name) for each in parts]
    if "color.scheme" not in scene.settings:
        own.insert(0, AppliedPaint(Paint(QUIET), (system.model.atom_kind <= Kind.NUCLEIC)[None], span, ""))
    if "color.scheme" not in scene.settings or _shows_one_input(scene, system, present):
        own[-len(parts) : -len(parts)] = _contrasting_ligands(scene, system, parts, span)
    for paint in paints:
        mask, spared = paint.mask, () if paint.paint.color in SURFACE_SCHEMES else parts
        for part in (each for each in spared if not (each.mask & ~paint.mask).any()):
            is_same = bool(paint.paint.selection and (part.mask == paint.mask).all())
            if not is_same or paint.paint.color == part.color:
                mask = mask & ~(part.mask if is_same else part.uncovered)
        own.append(paint._replace(mask=mask))
    return own


def _shows_one_input(scene: Scene, system: System, present: Mask) -> bool:
    """Of an overlay whose others are hidden, so that its colour tells it from nothing."""
    shown = system.model.chains.input[system.model.atom_chain[present.any(axis=0)]]
    return scene.settings["color.scheme"] == "input" and len(np.unique(shown)) == 1


def _contrasting_ligands(scene: Scene, system: System, parts: Sequence[DrawnPart], span: Mask) -> list[AppliedPaint]:
    """A ligand's colour was chosen against the chains', which the parts have covered."""
    settings = scene.resolved().color
    ligands = select(system, "ligand and not (additive or lipid or sugar)", allow_empty=True)
    if settings.ligands != "auto" or not settings.roles or not ligands.any():
        return []
    colors = np.tile(rgb(QUIET), (len(span), 1))
    for part in parts:
        colors[part.mask.any(axis=0)] = parse_color(part.color)
    choices = rgb(PALETTES[settings.palette].ligands)
    color = standing_out(system.model, np.asarray(ligands.any(axis=0)), colors[None], choices)
    return [AppliedPaint(Paint("#" + bytes(np.rint(255 * color).astype(np.uint8)).hex()), ligands, span, "Ligand")]


def _is_motif(system: System, selection: str) -> bool:
    model = system.model
    residues = np.unique(model.atoms.residue[select(system, selection, allow_empty=True).any(axis=0)])
    return bool(np.bincount(model.residues.chain[residues], minlength=1).max() <= _MOST_MOTIF_RESIDUES)
