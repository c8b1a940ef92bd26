"""The automatic layers: what a figure shows when the user does not say.

They are the plain layers, edited as an illustrator would: the ligand is boldest, metals keep what holds them,
additives are left out, and a large complex is reduced to the shapes of its chains.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from msgspec.structs import replace

from mnv.arrays import Mask
from mnv.compose.accessories import accessories, bead_atoms
from mnv.compose.plain_layers import TETHERS, is_superposed, lone_residues, plain_layers
from mnv.scene.items import items
from mnv.scene.layers import Layer
from mnv.scene.scene import Scene
from mnv.scene.settings import Values
from mnv.structure import Kind, System, select
from mnv.structure.selection.rewriting import names_parts
from mnv.structure.wording import listed

ADDITIVES = "additive"
"""How the selection of the layer that holds them begins. It is not visible, and is the way back."""

_MOST_RIBBON = 6000  # residues; past this, ribbons are too fine to follow
_NUCLEOTIDE_WEIGHT = 2.5  # in amino acids
_SHAPES: Values = {"surface.kind": "gaussian", "surface.blur": 2.8, "surface.per_chain": True}
# Weighted residues, and the fineness of their mesh: a smaller complex is larger on the page, where facets show.
_SHAPE_LENGTHS, _SHAPE_QUALITIES = (8000, 25_000), (0.85, 0.6)
_MOST_HELD_METALS = 48  # more side chains than theirs would be clutter

# A ligand's sizes in a molecule of the usual width. In a wider one they grow, so that they keep some of their weight.
_BOLD = {"atoms.bond_radius": 0.27, "atoms.ball_size": 0.29, "atoms.ion_size": 0.62}
_PLAIN = {"atoms.stick_radius": 0.22}
_BOLD_LINE, _CLOSE_LINE = 2.2, 1.4  # seen from afar, the lines of sticks are thinned first
_USUAL_WIDTH, _GROWTH_POWER, _LEAST_GROWTH, _MOST_GROWTH = 42.0, 0.75, 0.85, 2.0
_LARGEST_SIZE = 1.0  # that these settings take
_THROUGH: Values = {"atoms.show_through": 0.6}
# More ligands than so many atoms are no one focus. They are thinner, and keep their places behind the ribbons.
_FEW_BOLD_ATOMS, _AMONG_MANY = 600, 0.6
# In a molecule this wide, the red and blue of its glycans' atoms would be a rash.
_FAR_WIDTH = 80.0
_ONE_COLOR: Values = {"color.atoms": "all"}

# A ribbon's usual sizes, and those across a wide molecule, where its coils would be all outline and hide nothing.
_STOUT_WIDTHS = (90.0, 140.0)
_STOUT = {
    "ribbon.helix_width": (2.4, 3.0),
    "ribbon.helix_thickness": (0.36, 0.7),
    "ribbon.strand_width": (2.0, 2.9),
    "ribbon.strand_thickness": (0.55, 0.7),
    "ribbon.coil_radius": (0.3, 0.48),
    "ribbon.coil_smoothing": (0.5, 0.7),
}

_SMALL_PARTS = "ligand or ion or chromophore"
_METALS = "metals and not additive"
_HOLDERS = f"byres ((protein and elem N+O+S) within 2.9 of ({_METALS}))"
_BEADS = "(resn SPH and not polymer)"  # an integrative model's


class LayerCriteria(NamedTuple):
    """All of a scene that the automatic layers depend on."""

    representation: str
    close_up: bool
    pointed_at: tuple[str, ...]  # the selections of the focus, labels and marks
    painted: tuple[str, ...]
    own_settings: frozenset[str]  # which the layers must not override

    @classmethod
    def of(cls, scene: Scene) -> Self:
        marked = [text for item in items(scene.annotations) for text in item.selections]
        painted = [text for item in (*scene.paints, *scene.parts) for text in item.selections]

        def plain(selections: list[str]) -> tuple[str, ...]:
            """A part counts by its own definition."""
            return tuple(dict.fromkeys(each for each in selections if each and not names_parts(each)))

        return cls(
            scene.style.representation,
            bool(scene.camera.focus),
            plain([scene.camera.focus, *marked]),
            plain(painted),
            frozenset(
                {*scene.settings, *scene.style.values}
                & {*_BOLD, *_PLAIN, *_SHAPES, *_STOUT, *_THROUGH, *_ONE_COLOR, "surface.quality", "outline.boldness"}
            ),
        )


def automatic_layers(system: System, criteria: LayerCriteria) -> tuple[Layer, ...]:
    plain, residues = plain_layers(system, criteria.representation), system.model.residues
    if not (residues.kind <= Kind.NUCLEIC).any():
        return plain
    asked = _asked_for(system, criteria)
    additives = f"{ADDITIVES} and not ({asked})" if asked else ADDITIVES
    unwanted = f"({additives})" if asked else additives
    layers, left_out = list(plain), plain[0].representation if criteria.representation else "ball-stick"
    if plain[0].representation == "ribbon" and not criteria.representation:
        layers = _edited(system, criteria, unwanted)
    elif plain[0].kind.selection == "not water" and _has(system, additives):
        layers = [replace(plain[0], selection=f"not (water or {unwanted})")]
    else:
        return plain
    if _has(system, additives):
        layers.append(Layer(left_out, additives, visible=False))
    return tuple(
        replace(
            each, settings={name: value for name, value in each.settings.items() if name not in criteria.own_settings}
        )
        for each in layers
    )


def with_additives(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
    return tuple(replace(each, visible=True) if each.selection.startswith(ADDITIVES) else each for each in layers)


def left_out(system: System, layers: Sequence[Layer]) -> str:
    """The additives that these layers hold back, in words: 3 GOL, 1 SO4."""
    held_back = [each.selection for each in layers if each.selection.startswith(ADDITIVES) and not each.visible]
    if not held_back:
        return ""
    residues = np.unique(system.model.atoms.residue[select(system, held_back[0], allow_empty=True).any(axis=0)])
    counts = Counter(system.model.residues.name[residues].tolist())
    return listed(f"{count} {name}" for name, count in counts.items()) if counts else ""


def _edited(system: System, criteria: LayerCriteria, unwanted: str) -> list[Layer]:
    """In place of a ribbon and its small parts. `unwanted` selects the additives to leave out."""
    model = system.model
    traces = np.zeros(len(model.atoms), bool)
    traces[model.residues.trace[model.residues.trace >= 0]] = True
    length = system.count(traces) + (_NUCLEOTIDE_WEIGHT - 1) * system.count(traces & (model.atom_kind == Kind.NUCLEIC))
    shapes = length > _MOST_RIBBON and not criteria.close_up and not is_superposed(system)
    quality: Values = {"surface.quality": round(float(np.interp(length, _SHAPE_LENGTHS, _SHAPE_QUALITIES)), 2)}
    width = 0.0 if criteria.close_up or shapes else _width(system, traces)
    ribbon = Layer("ribbon", settings=_stout(width) if (model.residues.kind == Kind.PROTEIN).any() else {})
    layers = [Layer("surface", "polymer", settings=_SHAPES | quality) if shapes else ribbon]
    beads = [_BEADS] if bead_atoms(model).any() else []
    layers += [Layer("vdw", each) for each in beads]
    if not lone_residues(system) and not _has(system, _SMALL_PARTS):
        return layers

    minor = accessories(system)
    bold = f"({_SMALL_PARTS}) and not {_any_of([unwanted, *minor.values(), *beads])}"
    others = {word: f"{each} and not {unwanted}" for word, each in minor.items()}
    if shapes:
        chosen = [each for each in (bold, *others.values()) if _has(system, each)]
        return layers + [Layer("vdw", _joined(system, chosen), settings={"color.atoms": "carbon"})] * bool(chosen)
    growth = float(np.clip((width / _USUAL_WIDTH) ** _GROWTH_POWER, _LEAST_GROWTH, _MOST_GROWTH))
    if chosen := _tethered(system, [bold] * _has(system, bold)) + lone_residues(system):
        are_few = system.count(select(system, f"({bold}) and not hydrogens", allow_empty=True)) <= _FEW_BOLD_ATOMS
        line: Values = {"outline.boldness": _BOLD_LINE if are_few and not criteria.close_up else _CLOSE_LINE}
        settings = line | (_grown(_BOLD, growth) | _THROUGH if are_few else _grown(_BOLD, _AMONG_MANY * growth))
        layers.append(Layer("ball-stick", _joined(system, chosen), settings=settings))
    glycans = [others.pop("sugar")] if "sugar" in others and width > _FAR_WIDTH else []
    for chosen, colors in (
        (_tethered(system, list(others.values())) + _metal_sites(system), {}),
        (_tethered(system, glycans), _ONE_COLOR),
    ):
        if chosen:
            layers.append(Layer("sticks", _joined(system, chosen), settings=_grown(_PLAIN, growth) | colors))
    return layers


def _tethered(system: System, selections: list[str]) -> list[str]:
    """With the side chains that they hang from."""
    tethers = [] if is_superposed(system) else [TETHERS.format(f"organic and {each}") for each in selections]
    return selections + [each for each in tethers if _has(system, each)]


def _metal_sites(system: System) -> list[str]:
    """The residues that hold metals; and the metals too, since a layer draws only the bonds within it."""
    metals = system.count(select(system, _METALS, allow_empty=True))
    shown = 0 < metals <= _MOST_HELD_METALS and not system.model.chains.model.any() and _has(system, _HOLDERS)
    return [_HOLDERS, _METALS] if shown else []


def _stout(width: float) -> Values:
    if width <= _STOUT_WIDTHS[0]:
        return {}
    return {name: round(float(np.interp(width, _STOUT_WIDTHS, ends)), 2) for name, ends in _STOUT.items()}


def _grown(sizes: dict[str, float], growth: float) -> Values:
    return {name: min(round(size * growth, 2), _LARGEST_SIZE) for name, size in sizes.items()}


def _any_of(terms: Sequence[str]) -> str:
    return terms[0] if len(terms) == 1 else f"({' or '.join(terms)})"


def _joined(system: System, selections: list[str]) -> str:
    """Without hydrogens, which crowd a small picture of a ligand."""
    joined = " or ".join(f"({each})" for each in selections) if len(selections) > 1 else selections[0]
    return f"({joined}) and not hydrogens" if _has(system, "hydrogens and not water") else joined


def _asked_for(system: System, criteria: LayerCriteria) -> str:
    """A selection of the additives that the user has singled out, and so wants to see."""
    if not system.additives.any():
        return ""

    def singles_out(selection: str, among: Mask) -> bool:
        chosen = system.model.atoms.residue[select(system, selection, allow_empty=True).any(axis=0)]
        return bool(system.additives[chosen].any() and among[chosen].all())

    small = system.model.residues.kind > Kind.NUCLEIC
    asked = [each for each in criteria.pointed_at if singles_out(each, small)]
    asked += [each for each in criteria.painted if singles_out(each, system.additives)]
    return " or ".join(f"byres ({each})" if len(asked) == 1 else f"(byres ({each}))" for each in asked)


def _width(system: System, traces: Mask) -> float:
    """In Å: the diameter of a ball whose points spread as far, which a loose tail hardly changes."""
    return float(2 * np.sqrt(5 / 3 * system.positions(traces).var(axis=0).sum())) if traces.any() else 0.0


def _has(system: System, selection: str) -> bool:
    return bool(select(system, selection, allow_empty=True).any())
