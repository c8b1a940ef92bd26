"""Smooth shading and haze as nested, translucent tone bands over the flat fills."""

from collections import defaultdict

import numpy as np

from mnv.arrays import Bytes, Ints
from mnv.compose.drawing import MAX_LAYERS
from mnv.export.vector.artwork import FilledPaths, PathGroup, as_color, group
from mnv.export.vector.band_colors import BandColors, families, graded_families, quantize
from mnv.export.vector.bezier import fit
from mnv.export.vector.contours import EDGE_TOLERANCE, Cracks, rings
from mnv.export.vector.fills import Regions
from mnv.export.vector.splines import Splines
from mnv.export.vector.tone_blur import blurred_if_rough
from mnv.records import record
from mnv.render.fields import UNLIT_TONE, Fields, as_bytes
from mnv.scene.color import Color

_SAMPLED = np.s_[::3, ::3]  # enough pixels for histograms and mean colours
_HAZE_STEP = 0.36  # over the number of bands: the most haze that one band adds
_GHOST_BANDS, _GHOST_STEP = 8, 0.06  # a ghost that starts less faint has farther to fade, and needs more
_SMALLEST = 0.9  # points across a patch of tone that is worth a path
_GENTLE = 4  # of 255; a border across a smaller step in tone follows no edge, so it may be drawn freely
_FREE_TOLERANCE = 1.3  # samples
_FREE_SMOOTHING = 5  # points either way that such a border is averaged over


@record
class _BandPlan:
    """Which pixels each band covers."""

    tone: Bytes
    band: Ints  # (layers, 256): each tone's band, counted from the base band
    family: Ints  # of each region, from 1; 0 has no bands
    band_colors: list[tuple[int, BandColors]]  # of each family, with its layer


def band_groups(fields: Fields, regions: Regions, count: int, paper: Color, point: float) -> dict[int, list[PathGroup]]:
    """For each layer, its shade, light and haze in `count` bands. `point` is in samples."""
    groups: dict[int, list[PathGroup]] = defaultdict(list)
    if all(layer.settings.shading.model == "paper" for layer in fields.layers.values()):
        return groups
    tone, haze = (blurred_if_rough(each, regions.image > 0, point) for each in (fields.tone, fields.haze))
    least_area = (_SMALLEST * point) ** 2
    shading = _shapes(_shading_plan(fields, tone, regions, count), regions, least_area)
    haze_bands = _shapes(_haze_plan(fields, haze, regions, count, paper), regions, least_area)
    for layer in fields.layers:
        for name, side in (("wash", 0), ("shade", -1), ("light", 1)):
            groups[layer] += group(name, [shape for band, shape in shading[layer] if np.sign(band) == side])
        groups[layer] += group("haze", [shape for _, shape in haze_bands[layer]])
    return groups


def _blank_plan(tone: Bytes, regions: Regions) -> _BandPlan:
    return _BandPlan(tone, np.zeros((MAX_LAYERS + 1, 256), np.int8), np.zeros_like(regions.layer), [])


def _shading_plan(fields: Fields, tone: Bytes, regions: Regions, count: int) -> _BandPlan:
    plan = _blank_plan(tone, regions)
    region, lit = regions.image[_SAMPLED].ravel(), as_bytes(fields.fill[1][_SAMPLED].ravel())
    for number, layer in fields.layers.items():
        shading = layer.settings.shading
        chosen = (regions.layer[region] == number) & (fields.layer[_SAMPLED].ravel() == number)
        if shading.model == "paper" or not chosen.any():
            continue
        colors, tones = lit[chosen, :3] / 255, tone[_SAMPLED].ravel()[chosen]
        # Toon's own steps are all kept, on outer and inner faces, with and without the highlight.
        most = max(count, 3 * shading.steps) if shading.model == "toon" else count
        if (lookup := layer.colors.lookup) and count > 1:  # its tones are traced once for all colours, so cost less
            most *= 2
        bands = quantize(np.bincount(tones, minlength=256), most)
        members = np.flatnonzero(regions.layer == number)
        paints, paint = np.unique(regions.color[members], axis=0, return_inverse=True)
        shape = len(paints), int(bands.max()) + 1
        cell = paint[np.searchsorted(members, region[chosen])] * shape[1] + bands[tones]
        samples = np.bincount(cell, minlength=shape[0] * shape[1])
        sums = np.column_stack([np.bincount(cell, channel, len(samples)) for channel in colors.T])
        wanted = (sums / np.maximum(samples, 1)[:, None]).reshape(*shape, 3)
        measured = paints, wanted, samples.reshape(shape), int(bands[UNLIT_TONE])
        found, family = graded_families(*measured, lookup.colors / 255) if lookup else families(*measured)
        plan.band[number] = bands - bands[UNLIT_TONE]
        plan.family[members] = 1 + len(plan.band_colors) + family[paint]
        plan.band_colors.extend((number, each) for each in found)
    return plan


def _haze_plan(fields: Fields, haze: Bytes, regions: Regions, count: int, paper: Color) -> _BandPlan:
    plan = _blank_plan(haze, regions)
    for number, layer in fields.layers.items():
        strength = layer.settings.depth_cue.strength
        if layer.settings.shading.model == "paper" or not strength or count == 1:
            continue
        if layer.window and layer.window.is_section:  # its wide, flat face would show each band as a ring
            continue
        if layer.settings.depth_cue.ghost and strength < 1:  # it has that much everywhere, and fades away from there
            steps = max(_GHOST_BANDS, round((1 - strength) / _GHOST_STEP))
            levels = np.append(0, np.linspace(strength, 1, min(count, steps)))
        else:
            levels = np.linspace(0, strength, int(np.clip(np.ceil(strength * count / _HAZE_STEP), 2, count)))
        plan.band[number] = np.abs(np.arange(256)[:, None] / 255 - levels).argmin(axis=1)
        plan.family[regions.layer == number] = 1 + len(plan.band_colors)
        opacity = np.append(0, np.diff(levels) / (1 - levels[:-1]))
        plan.band_colors.append((number, BandColors(np.tile(paper, (len(levels), 1)), opacity, 0)))
    return plan


def _shapes(plan: _BandPlan, regions: Regions, least_area: float) -> dict[int, list[tuple[int, FilledPaths]]]:
    """For each layer, its bands and their shapes, in the order of painting."""
    shapes: dict[int, list[tuple[int, FilledPaths]]] = defaultdict(list)
    if not plan.band_colors:
        return shapes
    # One number for each pixel: its family, then its band in the lowest byte.
    table = plan.family[:, None] * 256 + np.where(
        plan.family[:, None] > 0, plan.band[regions.layer].astype(int) + 128, 0
    )
    image = table.astype(np.int32).ravel().take(regions.image << 8 | plan.tone)
    cracks = Cracks.between(image)
    (family, band), (other_family, other_band) = (
        (codes >> 8, (codes & 255) - 128) for codes in (image.take(cracks.inside), image.take(cracks.outside))
    )
    border = family != other_family

    for level in sorted(range(int(plan.band.min()), int(plan.band.max()) + 1), key=abs):
        opacity = np.array([0.0, *(_opacity(band_colors, level) for _, band_colors in plan.band_colors)])
        side = np.sign(level)
        bounds = (side * band >= abs(level)) & (border | (side * other_band < abs(level))) & (opacity > 0)[family]
        for number, paths in _traced(cracks[np.flatnonzero(bounds)], image, plan.tone, least_area).items():
            layer, band_colors = plan.band_colors[number - 1]
            shapes[layer].append(
                (level, FilledPaths(paths, as_color(band_colors.color[band_colors.base + level]), opacity[number]))
            )
    return shapes


def _opacity(band_colors: BandColors, level: int) -> float:
    return (
        float(band_colors.opacity[band_colors.base + level])
        if 0 <= band_colors.base + level < len(band_colors.opacity)
        else 0.0
    )


def _traced(cracks: Cracks, image: Ints, tone: Bytes, least_area: float) -> dict[int, Splines]:
    """The paths of one band, by family."""
    cracks, subpaths = rings(cracks, image.take(cracks.inside) >> 8, least_area)
    family = image.take(cracks.inside) >> 8
    step = np.abs(tone.take(cracks.inside).astype(np.int16) - tone.take(cracks.outside))
    gentle = subpaths.averaged((step <= _GENTLE) & (family == image.take(cracks.outside) >> 8), 2) ** 2
    points = cracks.middles()
    points += gentle * (subpaths.averaged(points, _FREE_SMOOTHING) - points)
    tolerance = EDGE_TOLERANCE + gentle * (_FREE_TOLERANCE - EDGE_TOLERANCE)
    return fit(points, subpaths, tolerance).splines.grouped(family[subpaths.first])
