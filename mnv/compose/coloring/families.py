"""Colours by role: a family of hues for the copies of each molecule, one for nucleic acids, and the ligand's."""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.compose.accessories import bead_atoms
from mnv.compose.coloring.chains import apart, chain_centers
from mnv.compose.coloring.oklab import from_oklab, to_oklab
from mnv.compose.coloring.palettes import ELEMENTS, OTHER_ELEMENT, Palette, rgb
from mnv.structure import Kind, Model, System, elements
from mnv.structure.neighbors import near

# How a family's members differ from its first: in lightness, which colour-blind readers keep, hue (°) and chroma.
_MEMBERS = np.array(
    [
        (0, 0, 1),
        (0.11, -34, 0.7),
        (-0.06, 36, 1.0),
        (-0.045, -39, 0.85),
        (0.1, 38, 0.7),
        (-0.13, 4, 0.95),
        (0.16, 4, 0.45),
    ]
)
_ONLY_FAMILY = 1.3  # times the turn in hue, where no other protein's family is near
_CROWDED = 0.7  # times the variation, where all members are used and would no longer read as one family
_LIGHTEST_HEAD = 0.79  # leaves room for paler members
_LEAST_WARM_CHROMA = 0.9  # a dull orange is mud in the shade
_WARM_TURN = 0.6  # of the turn in hue, for oranges and yellows, whose names change within a few degrees
_WARM_HUES = (35, 115)  # °
_COPY_SHADES = np.array([0.0, 0.05, -0.05, 0.025, -0.025, 0.075, -0.075])  # lightness, in a large assembly
_MOST_VARIANTS = 24  # chains, over all copies, that each get a colour of their own
_RESERVED = 32.0  # ° on either side of the nucleic acids' hue, which proteins keep out of

_SCAFFOLD = 1000  # nucleotides: a ribosomal RNA, which its proteins decorate
_TRANSFER_RNA = range(60, 100)  # nucleotides
_PALE_SCAFFOLD = (0.87, 0.45)  # lightness, and share of the chroma
_DEEP_MEMBERS = [0, 5, 3, 2]

_SURROUNDINGS = 12.0  # Å
_LIGHTNESS_WEIGHT = 0.4  # shade changes a ribbon's lightness, and not its hue
_FIRST_CHOICE = 1.25  # times its contrast; a palette lists its choices from the best
_ALIKE = 27.0  # ° of hue
_SLIGHT = 0.05  # share of the surroundings, under which a colour does not count


def family_colors(system: System, palette: Palette, variation: float) -> tuple[Floats, Ints]:
    """Colours (variants, chains, 3), and the variant that each copy uses."""
    model, hues = system.model, rgb(palette.chains)
    main, centers, _ = chain_centers(system, bead_atoms(model))
    nucleotides = np.bincount(model.residues.chain[model.residues.kind == Kind.NUCLEIC], minlength=len(model.chains))
    acids = np.bincount(model.residues.chain[model.residues.kind == Kind.PROTEIN], minlength=len(model.chains))
    nucleic = (nucleotides > acids)[main]
    copies = len(system.matrices) if system.has_copies else 1
    each_its_own = copies * len(main) <= _MOST_VARIANTS
    variant: Ints = np.arange(len(system.matrices)) % copies
    if copies > 1 and not each_its_own:
        places = system.matrices[:, :3, :3] @ centers.mean(axis=0) + system.matrices[:, :3, 3]
        variant = apart(places, len(_MEMBERS))
    # Chains with no polymer of their own take the first colour, which the ligands' then covers.
    colors = np.tile(hues[0], (variant.max() + 1, len(model.chains), 1))
    if (nucleotides[main] >= _SCAFFOLD).sum() >= 2 and not nucleic.all():
        colors[:, main] = _subunits(model, main, centers, nucleotides[main], palette, variation)
        return colors, variant

    family = np.where(nucleic, -1, model.chains.entity[main])
    proteins = [each for each in dict.fromkeys(family.tolist()) if each >= 0]
    heads = dict.fromkeys([-1], rgb(palette.nucleic)[0])
    if nucleic.any():
        turn = np.abs((_hue(to_oklab(hues)) - _hue(to_oklab(heads[-1])) + 180) % 360 - 180)
        hues = hues[turn > _RESERVED]
    middles = np.reshape([centers[family == each].mean(axis=0) for each in proteins], (-1, 3))
    order = np.arange(len(proteins)) if len(proteins) <= len(hues) else apart(middles, len(hues))
    heads |= dict(zip(proteins, hues[order], strict=True))

    for each in np.unique(family).tolist():
        own = np.flatnonzero(family == each)
        # The models of a bundle are one chain, however often it is drawn.
        names = np.strings.add(model.chains.name[main[own]], model.chains.input[main[own]].astype(str))
        _, first, same = np.unique(names, return_index=True, return_inverse=True)
        rank = np.argsort(np.argsort(first))
        member = apart(centers[own[np.sort(first)]], len(_MEMBERS))[rank[same]]
        variants, shade = np.arange(len(colors))[:, None], np.zeros((len(colors), 1))
        if each_its_own or len(first) == 1:
            member = (member + len(first) * variants) % len(_MEMBERS)
        else:  # a chain keeps its hue in every copy, which shows the symmetry
            shade = _COPY_SHADES[variants]
        width = _ONLY_FAMILY if len(proteins) == 1 and each >= 0 else 1.0
        alone, spread = len(first) * len(colors) == 1, variation * (_CROWDED if len(first) >= len(_MEMBERS) else 1.0)
        colors[:, main[own]] = heads[each] if alone else _relatives(heads[each], member, spread, shade, width)
    return colors, variant


def standing_out(model: Model, atoms: Mask, colors: Floats, choices: Floats) -> Floats:
    """Of the `choices`, the least like the polymer around these atoms. `colors` are (variants, atoms, 3)."""
    traces = model.residues.trace[model.residues.trace >= 0]
    if not len(traces) or not atoms.any():
        return np.asarray(choices[0])
    own = np.setdiff1d(model.atoms.element[atoms], [elements.NONE, elements.H, elements.C])
    if len(own):  # gold would hide a sulfur or a phosphorus, and green a halogen
        marks = to_oklab(rgb(" ".join(ELEMENTS.get(each, OTHER_ELEMENT) for each in own.tolist())))
        turn = np.abs((_hue(to_oklab(choices))[:, None] - _hue(marks) + 180) % 360 - 180)
        clear = turn.min(axis=1) > _ALIKE
        choices = choices[clear] if clear.any() else choices
    close = near(model.atoms.xyz[traces], model.atoms.xyz[atoms], _SURROUNDINGS)
    return _least_like(choices, colors[:, traces[close] if close.any() else traces].reshape(-1, 3))


def _least_like(choices: Floats, around: Floats) -> Floats:
    offsets = (to_oklab(choices)[:, None] - to_oklab(around)) * (_LIGHTNESS_WEIGHT, 1, 1)
    contrast = np.quantile(np.linalg.norm(offsets, axis=-1), _SLIGHT, axis=1)
    contrast[0] *= _FIRST_CHOICE
    return np.asarray(choices[contrast.argmax()])


def _relatives(head: Floats, member: Ints, variation: float, shade: Floats | float = 0.0, width: float = 1.0) -> Floats:
    lab = to_oklab(head)
    lighter, turn, chroma = np.moveaxis(_MEMBERS[member], -1, 0)
    hue = _hue(lab)
    if _WARM_HUES[0] < hue < _WARM_HUES[1]:  # a dark yellow is olive, so the deeper ones turn towards red
        turn = _WARM_TURN * np.where(lighter < 0, -np.abs(turn), -turn)
        chroma = np.maximum(chroma, _LEAST_WARM_CHROMA)
    angle, radius = np.radians(hue + variation * width * turn), np.hypot(*lab[1:]) * (1 + variation * (chroma - 1))
    lightness = lab[0] - variation * (max(lab[0] - _LIGHTEST_HEAD, 0) - lighter) + shade
    return from_oklab(np.stack(np.broadcast_arrays(lightness, radius * np.cos(angle), radius * np.sin(angle)), axis=-1))


def _subunits(model: Model, main: Ints, centers: Floats, lengths: Ints, palette: Palette, variation: float) -> Floats:
    """A ribosome: each large RNA is pale, and the chains that lie nearest to it are deeper tones of its hue."""
    scaffolds = np.flatnonzero(lengths >= _SCAFFOLD)
    scaffolds = scaffolds[np.argsort(-lengths[scaffolds], kind="stable")]
    traced = np.flatnonzero(model.residues.trace >= 0)
    points, chain = model.atoms.xyz[model.residues.trace[traced]], model.residues.chain[traced]
    touching = (near(points, points[chain == each], _SURROUNDINGS) for each in main[scaffolds])
    contacts = np.array([np.bincount(chain, each, len(model.chains))[main] for each in touching])
    host, loose = contacts.argmax(axis=0), ~contacts.any(axis=0)
    host[loose] = np.linalg.norm(centers[loose, None] - centers[scaffolds], axis=-1).argmin(axis=1)
    colors = np.empty((len(main), 3), np.float32)
    for index, head in enumerate(np.resize(rgb(palette.chains)[:2], (len(scaffolds), 3))):
        own = host == index
        colors[own] = _relatives(head, np.take(_DEEP_MEMBERS, apart(centers[own], len(_DEEP_MEMBERS))), variation)
        lightness, chroma = _PALE_SCAFFOLD
        colors[own & (lengths > 0)] = from_oklab(np.append(lightness, chroma * to_oklab(head)[1:]))
    colors[np.isin(lengths, _TRANSFER_RNA)] = _least_like(rgb(palette.ligands), colors)
    return colors


def _hue(lab: Floats) -> Floats:
    return np.asarray(np.degrees(np.arctan2(lab[..., 2], lab[..., 1])) % 360)
