"""The picture taken apart for tracing: paint, tone, lines and marks, from the same shader code that makes pixels.

Images are indexed by row and column with the top row first, and end in a border of bare paper. Colours are words
with red in the lowest byte.
"""

from dataclasses import replace

import msgspec
import numpy as np

from mnv.arrays import Bytes, Floats, Ints
from mnv.compose.drawing import Drawing, DrawnLayer
from mnv.progress import Progress
from mnv.records import record
from mnv.render import tonal_maps
from mnv.render.gbuffer import GBUFFER, GeometryPass
from mnv.render.gpu import Defines, Rect, Uniforms
from mnv.render.job import Quality, RenderJob
from mnv.render.lines import SEEDS, LinePass
from mnv.render.owners import owners_of
from mnv.render.renderer import Renderer
from mnv.render.shade import shading_inputs
from mnv.render.targets import Attachment, Targets
from mnv.render.tile import Tile, covered, split

PENCIL_GRAY = 0.55
"""The opacity of traced pencil strokes."""

UNLIT_TONE = 153
"""The tone, of 255, where the light leaves a colour as it is."""

_BLEED = 6  # samples, so that what runs off the page ends beyond its edge
_FIELD = Attachment("traced field", 4, "u4")


@record
class Fields:
    """One group: the opaque layers together, or one that is transparent."""

    layers: dict[int, DrawnLayer]  # by number
    opacity: float
    corner: tuple[int, int]  # where the images' top left corner lies on the page, in samples from its own
    fill: Ints  # (4, height, width): the words of fields_fill.frag
    marks: Ints | None  # (3, height, width): the first words of fields_marks.frag
    seeds: Ints  # (n,): the pixels that have a line along a side, by flat index
    lines: Ints  # (n, 4): their words from fields_lines.frag

    @property
    def shape(self) -> tuple[int, int]:
        return self.fill.shape[1], self.fill.shape[2]

    @property
    def layer(self) -> Bytes:
        """Numbered from 1, and 0 on paper."""
        return as_bytes(self.fill[0])[..., 3]

    @property
    def tone(self) -> Bytes:
        return as_bytes(self.fill[1])[..., 3]

    @property
    def haze(self) -> Bytes:
        return as_bytes(self.fill[2])[..., 0]

    @property
    def chain(self) -> Ints:
        """Tags that `region_of` reads."""
        return self.fill[2, ..., None].view(np.uint16)[..., 1]

    @property
    def depth(self) -> Floats:
        return self.fill.view(np.float32)[3, ...]

    def before(self, opaque: "Fields") -> "Fields":
        """The part of this group that an opaque one does not hide."""
        seen = (opaque.layer == 0) | (self.depth >= opaque.depth)
        marks, lines = None if self.marks is None else self.marks * seen, seen.take(self.seeds)
        return replace(self, fill=self.fill * seen, marks=marks, seeds=self.seeds[lines], lines=self.lines[lines])


def as_bytes(words: Ints) -> Bytes:
    """A view with one more axis, the lowest byte first."""
    return words[..., None].view(np.uint8)


def region_of(drawing: Drawing, tag: int) -> tuple[int, int | None, bool]:
    """The copy and chain that the G-buffer tags so, and whether it means the chain's polymer.

    The chain is None for a region of extra owners.
    """
    copy, region = divmod(tag, owners_of(drawing)[0].regions_per_copy)
    return copy, region // 2 if region < 2 * len(drawing.system.model.chains) else None, region % 2 == 0


def read_fields(renderer: Renderer, drawing: Drawing, progress: Progress) -> list[Fields]:
    """One sample for each pixel of the drawing's view; the opaque group first. No layer may have plain outlines."""
    return renderer.checked(lambda: _read_fields(renderer, drawing, progress))


def _read_fields(renderer: Renderer, drawing: Drawing, progress: Progress) -> list[Fields]:
    job = renderer.job(drawing, Quality(samples=1, banded=True))
    drawing = job.drawing
    unshaded = RenderJob(
        job.gpu, job.cache, replace(drawing, layers=tuple(map(_unshaded, drawing.layers))), job.quality
    )
    left, bottom, width, height = covered(drawing.view, drawing.hull, 0)
    if not job.groups or not width * height:
        return []
    area = left - _BLEED, bottom - _BLEED, width + 2 * _BLEED, height + 2 * _BLEED
    spare = Targets(job.gpu)
    try:
        reader = _Reader(job, unshaded, renderer.targets, spare, renderer.ambient(job), area, progress)
        return [reader.group(index) for index in range(len(job.groups))]
    finally:
        spare.release()


def _bakes_shading(layer: DrawnLayer) -> bool:
    """Whether the geometry pass may write other colours than the owners' own."""
    shading = layer.settings.shading
    baked = (layer.has_ribbon and shading.inner > 0) or shading.interpolation == "gouraud" or not shading.two_sided
    return baked and shading.model != "paper"


def _unshaded(layer: DrawnLayer) -> DrawnLayer:
    shading = msgspec.structs.replace(layer.settings.shading, inner=0.0, interpolation="pixel", two_sided=True)
    return replace(layer, settings=msgspec.structs.replace(layer.settings, shading=shading))


@record
class _Reader:
    job: RenderJob
    unshaded: RenderJob
    targets: Targets
    spare: Targets
    ambient: Uniforms
    area: Rect
    progress: Progress

    def group(self, index: int) -> Fields:
        job, group, (left, bottom, width, height) = self.job, self.job.groups[index], self.area
        view, lines = job.drawing.view, LinePass(job, group, job.drawing.view.point)
        fill = np.zeros((4, height + 2, width + 2), np.uint32)
        hatched = any(look.settings.hatching.map != "none" for look in group.looks)
        marks = np.zeros((3, *fill.shape[1:]), np.uint32) if hatched else None
        seeds: list[Ints] = [np.empty(0, int)]
        line_words: list[Ints] = [np.empty((0, 4), np.uint32)]

        # Halos are read as far from a pixel as its line reaches.
        margin = lines.margin + (lines.reach if lines.defines["HALO"] else 0)
        parts = split(self.area, job.quality.tile)
        for done, (x, y, across, up) in enumerate(parts, 1):
            tile = Tile(view, (x - margin, y - margin, across + 2 * margin, up + 2 * margin), job.drawing.hull)
            inside = margin, margin, across, up
            row, column = 1 + bottom + height - y - up, 1 + x - left
            window = np.s_[:, row : row + up, column : column + across]
            GeometryPass(job, self.targets, tile).run(group, *lines.seed_attachments)
            found = {**self.ambient, **lines.run(self.targets, tile), "paints": self._paints(tile, index)}
            found |= {"unlit_tone": UNLIT_TONE / 255, "pencil_gray": PENCIL_GRAY}

            shading = [shading_inputs(job, self.targets, tile, group, look, found) for look in group.fill_looks]
            fill[window] = np.moveaxis(self._read("fill", inside, shading), -1, 0)
            if marks is not None:
                marks[window] = np.moveaxis(self._read("marks", inside, _for_marks(shading))[..., :3], -1, 0)
            if lines.defines["LINES"]:
                words = self._read("lines", inside, self._for_lines(tile, lines, found))
                rows, columns = np.nonzero(words[..., 0] | words[..., 1])
                seeds.append((rows + row) * (width + 2) + columns + column)
                line_words.append(words[rows, columns])
            self.progress((index + done / len(parts)) / len(job.groups))

        corner = left - 1, view.size[1] - bottom - height - 1
        return Fields(group.layers, group.opacity, corner, fill, marks, np.concatenate(seeds), np.vstack(line_words))

    def _paints(self, tile: Tile, index: int) -> object:
        group = self.job.groups[index]
        if not any(map(_bakes_shading, group.layers.values())):
            return self.targets[GBUFFER]
        GeometryPass(self.unshaded, self.spare, tile).run(self.unshaded.groups[index])
        return self.spare[GBUFFER]

    def _for_lines(self, tile: Tile, lines: LinePass, found: Uniforms) -> list[tuple[Uniforms, Defines]]:
        uniforms, defines = lines.edge_inputs(self.targets, tile)
        return [({**found, **uniforms, "seeds": self.targets[SEEDS]}, {**lines.defines, **defines})]

    def _read(self, name: str, rect: Rect, runs: list[tuple[Uniforms, Defines]]) -> Ints:
        """(height, width, 4), after one run of a pass for each look."""
        gpu, target = self.job.gpu, self.targets.framebuffer(_FIELD, depth=True)
        gpu.run("blank", target, rect, {})
        for uniforms, defines in runs:
            gpu.run(f"fields_{name}", target, rect, uniforms, defines, only="molecule")
        words = np.empty((rect[3], rect[2], 4), np.uint32)
        target.read_into(words, rect, components=4, dtype="u4")
        return words[::-1]


def _for_marks(shading: list[tuple[Uniforms, Defines]]) -> list[tuple[Uniforms, Defines]]:
    return [
        (uniforms, {**defines, "ROWS": tonal_maps.ROWS, "LEVELS": tonal_maps.LEVELS})
        for uniforms, defines in shading
        if defines["MARKS"]
    ]
