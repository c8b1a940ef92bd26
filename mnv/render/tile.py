"""The part of a page that one run of the passes draws."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from mnv.arrays import Floats
from mnv.records import record
from mnv.render.gpu import Rect, Uniforms
from mnv.scene.view import View

_NEAREST = 0.03  # of the eye's distance; nothing nearer to the eye is drawn


@record
class Tile:
    view: View  # at the resolution of the samples
    rect: Rect  # on the page, margin included; it may overhang
    hull: Floats  # (n, 4) in the world

    @classmethod
    def whole(cls, view: View, hull: Floats) -> "Tile":
        return cls(view, (0, 0, *view.size), hull)

    @property
    def area(self) -> Rect:
        """The tile within its own targets."""
        return 0, 0, self.rect[2], self.rect[3]

    @cached_property
    def depth_range(self) -> tuple[float, float]:
        """View z of the near and far planes."""
        z = self.view.to_view(self.hull[:, :3])[:, 2]
        near = float((z + self.hull[:, 3]).max(initial=0.0)) + 1
        far = float((z - self.hull[:, 3]).min(initial=0.0)) - 1
        return (min(near, (1 - _NEAREST) / self.view.convergence) if self.view.convergence else near), far

    @cached_property
    def uniforms(self) -> Uniforms:
        """What view.glsl and depth_cue.glsl need."""
        view = self.view
        near, far = (z / (1 - view.convergence * z) for z in self.depth_range)
        center = view.size[0] / 2 - self.rect[0], view.size[1] / 2 - self.rect[1]
        return {
            "page_center": center,
            "tile_size": self.rect[2:],
            "pixel": 1 / view.scale,
            "point": view.point,
            "convergence": view.convergence,
            "depth_map": (-2 / (near - far), (near + far) / (near - far)),
            "near": self.depth_range[0],
            "ghost_center": center,
            "ghost_scale": tuple((1 / view.ghost_reach / (view.scale, view.scale, 1)).tolist()),
        }

    def window_depth(self, z: Floats) -> Floats:
        """What the depth buffer holds for view z."""
        slope, offset = self.uniforms["depth_map"]
        bent = z / np.maximum(1 - self.view.convergence * z, 1e-6) if self.view.convergence else z
        depth: Floats = bent * (slope / 2) + (0.5 + offset / 2)
        return depth


def covered(view: View, hull: Floats, margin: float) -> Rect:
    """The part of the page that the spheres of `hull`, and `margin` pixels around them, can touch."""
    if not len(hull):
        return 0, 0, 0, 0
    centers, radii = view.to_view(hull[:, :3]), hull[:, 3:]
    scales = np.stack([view.magnification(centers[:, 2:] + side * radii) for side in (-1, 1)])
    low = ((centers[:, :2] - radii) * scales).min(axis=(0, 1)) - margin
    high = ((centers[:, :2] + radii) * scales).max(axis=(0, 1)) + margin
    x, y = np.floor(np.clip(low + np.divide(view.size, 2), 0, view.size)).astype(int).tolist()
    right, top = np.ceil(np.clip(high + np.divide(view.size, 2), 0, view.size)).astype(int).tolist()
    return x, y, right - x, top - y


def overlap(first: Rect, second: Rect) -> Rect:
    x, y = max(first[0], second[0]), max(first[1], second[1])
    right, top = (min(first[axis] + first[axis + 2], second[axis] + second[axis + 2]) for axis in (0, 1))
    return x, y, max(right - x, 0), max(top - y, 0)


def split(rect: Rect, side: int) -> list[Rect]:
    """`rect` in nearly equal parts of at most `side` pixels each way."""
    xs, ys = (
        np.linspace(rect[axis], rect[axis] + rect[axis + 2], -(-rect[axis + 2] // side) + 1).astype(int).tolist()
        for axis in (0, 1)
    )
    return [(x, y, right - x, top - y) for y, top in pairwise(ys) for x, right in pairwise(xs)]
