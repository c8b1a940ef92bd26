"""Keeping the layers that MNV chose automatic, while the user's own stand after them.

A scene has either automatic layers or a list, so adding one writes them out. They are then chosen anew at each step.
"""

from msgspec.structs import replace

from mnv.edit.checks import changed
from mnv.edit.state import State
from mnv.scene.layers import Layer
from mnv.scene.representations import Basis, Form


class AutomaticLayers:
    """Remembers which it saw written out, since a user's own layers may look the same and must stay."""

    def __init__(self) -> None:
        self._written_out: list[tuple[Layer, ...]] = []

    def follow(self, before: State, after: State) -> State:
        """`after` with the automatic layers that suit it, if it still begins with all of those of `before`."""
        old, new = before.scene, after.scene
        only_turned = old.camera.focus == new.camera.focus and replace(old, camera=new.camera) == new
        if only_turned or new.has_automatic_layers or old.sites or new.sites:
            return after
        chosen = _automatic(before)
        own = after.layers[len(chosen) :]
        was_automatic = bool(own) if old.has_automatic_layers else chosen in self._written_out
        if not (was_automatic and chosen and after.layers[: len(chosen)] == chosen and (fresh := _automatic(after))):
            return after
        if all(each.kind.supplement for each in own):
            return changed(after, layers=own or None)
        # Spheres, or a second surface, would break through the user's own.
        has_surface = any(each.kind.form is Form.SURFACE and each.kind.basis is Basis.ATOMS for each in own)
        kept = chosen if has_surface and fresh[0].representation != chosen[0].representation else fresh
        if kept not in self._written_out:
            self._written_out.append(kept)
        return after if kept == chosen else changed(after, layers=(*kept, *own))


def _automatic(state: State) -> tuple[Layer, ...]:
    """Those that the figure would have, if it had only a membrane and the like of its own."""
    supplements = tuple(each for each in state.scene.layers or () if each.kind.supplement)
    layers = state.unchecked(replace(state.scene, layers=supplements or None)).layers
    return layers[: len(layers) - len(supplements)]
