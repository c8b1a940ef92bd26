"""Suiting a style to what it draws, and to how large that is on the page."""

from mnv.scene.scene import Layer, Scene
from mnv.scene.settings import Settings, Values, resolve

_DESIGN_SCALE = 6.0  # points per Å at which styles are designed: a 70 Å protein across the page
# Å: the widest line that leaves a thin stick its own colour.
_STICK_LINES = {"wire": 0.035, "hbonds": 0.04, "ball-stick": 0.085, "sticks": 0.12}
_USUAL_WIDTH = 0.8  # points


def suited(scene: Scene, layer: Layer, points_per_angstrom: float) -> Settings:
    """A layer's settings. Only those that the user left to the style are changed."""
    settings = scene.resolved(layer)
    if not settings.outline.adapt:
        return settings
    adapted = _to_scale(settings, points_per_angstrom)
    adapted |= _to_layer(resolve(*scene.beneath(layer), adapted), settings, layer, points_per_angstrom)
    return resolve(*scene.beneath(layer), adapted, scene.settings, layer.settings)


def _to_scale(settings: Settings, scale: float) -> Values:
    size, outline = scale / _DESIGN_SCALE, settings.outline
    # Detail under about two points across is noise, however deep it is.
    coarse = max(0.0, 2.0 / scale - 0.5)
    return {
        "outline.width": outline.width * _between(0.42, size**0.5, 1.4),
        "outline.halo": outline.halo * min(size, 1.0),
        "outline.depth_threshold": outline.depth_threshold + 1.3 * coarse,
        "outline.taper": outline.taper * min(1.0, size**-0.7) + 2.0 * coarse,
        "outline.crease_weight": outline.crease_weight * _between(0.0, 2.5 * size - 0.5, 1.0),
        "occlusion.radius": settings.occlusion.radius * max((1.4 * size) ** -0.85, min(1.0, 3.0 / size)),
    }


def _to_layer(scaled: Settings, unscaled: Settings, layer: Layer, scale: float) -> Values:
    size, outline, hatching = scale / _DESIGN_SCALE, scaled.outline, scaled.hatching
    adapted: Values = {}
    if layer.representation == "surface":
        # Bumps that only just overhang leave specks, and the folds of a ghost would scribble over what it holds.
        adapted["outline.depth_threshold"] = outline.depth_threshold + (0.25 if layer.opacity >= 0.5 else 2.25)
    cut = unscaled.cut.depth is not None and not unscaled.cut.exempt
    if cut and layer.representation not in ("surface", "vdw"):
        adapted["cut.shade"] = 0.0
    elif cut and unscaled.cut.shade:
        adapted["depth_cue.strength"] = 0.0  # haze over the dark inside would turn it grey
    if widest := _STICK_LINES.get(layer.representation):
        boldness = unscaled.outline.width / _USUAL_WIDTH
        adapted["outline.width"] = min(outline.width, max(widest * scale, 0.42) * boldness)
        adapted["outline.halo"] = min(outline.halo, 0.04 * scale)
        if hatching.map != "none":
            adapted["hatching.spacing"] = hatching.spacing * _between(0.8, size / 2.5, 1.0)
            adapted["hatching.light"] = hatching.light * _between(0.78, size / 3, 1.0)
            adapted["hatching.breadth"] = 0.0
    return adapted


def _between(low: float, value: float, high: float) -> float:
    return min(max(value, low), high)
