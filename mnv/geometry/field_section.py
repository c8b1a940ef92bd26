"""The values of a field on the plane of a cut, such as the local resolution inside a map."""

import numpy as np

from mnv.arrays import Floats
from mnv.geometry.colors import ColorField
from mnv.geometry.primitives import Mesh
from mnv.scene.view import View

_NODES = 160  # along a side
_SETBACK = 0.01  # Å behind the plane, so that the cut keeps it


def field_section(field: ColorField, view: View, depth: float, hull: Floats, owner: int) -> Mesh:
    """A grid in the world, at view z = `depth`, that spans the spheres of `hull`. The renderer trims it to fit."""
    centers, radii = view.to_view(hull[:, :3])[:, :2], hull[:, 3:]
    x, y = np.meshgrid(*np.linspace((centers - radii).min(axis=0), (centers + radii).max(axis=0), _NODES).T)
    seen = np.column_stack([x.ravel(), y.ravel(), np.full(x.size, depth - _SETBACK)])
    vertices = (seen @ view.rotation + view.frame.center).astype(np.float32)
    normals, owners = np.tile(view.rotation[2], (x.size, 1)).astype(np.float32), np.full(x.size, owner, np.int32)
    corners = np.arange(x.size, dtype=np.int32).reshape(x.shape)[:-1, :-1].reshape(-1, 1)
    triangles = (corners + np.array([0, 1, _NODES + 1, 0, _NODES + 1, _NODES], np.int32)).reshape(-1, 3)
    return Mesh(vertices, normals, triangles, owners, closed=False, values=field.sample(vertices, normals, owners))
