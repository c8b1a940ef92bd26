"""From a map, a selection and settings to a layer's geometry."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.errors import log
from mnv.geometry.building import BuildContext, Geometry, OwnColors, in_world
from mnv.geometry.colors import Brief, Caption, ExtraOwners, Key
from mnv.geometry.maps import trimming
from mnv.geometry.maps.borders import with_smooth_borders
from mnv.geometry.maps.captions import UNMODELLED, Side, label_side, level_side
from mnv.geometry.maps.contours import DRAFT, Contour, Zone, contour, label_contours
from mnv.geometry.maps.net import area, dashed, net
from mnv.geometry.meshes import joined, part
from mnv.geometry.primitives import Mesh, Piece, Primitive
from mnv.scene.settings.map import MapContour
from mnv.structure import Kind, elements
from mnv.volume import MapKind, Volume
from mnv.volume.choice import NamedMap, find_map
from mnv.volume.filters import as_stored, blurred
from mnv.volume.levels import level_of
from mnv.volume.sampling import sample

_ZONE, _ZONE_VOXELS = 2.0, 2.0  # Å, or so many voxels if that is more
_CRYSTAL_ZONE, _DIFFERENCE_ZONE = 1.8, 2.5  # Å; the peaks of a difference map lie beside the atoms
_DUST_VOXELS = 6.0
_DUST_SHARE = 0.25  # of the largest piece, so that a map of small blobs keeps them
_COLOR_VOXELS, _LEAST_COLOR_REACH = 6.0, 4.0  # how far an atom lends its colour, in voxels and in Å
_COARSE_VOXEL = 1.9  # Å; on such a map, borders that follow each atom would be ragged
# At detail 1, in Å. A close-up has a finer net, whose lines grow only a little on the page.
_NET_SPACING, _NET_RADIUS, _NET_SPACING_POWER, _NET_RADIUS_POWER = 0.72, 0.026, -0.5, -0.85
_NET_VOXELS = 0.35, 1.5  # the least and the most spacing
_BOLDEST_NET = 0.06  # radius over spacing
_NET_SQUARES = 60_000  # at most, over the whole contour
_MOST_NET_SQUARES = 400_000  # with a spacing of the user's own
_LEAST_SIGMA = 0.5  # at a model's atoms; a well-fitted one has 1.4 or more
_LEAST_COVERED = 0.9  # share of a model's atoms that lie in the map's box
_LEAST_KEYED = 0.01  # share of a contour that lies far from the model, from which the legend explains its grey
_FIT_ATOMS = 20_000


def build_map(context: BuildContext) -> Geometry:
    settings = context.settings(MapContour)
    return _Builder(context, settings, find_map(context.maps, settings.source)).build()


@dataclass(eq=False)
class _Builder:
    context: BuildContext
    settings: MapContour  # with nothing left open in `kind`, `signed` and `by_model`
    source: NamedMap
    steps: dict[str, str] = field(default_factory=dict)  # all that was done to the map: in full, and for the legend

    def build(self) -> Geometry:
        if self.settings.blur and self.volume.kind is not MapKind.LABELS:
            self.steps[f"blurred by {self.settings.blur:g} Å"] = f"blurred by {self.settings.blur:g} Å"
        if self.zone:
            self.steps[f"within {self.zone.radius:g} Å of {self._zone_words}"] = f"within {self.zone.radius:g} Å"
        atoms, sides, meshes = len(self.context.system.model.atoms), list[Side](), []
        for side, found in self._contours():
            if found.step > 1 and self.settings.quality >= DRAFT:
                self.steps[f"from one voxel in {found.step} along each axis"] = f"one voxel in {found.step}"
            mesh = self._without_hidden(_moved(self._trimmed(found.mesh), self.source.placement))
            meshes.append(replace(mesh, owners=np.full(len(mesh.vertices), atoms + len(sides), np.int32)))
            sides.append(side)
        whole = meshes[0] if len(meshes) == 1 else joined(meshes)
        pieces = self._on_model(whole) if self.settings.by_model else in_world([self._drawn(whole)])
        for note in self._notes(is_empty=not len(whole.triangles)) if self.settings.quality >= DRAFT else ():
            log.warning(note)
        caption = self._caption(sides)
        return replace(Geometry.of(pieces, colors=self._colors(sides, pieces)), caption=caption)

    @cached_property
    def volume(self) -> Volume:
        volume = self.source.volume
        is_blurred = self.settings.blur and volume.kind is not MapKind.LABELS
        return blurred(volume, self.settings.blur) if is_blurred else as_stored(volume)

    @cached_property
    def zone(self) -> Zone | None:
        """A crystal has no end, so its map is drawn around the model even where no zone is asked for."""
        volume, has_atoms = self.volume, len(self.context.system.model.atoms)
        if not has_atoms or not (self.context.key.selection or self.settings.zone or volume.crystal):
            return None
        usual = _CRYSTAL_ZONE if volume.crystal else max(_ZONE, round(_ZONE_VOXELS * volume.spacing, 1))
        radius = self.settings.zone or (max(usual, _DIFFERENCE_ZONE) if self.settings.signed else usual)
        return Zone(self.source.to_file(self.context.system.positions(self._subject)).astype(np.float32), radius)

    @property
    def _zone_words(self) -> str:
        """The residues' names if they are few."""
        if self.context.key.selection in ("", "all", "not water"):
            return "the model"
        model = self.context.system.model
        residues = np.unique(model.atoms.residue[self._subject.any(axis=0)])
        names = list(dict.fromkeys(model.residues.name[residues].tolist()))
        if 0 < len(names) <= 3 and (model.residues.kind[residues] > Kind.NUCLEIC).all():
            return ", ".join(names)
        return self.context.key.selection if len(self.context.key.selection) <= 30 else "the selection"

    @cached_property
    def _subject(self) -> Mask:
        """The layer's heavy atoms."""
        model, mask = self.context.system.model, self.context.mask
        wanted = (model.atoms.element != elements.H) & (
            bool(self.context.key.selection) | (model.atom_kind != Kind.WATER)
        )
        return mask & wanted if (mask & wanted).any() else mask

    @cached_property
    def _fitted_atoms(self) -> Floats:
        """In the map's coordinates, hidden or not."""
        system = self.context.system.whole
        return self.source.to_file(system.positions(system.model.fitted_atoms))

    @property
    def _title(self) -> str:
        own = self.source.volume.name
        return own if own and sum(each.volume.name == own for each in self.context.maps) == 1 else self.source.name

    def _contours(self) -> Iterator[tuple[Side, Contour]]:
        volume, settings = self.volume, self.settings
        if volume.kind is MapKind.LABELS and settings.level == "auto":
            for rank, (label, found) in enumerate(label_contours(volume, settings.quality)):
                yield label_side(label, rank), found
            return
        level = level_of(volume, settings.level, self._fitted_atoms)
        level = level._replace(number=abs(level.number)) if settings.signed else level
        rank = [each for each in self.context.maps if not each.volume.is_signed or each is self.source].index(
            self.source
        )
        for sign in (1, -1) if settings.signed else (1,):
            value = level.value(volume, sign)
            # A level below the background can only mean what lies below it.
            facing = sign if settings.signed or value >= min(volume.statistics.mean, 0) else -1
            side = level_side(volume, value, sign, signed=bool(settings.signed), is_net=self._is_net, rank=rank)
            zone = self.zone
            if zone and not len(zone.centers):  # all its atoms are hidden
                zone, value = None, facing * math.inf
            yield side, contour(volume, value, facing, zone, settings.quality)

    def _trimmed(self, mesh: Mesh) -> Mesh:
        """Unless the user gives a size, the peaks of a signed map and the labels of a segmentation are never dust."""
        least, is_plain = self.settings.dust, self.volume.kind is MapKind.DENSITY and not self.settings.signed
        if self.zone and len(mesh.triangles):
            mesh = trimming.within(mesh, self.zone)
        if not len(mesh.triangles) or least == 0 or (least is None and not is_plain):
            return mesh
        if least is None and self.zone:
            kept, words = trimming.without_fragments(mesh, self.zone), "fragments at the rim removed"
        else:
            piece, sizes = trimming.piece_sizes(mesh)
            least = least or float(f"{min(_DUST_VOXELS * self.volume.spacing, _DUST_SHARE * sizes.max()):.2g}")
            kept, words = trimming.only(mesh, (sizes >= least)[piece]), f"dust under {least:g} Å removed"
        if kept is not mesh:
            self.steps[words] = "dust removed"
        return kept

    @property
    def _color_reach(self) -> float:
        return max(_COLOR_VOXELS * self.volume.spacing, _LEAST_COLOR_REACH) + 2 * self.settings.blur

    def _without_hidden(self, mesh: Mesh) -> Mesh:
        system = self.context.system
        hidden = system.whole.present & ~system.present & (system.model.atom_kind != Kind.WATER)
        if self.zone or not hidden.any() or not len(mesh.triangles):
            return mesh
        self.steps["left out around hidden atoms"] = "in part"
        shown = system.positions(system.model.atom_kind != Kind.WATER)
        return trimming.nearer_to(mesh, shown, system.whole.positions(hidden), self._color_reach)

    def _on_model(self, mesh: Mesh) -> list[Piece]:
        """Each vertex belongs to its nearest atom, and each copy of an assembly has its own part of the contour."""
        system, model = self.context.system, self.context.system.model
        # One element, because some styles make carbon lighter than the rest.
        lending = model.atoms.element == elements.C
        is_coarse = max(self.volume.spacing, self.settings.blur) > _COARSE_VOXEL
        if is_coarse and (model.residues.trace >= 0).any():
            lending = np.isin(np.arange(len(lending)), model.residues.trace)
        mask = self._subject & lending if (self._subject & lending).any() else self._subject
        copies, atoms = np.nonzero(np.broadcast_to(mask & system.present, (len(system.matrices), len(lending))))
        if not len(atoms):
            return in_world([self._drawn(mesh)])
        reach = max(self._color_reach, 2 * self.zone.radius if self.zone else 0.0)
        which = trimming.nearest_unless_apart(mesh, system.positions(mask), reach)
        mesh = replace(mesh, owners=np.where(which < 0, mesh.owners, atoms[which]).astype(np.int32))
        copy = np.where(which < 0, 0, copies[which])
        if is_coarse and not self._is_net and self.settings.quality >= DRAFT:
            kinds = len(model.chains) + 1
            regions = np.where(which < 0, 0, copy * kinds + model.atom_chain[atoms[which]] + 1)
            mesh, regions = with_smooth_borders(mesh, regions)
            copy = regions // kinds
        copy = copy[mesh.triangles[:, 0]]
        pieces = []
        for each in np.unique(copy) if copy.any() else np.zeros(1, int):
            own = _moved(part(mesh, copy == each) if copy.any() else mesh, np.linalg.inv(system.matrices[each]))
            pieces += self.context.instanced([self._drawn(own)], each[None])
        return pieces

    @property
    def _is_net(self) -> bool:
        return self.settings.kind == "mesh"

    def _drawn(self, mesh: Mesh) -> Primitive:
        if not self._is_net:
            return mesh
        detail, voxel, size = self.context.key.detail, self.volume.spacing, area(mesh)
        usual = _NET_SPACING * detail**_NET_SPACING_POWER
        fitting = max(float(np.clip(usual, *np.multiply(_NET_VOXELS, voxel))), math.sqrt(size / _NET_SQUARES))
        spacing = max(self.settings.spacing, math.sqrt(size / _MOST_NET_SQUARES)) if self.settings.spacing else fitting
        lines = net(mesh, spacing, min(_NET_RADIUS * detail**_NET_RADIUS_POWER, _BOLDEST_NET * spacing))
        if not (self.settings.dashed and self.settings.signed):
            return lines
        return dashed(lines, lines.owners[:, 0] > len(self.context.system.model.atoms), spacing)

    def _caption(self, sides: list[Side]) -> Caption:
        volume = self.source.volume
        name = volume.name or ("Difference map" if volume.kind is MapKind.DIFFERENCE else "Map")
        brief = Brief(name, tuple(each.brief for each in sides), tuple(self.steps.values()), self._is_net)
        words = tuple(each.words for each in sides)
        return Caption(self._title, words, tuple(self.steps), brief, not self.settings.by_model, sides[0].level)

    def _colors(self, sides: list[Side], pieces: list[Piece]) -> OwnColors:
        by_model = self.settings.by_model
        table = np.rint(255 * np.array([UNMODELLED if by_model else each.color for each in sides])).astype(np.uint8)
        owners = np.concatenate([each.primitive.owners.ravel() for each in pieces]) if by_model else np.empty(0)
        unmodelled = np.count_nonzero(owners >= len(self.context.system.model.atoms))
        keys = (Key("", (("Not modelled", UNMODELLED),), None),) if unmodelled > _LEAST_KEYED * len(owners) else ()
        return OwnColors(ExtraOwners(np.full(len(sides), -1), np.arange(len(sides))), table, keys)

    def _notes(self, *, is_empty: bool) -> Iterator[str]:
        volume, name = self.source.volume, self.source.name
        statistics = self.volume.statistics
        if is_empty:
            where = " near these atoms" if self.zone else ""
            span = f"{statistics.low:.3g} to {statistics.high:.3g}"
            yield f"{name} has no contour at this level{where}. Its values run from {span}."
        atoms = self._fitted_atoms
        if volume.kind is not MapKind.DENSITY or not len(atoms):
            return
        values = sample(volume, atoms[:: 1 + len(atoms) // _FIT_ATOMS])
        covered = values[~np.isnan(values)]
        advice = "Do the two belong together, and is the map's origin right?"
        if len(covered) < _LEAST_COVERED * len(values):
            yield f"{1 - len(covered) / len(values):.0%} of the model lies outside the box of {name}. {advice}"
        elif (sigma := (covered.mean() - volume.statistics.mean) / (volume.statistics.rms or 1)) < _LEAST_SIGMA:
            yield f"The model lies outside the density of {name}: its atoms sit at {sigma:.1f}σ on average. {advice}"


def _moved(mesh: Mesh, matrix: Floats) -> Mesh:
    if (matrix == np.eye(4)).all():
        return mesh
    turn = matrix[:3, :3].T.astype(np.float32)
    return replace(mesh, vertices=mesh.vertices @ turn + matrix[:3, 3].astype(np.float32), normals=mesh.normals @ turn)
