"""All that a figure is at one moment."""

from typing import Self

from mnv.compose.composer import Composer
from mnv.records import record
from mnv.scene.layers import Layer
from mnv.scene.scene import Scene
from mnv.scene.sizing import DEFAULT_SIZE, Size
from mnv.structure import Structure, System


@record
class State:
    """Never changed in place. States that follow each other share a composer, and so their geometry."""

    composer: Composer  # holds the data of the scene's inputs
    scene: Scene
    size: Size = DEFAULT_SIZE  # of an export; a height fixes the page's shape

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, State):
            return NotImplemented
        return (self.structures, self.scene, self.size) == (other.structures, other.scene, other.size)

    @property
    def structures(self) -> tuple[Structure, ...]:
        return self.composer.structures

    @property
    def name(self) -> str:
        return "+".join(each.name for each in self.scene.inputs)

    @property
    def system(self) -> System:
        return self.composer.system(self.scene)

    @property
    def layers(self) -> tuple[Layer, ...]:
        """Its own, or else the automatic ones."""
        return self.composer.layers(self.scene)

    @property
    def settled(self) -> Scene:
        """The scene with its layers and camera written out."""
        return self.composer.settle(self.scene)

    def unchecked(self, scene: Scene) -> Self:
        """With another scene of the same inputs, for looking at. Edits go through `checks.changed`."""
        return type(self)(self.composer, scene, self.size)
