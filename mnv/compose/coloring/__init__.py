"""From a layer's paints to a colour for each of its atoms."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mnv.arrays import Bytes, Floats, Ints, Mask
from mnv.compose.accessories import bead_atoms
from mnv.compose.coloring.fields import FIELDS, FieldContext, at_atoms
from mnv.compose.coloring.oklab import from_oklab, to_oklab
from mnv.compose.coloring.palettes import on_map
from mnv.compose.coloring.schemes import Scheme, Schemes
from mnv.geometry.colors import ColorField, Colors, ExtraOwners, Key, LookupTable
from mnv.scene.color import SCHEMES, Color, parse_color
from mnv.scene.layers import Paint
from mnv.scene.representations import SOLIDS, Basis, Form, Representation
from mnv.structure import Kind, System, elements

_LOOKUP_ENTRIES = 65
_SAME_HUE, _GREY, _DEEPER, _DEEPEST = 0.5, 0.04, 0.33, 0.38  # in Oklab: radians, chroma, and two of lightness
_DARK_CAP = "#8d929c"  # a pale one would pass for a potential of zero
# Schemes that colour whole residues or chains, under which sticks keep the colours of their other elements.
_COARSE_SCHEMES = ("chain", "family", "entity", "secondary", "rainbow", "residue", "input", "part")


class AppliedPaint(NamedTuple):
    paint: Paint
    mask: Mask  # (copies or 1, atoms): its selection
    span: Mask  # (atoms,): the drawn atoms that set the ends of its colour map
    part: str | None = None  # the name of the part that it paints; "" for what is in none


def color_layer(
    schemes: Schemes, kind: Representation, context: FieldContext, paints: Sequence[AppliedPaint], covered: Mask
) -> Colors:
    """The style's scheme, then `paints` in order. The legend says nothing of the `covered` atoms (atoms,)."""
    system, settings = schemes.system, schemes.settings
    drawn, shown = context.drawn, np.asarray(context.drawn.any(axis=0))
    base = _base_paints(schemes, kind, shown)
    applied = []
    for paint, mask, span, part in [*base, *paints]:
        name = _automatic(schemes, kind.form, shown) if paint.color == "auto" else paint.color
        if part is not None:
            applied.append(("part", replace(schemes.get(name, span, ""), labels=(part,)), mask))
        elif schemes.in_site and (paint.color, name) == ("auto", "secondary"):
            applied.append((name, schemes.side_chains(), mask))
        elif name in FIELDS:
            applied.append((name, _field_scheme(schemes, FIELDS[name](context), context, kind.form), mask))
        else:
            applied.append((name, schemes.get(name, mask.any(axis=0) & span, paint.selection), mask))

    first_copy, row = _distinct_copies(system, [(scheme, mask) for _, scheme, mask in applied])
    table = np.empty((len(first_copy), len(shown), 3), np.float32)
    topmost = np.zeros(table.shape[:2], int)
    for index, (_, scheme, mask) in enumerate(applied):
        where = mask[first_copy % len(mask)]
        np.copyto(table, scheme.colors[scheme.variant[first_copy % len(scheme.variant)]], where=where[..., None])
        topmost[where] = index

    atoms, unpainted = system.model.atoms, topmost < len(base)
    seen = np.stack([shown if len(drawn) == 1 else drawn[row == each].any(axis=0) for each in range(len(table))])
    from_file = np.zeros(1, bool) if atoms.color is None or settings.scheme != "auto" else atoms.color[:, 0] >= 0
    seen &= ~(unpainted & from_file)  # a legend cannot say what those colours mean
    showing = [((topmost == index) & seen).any(axis=0) for index in range(len(applied))]
    on_page = ~covered & ((system.model.atom_kind <= Kind.NUCLEIC) | (kind.form is not Form.RIBBON))
    keys = tuple(
        _key(scheme, mask & on_page)
        for (_, scheme, _), mask in zip(applied, showing, strict=True)
        if not kind.color and (mask & on_page).any()
    )
    if kind.basis is Basis.CONTACTS:
        by_element = unpainted & (system.model.atom_kind == Kind.WATER)
    else:
        sparing = np.array([_spares_elements(name, kind.form, settings.atoms) for name, _, _ in applied])
        by_element = sparing[topmost] & (atoms.element != elements.C) & (atoms.element != elements.NONE)
    if by_element.any():
        own = np.broadcast_to(schemes.element().colors, table.shape)[by_element]
        is_bonded = settings.roles and kind.form is Form.STICKS
        table[by_element] = _apart_from_carbon(own, table[by_element]) if is_bonded else own
    if atoms.color is not None and from_file.any():
        np.copyto(table, atoms.color / 255, where=(unpainted & from_file)[..., None], casting="same_kind")
    if kind.form in SOLIDS:
        table += (1 - table) * (settings.carbon_lift * (atoms.element == elements.C))[:, None].astype(np.float32)
    graded = (np.array([scheme.ramp is not None for _, scheme, _ in applied])[topmost] | ~seen).min(axis=0)
    colors = Colors(np.rint(table * 255).astype(np.uint8), graded, row, keys)
    smooth = [
        (index, each.smooth) for index, (_, each, _) in enumerate(applied) if each.smooth and showing[index].any()
    ]
    if kind.form is not Form.SURFACE or not smooth:
        return colors
    index, field = smooth[-1]
    return replace(colors, lookup=lookup_of(field), field=field, field_owners=topmost == index)


def _apart_from_carbon(own: Floats, carbon: Floats) -> Floats:
    """Nitrogen in a blue chain, or oxygen in a red one, is made deeper, or it would pass for carbon."""
    lab, beside = to_oklab(own), to_oklab(carbon)
    first, second = lab[:, 1] + 1j * lab[:, 2], beside[:, 1] + 1j * beside[:, 2]
    alike = (np.abs(np.angle(first * second.conj())) < _SAME_HUE) & (np.minimum(abs(first), abs(second)) > _GREY)
    alike &= (own != carbon).any(axis=1)  # an ion, or all in the scheme `element`
    lab[:, 0] = np.clip(beside[:, 0] - _DEEPER, _DEEPEST, lab[:, 0])
    return np.where(alike[:, None], from_oklab(lab), own)


def lookup_of(field: ColorField) -> LookupTable:
    entries = np.rint(on_map(field.map, np.linspace(0, 1, _LOOKUP_ENTRIES)) * 255).astype(np.uint8)
    return LookupTable(entries, field.low, field.high if field.high != field.low else field.low + 1)


def _field_scheme(schemes: Schemes, field: ColorField, context: FieldContext, form: Form) -> Scheme:
    """A surface has its values at its vertices, so its atoms colour only the cap of a cut, which is left grey."""
    if form is not Form.SURFACE:
        return schemes.from_field(field, at_atoms(field, context.system, context.drawn))
    scheme = schemes.from_field(field, np.full(context.drawn.shape[1], np.nan))
    has_pale_middle = field.low == -field.high and not schemes.tints
    return replace(scheme, colors=np.full_like(scheme.colors, parse_color(_DARK_CAP))) if has_pale_middle else scheme


def with_own_colors(
    colors: Colors,
    table: Bytes,
    owners: ExtraOwners,
    keys: tuple[Key, ...],
    lookup: LookupTable | None,
    paints: Sequence[Paint],
) -> Colors:
    """The atoms' `colors`, then those of the owners that are no atom. A plain colour for the layer replaces these."""
    if plain := [each.color for each in paints if not each.selection and each.color not in SCHEMES]:
        table = np.broadcast_to(np.rint(np.multiply(parse_color(plain[-1]), 255)).astype(np.uint8), table.shape)
        keys, lookup = (), None
    rows = np.broadcast_to(table, (len(colors.table), *table.shape))
    graded = np.append(colors.graded, np.zeros(len(table), bool))
    joined = Colors(np.concatenate([colors.table, rows], axis=1), graded, colors.row, keys, owners, lookup)
    if colors.field_owners is None or lookup is not None:
        return joined
    # A field that colours all of the layer's atoms colours its other owners too.
    others = np.broadcast_to(colors.field_owners.all(axis=1, keepdims=True), rows.shape[:2])
    return replace(
        joined, lookup=colors.lookup, field=colors.field, field_owners=np.hstack([colors.field_owners, others])
    )


def _base_paints(schemes: Schemes, kind: Representation, shown: Mask) -> list[AppliedPaint]:
    """An input that was only added to an overlay is not one of those compared, so it keeps its usual colours."""
    name, model = kind.color or schemes.settings.scheme, schemes.system.model
    paints = [AppliedPaint(Paint(name), np.ones((1, len(shown)), bool), shown)]
    compared = np.array([True, *(each.overlaid for each in schemes.inputs[1:])])
    if name == "input" and compared[1:].any() and not compared.all():
        added = ~compared[model.chains.input[model.atom_chain]]
        paints.append(AppliedPaint(Paint("chain"), added[None], shown))
    return paints


def _automatic(schemes: Schemes, form: Form, shown: Mask) -> str:
    model = schemes.system.model
    polymer = model.atom_kind <= Kind.NUCLEIC
    if any(each.overlaid for each in schemes.inputs):
        return "input"
    if not polymer.any():
        of_beads = schemes.settings.roles and len(np.unique(model.atom_chain[bead_atoms(model)])) > 1
        return "family" if of_beads else "element"
    chains = np.unique(model.residues.chain[model.residues.kind <= Kind.NUCLEIC])
    names = set(zip(model.chains.input[chains].tolist(), model.chains.name[chains].tolist(), strict=True))
    if len(names) > 1 or schemes.system.has_copies or form in SOLIDS:
        return "family" if schemes.settings.roles else "chain"
    # A few side chains match the ribbon that they stand on; a whole chain of sticks is read as chemistry.
    return "element" if form is Form.STICKS and shown[polymer].mean() > 0.5 else "secondary"


def _spares_elements(name: str, form: Form, choice: str) -> bool:
    if form is Form.RIBBON or choice == "all":
        return False
    return choice == "carbon" or (form is Form.STICKS and name in _COARSE_SCHEMES)


def _distinct_copies(system: System, schemes: list[tuple[Scheme, Mask]]) -> tuple[Ints, Ints]:
    """The first copy of each set that is coloured alike, and each copy's set."""
    signature = np.zeros((len(system.matrices), 2 * len(schemes)), int)
    for index, (scheme, mask) in enumerate(schemes):
        signature[:, 2 * index] = scheme.variant
        if len(mask) > 1:
            for number, (_, copies) in enumerate(system.groups(mask), 1):
                signature[copies, 2 * index + 1] = number
    _, first, row = np.unique(signature, axis=0, return_index=True, return_inverse=True)
    return first, row.ravel()


def _key(scheme: Scheme, owned: Mask) -> Key:
    atoms = np.flatnonzero(owned & (scheme.classes >= 0))
    classes, first = np.unique(scheme.classes[atoms], return_index=True)
    entries = [
        (scheme.labels[each], _color(scheme.colors[0, atom])) for each, atom in zip(classes, atoms[first], strict=True)
    ]
    return Key(scheme.title, tuple(each for each in dict.fromkeys(entries) if each[0]), scheme.ramp)


def _color(values: Floats) -> Color:
    red, green, blue = values.tolist()
    return red, green, blue
