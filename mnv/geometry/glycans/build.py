"""A symbol at each sugar's ring, and rods along the links."""

import numpy as np

from mnv.analysis.glycans import Glycans, find_glycans
from mnv.arrays import Floats, Ints
from mnv.geometry.building import BuildContext, Geometry, OwnColors
from mnv.geometry.colors import ExtraOwners, Key
from mnv.geometry.glycans.solids import solid
from mnv.geometry.glycans.symbols import GRAYS, RGB, SYMBOLS, WHITE, Symbol, symbol_of
from mnv.geometry.primitives import Cylinders, Mesh, Primitive, Spheres
from mnv.scene.settings.membrane import Symbols
from mnv.structure import Model, System

_LINK: RGB = 120, 122, 128
_LINK_SHARE = 0.085  # its radius, against a symbol's width
# Symbols grow with the radius of gyration, to stay readable, until those of a chain almost touch. In Å.
_GYRATIONS, _SIZES = (25.0, 50.0), (3.8, 5.2)
_BRANCHED_SIZE = 3.8  # the links of long glycans must show
_OWNERS = 3  # for each sugar: its colour, its white half, and its links


def build_glycans(context: BuildContext) -> Geometry:
    model = context.system.model
    pieces, symbols, atoms = [], list[Symbol](), list[int]()
    for mask, copies in context.system.groups(context.mask):
        glycans = find_glycans(model, mask)
        size = context.settings(Symbols).size or _suitable_size(context.system, glycans)
        own = [symbol_of(name) for name in model.residues.name[glycans.residues]]
        owners = len(model.atoms) + _OWNERS * (len(symbols) + np.arange(len(own)))
        pieces += context.instanced(
            [*_shapes(glycans, own, owners, size), _links(model, glycans, _roots(context, copies[0]), owners, size)],
            copies,
        )
        symbols += own
        atoms += glycans.atoms.tolist()
    if not symbols:
        return Geometry.of(())
    extra = ExtraOwners(np.repeat(atoms, _OWNERS), np.full(_OWNERS * len(atoms), -1))

    def colors(palette: dict[RGB, RGB], link: RGB, one_ink: OwnColors | None) -> OwnColors:
        table = np.array([(palette[each.color], WHITE, link) for each in symbols], np.uint8).reshape(-1, 3)
        listed = [each for each in SYMBOLS if each in set(symbols)]
        entries = tuple((each.name, _shares(palette[each.color])) for each in listed)
        return OwnColors(extra, table, (Key("", entries, None, tuple(each.shape for each in listed)),), one_ink=one_ink)

    grays = colors({color: (gray, gray, gray) for color, gray in GRAYS.items()}, (0, 0, 0), None)
    return Geometry.of(pieces, colors=colors({color: color for color in GRAYS}, _LINK, grays))


def _suitable_size(system: System, glycans: Glycans) -> float:
    if 2 * len(glycans.links) > len(glycans.residues):
        return _BRANCHED_SIZE
    return float(np.interp(np.sqrt(system.sample_positions().var(axis=0).sum()), _GYRATIONS, _SIZES))


def _shares(color: RGB) -> tuple[float, float, float]:
    return color[0] / 255, color[1] / 255, color[2] / 255


def _shapes(glycans: Glycans, symbols: list[Symbol], owners: Ints, size: float) -> list[Primitive]:
    shapes, found = np.array([each.shape for each in symbols]), list[Primitive]()
    for shape in np.unique(shapes).tolist():
        centers, axes, own = (each[shapes == shape] for each in (glycans.centers, glycans.axes, owners))
        if shape == "circle":
            found.append(Spheres(centers, np.full(len(own), size / 2), own))
            continue
        corners, normals, white = solid(shape)
        vertices = (corners.reshape(-1, 3) * size / 2 @ axes + centers[:, None]).reshape(-1, 3)
        turned = (normals.reshape(-1, 3) @ axes).reshape(-1, 3)
        owned = (own[:, None] + np.repeat(white, 3)).ravel()
        found.append(Mesh(vertices, turned, np.arange(len(vertices)).reshape(-1, 3), owned))
    return found


def _roots(context: BuildContext, copy: int) -> Floats:
    """For each residue, its place on a ribbon, or else its trace atom; NaN if it has neither."""
    model = context.system.model
    roots = np.where(model.residues.trace[:, None] >= 0, model.atoms.xyz[model.residues.trace], np.nan)
    for anchors in (each for ribbon in context.beside for each in ribbon.anchors if copy in each.copies):
        roots = np.where(np.isnan(anchors.points), roots, anchors.points)
    return roots


def _links(model: Model, glycans: Glycans, roots: Floats, owners: Ints, size: float) -> Cylinders:
    """A link to an amino acid runs on to its backbone, where it meets a ribbon too."""
    first, second = glycans.links.T
    sugar, atom = glycans.attachments.T
    root = roots[model.atoms.residue[atom]]
    starts = glycans.centers[np.append(first, sugar)]
    ends = np.concatenate([glycans.centers[second], np.where(np.isnan(root), model.atoms.xyz[atom], root)])
    halves = np.column_stack([np.append(first, sugar), np.append(second, sugar)])
    return Cylinders(starts, ends, np.full(len(starts), _LINK_SHARE * size), owners[halves] + 2)
