"""Arithmetic on many 3-vectors at once. Each vector is a row, and scalars that go with rows are columns, (n, 1)."""

import numpy as np

from mnv.arrays import Floats

TINY = 1e-12


def dot(a: Floats, b: Floats) -> Floats:
    product: Floats = np.einsum("...i,...i->...", a, b)
    return product[..., None]


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    """Zero stays zero."""
    return a / np.maximum(norm(a), TINY)


def cross(a: Floats, b: Floats) -> Floats:
    return np.cross(a, b)


def reject(a: Floats, axis: Floats) -> Floats:
    """The part of `a` at right angles to the unit vector `axis`."""
    return a - dot(a, axis) * axis


def perpendicular(axis: Floats) -> Floats:
    """Some unit vector at right angles to `axis`."""
    return unit(cross(axis, np.eye(3)[np.abs(axis).argmin(axis=-1)]))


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
