"""Turn a model's polymers into primitives."""

from dataclasses import replace

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.dashes import gathered
from mnv.geometry.primitives import Mesh, Primitive, Spheres
from mnv.geometry.ribbon.arrows import sweep_arrows
from mnv.geometry.ribbon.backbone import Backbone, trace_backbone
from mnv.geometry.ribbon.bases import build_bases, selected_bases
from mnv.geometry.ribbon.gaps import dashes_across_gaps, gap_ends
from mnv.geometry.ribbon.plan import RibbonPlan, plan_ribbon
from mnv.geometry.ribbon.rounded import SweepRange, sweep_rounded
from mnv.geometry.ribbon.row_vectors import reject
from mnv.geometry.ribbon.strips import SweptMesh, merge_sweeps
from mnv.records import record
from mnv.scene.settings.ribbon import Ribbon
from mnv.structure.model import Model
from mnv.structure.trajectory import playing_topology
from mnv.vectors import unit

# How far a facet may stray from the true shape at detail 1, Å: a third of a pixel when 65 Å fill 1600.
TOLERANCE = 0.014
# How far inside an arrowhead or a cylinder its coil starts, in residues.
SOCKET = 0.25
TAIL = 0.4  # where in its first residue an arrow starts
SHORT_STRAND, SHORT_TAIL = 3, -0.05  # residues; and where so short an arrow starts, to be more than a head
OVERHANG = 0.25  # how far a nucleic backbone runs on past its last sugar, in residues
LONE_BEAD = 2.0  # the radius of a residue with no neighbour, in coil radii
TOLERANCE_POWER = 1.5  # of the detail, by which the tolerance shrinks
RESIDUE_LENGTHS, NUCLEOTIDE_LENGTH = (3.5, 4.2, 3.3), 6.0  # Å along the ribbon: in a coil, a helix and a strand
ANCHOR_DEPTH = 0.9  # of a cylinder's radius: where side chains start


@record
class RibbonGeometry:
    primitives: list[Primitive]
    anchors: Floats  # (residues, 3): where each side chain meets the ribbon; NaN for residues that are not drawn


def build_ribbon(
    model: Model, mask: Mask, settings: Ribbon, detail: float = 1.0, hidden: Mask | None = None
) -> RibbonGeometry:
    """Draw the residues whose trace atoms are in `mask`, in the shape that they have in their whole chain.

    A nucleotide gets its base if `mask` holds that too. Dashes may cross the atoms that are `hidden`.
    `detail` scales the tessellation: 1 shows no facets on a protein of 300 residues that fills 1600 pixels.
    """
    anchors = np.full((len(model.residues), 3), np.nan, np.float32)
    backbone = trace_backbone(model, mask)
    if not len(backbone):
        return RibbonGeometry([], anchors)
    drawn = mask[backbone.atoms]
    plan = plan_ribbon(model, backbone, settings)
    begin, end = _extents(backbone, plan, drawn, settings)
    points, radii = _anchors(backbone, plan, settings)
    anchors[backbone.residues[drawn]] = points[drawn]

    parts: list[Primitive] = []
    lone = drawn & (backbone.pieces.lengths == 1)
    if sweeps := _sweep(backbone, plan, drawn & ~lone, begin, end, settings, TOLERANCE / detail**TOLERANCE_POWER):
        sweeps = [_pinned(each, backbone) for each in sweeps] if playing_topology(model) else sweeps
        parts.append(merge_sweeps(sweeps, backbone, drawn))
    parts.append(Spheres(points[lone], LONE_BEAD * radii[lone], backbone.atoms[lone]))
    if settings.bases != "none" and (rows := drawn & backbone.nucleic).any():
        rows &= selected_bases(model, mask)[backbone.residues]
        parts += build_bases(model, backbone.residues[rows], points[rows], settings)
    if settings.dashes:
        pairs = gap_ends(model, backbone, drawn, settings, hidden)
        parts += _bridge_gaps(backbone, plan, pairs, begin, end, settings)
    return RibbonGeometry([part for part in parts if isinstance(part, Mesh)] + gathered(parts), anchors)


def _pinned(swept: SweptMesh, backbone: Backbone) -> SweptMesh:
    """With strokes measured by residue. By true arc length, they would slide along the chain as it breathes."""
    lengths = np.where(backbone.nucleic, NUCLEOTIDE_LENGTH, np.take(RESIDUE_LENGTHS, backbone.secondary))
    rows = swept.rings.rows
    return replace(swept, u=(np.cumsum(lengths)[rows] + (swept.rings.fractions - 1) * lengths[rows])[:, None])


def _extents(backbone: Backbone, plan: RibbonPlan, drawn: Mask, settings: Ribbon) -> tuple[Floats, Floats]:
    """The fractions between which each residue is drawn.

    Arrows and cylinders stop short of where the spline bends into a coil, and the coil reaches on into them.
    """
    links, arrows, cylinders = backbone.links, plan.arrows, plan.cylinders
    begin, end = np.zeros(len(backbone)), np.ones(len(backbone))
    # A coil stops at its last atom; other shapes need more of their last residue.
    coil = ~(arrows | plan.helices.members | backbone.nucleic)
    begin[links.first & coil], end[links.last & coil] = 0.5, 0.5
    begin[links.first & backbone.nucleic], end[links.last & backbone.nucleic] = 0.5 - OVERHANG, 0.5 + OVERHANG
    begin[arrows & plan.strands.runs.first] = TAIL
    if settings.lengthen_short:
        after_coil = (coil & drawn)[links.before] & ~links.first
        begin[arrows & plan.strands.runs.first & after_coil & (plan.strands.runs.lengths <= SHORT_STRAND)] = SHORT_TAIL
    begin[cylinders & ~(cylinders[links.before] & ~links.first)] = 0.5
    end[cylinders & ~(cylinders[links.after] & ~links.last)] = 0.5

    solid = (arrows | cylinders) & drawn
    leaving, arriving = solid[links.before] & ~solid, solid[links.after] & ~solid
    begin[leaving] = (end[links.before] - 1 - SOCKET)[leaving]
    end[arriving] = (begin[links.after] + 1 + SOCKET)[arriving]
    return begin, end


def _anchors(backbone: Backbone, plan: RibbonPlan, settings: Ribbon) -> tuple[Floats, Floats]:
    """Where each residue's side chain attaches, and the radius of the rounded section there."""
    # A cylinder ends in the middle of a residue, whose side chain must not hang from the very rim.
    runs = backbone.pieces.within(plan.cylinders)
    fractions = 0.5 + np.where(runs.first, SOCKET, 0) - np.where(runs.last, SOCKET, 0)
    here, rate, _ = plan.spline.at(np.arange(len(backbone)), fractions)
    outward = unit(reject(backbone.points - here.center, unit(rate.center)))
    depth = np.where(plan.cylinders[:, None], ANCHOR_DEPTH * settings.cylinder_radius * here.scale, 0)
    return (here.center + depth * outward).astype(np.float32), here.radius[:, 0]


def _sweep(
    backbone: Backbone, plan: RibbonPlan, drawn: Mask, begin: Floats, end: Floats, settings: Ribbon, tolerance: float
) -> list[SweptMesh]:
    rounded = drawn & ~plan.arrows & ~plan.cylinders
    sweeps = []
    for members, cylinder_radius in (
        (rounded & ~backbone.nucleic, 0),
        (rounded & backbone.nucleic, 0),
        (drawn & plan.cylinders, settings.cylinder_radius),
    ):
        if members.any():
            stretch = SweepRange(members, backbone.links.within(members), begin, end)
            sweeps.append(sweep_rounded(plan.spline, stretch, tolerance, cylinder_radius))
    if (drawn & plan.arrows).any():
        sweeps.append(sweep_arrows(plan.spline, plan.strands, drawn, begin, settings, tolerance))
    return sweeps


def _bridge_gaps(
    backbone: Backbone, plan: RibbonPlan, pairs: Ints, begin: Floats, end: Floats, settings: Ribbon
) -> list[Primitive]:
    """Dashes from the end of the first row of each pair to the start of the second."""
    if not len(pairs):
        return []
    rows = pairs[:, 0]
    here, rate, _ = plan.spline.at(pairs.ravel(), np.stack([end[rows], begin[pairs[:, 1]]], axis=1).ravel())
    headings = unit(rate.center).reshape(-1, 2, 3) * [[1], [-1]]
    radii = np.where(backbone.nucleic[rows], settings.nucleic_thickness / 2, settings.coil_radius)
    return dashes_across_gaps(here.center.reshape(-1, 2, 3), headings, backbone.atoms[pairs], radii)
