"""Arithmetic on many 3-vectors at once. Each vector is a row, and scalars that go with rows are columns, (n, 1).

Results are stored column by column, on which NumPy broadcasts several times faster than on rows of three.
"""

import numpy as np

from mnv import vectors
from mnv.arrays import Floats, Ints

TINY = 1e-12


def pick(values: Floats, rows: Ints) -> Floats:
    """`values[rows]`, stored column by column."""
    return values.T.take(rows, axis=-1).T


def dot(a: Floats, b: Floats) -> Floats:
    return vectors.dot(a, b)[..., None]


def norm(a: Floats) -> Floats:
    return vectors.length(a)[..., None]


def cross(a: Floats, b: Floats) -> Floats:
    ax, ay, az, bx, by, bz = (vector[..., axis] for vector in (a, b) for axis in range(3))
    columns = np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])
    return columns.transpose(*range(1, columns.ndim), 0)


def reject(a: Floats, axis: Floats) -> Floats:
    """The part of `a` at right angles to the unit vector `axis`."""
    return a - dot(a, axis) * axis


def rotate(a: Floats, axis: Floats, angle: Floats) -> Floats:
    """Turn `a`, which is at right angles to the unit vector `axis`, about it by `angle` radians."""
    turned: Floats = a * np.cos(angle) + cross(axis, a) * np.sin(angle)
    return turned


def angle_about(axis: Floats, a: Floats, b: Floats) -> Floats:
    """The signed angle from `a` to `b`, both at right angles to the unit vector `axis`."""
    return np.arctan2(dot(cross(a, b), axis), dot(a, b))


def aligned(a: Floats, like: Floats) -> Floats:
    """`a` or its opposite, whichever points more like `like`."""
    return np.where(dot(a, like) < 0, -a, a)


def ramp(x: Floats, low: float, high: float) -> Floats:
    """0 up to `low`, 1 from `high`, and linear between."""
    return np.clip((x - low) / (high - low), 0, 1)
