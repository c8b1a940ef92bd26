"""Outlines: found as one-pixel seeds and then widened, or found by the plain Sobel operator and blurred."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mnv.geometry.drawing import MAX_LAYERS
from mnv.render.canvas import Canvas, Image
from mnv.render.gbuffer import GBUFFER
from mnv.render.gpu import Defines, Uniforms
from mnv.render.job import Job, Look, Sheet
from mnv.render.tile import Tile
from mnv.scene.settings.look import Outline

SEEDS = Image("seeds", 1, "f4")
EDGES = Image("edges", 1, "f1")
_HALO_SEEDS = Image("halo seeds", 1, "f4")
_ROWS = Image("rows", 4, "i4", pixels_per_texel=4)
_LINES = Image("lines", 4, "i4", pixels_per_texel=4)
_HALOS = Image("halos", 4, "i4", pixels_per_texel=4)
_HALF_BLURRED = Image("half blurred", 1, "f1")
_BLURRED = Image("blurred", 1, "f1")

MAX_RADIUS = 119  # samples; a key has eight bits for each offset


@dataclass(frozen=True, eq=False)
class LinePass:
    job: Job
    sheet: Sheet
    point: float  # samples per typographic point

    @cached_property
    def _looks(self) -> list[Look]:
        return [look for look in self.sheet.looks if look.settings.outline.width > 0]

    @cached_property
    def _plain(self) -> Outline | None:
        """The plain method knows no layers, so one that asks for it decides for the sheet."""
        return next((look.settings.outline for look in self._looks if look.settings.outline.method == "plain"), None)

    def _radius(self, outline: Outline) -> float:
        return min(outline.width / 2 * self.point, MAX_RADIUS / max(1.0, outline.chains, outline.residues))

    @property
    def _blur(self) -> float:
        return 1.2 if self.job.samples == 1 else 1.8

    @cached_property
    def _reach(self) -> int:
        outlines = [look.settings.outline for look in self._looks]
        widest = max((self._radius(each) * max(1.0, each.chains, each.residues) for each in outlines), default=0)
        return max(1, math.ceil(widest + self._blur / 2 - 1))

    @cached_property
    def _halo_radius(self) -> float:
        outlines = [look.settings.outline for look in self._looks if look.settings.outline.halo and not self._plain]
        return min(max((self._radius(each) + each.halo * self.point for each in outlines), default=0), MAX_RADIUS)

    @property
    def _unit(self) -> float:
        return round(256 * 8000 / (self._reach + 0.5) ** 2) / 256

    @property
    def margin(self) -> int:
        """Samples that a tile needs beyond its edge."""
        blur = 0 if self._plain is None else math.ceil(2 * self._sigma(self._plain))
        return max(self._reach + blur, math.ceil(self._halo_radius)) + 6

    @cached_property
    def defines(self) -> Defines:
        return {
            "LINES": 2 if self._plain else 1 if self._looks else 0,
            "HALO": self._halo_radius > 0,
            "TINTED": any(look.settings.outline.tint or look.settings.depth_cue.strength for look in self._looks),
            "LINE_STYLES": MAX_LAYERS + 1 if len(self._looks) > 1 else 1,
        }

    @property
    def can_follow_shading(self) -> bool:
        """Whether the shading pass may find the seeds, as it may unless it needs their halos."""
        return bool(self._looks and not self._plain and not self._halo_radius)

    @property
    def seed_images(self) -> list[Image]:
        """These must be clear before seeds are found."""
        return [] if self._plain or not self._looks else [SEEDS, _HALO_SEEDS] if self._halo_radius else [SEEDS]

    def run(self, canvas: Canvas, tile: Tile, *, seeded: bool = False) -> Uniforms:
        """Returns what sheet.glsl and halo.glsl need. If `seeded`, the shading pass has found the seeds."""
        colors, haze = np.zeros((self.defines["LINE_STYLES"], 4)), np.zeros(self.defines["LINE_STYLES"])
        for look in self._looks:
            outline, rows = look.settings.outline, [0, *look.numbers] if len(colors) > 1 else [0]
            colors[rows] = (*self.job.ink(outline.color, look.settings), outline.tint)
            haze[rows] = look.settings.depth_cue.strength
        uniforms = {"line_color": colors, "line_haze": haze, "line_unit": self._unit, "line_blur": self._blur}
        if self._plain:
            return uniforms | self._sobel(canvas, tile, self._plain)
        return uniforms | self._find_and_widen(canvas, tile, seeded) if self._looks else uniforms

    def edge_inputs(self, canvas: Canvas, tile: Tile) -> tuple[Uniforms, Defines]:
        """What edges.glsl needs."""
        outlines = [look.settings.outline for look in self.sheet.looks]
        uniforms = {
            **tile.uniforms,
            **self.job.uniforms,
            "gbuffer": canvas[GBUFFER],
            "line_unit": self._unit,
            "edge_layers": [look.bits for look in self.sheet.looks],
            "edge_jumps": [
                (self._radius(each), 1 / each.depth_threshold, 1 / max(each.taper, 1e-6), each.depth_weight)
                for each in outlines
            ],
            "edge_marks": [
                (1 / _chord(each.crease_threshold), each.crease_weight * each.creases, each.chains, each.residues)
                for each in outlines
            ],
        }
        defines = {
            "LOOKS": len(outlines),
            "MIXED": False,
            "HALO": self._halo_radius > 0,
            "CAPPED": any(layer.cut is not None for layer in self.sheet.layers.values()),
            "CREASES": any(each.creases and each.crease_weight for each in outlines),
            "BORDERS": any(each.chains or each.residues for each in outlines),
        }
        return uniforms, defines

    def _find_and_widen(self, canvas: Canvas, tile: Tile, seeded: bool) -> dict[str, object]:
        # A halo seed scores by depth, and loses as much across the halo's radius as it would 4 Å farther back.
        depth_score = 30_000 / max(3 * tile.view.frame.half_depth, 160.0)
        if not seeded:
            uniforms, defines = self.edge_inputs(canvas, tile)
            uniforms = {**uniforms, "halo_score": (depth_score, 17_000)}
            target = canvas.target(*self.seed_images, depth=True)
            self.job.gpu.run("seeds", target, tile.area, uniforms, defines, only="molecule")

        self._widen(canvas, tile, SEEDS, _LINES, self._reach, self._unit)
        if not self._halo_radius:
            return {"line_keys": canvas[_LINES]}
        reach = math.ceil(self._halo_radius)
        self._widen(canvas, tile, _HALO_SEEDS, _HALOS, reach, max(4 * depth_score, 200) / reach**2)
        return {"line_keys": canvas[_LINES], "halo_keys": canvas[_HALOS], "halo_radius": self._halo_radius}

    def _widen(self, canvas: Canvas, tile: Tile, seeds: Image, result: Image, reach: int, unit: float) -> None:
        area = 0, 0, -(-tile.rect[2] // 4), tile.rect[3]
        for source, target in ((seeds, _ROWS), (_ROWS, result)):
            defines = {"ACROSS": source is seeds, "REACH": reach, "UNIT": round(256 * unit) if seeds is SEEDS else 0}
            self.job.gpu.run("widen", canvas.target(target), area, {"keys": canvas[source], "unit": unit}, defines)

    def _sigma(self, outline: Outline) -> float:
        return max(outline.smoothing * 2 * self._radius(outline), 1e-3)

    def _sobel(self, canvas: Canvas, tile: Tile, outline: Outline) -> dict[str, object]:
        gpu = self.job.gpu
        uniforms = {
            "gbuffer": canvas[GBUFFER],
            "stride": max(1, round(self._radius(outline))),
            # Across a step of height h, the Sobel operator gives 4h.
            "depth_threshold": (4 * outline.depth_threshold) ** 2,
            "crease_threshold": _chord(outline.crease_threshold) ** 2,
            "backdrop": tile.depth_range[1] - 8 * outline.depth_threshold,
        }
        gpu.run("sobel", canvas.target(EDGES), tile.area, uniforms, {"CREASES": outline.creases})
        sigma = self._sigma(outline)
        for source, target, direction in ((EDGES, _HALF_BLURRED, (1, 0)), (_HALF_BLURRED, _BLURRED, (0, 1))):
            blur = {"image": canvas[source], "direction": direction, "sigma": sigma, "reach": math.ceil(2 * sigma)}
            gpu.run("gaussian", canvas.target(target), tile.area, blur)
        return {"plain_lines": canvas[_BLURRED]}


def _chord(degrees: float) -> float:
    """The distance between two unit vectors that far apart."""
    return 2 * math.sin(math.radians(degrees) / 2)
