"""Choosing a clear view of some atoms, and a frame round them."""

import numpy as np

from mnv.arrays import Floats
from mnv.scene.camera import Frame, as_vector
from mnv.scene.settings import Settings
from mnv.scene.view import convergence

_SAMPLES = 3000
_DIRECTIONS = 96
_GRID = 44  # cells across the molecule when measuring how much of it a view shows
_GAIN = 1.06  # how much more a view must show to beat a principal axis, along which symmetry reads best


def fit_frame(balls: Floats, rotation: Floats, settings: Settings) -> Frame:
    """The frame that just holds `balls` (n, 4: centre and radius), with the page's margin round it."""
    points, radii = balls[:, :3] @ rotation.T, balls[:, 3:]
    low, high = (points - radii).min(axis=0), (points + radii).max(axis=0)
    center, half = (low + high) / 2, (high - low) / 2
    room = 2 * settings.page.margin * half[:2].max()
    # The eye's distance follows the frame's size, which follows what the eye sees.
    for _ in range(24 if settings.camera.projection == "perspective" else 0):
        bend = convergence(settings.camera, half[:2].max() + room)
        offsets = points - center
        gain = 1 / np.maximum(1 - bend * (offsets[:, 2:] + radii), 0.2)
        low, high = ((offsets[:, :2] - radii) * gain).min(axis=0), ((offsets[:, :2] + radii) * gain).max(axis=0)
        center[:2] += (low + high) / 4
        half[:2] = (half[:2] + np.maximum(-low, high)) / 2
    return Frame(as_vector(center @ rotation), float(half[0] + room), float(half[1] + room), float(half[2]))


def clear_view(subject: Floats, surroundings: Floats) -> Floats:
    """The rotation that shows the most of `subject` (n, 4) past `surroundings`, its long side level."""
    subject = thinned(subject, _SAMPLES)
    center = subject[:, :3].mean(axis=0)
    points = subject[:, :3] - center
    axes = _principal_axes(points)
    directions = np.concatenate([axes[::-1], -axes[::-1], _spread(_DIRECTIONS) @ axes])
    score = np.array([_area(points, _facing(direction)) for direction in directions])
    score[:6] *= _GAIN
    if len(surroundings):
        reach = float(np.linalg.norm(points, axis=1).max())
        score *= np.exp(-_cover(surroundings[:, :3] - center, directions, reach))
    rotation = _facing(directions[np.argmax(np.round(score / score.max(), 6))])
    right = np.append(_principal_axes(points @ rotation[:2].T)[0], 0.0) @ rotation
    return np.array([right, np.cross(rotation[2], right), rotation[2]])


def thinned(balls: Floats, count: int) -> Floats:
    """At most `count` of the rows, spread by the golden ratio so that no period of an assembly is favoured."""
    if len(balls) <= count:
        return balls.astype(float)
    return np.asarray(balls[(np.arange(count) * 0.6180339887498949 % 1 * len(balls)).astype(int)], float)


def _principal_axes(points: Floats) -> Floats:
    """Rows from longest to shortest, each pointing the way that the points are skewed."""
    axes = np.linalg.eigh(points.T @ points)[1].T[::-1]
    skew = ((points @ axes.T) ** 3).sum(axis=0)
    return np.where(skew[:, None] < -1e-6, -axes, axes)


def _spread(count: int) -> Floats:
    """Unit vectors spread evenly over the sphere."""
    z = 1 - (2 * np.arange(count) + 1) / count
    angle = np.arange(count) * np.pi * (3 - 5**0.5)
    return np.stack([np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z], axis=-1)


def _facing(direction: Floats) -> Floats:
    right = np.cross(np.eye(3)[np.abs(direction).argmin()], direction)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(direction, right), direction])


def _area(points: Floats, rotation: Floats) -> float:
    """How much of the picture the points cover: spread for a few of them, filled cells for many."""
    flat = points @ rotation[:2].T
    spread = float(np.sqrt(np.linalg.det(flat.T @ flat / len(flat) + 0.3 * np.eye(2))))
    if len(points) < 300:
        return spread
    cell = 2 * np.linalg.norm(points, axis=1).max() / min(_GRID, len(points) ** 0.5) + 1e-6
    column, row = np.floor(flat / cell + _GRID).astype(int).T
    return float(np.sqrt(spread * np.count_nonzero(np.bincount(column * 2 * _GRID + row))))


def _cover(others: Floats, directions: Floats, reach: float) -> Floats:
    """How thickly `others` stand in front of a subject of radius `reach`, from 0 up, in each direction."""
    others = others[np.argsort((others**2).sum(axis=1), kind="stable")[: 4 * _SAMPLES]]
    ahead = others @ directions.T
    aside = (others**2).sum(axis=1)[:, None] - ahead**2
    count = (np.exp(-aside / (0.7 * reach + 1.5) ** 2) * (ahead > 0)).sum(axis=0)
    cover: Floats = 2.0 * count / (count.mean() + 1e-9)
    return cover
