"""What every pass needs to know about the picture in hand."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property

from msgspec.structs import replace

from mnv.compose.drawing import Drawing, DrawnLayer
from mnv.geometry.level_of_detail import draw_cost
from mnv.records import record, value_record
from mnv.render.cache import ResourceCache
from mnv.render.gpu import Gpu, Uniforms
from mnv.render.owners import Owners, owners_of
from mnv.scene.color import Color, ink_color, paper_color
from mnv.scene.representations import Form
from mnv.scene.settings import Settings

_SMALL_PICTURE = 1_200_000  # pixels; up to here lines are thin enough to need finer samples, and can afford them
_POSTER = 40_000_000  # pixels; past this a step of one pixel is too small to see
_LEAST_HAZE_SHARE, _LEAST_HAZE_DEPTH = 1.4, 12.0  # half depths of the frame, and Å, over which depth cueing fades


@value_record
class Quality:
    samples: int = 0  # along each side of a pixel; 0 leaves it to the page
    ambient_pixels: int = 640_000  # in the field of occlusion and shadow, whatever the picture's size
    ambient_taps: int = 24
    tile: int = 2048  # samples along a tile's side
    cull: bool = True  # leave out what is hidden, which changes no pixel
    beads: int = 0  # if not 0, a drawing that costs much more than so many spheres is simplified to that cost
    banded: bool = False  # a mesh's values take a few flat colours, which can be traced


FINAL = Quality()
DRAFT = Quality(samples=1, ambient_pixels=70_000, ambient_taps=8)
ROUGH = Quality(samples=1, ambient_pixels=30_000, ambient_taps=8, beads=20_000)
ROUGHEST = Quality(samples=1, ambient_pixels=12_000, ambient_taps=8, beads=6_000)


@value_record
class Look:
    """Layers that the passes treat alike."""

    settings: Settings
    numbers: tuple[int, ...]  # of the layers, from 1
    cut: float | None

    @property
    def amounts(self) -> tuple[float, float, float, float]:
        """As amounts.glsl takes them."""
        return _amounts(self.settings)

    @property
    def haze(self) -> float:
        """As depth_cue.glsl takes it."""
        return self.amounts[3]

    @property
    def bits(self) -> tuple[int, int]:
        """The layers as look.glsl takes them."""
        bits = sum(1 << number - 1 for number in self.numbers)
        return bits & 0xFFFFFFFF, bits >> 32


@record
class LayerGroup:
    """Layers that share a G-buffer: all the opaque ones, or one that is transparent."""

    layers: dict[int, DrawnLayer]  # by number
    opacity: float

    @cached_property
    def ribbons(self) -> list[int]:
        return [n for n, layer in self.layers.items() if layer.has_ribbon and not layer.settings.depth_cue.ghost]

    @cached_property
    def showing_through(self) -> list[int]:
        """The layers of atoms that show through those ribbons."""
        return [
            number
            for number, layer in self.layers.items()
            if layer.settings.atoms.show_through and layer.layer.kind.form in (Form.STICKS, Form.SPHERES)
            if layer.settings.shading.model != "paper"  # or their colours would show on a ribbon in tints of ink
        ]

    @cached_property
    def looks(self) -> Sequence[Look]:
        return _grouped(self.layers, lambda layer: (_fill_key(layer), _amounts(layer.settings), layer.settings.outline))

    @cached_property
    def fill_looks(self) -> Sequence[Look]:
        """Looks that differ only in their lines and their `amounts` are one to the shading pass."""
        return _grouped(self.layers, _fill_key)

    def by_amounts(self, look: Look) -> Sequence[Look]:
        return _grouped({number: self.layers[number] for number in look.numbers}, lambda each: _amounts(each.settings))


def _grouped(layers: Mapping[int, DrawnLayer], key: Callable[[DrawnLayer], Hashable]) -> list[Look]:
    grouped: dict[Hashable, list[int]] = {}
    for number, layer in layers.items():
        grouped.setdefault(key(layer), []).append(number)
    return [Look(layers[numbers[0]].settings, tuple(numbers), layers[numbers[0]].cut) for numbers in grouped.values()]


def _fill_key(layer: DrawnLayer) -> Hashable:
    each = layer.settings
    shading, occlusion = replace(each.shading, contrast=0, wash=0), (each.occlusion.strength > 0, each.occlusion.bounce)
    return shading, each.gooch, each.hatching, occlusion, each.shadow, layer.cut, each.cut.shade, each.outline.halo > 0


def _amounts(settings: Settings) -> tuple[float, float, float, float]:
    cue = settings.depth_cue
    haze = -max(cue.strength, 1e-6) if cue.ghost else cue.strength
    return settings.shading.contrast, settings.shading.wash, settings.occlusion.strength, haze


@record
class RenderJob:
    gpu: Gpu
    cache: ResourceCache
    drawing: Drawing
    quality: Quality

    @cached_property
    def groups(self) -> list[LayerGroup]:
        """The opaque group first, if there is one."""
        numbered = [(number, layer) for number, layer in enumerate(self.drawing.layers, 1) if layer.pieces]
        opaque = {number: layer for number, layer in numbered if layer.layer.opacity == 1}
        clear = [LayerGroup({number: layer}, layer.layer.opacity) for number, layer in numbered if number not in opaque]
        return [LayerGroup(opaque, 1.0), *clear] if opaque else clear

    @cached_property
    def owners(self) -> dict[int, Owners]:
        """By the layer's number."""
        return dict(enumerate(owners_of(self.drawing), 1))

    @property
    def samples(self) -> int:
        chosen = self.quality.samples or self.drawing.settings.page.supersample
        pixels = math.prod(self.drawing.view.size)
        return chosen or (3 if pixels <= _SMALL_PICTURE else 2 if pixels <= _POSTER else 1)

    @property
    def culls_clusters(self) -> bool:
        """Whether to choose a mesh's clusters for each view. A graphics card draws it in less time than that takes."""
        return self.quality.cull and self.gpu.software

    @cached_property
    def draw_cost(self) -> int:
        """About how many spheres the drawing costs."""
        return sum(
            draw_cost(each.primitive) * len(each.copies) for layer in self.drawing.layers for each in layer.pieces
        )

    @cached_property
    def paper(self) -> Color:
        return paper_color(self.drawing.settings.page.background)

    def ink(self, choice: str, settings: Settings) -> Color:
        """Lines over colour stay dark on any paper; those over bare paper must show against it."""
        return ink_color(choice, self.paper if settings.shading.model == "paper" else (1.0, 1.0, 1.0))

    @cached_property
    def uniforms(self) -> Uniforms:
        frame, cut = self.drawing.view.frame, self.drawing.settings.cut.depth
        front = frame.half_depth if cut is None else min(frame.half_depth, cut)
        # A flat molecule has no far side to fade.
        back = min(-frame.half_depth, front - max(_LEAST_HAZE_SHARE * frame.half_depth, _LEAST_HAZE_DEPTH))
        return {"paper": self.paper, "depth_span": (front, back)}
