"""The user's own words in the legend."""

from mnv.compose.coloring.naming import molecule_names
from mnv.compose.drawing import Drawing
from mnv.edit.annotations import annotate
from mnv.edit.state import State
from mnv.errors import MnvError
from mnv.scene.annotations import MAX_TEXT


def legend_words(state: State) -> list[str]:
    """The titles and entries that a legend would have, before any are renamed."""
    layers = state.composer.visible_layers(state.scene)
    keys = [key for layer in layers for key in state.composer.atom_colors(state.scene, layer).keys]
    return [*dict.fromkeys(word for key in keys for word in (key.title, *(label for label, _ in key.entries)) if word)]


def drawn_words(drawing: Drawing) -> list[str]:
    """With those that only the geometry knows, such as the kinds of interaction that were found."""
    own = [each.name for each in drawing.parts]
    for layer in drawing.layers:
        own += [word for key in layer.colors.keys for word in (key.title, *(label for label, _ in key.entries))]
        own += [layer.caption.brief.name, layer.caption.title, *layer.caption.brief.contours] if layer.caption else []
    return [*dict.fromkeys(filter(None, own))]


def rename(state: State, old: str, new: str) -> State:
    """`old` is the legend's words, enough of them to tell, or a chain as `chain A`. No `new` words drop the entry."""
    if len(new) > MAX_TEXT:
        raise MnvError(f"A legend's entry holds at most {MAX_TEXT} characters.")
    return annotate(state, renames=state.scene.annotations.renames | {_meant(state, old): new.strip()})


def restore_words(state: State, only: str | None = None) -> State:
    """The legend's own, for all entries or for one."""
    kept = {old: new for old, new in state.scene.annotations.renames.items() if only not in (None, old)}
    return annotate(state, renames=kept)


def _meant(state: State, typed: str) -> str:
    model, typed = state.system.model, " ".join(typed.split())
    molecules = molecule_names(model)
    known = list(dict.fromkeys([*legend_words(state), *filter(None, molecules), *state.scene.annotations.renames]))
    word, _, letter = typed.partition(" ")
    of_chain = [name for name, own in zip(molecules, model.chains.name, strict=True) if name and own == letter]
    found = _matches(typed, known, list(dict.fromkeys(of_chain)) if word.lower() == "chain" else [])
    if not found:  # only then is it worth building the geometry
        known = list(dict.fromkeys([*known, *drawn_words(state.composer.compose(state.scene))]))
        found = _matches(typed, known, [])
    if len(found) > 1:
        raise MnvError(f"{typed!r} could mean {' or '.join(map(repr, found[:6]))}. Give more of the words.")
    if not found:
        raise MnvError(f"The legend does not say {typed!r}. It says: {'; '.join(known[:24]) or 'nothing'}.")
    return found[0]


def _matches(typed: str, known: list[str], of_chain: list[str]) -> list[str]:
    """The closest kind of match that there is."""
    return (
        [each for each in known if each == typed]
        or [each for each in known if each.casefold() == typed.casefold()]
        or of_chain
        or [each for each in known if typed and typed.casefold() in each.casefold()]
    )
