"""Runs the passes over a page, tile by tile. The window, the command line and Python all draw through this."""

import math
from collections.abc import Callable, Mapping
from typing import TypeVar

import moderngl
import numpy as np

from mnv.arrays import Bytes, Floats, Ints
from mnv.compose.backdrops import with_backdrops, without_backdrops
from mnv.compose.drawing import Drawing
from mnv.compose.open_pores import with_open_pores
from mnv.progress import Progress
from mnv.records import record
from mnv.render import marks
from mnv.render.ambient import ambient_field
from mnv.render.cache import ResourceCache
from mnv.render.gbuffer import GBUFFER, GeometryPass
from mnv.render.gpu import DriverError, Gpu, Rect, Uniforms
from mnv.render.job import FINAL, LayerGroup, Quality, RenderJob
from mnv.render.lines import LinePass
from mnv.render.owners import Owners
from mnv.render.shade import FILLS, shade
from mnv.render.targets import Attachment, Targets
from mnv.render.tile import Tile, covered, overlap, split

T = TypeVar("T")
FallBack = Callable[[moderngl.Context, DriverError], moderngl.Context]

_PICTURE = Attachment("picture", 4, "f1")


@record
class Hits:
    """What each pixel shows, in arrays (height, width) with the top row first."""

    layer: Ints  # index into the drawing's layers; -1 for the background
    copy: Ints
    owner: Ints  # index into the layer's colours
    atom: Ints  # -1 for the background, and for an owner that stands for no atom
    depth: Floats  # view z; -inf for the background
    normal: Floats  # (height, width, 3) in view space


class Renderer:
    """Every call needs its context to be current.

    If a driver fails, `fall_back` is given its context and the error. It returns another context, or raises.
    """

    def __init__(self, ctx: moderngl.Context, fall_back: FallBack | None = None) -> None:
        self._fall_back = fall_back
        self._use(ctx)

    def _use(self, ctx: moderngl.Context) -> None:
        self.gpu = Gpu(ctx)
        self.cache = ResourceCache()
        self.targets, self._page, self._light, self._output = (Targets(self.gpu) for _ in range(4))

    def checked(self, draw: Callable[[], T]) -> T:
        """The result of `draw`, on the first driver that manages it without an error."""
        while True:
            try:
                with self.gpu.checked():
                    return draw()
            except DriverError as error:
                if self._fall_back is None:
                    raise
                self._use(self._fall_back(self.gpu.ctx, error))

    def job(self, drawing: Drawing, quality: Quality = FINAL) -> RenderJob:
        self.cache.next_picture()
        return RenderJob(self.gpu, self.cache, with_backdrops(with_open_pores(drawing)), quality)

    def ambient(self, job: RenderJob) -> Uniforms:
        return ambient_field(job, self._page, self._light) if job.groups else {}

    def paint(self, drawing: Drawing, target: moderngl.Framebuffer, quality: Quality = FINAL) -> None:
        """Draws the page, with straight alpha, into the bottom left of `target`. The caller checks for errors."""
        job = self.job(drawing, quality)
        self._paint(job, self.ambient(job), target, (0, 0, *drawing.view.size))

    def pixels(self, drawing: Drawing, quality: Quality = FINAL, progress: Progress | None = None) -> Bytes:
        """The page as (height, width, 4), top row first, with straight alpha."""
        return self.checked(lambda: self._pixels(drawing, quality, progress))

    def _pixels(self, drawing: Drawing, quality: Quality, progress: Progress | None) -> Bytes:
        job = self.job(drawing, quality)
        ambient = self.ambient(job)
        width, height = drawing.view.size
        picture = np.empty((height, width, 4), np.uint8)
        parts = split((0, 0, width, height), quality.tile // job.samples)
        # The fullest first, so that the targets are made once: fresh memory costs as much as a pass over it.
        drawn = covered(drawing.view, job.drawing.hull, 0)
        parts.sort(key=lambda part: math.prod(overlap(part, drawn)[2:]), reverse=True)
        for done, (x, y, across, up) in enumerate(parts, 1):
            self._output.fit(across, up)
            target = self._output.framebuffer(_PICTURE)
            self._paint(job, ambient, target, (x, y, across, up))
            read = np.frombuffer(target.read((0, 0, across, up), components=4), np.uint8)
            picture[::-1][y : y + up, x : x + across] = read.reshape(up, across, 4)
            if progress:
                progress(done / len(parts))
        return picture

    def hits(self, drawing: Drawing, region: Rect | None = None) -> Hits:
        """The nearest thing at each pixel of `region` (x, y, width, height from the top left), or of the page.

        A transparent layer counts only where no opaque one lies behind it.
        """
        return self.checked(lambda: self._hits(drawing, region))

    def _hits(self, drawing: Drawing, region: Rect | None) -> Hits:
        job, view = self.job(without_backdrops(drawing)), drawing.view
        x, y, width, height = region or (0, 0, *view.size)
        tile = Tile(view, (x, view.size[1] - y - height, width, height), drawing.hull)
        texels = np.zeros((height, width, 4), np.uint32)
        for group in job.groups:
            GeometryPass(job, self.targets, tile, ids=True).run(group)
            read = self.targets.framebuffer(GBUFFER).read(tile.area, components=4, dtype="u4")
            found = np.frombuffer(read, np.uint32).reshape(height, width, 4)[::-1]
            texels = np.where(texels[..., 2:3] >> 24 > 0, texels, found)
        return _unpacked(texels, job.owners)

    def trim(self) -> None:
        """Frees the targets and the geometry, and keeps the compiled programs."""
        for each in (self.cache, self.targets, self._page, self._light, self._output):
            each.release()

    def release(self) -> None:
        self.trim()
        self.gpu.release()

    def _paint(self, job: RenderJob, ambient: Uniforms, target: moderngl.Framebuffer, window: Rect) -> None:
        """Draws the part `window` of the page into the bottom left of `target`."""
        page, view, samples = job.drawing.settings.page, job.drawing.view, job.samples
        fine = view.scaled(samples)
        lines = [LinePass(job, group, fine.point) for group in job.groups]
        margin = max((each.margin for each in lines), default=0)
        paper = {
            **job.uniforms,
            "page_center": (view.size[0] / 2 - window[0], view.size[1] / 2 - window[1]),
            "point": view.point,
            "grain": page.grain,
            "tooth": marks.tooth(job) if page.grain else None,
        }
        clear = page.background == "transparent"
        defines = {"GRAIN": page.grain > 0, "TRANSPARENT": clear, "SAMPLES": samples, "GROUPS": len(job.groups)}
        if page.grain:
            self.gpu.run("resolve", target, (0, 0, *window[2:]), paper, {**defines, "GROUPS": 0})
        else:
            self.gpu.clear(target, (*job.paper, 0.0 if clear else 1.0))

        drawn = overlap(window, covered(view, job.drawing.hull, margin / samples))
        for x, y, width, height in split(drawn, job.quality.tile // samples):
            rect = (
                x * samples - margin,
                y * samples - margin,
                width * samples + 2 * margin,
                height * samples + 2 * margin,
            )
            uniforms = self._draw_groups(job, Tile(fine, rect, job.drawing.hull), lines, ambient)
            left, bottom = x - window[0], y - window[1]
            uniforms = {**uniforms, **paper, "first_sample": (margin - left * samples, margin - bottom * samples)}
            self.gpu.run("resolve", target, (left, bottom, width, height), uniforms, {**defines, **lines[0].defines})

    def _draw_groups(self, job: RenderJob, tile: Tile, lines: list[LinePass], ambient: Uniforms) -> Uniforms:
        """Returns what the resolve pass reads: a lone group's parts, or each of several finished."""
        if len(lines) == 1:
            return self._draw_group(job, tile, job.groups[0], lines[0], ambient)
        colors = [Attachment(f"group {index}", 4, "f1") for index in range(len(lines))]
        depths = [Attachment(f"group {index} depth", 1, "f4") for index in range(len(lines))]
        for group, line, color, depth in zip(job.groups, lines, colors, depths, strict=True):
            uniforms = self._draw_group(job, tile, group, line, ambient)
            self.gpu.run("composite", self.targets.framebuffer(color, depth), tile.area, uniforms, line.defines)
        return {
            "group_colors": [self.targets[attachment] for attachment in colors],
            "group_depths": [self.targets[attachment] for attachment in depths],
        }

    def _draw_group(
        self, job: RenderJob, tile: Tile, group: LayerGroup, lines: LinePass, ambient: Uniforms
    ) -> Uniforms:
        GeometryPass(job, self.targets, tile).run(group, FILLS, *lines.seed_attachments)
        if lines.seeds_in_shading:
            shade(job, self.targets, tile, group, ambient, lines)
            found = lines.run(self.targets, tile, seeded=True)
        else:
            found = lines.run(self.targets, tile)
            shade(job, self.targets, tile, group, {**ambient, **found})
        return {**job.uniforms, **found, "gbuffer": self.targets[GBUFFER], "fills": self.targets[FILLS]}


def _unpacked(texels: Ints, owners: Mapping[int, Owners]) -> Hits:
    """See gbuffer.glsl."""
    layer = (texels[..., 2] >> 24).astype(np.int16) - 1
    counts = np.array([*map(len, owners.values()), 1], np.uint32)
    copy, owner = np.divmod(np.maximum(texels[..., 3], 1) - 1, counts[layer])
    atom = np.where(layer >= 0, owner.astype(np.int32), -1)
    for number, each in owners.items():
        if each.colors.extra is not None:
            atom[layer == number - 1] = each.atoms[owner[layer == number - 1]]
    flat = (np.stack([texels[..., 1] & 4095, texels[..., 1] >> 12 & 4095], axis=-1).astype(np.float32) - 2047) / 1023.5
    scale = 2 / (1 + (flat**2).sum(axis=-1, keepdims=True))
    depth = np.where(layer >= 0, texels[..., 0].view(np.float32), -np.inf)
    return Hits(layer, copy, owner, atom, depth, np.concatenate([flat * scale, scale - 1], axis=-1))
