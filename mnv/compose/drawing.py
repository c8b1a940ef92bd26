"""A scene made concrete: the geometry, colours and settings of each layer, and a settled camera."""

from collections.abc import Mapping
from dataclasses import field

from mnv.arrays import Floats, Mask
from mnv.compose.cutaway import CutawayWindow
from mnv.geometry.building import Backdrop, Words
from mnv.geometry.colors import Caption, Colors
from mnv.geometry.primitives import Mesh, Piece
from mnv.records import record
from mnv.scene.layers import Layer
from mnv.scene.scene import Scene
from mnv.scene.settings import Settings
from mnv.scene.view import View
from mnv.structure import System

MAX_LAYERS = 64
MAX_TRANSPARENT = 4


@record
class DrawnLayer:
    layer: Layer
    pieces: tuple[Piece, ...]
    colors: Colors
    settings: Settings
    backdrop: Backdrop | None = None
    window: CutawayWindow | None = None  # that a cutaway opens
    caption: Caption | None = None
    words: tuple[Words, ...] = ()

    @property
    def cut(self) -> float | None:
        """View z beyond which the layer is removed."""
        return None if self.settings.cut.exempt else self.settings.cut.depth

    @property
    def is_cut(self) -> bool:
        return self.cut is not None or self.window is not None

    @property
    def has_ribbon(self) -> bool:
        return any(isinstance(piece.primitive, Mesh) and piece.primitive.band for piece in self.pieces)


@record
class DrawnPart:
    """Its masks are (copies or 1, atoms), and hold hidden atoms too."""

    name: str
    selection: str
    color: str
    mask: Mask
    uncovered: Mask  # by later parts


@record
class Drawing:
    scene: Scene  # with its layers chosen and its camera settled
    system: System
    layers: tuple[DrawnLayer, ...]  # the visible ones
    settings: Settings  # the figure's
    view: View
    hull: Floats  # (n, 4): balls in the world that together hold all the geometry
    clock: Mapping[str, str] = field(default_factory=dict)  # what {time} and {frame} stand for in free text
    parts: tuple[DrawnPart, ...] = ()
    has_maps: bool = False  # among its inputs, drawn or not
