"""Outlines: one-pixel seeds widened by a distance transform, or the plain Sobel operator and a Gaussian blur."""

import math
from functools import cached_property

import numpy as np

from mnv.compose.drawing import MAX_LAYERS
from mnv.records import record
from mnv.render.gbuffer import GBUFFER
from mnv.render.gpu import Defines, Uniforms
from mnv.render.job import LayerGroup, Look, RenderJob
from mnv.render.targets import Attachment, Targets
from mnv.render.tile import Tile
from mnv.scene.settings.look import Outline

SEEDS = Attachment("seeds", 1, "f4")
EDGES = Attachment("edges", 1, "f1")
_HALO_SEEDS = Attachment("halo seeds", 1, "f4")
_ROWS = Attachment("rows", 4, "i4", pixels_per_texel=4)
_LINES = Attachment("lines", 4, "i4", pixels_per_texel=4)
_HALOS = Attachment("halos", 4, "i4", pixels_per_texel=4)
_HALF_BLURRED = Attachment("half blurred", 1, "f1")
_BLURRED = Attachment("blurred", 1, "f1")

MAX_RADIUS = 119  # samples; a key has eight bits for each offset

_SPARE_MARGIN = 6  # samples
_EDGE_BLUR, _SUPERSAMPLED_EDGE_BLUR = 1.2, 1.8  # samples over which a line's edge fades
_LINE_SCORES = 8000  # between a line of no width and the widest; see lines.glsl
_HALO_SCORES, _MIDDLE_HALO_SCORE = 30_000, 17_000  # a halo's seed scores by its depth, over this range
_LEAST_HALO_SPAN = 160.0  # Å that the range covers
_HALO_DEPTH = 4  # Å; across its radius a halo loses as much score as it would this much farther back
_LEAST_HALO_LOSS = 200


@record
class LinePass:
    job: RenderJob
    group: LayerGroup
    point: float  # samples per typographic point

    @cached_property
    def _looks(self) -> list[Look]:
        return [look for look in self.group.looks if look.settings.outline.width > 0]

    @cached_property
    def _plain(self) -> Outline | None:
        """The plain method knows no layers, so one that asks for it decides for the group."""
        return next((look.settings.outline for look in self._looks if look.settings.outline.method == "plain"), None)

    def _radius(self, outline: Outline) -> float:
        return min(outline.width / 2 * self.point, MAX_RADIUS / max(1.0, outline.chains, outline.residues))

    @property
    def _blur(self) -> float:
        return _EDGE_BLUR if self.job.samples == 1 else _SUPERSAMPLED_EDGE_BLUR

    @cached_property
    def reach(self) -> int:
        """Samples over which the widest line spreads from its seed."""
        outlines = [look.settings.outline for look in self._looks]
        widest = max((self._radius(each) * max(1.0, each.chains, each.residues) for each in outlines), default=0)
        return max(1, math.ceil(widest + self._blur / 2 - 1))

    @cached_property
    def _halo_radius(self) -> float:
        outlines = [look.settings.outline for look in self._looks if look.settings.outline.halo and not self._plain]
        return min(max((self._radius(each) + each.halo * self.point for each in outlines), default=0), MAX_RADIUS)

    @cached_property
    def _gap_radius(self) -> float:
        """Samples from a seed to what crosses it: half of each one's line, and the gap between."""
        outlines = [look.settings.outline for look in self._looks if look.settings.outline.gap and not self._plain]
        return min(max((2 * self._radius(each) + each.gap * self.point for each in outlines), default=0), MAX_RADIUS)

    @property
    def _gap_layers(self) -> tuple[int, int]:
        bits = [look.bits for look in self._looks if look.settings.outline.gap]
        return sum(low for low, _ in bits), sum(high for _, high in bits)

    @property
    def _unit(self) -> float:
        return round(256 * _LINE_SCORES / (self.reach + 0.5) ** 2) / 256

    @property
    def margin(self) -> int:
        """Samples that a tile needs beyond its edge."""
        blur = 0 if self._plain is None else math.ceil(2 * self._sigma(self._plain))
        return max(self.reach + blur, math.ceil(self._halo_radius)) + math.ceil(self._gap_radius) + _SPARE_MARGIN

    @cached_property
    def defines(self) -> Defines:
        return {
            "LINES": 2 if self._plain else 1 if self._looks else 0,
            "HALO": self._halo_radius > 0,
            "GHOSTS": any(look.haze < 0 for look in self._looks),
            "TINTED": any(look.settings.outline.tint or look.settings.depth_cue.strength for look in self._looks),
            "LINE_STYLES": MAX_LAYERS + 1 if len(self._looks) > 1 else 1,
        }

    @property
    def seeds_in_shading(self) -> bool:
        """Whether the shading pass may find the seeds, as it may unless it needs their halos."""
        return bool(self._looks and not self._plain and not self._halo_radius)

    @property
    def seed_attachments(self) -> list[Attachment]:
        """These must be clear before seeds are found."""
        return [] if self._plain or not self._looks else [SEEDS, _HALO_SEEDS] if self._halo_radius else [SEEDS]

    def run(self, targets: Targets, tile: Tile, *, seeded: bool = False) -> Uniforms:
        """Returns what composite.glsl and halo.glsl need. If `seeded`, the shading pass has found the seeds."""
        colors, haze = np.zeros((self.defines["LINE_STYLES"], 4)), np.zeros(self.defines["LINE_STYLES"])
        for look in self._looks:
            outline, rows = look.settings.outline, [0, *look.numbers] if len(colors) > 1 else [0]
            colors[rows] = (*self.job.ink(outline.color, look.settings), outline.tint)
            haze[rows] = look.haze
        uniforms: dict[str, object] = {
            "line_color": colors,
            "line_haze": haze,
            "line_unit": self._unit,
            "line_blur": self._blur,
        }
        uniforms |= {name: tile.uniforms[name] for name in ("ghost_center", "ghost_scale")}
        if self._plain:
            return uniforms | self._sobel(targets, tile, self._plain)
        return uniforms | self._find_and_widen(targets, tile, seeded) if self._looks else uniforms

    def edge_inputs(self, targets: Targets, tile: Tile) -> tuple[Uniforms, Defines]:
        """What edges.glsl needs."""
        outlines = [look.settings.outline for look in self.group.looks]
        uniforms = {
            **tile.uniforms,
            **self.job.uniforms,
            "gbuffer": targets[GBUFFER],
            "line_unit": self._unit,
            "gap_radius": self._gap_radius,
            "gap_layers": self._gap_layers,
            "edge_layers": [look.bits for look in self.group.looks],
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
            "CAPPED": any(layer.is_cut for layer in self.group.layers.values()),
            "GAPS": self._gap_radius > 0,
            "GHOSTS": self.defines["GHOSTS"],
            "TIDY": all(each.tidy for each in outlines),
            "CREASES": any(each.creases and each.crease_weight for each in outlines),
            "BORDERS": any(each.chains or each.residues for each in outlines),
        }
        return uniforms, defines

    def _find_and_widen(self, targets: Targets, tile: Tile, seeded: bool) -> dict[str, object]:
        depth_score = _HALO_SCORES / max(3 * tile.view.frame.half_depth, _LEAST_HALO_SPAN)
        if not seeded:
            uniforms, defines = self.edge_inputs(targets, tile)
            uniforms = {**uniforms, "halo_score": (depth_score, _MIDDLE_HALO_SCORE)}
            target = targets.framebuffer(*self.seed_attachments, depth=True)
            self.job.gpu.run("seeds", target, tile.area, uniforms, defines, only="molecule")

        self._widen(targets, tile, SEEDS, _LINES, self.reach, self._unit)
        if not self._halo_radius:
            return {"line_keys": targets[_LINES]}
        reach = math.ceil(self._halo_radius)
        loss = max(_HALO_DEPTH * depth_score, _LEAST_HALO_LOSS)
        self._widen(targets, tile, _HALO_SEEDS, _HALOS, reach, loss / reach**2)
        return {"line_keys": targets[_LINES], "halo_keys": targets[_HALOS], "halo_radius": self._halo_radius}

    def _widen(
        self, targets: Targets, tile: Tile, seeds: Attachment, keys: Attachment, reach: int, unit: float
    ) -> None:
        area = 0, 0, -(-tile.rect[2] // 4), tile.rect[3]
        for source, target in ((seeds, _ROWS), (_ROWS, keys)):
            uniforms, defines = {"keys": targets[source], "unit": unit}, {"ACROSS": source is seeds, "REACH": reach}
            self.job.gpu.run("widen", targets.framebuffer(target), area, uniforms, defines)

    def _sigma(self, outline: Outline) -> float:
        return max(outline.smoothing * 2 * self._radius(outline), 1e-3)

    def _sobel(self, targets: Targets, tile: Tile, outline: Outline) -> dict[str, object]:
        gpu = self.job.gpu
        uniforms = {
            "gbuffer": targets[GBUFFER],
            "stride": max(1, round(self._radius(outline))),
            # Across a step of height h, the Sobel operator gives 4h.
            "depth_threshold": (4 * outline.depth_threshold) ** 2,
            "crease_threshold": _chord(outline.crease_threshold) ** 2,
            "backdrop": tile.depth_range[1] - 8 * outline.depth_threshold,
        }
        gpu.run("sobel", targets.framebuffer(EDGES), tile.area, uniforms, {"CREASES": outline.creases})
        sigma = self._sigma(outline)
        for source, target, direction in ((EDGES, _HALF_BLURRED, (1, 0)), (_HALF_BLURRED, _BLURRED, (0, 1))):
            blur = {"image": targets[source], "direction": direction, "sigma": sigma, "reach": math.ceil(2 * sigma)}
            gpu.run("gaussian", targets.framebuffer(target), tile.area, blur)
        return {"plain_lines": targets[_BLURRED]}


def _chord(degrees: float) -> float:
    """The distance between two unit vectors that far apart."""
    return 2 * math.sin(math.radians(degrees) / 2)
