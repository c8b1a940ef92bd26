"""The user's changes that lie on top of a style."""

from mnv.edit.checks import changed
from mnv.edit.layers import loosen_layers
from mnv.edit.look import reset_settings, set_settings
from mnv.edit.state import State
from mnv.gui.model.titles import title
from mnv.scene.representations import REPRESENTATIONS, Basis
from mnv.scene.settings import GROUPS, Value

PAGE_GROUPS = ("page", "camera", "cut", "structure")
_FIRST = ("outline", "shading", "gooch", "hatching")
_ELSEWHERE = (*PAGE_GROUPS, "color", "label", "vector", *(each.group for each in REPRESENTATIONS.values()))
LOOK_GROUPS = (*_FIRST, *(group for group in GROUPS if group not in (*_FIRST, *_ELSEWHERE)))


def tweaks(state: State) -> list[str]:
    """In the window's words."""
    settings = [f"{title(name.partition('.')[0])} > {title(name)}" for name in _settings(state)]
    return settings + ["Your own layers"] * _layers_differ(state)


def without_tweaks(state: State) -> State:
    if _layers_differ(state):
        state = changed(state, layers=tuple(each for each in state.layers if each.kind.supplement) or None)
    return loosen_layers(reset_settings(state, _settings(state)))


def set_where_it_acts(state: State, name: str, value: Value) -> State:
    """On a layer that has its own, which would win. Else on the figure, which leaves the automatic layers be."""
    return set_settings(
        state, {name: value}, next((at for at, e in enumerate(state.layers) if name in e.settings), None)
    )


def _settings(state: State) -> list[str]:
    own = state.scene.settings
    return [name for name in own if name.partition(".")[0] in LOOK_GROUPS or name == "page.background"]


def _layers_differ(state: State) -> bool:
    """Whether the style asks for a representation, as Goodsell does for spheres, that the figure's layers lack."""
    scene, wanted = state.scene, state.scene.style.representation
    if not wanted or scene.has_automatic_layers or scene.sites:
        return False
    drawn = [each.representation for each in state.layers if each.visible and each.kind.basis is Basis.ATOMS]
    return bool(drawn) and drawn[0] != wanted
