"""Keeping the layers that MNV chose automatic, while the user's own stand after them.

A scene has either automatic layers or a list. So the list is searched for them at each step, and they are chosen anew.
"""

from msgspec.structs import replace

from mnv.edit.checks import changed
from mnv.edit.state import State
from mnv.scene.layers import Layer
from mnv.scene.representations import Basis, Form


def follow_automatic_layers(before: State, after: State) -> State:
    """`after` with the automatic layers that suit it, if it still begins with all of those that suited `before`."""
    old, new = before.scene, after.scene
    only_turned = old.camera.focus == new.camera.focus and replace(old, camera=new.camera) == new
    if only_turned or new.has_automatic_layers or old.sites or new.sites:
        return after
    chosen = _automatic(before)
    if not chosen or after.layers[: len(chosen)] != chosen or not (fresh := _automatic(after)):
        return after
    own = after.layers[len(chosen) :]
    if all(each.kind.supplement for each in own):
        return changed(after, layers=own or None)
    # Spheres, or a second surface, would break through the user's own.
    has_surface = any(each.kind.form is Form.SURFACE and each.kind.basis is Basis.ATOMS for each in own)
    if fresh == chosen or (has_surface and fresh[0].representation != chosen[0].representation):
        return after
    return changed(after, layers=(*fresh, *own))


def _automatic(state: State) -> tuple[Layer, ...]:
    """Those that the figure would have, if it had only a membrane and the like of its own."""
    supplements = tuple(each for each in state.scene.layers or () if each.kind.supplement)
    layers = state.unchecked(replace(state.scene, layers=supplements or None)).layers
    return layers[: len(layers) - len(supplements)]
