"""The membrane as a band, two lines or rows of lipids."""

from dataclasses import replace

import numpy as np

from mnv.analysis.membrane import Membrane
from mnv.arrays import Floats
from mnv.geometry.building import BuildContext, Geometry, OwnColors, in_world
from mnv.geometry.colors import ExtraOwners
from mnv.geometry.membrane.lipids import HEAD_RADIUS, build_lipids
from mnv.geometry.membrane.placing import placed_membrane
from mnv.geometry.membrane.section import Section
from mnv.geometry.primitives import Cylinders, Primitive, Spheres
from mnv.records import record
from mnv.scene.settings.membrane import Bilayer
from mnv.scene.view import View
from mnv.structure import Kind
from mnv.vectors import length, unit

_COLORS = {  # of heads, of tails or a band's face, and of the core
    "band": ((222, 218, 208), (236, 233, 226), (243, 241, 235)),
    "lines": ((140, 134, 122),) * 3,
    "lipids": ((224, 217, 200), (250, 248, 242), (238, 235, 226)),
}
_HEAD_SHARE = 0.1  # of the thickness, for each of a band's darker edges
_LINE_WIDTH = 0.9  # points
_SOLID_LINE = 0.2  # Å of radius, where there is no page
_DEEP = 0.7  # of the way to a face; a helix that lies along one does not widen the disc
_NEARLY_EDGE_ON = np.sin(np.radians([4.0, 9.0]))  # between these heights of the view, it comes to its true tilt
_LEAST_CORE = 8.0  # Å of radius, before the margin


@record
class BilayerBackdrop:
    membrane: Membrane
    kind: str
    core: float  # the radius of the protein within the membrane
    margin: float
    atoms: Floats  # (n, 3): the backbone that is shown
    held: Floats  # (n, 3): the protein's atoms within the membrane
    first_owner: int

    def section(self, view: View) -> Section:
        return self.facing(view.rotation[2])

    def facing(self, viewer: Floats) -> Section:
        """A bilayer that is nearly edge on, as in a later frame, is made so: a sliver of its face would be a blot."""
        rise = float(viewer @ self.membrane.normal)
        normal = unit(self.membrane.normal - viewer * rise * np.interp(abs(rise), _NEARLY_EDGE_ON, (1, 0)))
        return Section.facing(replace(self.membrane, normal=normal), self.core, self.margin, self.atoms, viewer)

    @property
    def reach(self) -> float:
        """From the middle plane to the outside of what is drawn."""
        return self.membrane.thickness / 2 + (HEAD_RADIUS if self.kind == "lipids" else 0.0)

    def extent(self, viewer: Floats) -> Floats:
        section = self.facing(viewer)
        rims = _rings(section, section.ellipse if self.kind == "lines" else section.rim, self.membrane.thickness / 2)
        beyond = max(self.reach - self.membrane.thickness / 2, _SOLID_LINE)
        return np.column_stack([rims.reshape(-1, 3), np.full(rims.size // 3, beyond)])

    def edges(self, view: View) -> Floats:
        """(rings, n, 3): where its faces end, and a band's darker edges."""
        section, half = self.section(view), self.membrane.thickness / 2
        rim = section.ellipse if self.kind == "lines" else section.rim
        heights = (half, half * (1 - 2 * _HEAD_SHARE)) if self.kind == "band" else (half,)
        return np.concatenate([_rings(section, rim, each) for each in heights])

    def seen_from(self, view: View) -> list[Primitive]:
        section = self.section(view)
        return self.primitives(
            section, float(view.rotation[2] @ section.membrane.normal), _LINE_WIDTH / 2 * view.point / view.scale
        )

    def primitives(self, section: Section, rise: float, line_radius: float) -> list[Primitive]:
        half, (head, tail, core) = self.membrane.thickness / 2, range(self.first_owner, self.first_owner + 3)
        if self.kind == "lipids":
            return build_lipids(section, self.held, rise, head, tail, core)
        if self.kind == "band":
            inner = half * (1 - 2 * _HEAD_SHARE)
            return [section.slab(np.array([-half, -inner, inner, half]), np.array([head, core, head]), face=tail)]
        rings = _rings(section, section.ellipse, half)
        starts, ends = rings.reshape(-1, 3), np.roll(rings, 1, axis=1).reshape(-1, 3)
        radii, owners = np.full(len(starts), line_radius), np.full((len(starts), 2), head)
        return [Cylinders(starts, ends, radii, owners), Spheres(starts, radii, owners[:, 0])]


def build_membrane(context: BuildContext) -> Geometry:
    """Its pieces are the whole disc. A picture draws its backdrop instead."""
    system, settings = context.system, context.settings(Bilayer)
    if (membrane := placed_membrane(system, context.key.selection, settings)) is None:
        return Geometry.of(())
    model, half = system.model, membrane.thickness / 2
    protein = system.positions(model.atom_kind == Kind.PROTEIN)
    held = protein[np.abs(membrane.heights(protein)) < half]
    deep = held[np.abs(membrane.heights(held)) < _DEEP * half]
    offsets = deep - membrane.center - np.outer(membrane.heights(deep), membrane.normal)
    core = float(length(offsets).max(initial=_LEAST_CORE))
    backbone = system.positions(np.isin(np.arange(len(model.atoms)), model.residues.trace))
    backdrop = BilayerBackdrop(membrane, settings.kind, core, settings.margin, backbone, held, len(model.atoms))

    whole = backdrop.primitives(backdrop.facing(membrane.normal), 1.0, _SOLID_LINE)
    colors = OwnColors(ExtraOwners(np.full(3, -1), np.arange(3)), np.array(_COLORS[settings.kind], np.uint8))
    return Geometry(tuple(in_world(whole)), backdrop.extent(membrane.normal), colors=colors, backdrop=backdrop)


def _rings(section: Section, rim: Floats, half: float) -> Floats:
    """(2, n, 3): a rim (n, 2) on both faces."""
    return section.to_world(np.array([np.column_stack([rim, np.full(len(rim), each)]) for each in (-half, half)]))
