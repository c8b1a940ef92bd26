"""The figures that the start page offers, and how each is made of a user's structure."""

from collections.abc import Callable, Mapping
from pathlib import Path

from mnv.edit.layers import show
from mnv.edit.maps import add_density
from mnv.edit.opening import Loader
from mnv.edit.site import main_ligand, set_site
from mnv.edit.state import State
from mnv.errors import MnvError
from mnv.formats import samples
from mnv.page.state import PageState
from mnv.records import value_record
from mnv.resources import DATA
from mnv.scene.layers import Layer

_SKIN_OPACITY = 0.3


@value_record
class Recipe:
    name: str
    title: str
    needs: str  # what the user is asked to give
    samples: Mapping[str, str]  # inputs, parted by spaces, and what they are; the first is in the picture
    make: Callable[[State, Loader], State | PageState]  # raises MnvError for a structure that does not suit

    @property
    def picture(self) -> Path:
        return DATA / "start" / f"{self.name}.png"


def _plain(state: State, _: Loader) -> State:
    return state


def _overview(state: State, _: Loader) -> PageState:
    from mnv.page.overview import add_overview

    return add_overview(PageState(), state)


def _site(state: State, _: Loader) -> State:
    if main_ligand(state) is None:
        raise MnvError(f"{state.name} has no ligand. Pick residues, and show them as a site.")
    return set_site(state, "ligand", quiet=True)


def _in_map(state: State, loader: Loader) -> State:
    if all(each.volumes for each in state.structures):
        raise MnvError("This is a map alone. Open it together with its model.")
    if not any(each.volumes for each in state.structures):
        try:
            state = add_density(state, loader)
        except MnvError as error:
            raise MnvError(f"{error} You can drop the map's file here.") from None
    return show(state, Layer("map", opacity=_SKIN_OPACITY))


def _in_membrane(state: State, _: Loader) -> State:
    from mnv.analysis.membrane import find_membrane

    if find_membrane(state.system) is None:
        raise MnvError(f"No part of {state.name} seems to cross a membrane.")
    return show(state, Layer("membrane"))


def _with_arrows(state: State, _: Loader) -> State:
    return show(state, Layer("motion"))


def _samples(*names: str) -> dict[str, str]:
    return {name: samples()[name] for name in names}


PLAIN = Recipe("plain", "A structure", "Give any structure or map", samples(), _plain)
TWO_STATES = Recipe(
    "states",
    "Two states",
    "Give two structures of one molecule, together or one after the other",
    {
        "4ake 1ake": "Adenylate kinase, open and closed; downloaded",
        "6wqa 7cfn": "Two related receptors, one inactive and one active",
    },
    _with_arrows,
)
RECIPES = (
    PLAIN,
    Recipe("overview", "An overview page", "Give any structure", _samples("7cfn", "1hpv", "1tii"), _overview),
    Recipe("site", "A binding site", "Give a structure with a ligand", _samples("1hpv", "4cup", "6wqa"), _site),
    Recipe("map", "A model in its map", "Give a PDB entry, or a model and its map", _samples("5ni1"), _in_map),
    Recipe(
        "membrane",
        "A membrane protein",
        "Give a protein that crosses a membrane",
        _samples("6wqa", "7cfn"),
        _in_membrane,
    ),
    TWO_STATES,
)
