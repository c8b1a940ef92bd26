"""The colour scheme `map`: the values of one map, such as local resolution, on a surface or on another's contour."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.compose.maps import color_source
from mnv.errors import MnvError, log
from mnv.geometry.colors import ColorField
from mnv.structure.rigid import transformed
from mnv.volume import MapKind
from mnv.volume.choice import NamedMap
from mnv.volume.levels import default_level
from mnv.volume.sampling import sample

_POTENTIAL_RANGE = 5.0  # kT/e
_PROBE = 1.4  # Å above a surface, where a potential is read, as `potential` does
_TAIL = 2.0  # percent of the values at either end, which lie beyond the colour bar
_MOST_POINTS = 20_000
_SAME_GRID = 1e-3  # relative


def map_field(maps: Sequence[NamedMap], word: str, atoms: Floats) -> ColorField:
    """Its range is that of the values where the figure has something: at the `atoms`, or inside the other map."""
    source = color_source(maps, word)
    other = next((each for each in maps if each is not source and not each.volume.is_signed), None)
    if other is None and not len(atoms):
        raise MnvError("Colouring by a map needs a model or a second map, as in map.mrc resolution.mrc --color map.")
    source = source if other is None else _on_grid_of(source, other)
    volume = source.volume
    height = _PROBE if volume.quantity else 0.0

    def values(points: Floats, normals: Floats, _owners: Ints) -> Floats:
        return sample(volume, source.to_file(points + np.float32(height) * normals))

    points = atoms[:: 1 + len(atoms) // _MOST_POINTS] if other is None else _inside(other)
    known = sample(volume, source.to_file(points))
    known = known[~np.isnan(known)]
    if len(known) < len(points) / 2:
        log.warning(f"Most of the figure lies outside the box of {source.name}, and takes no colour from it.")
    low, high = np.percentile(known, [_TAIL, 100 - _TAIL]) if len(known) else (0.0, 1.0)
    if volume.is_signed:
        high = _POTENTIAL_RANGE if volume.quantity else float(f"{max(-low, high):.1g}")
        return ColorField(volume.quantity or source.name, "red-blue", -high, high, values, is_symmetric=False)
    digits = 1 - int(np.floor(np.log10(high - low or 1)))
    is_resolution = "res" in source.name.lower() and volume.kind is MapKind.DENSITY and volume.statistics.low >= 0
    title = "Local resolution (Å)" if is_resolution else source.name
    low, high = round(float(low), digits), round(float(high), digits)
    return ColorField(title, "blue-red", low, high, values, is_symmetric=False, holds_inside=not volume.quantity)


def _on_grid_of(source: NamedMap, other: NamedMap) -> NamedMap:
    """Programs that work out local resolution often copy the map's voxels, but not their size."""
    own, right = source.volume, other.volume
    if own.shape != right.shape or own.quantity or np.allclose(own.voxel, right.voxel, rtol=_SAME_GRID):
        return source
    log.warning(
        f"{source.name} has the grid of {other.name}, but says that a voxel is {own.spacing:.3g} Å, "
        f"not {right.spacing:.3g} Å. It is laid on that grid."
    )
    return replace(source, volume=own.changed(origin=right.origin, axes=right.axes), placement=other.placement)


def _inside(source: NamedMap) -> Floats:
    """Some points within its usual contour."""
    volume = source.volume
    step = 1 + max(volume.shape) // 128
    nodes = np.argwhere(volume.values[::step, ::step, ::step] >= default_level(volume).value(volume)) * step
    points = volume.positions(nodes[:: 1 + len(nodes) // _MOST_POINTS])
    return transformed(points, source.placement)
