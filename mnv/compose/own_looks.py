"""Representations that keep a look of their own in every style, since they are signs rather than solids."""

from collections.abc import Callable

from msgspec.structs import replace

from mnv.compose.tints import has_tints, is_one_ink, tints_have_meaning
from mnv.scene.color import SURFACE_SCHEMES, is_dark, paper_color
from mnv.scene.layers import Layer
from mnv.scene.representations import SOLIDS, Basis, Form
from mnv.scene.scene import Scene
from mnv.scene.settings import Settings, Values

_PALE = 0.5
_FAINT_BORDER = 0.4  # of an outline's width
_SPARSE_STROKES = 0.65  # of the brightness at which strokes start
_FADE_ON_DARK = 0.72  # of a pale backdrop into dark paper
_MEMBRANE_INK = "#a9a08a"
_MEMBRANE_LINE, _INKED_MEMBRANE_LINE = 0.3, 0.4  # points
_SYMBOL_LINE, _THINNEST_SYMBOL_LINE = 0.2, 0.4  # Å, and points

_UNSHADED: Values = {"occlusion.strength": 0.0, "shadow.strength": 0.0, "hatching.map": "none", "shading.wash": 0.0}


def with_own_look(settings: Settings, scene: Scene, layer: Layer, points_per_angstrom: float) -> Settings:
    """What the user has set on the layer itself still wins."""
    if look := _LOOKS.get(layer.representation):
        values = look(settings, layer, points_per_angstrom)
    else:
        values = _beside(settings, scene, layer) | _under_a_field(settings, scene, layer)
    for name, value in values.items():
        if name not in layer.settings:
            group, key = name.split(".")
            settings = replace(settings, **{group: replace(getattr(settings, group), **{key: value})})
    return settings


def _beside(settings: Settings, scene: Scene, layer: Layer) -> Values:
    """The colours of a pore or of symbols have a meaning, so a protein's that nobody chose step back."""
    if has_tints(scene, layer):
        is_tinted = tints_have_meaning(scene, layer) and "hatching.light" not in scene.settings
        # Strokes would falsify the tints, so they are kept for the deepest shade.
        return {"shading.fill": 1.0, "hatching.light": settings.hatching.light * (_SPARSE_STROKES if is_tinted else 1)}
    chosen = layer.paints or scene.paints or scene.parts or settings.color.scheme != "auto"
    if chosen or "shading.wash" in scene.settings or settings.shading.model == "paper":
        return {}
    is_protein = layer.kind.basis is Basis.ATOMS and layer.kind.form in (Form.RIBBON, *SOLIDS)
    if is_protein and (scene.showing("pore") or scene.showing("glycans")):
        return {"shading.wash": max(settings.shading.wash, _PALE)}
    return {}


def _under_a_field(settings: Settings, scene: Scene, layer: Layer) -> Values:
    """A potential runs on across chains, so their borders step back."""
    last = next((each.color for each in reversed((*scene.paints, *layer.paints)) if not each.selection), "")
    if layer.kind.form is not Form.SURFACE or (last or settings.color.scheme) not in SURFACE_SCHEMES:
        return {}
    return {} if "outline.chains" in scene.settings else {"outline.chains": min(settings.outline.chains, _FAINT_BORDER)}


def _membrane(settings: Settings, layer: Layer, _: float) -> Values:
    kind, dark = settings.membrane.kind, is_dark(paper_color(settings.page.background))
    look = _UNSHADED | {"cut.exempt": True, "depth_cue.strength": 0.0, "outline.halo": 0.0, "outline.residues": 0.0}
    look |= {"outline.depth_weight": 0.0, "outline.taper": 0.0, "outline.depth_threshold": 0.3}
    look |= {"outline.creases": False, "shading.specular": 0.0, "outline.chains": 1.0}
    if settings.shading.model == "paper":
        look["outline.width"] = _INKED_MEMBRANE_LINE
        if kind == "lines":
            black: Values = {"shading.model": "lambert", "shading.ambient": 0.0, "shading.diffuse": 0.0}
            look |= black | {"shading.wash": float(dark), "outline.width": 0.1}
        return look
    look |= {"shading.model": "flat", "outline.color": _MEMBRANE_INK, "outline.tint": float(bool(layer.paints))}
    outlined = settings.vector.plotter or (kind == "lipids" and settings.outline.width > 0)
    look["outline.width"] = _MEMBRANE_LINE if outlined else 0.0
    if dark and kind != "lines" and not layer.paints:
        look |= {"depth_cue.strength": _FADE_ON_DARK, "outline.color": "black", "outline.tint": 0.0}
    return look


def _pore(settings: Settings, *_: object) -> Values:
    """Its colours are readings, which shade and haze would falsify."""
    look = _UNSHADED | {"depth_cue.strength": 0.0, "cut.exempt": True}
    if settings.shading.model in ("paper", "gooch"):
        look |= {"shading.model": "soft", "shading.contrast": 0.4}
    if is_one_ink(settings):
        look |= {"shading.model": "flat"}
    return look


def _glycans(settings: Settings, _: Layer, scale: float) -> Values:
    width = min(settings.outline.width, max(_SYMBOL_LINE * scale, _THINNEST_SYMBOL_LINE))
    look = _UNSHADED | {"outline.width": width, "outline.halo": 0.0, "outline.chains": 0.0}
    look |= {"outline.creases": True, "outline.crease_threshold": 40.0, "outline.crease_weight": 0.5}
    if settings.shading.model in ("paper", "gooch"):
        look["shading.model"] = "flat"
    return look


def _motion(settings: Settings, *_: object) -> Values:
    """In one ink an arrow is solid, or it would pass for a strand."""
    if settings.shading.model != "paper":
        return {}
    black: Values = {
        "shading.model": "lambert",
        "shading.ambient": 0.0,
        "shading.diffuse": 0.0,
        "shading.specular": 0.0,
    }
    return _UNSHADED | black | {"shading.wash": float(is_dark(paper_color(settings.page.background)))}


_LOOKS: dict[str, Callable[[Settings, Layer, float], Values]] = {
    "membrane": _membrane,
    "motion": _motion,
    "pore": _pore,
    "glycans": _glycans,
}
