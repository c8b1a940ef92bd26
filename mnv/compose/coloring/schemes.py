"""The colour schemes: each sorts atoms into named classes or gives them a number on a colour map."""

import re
from dataclasses import field, replace

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.compose.accessories import accessories, bead_atoms, cofactors_beside_a_ligand, docked_poses
from mnv.compose.coloring import palettes
from mnv.compose.coloring.chains import chain_colors
from mnv.compose.coloring.families import family_colors, standing_out
from mnv.compose.coloring.naming import chain_words, family_words, molecule_names, selection_words
from mnv.compose.coloring.palettes import rgb
from mnv.errors import MnvError, log
from mnv.geometry.colors import ColorField, Ramp
from mnv.records import record
from mnv.scene.color import SCHEMES, parse_color
from mnv.scene.inputs import Input
from mnv.scene.scene import ResidueValue
from mnv.scene.settings.look import Coloring
from mnv.structure import Kind, System, select
from mnv.structure.elements import SYMBOLS


@record
class Scheme:
    title: str
    colors: Floats  # (variants, atoms, 3)
    classes: Ints  # (atoms,): index into `labels`; -1 for an atom that the legend leaves out
    labels: tuple[str, ...] = ()
    ramp: Ramp | None = None
    variant: Ints = field(default_factory=lambda: np.zeros(1, int))  # (copies or 1,)
    smooth: ColorField | None = None  # with the map and range that the settings give it


@record
class Schemes:
    """The schemes of one system under one set of colour settings."""

    system: System
    settings: Coloring
    rows: tuple[ResidueValue, ...]
    inputs: tuple[Input, ...]
    tints: tuple[str, ...] = ()  # of one ink, from bare paper on, which stand for every colour map
    in_site: bool = False  # for the sticks of a site

    @property
    def input_names(self) -> list[str]:
        return [each.name for each in self.inputs]

    def get(self, name: str, painted: Mask, label: str) -> Scheme:
        """Scheme or colour `name`, where `painted` (atoms,) sets the range of numbers."""
        if name not in SCHEMES:
            return _classes(
                "", np.zeros(len(painted), int), [self._named(label)], np.array([parse_color(name)], np.float32)
            )
        if name in ("bfactor", "values", "conservation", "hydrophobicity", "rainbow"):
            numeric: Scheme = getattr(self, name)(painted)
            return numeric
        scheme: Scheme = getattr(self, name)()
        return scheme

    def _named(self, selection: str) -> str:
        """For a legend. As typed, `chain A and input 1` reads "chain A of 4hhb"."""
        if self.settings.names == "molecules":
            return selection_words(self.system, selection, self.input_names)
        for number, name in enumerate(self.input_names, 1):
            if selection == f"input {number}":
                return name
            if selection.endswith(ending := f" and input {number}"):
                return f"{selection.removesuffix(ending)} of {name}"
        return selection

    @property
    def _palette(self) -> palettes.Palette:
        return palettes.PALETTES[self.settings.palette]

    def element(self) -> Scheme:
        present, classes = np.unique(self.system.model.atoms.element, return_inverse=True)
        colors = rgb(" ".join(palettes.ELEMENTS.get(number, palettes.OTHER_ELEMENT) for number in present.tolist()))
        return _classes("Element", classes, [str(SYMBOLS[number]) for number in present], colors)

    def chain(self) -> Scheme:
        return self._by_chain(*chain_colors(self.system, rgb(self._palette.chains)))

    def family(self) -> Scheme:
        scheme = self._by_chain(*family_colors(self.system, self._palette, self.settings.variation))
        count = len(self.system.model.chains)
        if self.settings.names != "molecules":
            return scheme
        merged = family_words(self.system.model, scheme.title, scheme.labels[:count])
        return replace(scheme, labels=(*merged, *scheme.labels[count:]))

    def _by_chain(self, colors: Floats, variant: Ints) -> Scheme:
        model = self.system.model
        labels = tuple(f"Chain {name or number}" for number, name in enumerate(model.chains.name.tolist(), 1))
        title, labels = chain_words(model, labels) if self.settings.names == "molecules" else ("", labels)
        return self._with_ligands(Scheme(title, colors[:, model.atom_chain], model.atom_chain, labels, variant=variant))

    def entity(self) -> Scheme:
        model = self.system.model
        polymers = np.unique(model.residues.chain[model.residues.kind <= Kind.NUCLEIC])
        entities = list(dict.fromkeys(model.chains.entity[polymers].tolist())) or [0]
        order = np.zeros(max(model.chains.entity.max(), *entities) + 1, int)
        order[entities] = np.arange(len(entities))
        names = [list(dict.fromkeys(model.chains.name[model.chains.entity == each].tolist())) for each in entities]
        labels = [f"Chain {', '.join(each[:4])}{'…' * (len(each) > 4)}" for each in names]
        if self.settings.names == "molecules":
            molecules = dict(zip(model.chains.entity.tolist(), molecule_names(model), strict=True))
            labels = [molecules.get(each) or label for each, label in zip(entities, labels, strict=True)]
        palette = rgb(self._palette.chains)
        # Each takes its first chain's colour where those differ, so that it suits other layers coloured by chain.
        firsts = [int(polymers[model.chains.entity[polymers] == each][0]) for each in entities if len(polymers)]
        colors = chain_colors(self.system, palette)[0][0, firsts]
        if len(np.unique(colors, axis=0)) < len(entities):
            colors = np.resize(palette, (len(entities), 3))
        return self._with_ligands(_classes("", order[model.chains.entity][model.atom_chain], labels, colors))

    def input(self) -> Scheme:
        model = self.system.model
        # The inputs that are compared come first in the palette, wherever others were added among them.
        rank = np.argsort(
            np.argsort([i > 0 and not each.overlaid for i, each in enumerate(self.inputs)], kind="stable")
        )
        colors = np.resize(rgb(self._palette.chains), (len(self.inputs), 3))[rank]
        return _classes("", model.chains.input[model.atom_chain], self.input_names, colors)

    def secondary(self) -> Scheme:
        model = self.system.model
        classes = np.where(model.residues.kind == Kind.NUCLEIC, 3, model.residues.secondary.astype(int))
        labels = ["Coil", "Helix", "Strand", "Nucleic acid"]
        colors, is_own_choice = rgb(self._palette.secondary), self.settings.roles and self.settings.scheme == "auto"
        ligands = ((model.residues.kind == Kind.LIGAND) & ~self.system.additives) | model.residues.chromophore
        if is_own_choice and ligands.any():
            colors += palettes.BESIDE_A_LIGAND * (1 - colors)
        return self._with_ligands(_classes("", classes[model.atoms.residue], labels, colors))

    def side_chains(self) -> Scheme:
        """As `secondary`, with one colour for the protein: in a site, three would seem to say something of roles."""
        scheme, model = self.secondary(), self.system.model
        protein = (model.atom_kind == Kind.PROTEIN) & ~model.residues.chromophore[model.atoms.residue]
        scheme.colors[:, protein], scheme.classes[protein] = parse_color(palettes.SIDE_CHAIN), -1
        return scheme

    def residue(self) -> Scheme:
        residues = self.system.model.residues
        classes, labels, colors = np.zeros(len(residues), int), ["Other"], [palettes.NEUTRAL]
        for kind, table in ((Kind.PROTEIN, palettes.AMINO_CLASSES), (Kind.NUCLEIC, palettes.BASES)):
            for label, (codes, color) in table.items():
                classes[(residues.kind == kind) & np.isin(residues.code, list(codes))] = len(labels)
                labels.append(label)
                colors.append(color)
        by_atom = classes[self.system.model.atoms.residue]
        return self._with_ligands(_classes("Residue", by_atom, labels, rgb(" ".join(colors))))

    def plddt(self) -> Scheme:
        confidence = self.system.model.atoms.b_factor
        confidence = confidence * 100 if confidence.max() <= 1 else confidence
        least, colors = zip(*palettes.CONFIDENCE.values(), strict=True)
        classes = (confidence[:, None] < np.array(least)).sum(axis=1)
        return _classes("Confidence", classes, list(palettes.CONFIDENCE), rgb(" ".join(colors)))

    def rainbow(self, painted: Mask) -> Scheme:
        """From the start to the end of each chain's painted part."""
        model = self.system.model
        used = np.zeros(len(model.residues), bool)
        used[model.atoms.residue[painted]] = True
        polymer = model.residues.kind <= Kind.NUCLEIC
        listed = not polymer.any() and not model.atoms.element.any()  # bare spheres, in the file's order
        used &= polymer | listed
        members = np.flatnonzero(used)
        members = members[np.argsort(model.residues.chain[members], kind="stable")]
        _, first, chain, size = np.unique(
            model.residues.chain[members], return_index=True, return_inverse=True, return_counts=True
        )
        shares = np.full(len(used), np.nan)
        shares[members] = (np.arange(len(members)) - first[chain]) / np.maximum(size[chain] - 1, 1)
        ends = ("N", "C") if (model.residues.kind[members] == Kind.PROTEIN).any() else ("5′", "3′")
        if listed:
            return _ramp("Order", shares[model.atoms.residue], Ramp("rainbow", "first", "last"))
        return self._with_ligands(_ramp("Sequence", shares[model.atoms.residue], Ramp("rainbow", *ends)))

    def bfactor(self, painted: Mask) -> Scheme:
        return self._numbers("B-factor (Å²)", self.system.model.atoms.b_factor, painted, "blue-red")

    def hydrophobicity(self, painted: Mask) -> Scheme:
        residues = self.system.model.residues
        numbers = np.full(len(residues), np.nan)
        for code, value in palettes.HYDROPATHY.items():
            numbers[(residues.code == code) & (residues.kind == Kind.PROTEIN)] = value
        by_atom = numbers[self.system.model.atoms.residue]
        return self._numbers("Hydropathy", by_atom, painted, "teal-gold", span=(-4.5, 4.5))

    def from_field(self, smooth: ColorField, numbers: Floats) -> Scheme:
        """`numbers` (atoms,) are the field's, for what is not a surface."""
        low = smooth.low if self.settings.low is None else self.settings.low
        high = smooth.high if self.settings.high is None else self.settings.high
        scheme = self._numbers(smooth.title, numbers, np.isfinite(numbers), smooth.map, span=(low, high))
        assert scheme.ramp is not None
        first, last = (re.sub("^-", "−", f"{each:{'+' * (low < 0 < high)}.4g}") for each in (low, high))
        ramp = replace(scheme.ramp, low=first, high=last)
        return replace(scheme, ramp=ramp, smooth=replace(smooth, map=ramp.map, low=low, high=high))

    def values(self, painted: Mask) -> Scheme:
        return self._numbers("", self._users_numbers(), painted, "viridis")

    def conservation(self, painted: Mask) -> Scheme:
        return self._numbers("Conservation", self._users_numbers(), painted, "teal-maroon", span=(0.0, 1.0))

    def _users_numbers(self) -> Floats:
        if not self.rows:
            raise MnvError("This colour scheme needs numbers: give a CSV file or an alignment with --values.")
        model = self.system.model
        table = {(chain, number, insertion): value for chain, number, insertion, value in self.rows}
        residues = model.residues
        names = model.chains.name[residues.chain].tolist()
        keys = zip(names, residues.number.tolist(), residues.insertion.tolist(), strict=True)
        polymer = (residues.kind <= Kind.NUCLEIC).tolist()
        # A row without a chain is meant for the polymer, not for water that happens to share its number.
        matches = [key if key in table or not wide else ("", *key[1:]) for key, wide in zip(keys, polymer, strict=True)]
        unused = table.keys() - set(matches)
        if len(unused) == len(table):
            chains = ", ".join(dict.fromkeys(model.chains.name.tolist()))
            raise MnvError(f"None of the {len(table)} values names a residue of the structure (chains: {chains}).")
        if unused:
            chain, number, insertion = min(unused)
            log.warning(f"{len(unused)} of the values name no residue, such as {chain} {number}{insertion}.")
        numbers = np.array([table.get(key, np.nan) for key in matches])
        return np.asarray(numbers[model.atoms.residue])

    def _numbers(
        self, title: str, numbers: Floats, painted: Mask, colormap: str, span: tuple[float, float] | None = None
    ) -> Scheme:
        known = numbers[painted & np.isfinite(numbers)]
        low, high = span or ((float(known.min()), float(known.max())) if len(known) else (0.0, 1.0))
        low = low if self.settings.low is None else self.settings.low
        high = high if self.settings.high is None else self.settings.high
        shares = (numbers - low) / (high - low) if high != low else numbers * 0 + 0.5
        colormap = colormap if self.settings.map == "auto" else self.settings.map
        ends = f"{low:.4g}", f"{high:.4g}"
        if not self.tints:
            return _ramp(title, shares, Ramp(colormap, *ends))
        # The darkest stands where red would: at a negative potential, and else at the high end.
        tints = self.tints[::-1] if colormap in ("red-blue", "radius") else self.tints
        return _ramp(title, shares, Ramp(" ".join(tints), *ends), unknown=self.tints[0])

    def _with_ligands(self, scheme: Scheme) -> Scheme:
        """What is not polymer stands out from it: ligands in one colour, ions and water by element."""
        model = self.system.model
        kind = np.where(model.residues.chromophore, Kind.LIGAND, model.residues.kind)[model.atoms.residue]
        if self.settings.roles:
            kind[bead_atoms(model)] = Kind.PROTEIN
        if not (kind <= Kind.NUCLEIC).any():
            return scheme
        colors, classes = scheme.colors.copy(), scheme.classes.copy()
        groups = self._small_molecules(kind, colors)
        for offset, (atoms, color) in enumerate(groups.values()):
            colors[:, atoms], classes[atoms] = color, len(scheme.labels) + offset
        loose = kind >= Kind.ION
        colors[:, loose], classes[loose] = self.element().colors[:, loose], -1
        return Scheme(scheme.title, colors, classes, (*scheme.labels, *groups), scheme.ramp, scheme.variant)

    def _small_molecules(self, kind: Ints, colors: Floats) -> dict[str, tuple[Mask, Floats]]:
        """The atoms and the colour of each sort, by its word in a legend. `colors` are the polymer's."""
        system, chosen = self.system, self.settings.ligands
        ligands, sugars = kind == Kind.LIGAND, kind == Kind.SUGAR
        color = rgb(self._palette.ligand)[0] if chosen == "auto" else np.array(parse_color(chosen))
        if not self.settings.roles or not (ligands | sugars).any():
            return {"Ligand": (ligands, color), "Sugar": (sugars, rgb(palettes.SUGAR)[0])}
        model, minor = system.model, accessories(system)
        residue, additives = model.atoms.residue, system.additives[model.atoms.residue]
        glycans = sugars & ~additives & select(system.whole, minor.get("sugar", "none"), allow_empty=True).any(axis=0)
        groups = {
            "Sugar": (glycans, standing_out(model, glycans, colors, rgb(palettes.GLYCANS))),
            "Lipid": (system.lipids[residue] & ("lipid" in minor), rgb(palettes.LIPID)[0]),
            "Additive": ((ligands | sugars) & additives, rgb(palettes.NEUTRAL)[0]),
        }
        ligands = (ligands | sugars) & ~np.any([atoms for atoms, _ in groups.values()], axis=0)
        if chosen != "auto":
            return {"Ligand": (ligands, color), **groups}
        poses = self._poses(ligands)
        ligands &= ~np.any([np.zeros_like(ligands), *(atoms for atoms, _ in poses.values())], axis=0)
        groups = poses | groups
        choices, cofactors = rgb(self._palette.ligands), cofactors_beside_a_ligand(model, ligands)
        color = standing_out(model, ligands & ~cofactors, colors, choices)
        if cofactors.any() and len(others := choices[(choices != color).any(axis=1)]):
            ligands &= ~cofactors
            groups = {"Cofactor": (cofactors, standing_out(model, cofactors, colors, others)), **groups}
        return {"Ligand": (ligands, color), **groups}

    def _poses(self, ligands: Mask) -> dict[str, tuple[Mask, Floats]]:
        """Of a docking run that is shown whole, the best have a colour each."""
        model = self.system.model
        poses, number = docked_poses(model) & ligands, model.chains.model[model.atom_chain]
        colors = rgb(palettes.POSES)
        found = {f"Pose {index + 1}": (poses & (number == index), color) for index, color in enumerate(colors)}
        found["Other poses"] = poses & (number >= len(colors)), rgb(palettes.NEUTRAL)[0]
        return found if poses.any() else {}


def _classes(title: str, classes: Ints, labels: list[str], colors: Floats) -> Scheme:
    return Scheme(title, colors[classes][None], classes.astype(int), tuple(labels))


def _ramp(title: str, shares: Floats, ramp: Ramp, unknown: str = palettes.NEUTRAL) -> Scheme:
    colors = palettes.on_map(ramp.map, np.nan_to_num(shares))
    colors[np.isnan(shares)] = parse_color(unknown)
    return Scheme(title, colors[None], np.full(len(shares), -1), ramp=ramp)
