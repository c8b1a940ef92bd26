"""What a figure holds, as the rows of a list: inputs, molecules and their chains, ligands, parts, maps, a membrane."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mnv.annotate.markup import plain
from mnv.arrays import Ints, Mask
from mnv.compose.drawing import Drawing
from mnv.edit import layers, look, parts, showing
from mnv.edit.membranes import offered, switch_layer
from mnv.edit.state import State
from mnv.records import record, value_record
from mnv.scene.layers import Layer, Paint
from mnv.scene.parts import Part
from mnv.scene.representations import REPRESENTATIONS, Basis
from mnv.scene.settings.map import MapContour
from mnv.structure import Kind, System
from mnv.structure.selection.describing import chain_terms, quoted
from mnv.structure.selection.part_names import part_selection
from mnv.volume.choice import find_map

_SUPPLEMENTS = ("membrane", "pore", "glycans")
_MOST_LIGANDS = 6  # kinds; more are gathered under one row
_MOST_STRIPES = 3
_ANY_SCHEME = "potential"  # they all have one swatch
_MOST_CHAINS = 400  # of one molecule


@record
class Row:
    """It stands for atoms, for a layer that is not made of atoms, or for such a layer that could be added."""

    title: str
    detail: str = ""
    selection: str = ""
    residues: Mask | None = None
    with_ligands: str = ""  # what the eye acts on, where a chain's ligands would be left floating
    part: Part | None = None
    layer: int | None = None
    supplement: str = ""
    children: tuple["Row", ...] = ()

    @property
    def reach(self) -> str:
        return self.with_ligands or self.selection


def contents(state: State, *, offers: bool = True) -> list[Row]:
    """`offers` are a membrane and the like that could be added, which take a search."""
    return [*_molecule_rows(state), *_part_rows(state), *_layer_rows(state, offered(state.system) if offers else [])]


def flattened(rows: list[Row] | tuple[Row, ...]) -> Iterator[Row]:
    for row in rows:
        yield row
        yield from flattened(row.children)


def _molecule_rows(state: State) -> list[Row]:
    system = state.system.whole
    residues, chains = system.model.residues, system.model.chains
    if not len(residues):
        return []
    there = np.asarray(system.present[:, residues.start[:-1]].any(axis=0))
    numbers, rows = np.unique(chains.input).tolist(), []
    for number in numbers:
        own, terms = there & (chains.input[residues.chain] == number), [f"input {number + 1}"] * (len(numbers) > 1)
        inner = [*_polymers(system, own), *_small_molecules(system, own, terms)]
        if not terms:
            return inner
        choice = state.scene.inputs[number]
        detail = "" if choice.rmsd is None else f"RMSD {choice.rmsd:.2f} Å"
        rows.append(Row(choice.name, detail, terms[0], own, children=tuple(inner)))
    return rows


def _polymers(system: System, among: Mask) -> list[Row]:
    residues, chains = system.model.residues, system.model.chains
    polymer = among & (residues.kind <= Kind.NUCLEIC)
    molecules: defaultdict[tuple[str, int], defaultdict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    known: dict[str, tuple[str, int]] = {}  # by letter, which the models of a bundle share
    for chain in np.unique(residues.chain[polymer]).tolist():
        name, letter = "" if chains.molecule is None else str(chains.molecule[chain]), str(chains.name[chain])
        molecules[known.setdefault(letter, (name, int(chains.entity[chain])))][letter].append(chain)

    def row(title: str, detail: str, members: list[int]) -> Row:
        terms, own = chain_terms(system, *members), polymer & np.isin(residues.chain, members)
        others_stay = (polymer & ~own).any()
        return Row(title, detail, " and ".join([*terms, "polymer"]), own, " and ".join(terms) * bool(others_stay))

    rows = []
    for (molecule, _), letters in molecules.items():
        members = [chain for each in letters.values() for chain in each]
        is_protein = (residues.kind[polymer & (residues.chain == members[0])] == Kind.PROTEIN).any()
        title = molecule or ("Protein" if is_protein else "DNA or RNA")
        if len(letters) == 1:
            rows.append(row(title, f"chain {letter}" if (letter := next(iter(letters))) else "", members))
        else:
            inner = (row(f"Chain {letter}", "", own) for letter, own in list(letters.items())[:_MOST_CHAINS])
            rows.append(replace(row(title, f"{len(letters)} chains", members), children=tuple(inner)))
    return rows


def _small_molecules(system: System, among: Mask, terms: list[str]) -> list[Row]:
    residues = system.model.residues

    def row(title: str, detail: str, selection: str, mask: Mask) -> Row:
        count = int((mask & (system.model.chains.model[residues.chain] == 0)).sum())
        words = " ".join(filter(None, [detail, f"× {count:,}" * (count > 1)]))
        return Row(title, words, " and ".join([*terms, selection]), mask)

    def by_name(mask: Mask, detail: str = "") -> tuple[Row, ...]:
        names = dict.fromkeys(residues.name[mask].tolist())
        own = {name: f"resn {quoted(name)}" + " and not polymer" * (name in in_chains) for name in names}
        return tuple(row(name, detail, own[name], mask & (residues.name == name)) for name in names)

    def group(title: str, selection: str, mask: Mask) -> list[Row]:
        return [replace(row(title, "", selection, mask), children=by_name(mask))] if mask.any() else []

    in_chains = set(np.unique(residues.name[residues.kind <= Kind.NUCLEIC]).tolist())
    additives, water = among & system.additives, among & (residues.kind == Kind.WATER)
    lipids = among & system.lipids & ~additives
    ligands, sugars, ions = (
        among & ~additives & ~lipids & (residues.kind == kind) for kind in (Kind.LIGAND, Kind.SUGAR, Kind.ION)
    )
    rows = list(by_name(ligands, "ligand"))
    if len(rows) > _MOST_LIGANDS:
        rows = group("Ligands", "ligand and not (additive or lipid or sugar)", ligands)
    for title, word, mask in (("Sugars", "sugar", sugars), ("Lipids", "lipid", lipids), ("Ions", "ion", ions)):
        single = by_name(mask, word)
        rows += single if len(single) == 1 else group(title, f"{word} and not additive", mask)
    return [*rows, *group("Additives", "additive", additives), *[row("Water", "", "water", water)] * bool(water.any())]


def _part_rows(state: State) -> list[Row]:
    start = state.system.model.residues.start[:-1]
    return [
        Row(plain(part.name), "part", part_selection(part.name), np.logical_or.reduceat(mask, start), part=part)
        for part in state.scene.parts
        for mask in [state.composer.select_with_hidden(state.scene, part.selection).any(axis=0)]
    ]


def _layer_rows(state: State, possible: list[str]) -> list[Row]:
    rows = []
    for index, layer in enumerate(state.layers):
        if isinstance(settings := state.composer.own_settings(state.scene, layer), MapContour):
            rows.append(Row(find_map(state.composer.maps(state.scene), settings.source).name, "map", layer=index))
        elif layer.kind.basis is not Basis.ATOMS and layer.representation not in _SUPPLEMENTS:
            rows.append(Row(layer.kind.title, layer=index))
    for name in _SUPPLEMENTS:
        at = next((index for index, each in enumerate(state.layers) if each.representation == name), None)
        if at is not None or name in possible:
            rows.append(Row(REPRESENTATIONS[name].title, layer=at, supplement=name))
    return rows


@value_record
class Appearance:
    shown: bool
    color: str = ""  # several are parted by spaces


def appearances(rows: list[Row], state: State, drawing: Drawing | None) -> list[Appearance]:
    """A row's colour is the commonest among its atoms, in the first copy."""
    model, own_layers = state.system.model, state.layers
    on_show = showing.atoms_on_show(state)
    packed = np.full(len(on_show), -1)
    by_field = np.zeros(len(on_show), bool)  # where the table has only the colour of a cut
    layer_colors: list[tuple[Layer, str]] = []
    for drawn in drawing.layers if drawing and drawing.system is state.system else ():
        table = drawn.colors.table[drawn.colors.row[0]] @ np.array([1 << 16, 1 << 8, 1])
        if drawn.layer.kind.basis is Basis.ATOMS:
            atoms = state.composer.drawn(state.scene, drawn.layer).any(axis=0) & (packed < 0)
            packed[atoms] = table[: len(packed)][atoms]
            if (owners := drawn.colors.field_owners) is not None:
                by_field[atoms] = owners[drawn.colors.row[0], : len(packed)][atoms]
        elif len(packed) and getattr(state.composer.own_settings(state.scene, drawn.layer), "by_model", False):
            layer_colors.append((drawn.layer, _commonest(table[: len(packed)], 1)))
        elif len(table) > len(packed):
            layer_colors.append((drawn.layer, f"#{table[len(packed)]:06x}"))

    def of(row: Row) -> Appearance:
        if row.residues is None:
            layer = None if row.layer is None else own_layers[row.layer]
            painted = (each.color for each in (layer.paints if layer else ()) if not each.selection)
            color = next(painted, None) or next((color for each, color in layer_colors if each == layer), "")
            return Appearance(bool(layer and layer.visible), color)
        atoms = row.residues[model.atoms.residue] & on_show
        if 2 * by_field[atoms].sum() > atoms.sum():
            return Appearance(True, _ANY_SCHEME)
        stripes = _MOST_STRIPES if row.children else 1
        return Appearance(bool(atoms.any()), _commonest(packed[atoms & (packed >= 0)], stripes))

    return [of(each) for each in rows]


def _commonest(packed: Ints, stripes: int) -> str:
    """Where no colour prevails, as in a rainbow, several."""
    colors, counts = np.unique(packed, return_counts=True)
    stripes = _MOST_STRIPES if counts.max(initial=0) < counts.sum() / 4 else stripes
    return " ".join(f"#{each:06x}" for each in colors[np.argsort(-counts, kind="stable")][:stripes])


def switched(state: State, row: Row, on: bool) -> State:
    if row.selection:
        return (showing.reveal if on else layers.hide)(state, row.reach)
    if row.layer is None or (row.supplement and not on):
        return switch_layer(state, row.supplement, on)
    return layers.change_layer(state, row.layer, visible=on)


def colored(state: State, row: Row, color: str) -> State:
    if row.part:
        return parts.change_part(state, row.part, Part(row.part.name, row.part.selection, color))
    if row.selection:
        return look.recolor(state, Paint(color, row.selection))
    return look.set_base_color(state, color, row.layer)
