"""A few balls that together hold some geometry, for depth ranges and for skipping blank paper."""

import numpy as np

from mnv.arrays import Floats
from mnv.geometry.primitives import Cylinders, Primitive, Spheres

_BALLS = 1500


def bounding_balls(primitive: Primitive, matrices: Floats) -> Floats:
    """(n, 4): centres in the world, and radii. Their convex hull holds every copy."""
    if isinstance(primitive, Spheres):
        points, reach = primitive.centers, primitive.radii.max()
    elif isinstance(primitive, Cylinders):
        points, reach = np.concatenate([primitive.starts, primitive.ends]), primitive.radii.max()
    else:
        points, reach = primitive.vertices, np.float32(0)
    # Neighbours in an array are mostly neighbours in space, so runs make small boxes.
    starts = np.arange(0, len(points), -(-len(points) // max(4, _BALLS // len(matrices))))
    low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    radii = np.linalg.norm(high - low, axis=1) / 2 + reach
    return placed(np.column_stack([(low + high) / 2, radii]), matrices)


def placed(balls: Floats, matrices: Floats) -> Floats:
    """`balls` (n, 4) under each of the rigid `matrices`, as (copies × n, 4)."""
    copies = np.empty((len(matrices), len(balls), 4))
    copies[..., :3] = balls[:, :3] @ matrices[:, :3, :3].transpose(0, 2, 1) + matrices[:, None, :3, 3]
    copies[..., 3] = balls[:, 3]
    return copies.reshape(-1, 4)
