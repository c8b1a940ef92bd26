"""From a map to a contour: which part of it is meshed, and how finely."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.errors import MnvError
from mnv.geometry.maps.isosurface import isosurface, no_mesh
from mnv.geometry.primitives import Mesh
from mnv.geometry.surface.marching_cubes import smoothed
from mnv.records import record
from mnv.vectors import unit
from mnv.volume import Volume
from mnv.volume.filters import occupancy, refined, softened
from mnv.volume.sampling import block

DRAFT = 0.5  # a quality under this is meant for a moving handle

_MARGIN = 3  # voxels around what is meshed, as interpolation needs
_CELLS_ACROSS = 150  # of a contour that shows no facets on a page
_LEAST_FACTOR, _MOST_FACTOR = 2, 6  # cells along a voxel's edge; with one, a contour has corners
# At quality 1. Past the first pair a map is not refined, and past the second, voxels are skipped.
_FINE_VERTICES, _FINE_NODES = 600_000, 24_000_000
_MOST_VERTICES, _MOST_NODES = 1_500_000, 40_000_000
_DRAFT_VERTICES, _DRAFT_NODES = 90_000, 2_500_000
_MOST_CRYSTAL_NODES = 60_000_000
_LABEL_LEVEL = 0.48  # just under a half, so that a sheet one voxel thick survives softening
_NORMAL_SMOOTHING = 6  # rounds, which take the terraces out of a segmentation's light
_SLAB = 16  # planes that are compared at once


@record
class Zone:
    centers: Floats  # (n, 3), in the map's coordinates
    radius: float


@record
class Contour:
    mesh: Mesh
    step: int = 1  # more where the map was too large for every voxel to be used


def contour(volume: Volume, level: float, sign: int, zone: Zone | None, quality: float) -> Contour:
    """Around the values above `level` or, for a `sign` of -1, below it. It runs a little past the zone."""
    low, high = _zone_box(volume, zone) if zone else (np.zeros(3, int), np.array(volume.shape))
    if not zone:
        low, high = _tightened(volume, low, high, lambda some: some > level if sign > 0 else some < level)
    if (high <= low).any():
        return Contour(no_mesh())
    most_vertices, step = _limits(high - low, quality)
    while True:
        values = _values(volume, low, high, step)
        values -= np.float32(level)
        values *= sign
        if volume.crystal:  # whose box may hold less than the asymmetric unit
            np.nan_to_num(values, copy=False, nan=-volume.statistics.rms)
        wanted = None if zone is None else _near(volume, zone, low, step, values.shape)
        vertices = _crossings(values > 0 if wanted is None else (values > 0) & wanted)
        if vertices <= most_vertices:
            break
        step += 1
    factor = _refinement(values.shape, vertices, quality) if step == 1 else 1
    if wanted is not None:
        wanted = wanted[np.ix_(*(np.arange((each - 1) * factor + 1) // factor for each in values.shape))]
    return Contour(
        isosurface(refined(values, factor), volume.positions(low), volume.axes * step / factor, wanted), step
    )


def label_contours(volume: Volume, quality: float) -> Iterator[tuple[int, Contour]]:
    """One for each label of a segmentation but 0."""
    from scipy.ndimage import find_objects

    labels = volume.values if volume.values.dtype.kind in "iu" else volume.values.astype(np.uint16)
    boxes = find_objects(labels.astype(labels.dtype.newbyteorder("="), copy=False))
    share = 1 / math.sqrt(sum(box is not None for box in boxes))
    for label, box in enumerate(boxes, 1):
        if box is None:
            continue
        low, mask = np.array([each.start for each in box]), labels[box] == label
        most_vertices, step = _limits(np.array(mask.shape), quality)
        while (vertices := _crossings(np.pad(mask[::step, ::step, ::step], 1))) > most_vertices * share:
            step += 1
        values = _label_values(np.pad(occupancy(mask, step), 2))
        factor = min(_refinement(values.shape, int(vertices / share**2), quality), _LEAST_FACTOR)
        origin = volume.positions(low + (step - 1) / 2 - 2 * step)
        mesh = isosurface(refined(values, factor), origin, volume.axes * step / factor)
        normals, faces = mesh.normals, mesh.triangles[:, [0, 1, 2, 2]]
        for _ in range(_NORMAL_SMOOTHING):
            normals = unit(smoothed(normals, faces))
        yield label, Contour(replace(mesh, normals=normals), step)


def _label_values(shares: Floats) -> Floats:
    """Positive inside. Softening takes the steps off a label, but would wipe out one that is a voxel thick."""
    soft = softened(shares)
    is_kept = np.count_nonzero(soft > _LABEL_LEVEL) > np.count_nonzero(shares > _LABEL_LEVEL) / 2
    return (soft if is_kept else shares) - np.float32(_LABEL_LEVEL)


def _limits(shape: Ints, quality: float) -> tuple[float, int]:
    """The most vertices, and the least step through the voxels that memory allows."""
    vertices, nodes = (_DRAFT_VERTICES, _DRAFT_NODES) if quality < DRAFT else (_MOST_VERTICES, _MOST_NODES)
    gain = max(quality, 1.0)
    return vertices * gain, math.ceil(np.cbrt(shape.prod(dtype=float) / (nodes * gain)))


def _refinement(shape: tuple[int, ...], vertices: int, quality: float) -> int:
    if quality < DRAFT:
        return 1
    wanted = quality * min(max(_CELLS_ACROSS / max(shape), _LEAST_FACTOR), _MOST_FACTOR)
    affordable = min(
        math.sqrt(_FINE_VERTICES * quality / (vertices + 1)), np.cbrt(_FINE_NODES * quality / math.prod(shape))
    )
    return max(1, min(round(wanted), int(affordable)))


def _zone_box(volume: Volume, zone: Zone) -> tuple[Ints, Ints]:
    indices, reach = volume.indices(zone.centers), _reach(volume, zone) + _MARGIN
    low, high = np.floor(indices.min(axis=0) - reach).astype(int), np.ceil(indices.max(axis=0) + reach).astype(int)
    if not volume.crystal:
        return np.clip(low, 0, volume.shape), np.clip(high, 0, volume.shape)
    if (high - low).prod(dtype=float) > _MOST_CRYSTAL_NODES:
        raise MnvError(
            "A crystal's map is drawn over at most 60 million voxels. Select fewer atoms, or a smaller zone."
        )
    return low, high


def _reach(volume: Volume, zone: Zone) -> Floats:
    """The zone's radius in voxels along each index."""
    return np.asarray(zone.radius * np.linalg.norm(np.linalg.inv(volume.axes), axis=0))


def _tightened(volume: Volume, low: Ints, high: Ints, is_inside: Callable[[Floats], Mask]) -> tuple[Ints, Ints]:
    """The box around the voxels that are inside."""
    planes, lines = np.zeros(volume.shape[0], bool), np.zeros(volume.shape[1:], bool)
    for start in range(0, len(planes), _SLAB):
        inside = is_inside(volume.values[start : start + _SLAB])
        planes[start : start + _SLAB] = inside.any(axis=(1, 2))
        lines |= inside.any(axis=0)
    if not planes.any():
        return low, low
    first, last = np.array([np.flatnonzero(each)[[0, -1]] for each in (planes, lines.any(axis=1), lines.any(axis=0))]).T
    return np.maximum(first - _MARGIN, low), np.minimum(last + 1 + _MARGIN, high)


def _values(volume: Volume, low: Ints, high: Ints, step: int) -> Floats:
    if volume.crystal:
        return np.ascontiguousarray(block(volume, low, high)[::step, ::step, ::step])
    return volume.values[tuple(map(slice, low, high, [step] * 3))].astype(np.float32, order="C")


def _near(volume: Volume, zone: Zone, low: Ints, step: int, shape: tuple[int, ...]) -> Mask:
    """The nodes in a box around each centre that holds its zone, with room to spare."""
    near = np.zeros(shape, bool)
    near[tuple(np.rint((volume.indices(zone.centers) - low) / step).astype(int).clip(0, np.array(shape) - 1).T)] = True
    for axis, reach in enumerate(_reach(volume, zone)):
        along = np.moveaxis(near, axis, 0)
        for _ in range(min(math.ceil(reach / step) + 2, len(along))):
            along[1:] |= along[:-1]
            along[:-1] |= along[1:]
    return near


def _crossings(inside: Mask) -> int:
    """Grid edges with one end inside: about as many as the contour has vertices."""
    ends = (np.moveaxis(inside, axis, 0) for axis in range(3))
    return sum(int(np.count_nonzero(along[1:] != along[:-1])) for along in ends)
