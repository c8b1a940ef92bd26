"""From a state to its drawing, in two steps, so that geometry can be built elsewhere in between."""

from dataclasses import replace
from typing import Self

from mnv.annotate import footer_pixels, with_footer
from mnv.arrays import Floats
from mnv.compose.composer import Composer
from mnv.compose.drawing import Drawing
from mnv.compose.framing import thinned
from mnv.edit.state import State
from mnv.geometry.building import Geometry, GeometryKey
from mnv.records import record
from mnv.scene.layers import Layer
from mnv.scene.scene import Scene
from mnv.scene.sizing import Size
from mnv.scene.view import DEFAULT_WIDTH, View, page_size
from mnv.structure import System

_OUTLINE_BALLS = 3000
_COARSE = 0.3  # of the working width
_NOTHING = Geometry.of(())


def working_size(size: Size) -> Size:
    """An export's shape, at the width for which the window builds geometry."""
    width, height = size
    return DEFAULT_WIDTH, height and max(1, round(height * DEFAULT_WIDTH / width))


@record
class Plan:
    state: State
    scene: Scene  # settled
    system: System
    view: View
    keys: list[tuple[Layer, GeometryKey]]

    @classmethod
    def of(cls, state: State, *, coarse: bool = False) -> Self:
        """`coarse` geometry serves a frame that another will soon follow."""
        scene, (width, height) = state.settled, working_size(state.size)
        view = View.of(scene.camera, scene.resolved(), (width, height) if height else None)
        return cls(
            state,
            scene,
            state.system,
            view,
            state.composer.geometry_keys(scene, view.scaled(_COARSE) if coarse else view),
        )

    @property
    def composer(self) -> Composer:
        return self.state.composer

    @property
    def missing(self) -> list[GeometryKey]:
        return [key for _, key in self.keys if not self.composer.has(self.scene, key)]

    def check(self) -> None:
        """Raises what drawing would, short of building geometry and placing labels."""
        self.reframed(self._bare())

    def pixels(self) -> tuple[int, int]:
        """The size of an export."""
        width, height = self.state.size
        if height is None:
            view = View.of(self.scene.camera, self.scene.resolved(), page_size(self.view.frame, width))
            height = view.size[1] + footer_pixels(replace(self._bare(), view=view))
        return width, height

    def outline(self) -> Floats:
        """Some of the balls (n, 4) that the page is fitted round."""
        return thinned(self.composer.camera_subject(self.scene).whole_extent(), _OUTLINE_BALLS)

    def drawing(self) -> Drawing:
        built = [(layer, self.composer.geometry(self.scene, key)) for layer, key in self.keys]
        return self.reframed(self.composer.arrange(self.scene, self.view, built))

    def reframed(self, drawing: Drawing) -> Drawing:
        """Any drawing of these atoms on this plan's page, which grows to hold a legend as an export's does."""
        drawing = replace(drawing, view=self.view)
        if self.state.size[1] is None and (strip := footer_pixels(drawing)):
            drawing = replace(drawing, view=replace(self.view, size=(self.view.size[0], self.view.size[1] + strip)))
        return with_footer(drawing)

    def _bare(self) -> Drawing:
        return self.composer.arrange(self.scene, self.view, [(layer, _NOTHING) for layer, _ in self.keys])
