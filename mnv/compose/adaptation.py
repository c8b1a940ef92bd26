"""Adapting a style to what a layer draws, and to how large that is on the page (the setting `outline.adapt`).

A style is designed for one size of molecule. Its lines, hatching and shade are changed here for other sizes, mostly by
power laws of the magnification. The numbers were tuned by eye. `scale` is always in points per Å.
"""

from msgspec.structs import replace

from mnv.scene.color import is_dark, paper_color
from mnv.scene.layers import Layer
from mnv.scene.representations import SOLIDS, Form
from mnv.scene.scene import Scene
from mnv.scene.settings import Settings, Value, Values, resolve
from mnv.structure import System
from mnv.structure.overlap import alternatives

# What styles are designed for: a 70 Å protein across the page.
_DESIGN_SCALE = 6.0
_DESIGN_PAGE = 150.0  # mm
_DESIGN_LINE = 0.8  # points
_SMALLEST_PAGE = 0.5  # of the design page; a smaller one is treated as this
_WIDEST_JOURNAL = 190.0  # mm; a wider page is a poster

# Lines follow the magnification, between limits. The upper limit, halos and hatching shrink with a small page.
_LINE_POWER = 0.5
_THINNEST_LINE, _BOLDEST_LINE = 0.42, 1.4  # times the style's width
_BOLDEST_LINE_PAGE_POWER, _HALO_PAGE_POWER, _HATCHING_PAGE_POWER = 0.8, 0.5, 0.35
_TAPER_POWER = -0.7
_CREASE_FADE_SLOPE, _CREASE_FADE_OFFSET = 2.5, 0.5  # creases fade in from 0.2 to 0.6 of the design scale

# Detail that is too small on the page is noise, however deep it is. For each Å of it, outlines need a deeper jump.
_SMALLEST_DETAIL = 2.0  # points
_FINEST_FEATURE = 0.5  # Å; styles ignore less than this already
_THRESHOLD_PER_NOISE, _TAPER_PER_NOISE = 1.3, 2.0

# Ambient occlusion reaches farther on a large molecule, and less far in a close-up.
_OCCLUSION_GAIN, _OCCLUSION_POWER = 1.4, -0.85
_CLOSE_UP = 3.0  # times the design scale

# From a protein of a few chains across the page to a capsid, and how much each setting has changed by then.
_FEW_CHAINS_SCALE, _CAPSID_SCALE = 3.5, 1.5
_CAPSID_CHAIN_BORDERS, _CAPSID_HAZE = 0.9, 0.9  # shares gained
_BOLDEST_BORDER = 2.0  # against the heaviest other line
_CAPSID_CONTRAST, _CAPSID_RELIEF, _CAPSID_OCCLUSION = 0.55, 0.7, 0.35  # shares lost

# Surfaces. The folds of a transparent one would scribble over what it holds, and bumps on an opaque one leave specks.
_TRANSPARENT = 0.5  # opacity
_TRANSPARENT_INK = "#8790a0"  # shows on light and dark paper
_TRANSPARENT_THRESHOLD, _SURFACE_THRESHOLD = 9.0, 0.5  # Å added to the least jump in depth
_UNSHADED_THRESHOLD = 0.1  # the same where lines are all that shows the form

# The widest line, in Å, that leaves a thin shape its own colour; and in points, the least that this comes to.
_COIL_LINE = 0.15
_THINNEST_STICK_LINE, _THINNEST_COIL_LINE = 0.42, 0.36
_UNFILLED_STICK_GAIN = 1.35  # a stick with no fill has only its lines to show it
_STICK_HALO = 0.04  # Å
_LEAST_PEN_SCALE = 8.0  # under this, pen strokes on a ball are only specks
_STICK_HATCHING_SPACING, _STICK_HATCHING_LIGHT = 0.7, 0.85  # of the style's, rising to all of it in a close-up
LINES_ON_DARK = 0.45  # how far the lines of interactions pale on dark paper
_HAIRLINE = 0.1  # points
_GHOST_WASH, _GHOST_HAZE, _GHOST_LINE = 0.25, 0.75, 0.55
_THROUGH_DIMMING = 0.2  # the share of shade and haze that is left on atoms that show through
_SITE_HAZE = 3.6  # times the style's, as layers of it; residues that cross on the page then part in depth

_COINCIDING_THRESHOLD = 0.35  # Å added to the least jump in depth: about the thickness of a ribbon
_MOST_COMPARED = 20_000  # residues; the ribbons of more are too fine for scribbles to show


def layer_settings(
    scene: Scene, layer: Layer, points_per_angstrom: float, unit: float = 1.0, coinciding: bool = False
) -> Settings:
    """A layer's settings. Only those that the user left to the style are changed.

    A mesh or a sphere list gets the same lines and shade in whatever `unit`, in Å, it comes.
    `coinciding` says that chains lie on each other.
    """
    settings, scale = scene.resolved(layer), points_per_angstrom * unit
    if not settings.outline.adapt:
        return _emboldened(settings)
    adapted = _for_scale(settings, scale)
    adapted |= _for_layer(resolve(*scene.beneath(layer), adapted), settings, layer, scale)
    if settings.atoms.show_through and layer.kind.form not in (Form.RIBBON, Form.SURFACE):
        adapted["occlusion.strength"] = _THROUGH_DIMMING * settings.occlusion.strength
        adapted["depth_cue.strength"] = _THROUGH_DIMMING * settings.depth_cue.strength
    elif scene.sites and layer.kind.form is Form.STICKS:
        adapted["depth_cue.strength"] = 1.0 - (1.0 - settings.depth_cue.strength) ** _SITE_HAZE
    if coinciding and settings.outline.tidy and layer.kind.form not in SOLIDS:
        adapted |= _for_coinciding(resolve(*scene.beneath(layer), adapted), layer)
    settings = _emboldened(resolve(*scene.beneath(layer), adapted, scene.settings, layer.settings))
    if unit == 1:
        return settings
    outline, occlusion = settings.outline, settings.occlusion
    return replace(
        settings,
        outline=replace(outline, depth_threshold=outline.depth_threshold * unit, taper=outline.taper * unit),
        occlusion=replace(occlusion, radius=occlusion.radius * unit),
    )


def page_settings(scene: Scene) -> Settings:
    """The figure's settings. A poster is read from afar, so text that was left to the style grows with the page."""
    settings = scene.resolved()
    if not settings.outline.adapt or settings.page.width <= _WIDEST_JOURNAL:
        return settings
    size = settings.label.size * settings.page.width / _WIDEST_JOURNAL
    return resolve(scene.style.values, {"label.size": size}, scene.settings)


def shows_color(settings: Settings) -> bool:
    """Whether the atoms' colours reach the page, as they do not in the black-and-white styles."""
    shading = settings.shading
    if shading.model == "lambert":  # with no light at all, it is how dashes and nets are drawn in ink
        return bool(shading.ambient + shading.diffuse)
    return shading.model != "paper" or any((settings.outline.tint, settings.hatching.tint, shading.fill))


def chains_coincide(system: System) -> bool:
    """Whether this is a bundle of models, or has chains that were superposed before they were saved."""
    model, traced = system.model, system.model.residues.trace >= 0
    if len(set(model.chains.model.tolist())) > 1:
        return True
    trace, chain = model.atoms.xyz[model.residues.trace[traced]], model.residues.chain[traced]
    return 0 < len(trace) <= _MOST_COMPARED and bool(alternatives(trace, chain).any())


def _emboldened(settings: Settings) -> Settings:
    """A bold line stays so at the back."""
    outline, boldness = settings.outline, settings.outline.boldness
    bold = replace(outline, width=outline.width * boldness, depth_weight=outline.depth_weight / max(boldness, 1.0))
    return replace(settings, outline=bold)


def _for_scale(settings: Settings, scale: float) -> Values:
    zoom, outline = scale / _DESIGN_SCALE, settings.outline
    page = _clamp(settings.page.width / _DESIGN_PAGE, _SMALLEST_PAGE, 1.0)
    noise = max(0.0, _SMALLEST_DETAIL / scale - _FINEST_FEATURE)  # Å
    line = _clamp(zoom**_LINE_POWER, _THINNEST_LINE, _BOLDEST_LINE * page**_BOLDEST_LINE_PAGE_POWER)
    creases = _clamp(_CREASE_FADE_SLOPE * zoom - _CREASE_FADE_OFFSET, 0.0, 1.0)
    reach = max((_OCCLUSION_GAIN * zoom) ** _OCCLUSION_POWER, min(1.0, _CLOSE_UP / zoom))
    return {
        "outline.width": outline.width * line,
        "outline.halo": outline.halo * min(zoom, page**_HALO_PAGE_POWER),
        "outline.gap": outline.gap * creases * min(zoom, page**_HALO_PAGE_POWER),
        "outline.depth_threshold": outline.depth_threshold + _THRESHOLD_PER_NOISE * noise,
        "outline.taper": outline.taper * min(1.0, zoom**_TAPER_POWER) + _TAPER_PER_NOISE * noise,
        "outline.crease_weight": outline.crease_weight * creases,
        "hatching.spacing": settings.hatching.spacing * page**_HATCHING_PAGE_POWER,
        "occlusion.radius": settings.occlusion.radius * reach,
    }


def _for_layer(scaled: Settings, unscaled: Settings, layer: Layer, scale: float) -> Values:
    boldness, unfilled = unscaled.outline.width / _DESIGN_LINE, unscaled.shading.model == "paper"
    if layer.kind.form in SOLIDS:
        adapted = _for_solid(scaled, layer, scale)
    elif widest := layer.kind.widest_line:
        if unfilled:
            widest *= _UNFILLED_STICK_GAIN
        adapted = _for_sticks(scaled, max(widest * scale, _THINNEST_STICK_LINE) * boldness, scale)
    else:
        adapted = _for_ribbon(scaled, max(_COIL_LINE * scale, _THINNEST_COIL_LINE) * boldness, scale)
    if layer.kind.form is not Form.RIBBON and layer.kind.form not in SOLIDS:
        adapted["outline.chains"] = min(scaled.outline.chains, 1.0)  # a bolder border would swallow a thin rod
    if layer.kind.form is Form.DASHES and unfilled:
        adapted |= _solid_ink(unscaled)
    elif layer.representation == "interactions" and is_dark(paper_color(unscaled.page.background)):
        adapted["shading.wash"] = LINES_ON_DARK
    if unscaled.depth_cue.ghost:
        adapted |= _for_ghost(unscaled, adapted.get("outline.width", scaled.outline.width))
    cut = unscaled.cut.depth is not None and not unscaled.cut.exempt
    if cut and layer.kind.form not in SOLIDS:
        adapted["cut.shade"] = 0.0
    elif cut and unscaled.cut.shade:
        adapted["depth_cue.strength"] = 0.0  # haze over the dark inside would turn it grey
    return adapted


def _for_solid(settings: Settings, layer: Layer, scale: float) -> Values:
    outline, large = settings.outline, _largeness(scale)
    # In a large assembly the subunit is the thing to see, and the light on each atom is only noise.
    borders = min(outline.chains * (1.0 + _CAPSID_CHAIN_BORDERS * large), _BOLDEST_BORDER)
    adapted: Values = {"outline.chains": borders, "outline.gap": 0.0}  # solids do not cross, and need a whole outline
    if layer.kind.form is Form.SPHERES:
        adapted["shading.contrast"] = settings.shading.contrast * (1.0 - _CAPSID_CONTRAST * large)
        adapted["occlusion.relief"] = settings.occlusion.relief * (1.0 - _CAPSID_RELIEF * large)
    elif layer.opacity < _TRANSPARENT:
        adapted["outline.depth_threshold"] = outline.depth_threshold + _TRANSPARENT_THRESHOLD
        if settings.shading.model != "paper":
            adapted |= {"outline.color": _TRANSPARENT_INK, "outline.tint": 0.0}
    else:
        unshaded = settings.shading.model == "paper" and settings.hatching.map == "none"
        added = _UNSHADED_THRESHOLD if unshaded else _SURFACE_THRESHOLD
        adapted["outline.depth_threshold"] = outline.depth_threshold + added
    return adapted


def _for_sticks(settings: Settings, widest: float, scale: float) -> Values:
    closeness, outline, hatching = scale / _DESIGN_SCALE / _CLOSE_UP, settings.outline, settings.hatching
    adapted: Values = {
        "outline.width": min(outline.width, widest),
        "outline.halo": min(outline.halo, _STICK_HALO * scale),
        "outline.gap": 0.0,
    }
    if hatching.map in ("pen", "cross-hatch") and scale < _LEAST_PEN_SCALE:
        adapted["hatching.map"] = "none"
    elif hatching.map != "none":
        adapted["hatching.spacing"] = hatching.spacing * _clamp(closeness, _STICK_HATCHING_SPACING, 1.0)
        adapted["hatching.light"] = hatching.light * _clamp(closeness, _STICK_HATCHING_LIGHT, 1.0)
        adapted["hatching.breadth"] = 0.0
    return adapted


def _for_ribbon(settings: Settings, widest: float, scale: float) -> Values:
    # Many small ribbons shade each other everywhere. Haze separates them better.
    large = _largeness(scale)
    line: Values = {"outline.width": min(settings.outline.width, widest)}
    if not large:  # shaded exactly as sticks are, so that one pass serves both
        return line
    return line | {
        "occlusion.strength": settings.occlusion.strength * (1.0 - _CAPSID_OCCLUSION * large),
        "depth_cue.strength": 1.0 - (1.0 - settings.depth_cue.strength) ** (1.0 + _CAPSID_HAZE * large),
    }


def _for_ghost(settings: Settings, line: Value) -> Values:
    """No strokes or shade, which would vie with what stands before it."""
    return {
        "shading.wash": max(settings.shading.wash, _GHOST_WASH),
        "shading.specular": 0.0,
        "outline.width": _GHOST_LINE * float(line or 0.0),
        "outline.creases": False,
        "outline.chains": min(settings.outline.chains, _GHOST_LINE),
        "hatching.map": "none",
        "occlusion.strength": 0.0,
        "shadow.strength": 0.0,
        "depth_cue.strength": _GHOST_HAZE,
    }


def _for_coinciding(settings: Settings, layer: Layer) -> Values:
    """Nearly equal shapes cut through each other everywhere, so only a true step in depth gets a line."""
    added = _COINCIDING_THRESHOLD if layer.kind.form is Form.RIBBON else 0.0
    return {
        "outline.chains": 0.0,
        "outline.crease_weight": 0.0,
        "outline.depth_threshold": settings.outline.depth_threshold + added,
    }


def _solid_ink(settings: Settings) -> Values:
    """Dashes as a pen makes them, not as blank tubes: black, or white on dark paper."""
    return {
        "shading.model": "lambert",
        "shading.ambient": 0.0,
        "shading.diffuse": 0.0,
        "shading.wash": 1.0 if is_dark(paper_color(settings.page.background)) else 0.0,
        "hatching.map": "none",
        "outline.width": _HAIRLINE,  # a plotter draws lines only
    }


def _largeness(scale: float) -> float:
    """0 for a protein of a few chains across the page, rising to 1 for a capsid."""
    return _clamp((_FEW_CHAINS_SCALE - scale) / (_FEW_CHAINS_SCALE - _CAPSID_SCALE), 0.0, 1.0)


def _clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
