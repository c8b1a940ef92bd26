"""What a figure shows, and how finely, when the user does not say."""

import numpy as np

from mnv.scene.scene import Layer, Scene
from mnv.scene.settings import Settings, Values, resolve
from mnv.structure import Kind, Specimen, select

_LARGE_ASSEMBLY = 90_000  # atoms; past this, copies of a ribbon blur into wool
_LARGE_MODEL = 1_000_000
_SHORT_PEPTIDE = 4  # residues; a ribbon of so few says nothing
_SMALL_PARTS = "not (polymer or water) or chromophore"

# Å: the widest line that leaves a thin stick its own colour.
_STICK_LINES = {"wire": 0.035, "hbonds": 0.04, "ball-stick": 0.085, "sticks": 0.12}
_PROTEIN_SCALE = 6.0  # points per Å at which styles are designed: a 70 Å protein across the page


def default_layers(specimen: Specimen, scene: Scene) -> tuple[Layer, ...]:
    model = specimen.model
    atoms = specimen.count(specimen.present)
    if model.shapes and len(model.shapes) == len(model.atoms):
        return (Layer("surface"),)
    if scene.style.representation:
        return (Layer.create(scene.style.representation),)
    traced = int((model.residues.next >= 0).sum())
    bare = not traced and not model.atoms.element.any()
    if bare or atoms > (_LARGE_ASSEMBLY if len(specimen.matrices) > 1 else _LARGE_MODEL):
        return (Layer("vdw"),)
    if traced < _SHORT_PEPTIDE:
        return (Layer("ball-stick", "all" if (model.residues.kind == Kind.WATER).all() else ""),)
    if select(specimen, _SMALL_PARTS, allow_empty=True).any():
        return Layer("ribbon"), Layer("ball-stick", _SMALL_PARTS)
    return (Layer("ribbon"),)


def suited(scene: Scene, layer: Layer, points_per_angstrom: float) -> Settings:
    """A layer's settings, with those that the user left to the style suited to the molecule's size on the page."""
    settings = scene.resolved(layer)
    if not settings.outline.adapt:
        return settings
    size = points_per_angstrom / _PROTEIN_SCALE
    outline = settings.outline
    # Detail under about two points across is noise, however deep it is.
    coarse = max(0.0, 2.0 / points_per_angstrom - 0.5)
    ripple = 0.25 if layer.representation == "surface" else 0.0  # Å; bumps that only just overhang leave specks
    # The small folds of a ghost would scribble over what it holds.
    ripple += 2.0 if layer.representation == "surface" and layer.opacity < 0.5 else 0.0
    width = outline.width * float(np.clip(size**0.5, 0.42, 1.4))
    adapted: Values = {
        "outline.width": width,
        "outline.halo": outline.halo * min(size, 1.0),
        "outline.depth_threshold": outline.depth_threshold + 1.3 * coarse + ripple,
        "outline.taper": outline.taper * min(1.0, size**-0.7) + 2.0 * coarse,
        "outline.crease_weight": outline.crease_weight * float(np.clip(2.5 * size - 0.5, 0.0, 1.0)),
        "occlusion.radius": max(settings.occlusion.radius, settings.occlusion.radius * (1.4 * size) ** -0.85),
    }
    if widest := _STICK_LINES.get(layer.representation):
        adapted["outline.width"] = min(width, max(widest * points_per_angstrom, 0.42) * outline.width / 0.8)
        adapted["outline.halo"] = min(outline.halo, 0.04 * points_per_angstrom)
        adapted["hatching.spacing"] = settings.hatching.spacing * float(np.clip(size / 2.5, 0.8, 1.0))
        adapted["hatching.light"] = settings.hatching.light * float(np.clip(size / 3, 0.78, 1.0))
        adapted["hatching.breadth"] = 0.0
    return resolve(*scene.beneath(layer), adapted, scene.settings, layer.settings)
