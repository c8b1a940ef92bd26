"""Lay the ribbon's centre line: helices and strands are held in place, and the coils between them settle."""

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.geometry.ribbon.backbone import Backbone
from mnv.geometry.ribbon.helices import Helices
from mnv.geometry.ribbon.knots import Knots
from mnv.geometry.ribbon.runs import Runs
from mnv.geometry.ribbon.strands import Strands
from mnv.geometry.ribbon.vectors import dot, unit

SETTLING_STEPS = 24


def lay_centerline(
    backbone: Backbone, knots: Knots, helices: Helices, cylinders: Mask, strands: Strands, smoothing: float
) -> Floats:
    """(knots, 3) control points for a uniform cubic B-spline. Within `cylinders`, it follows the helix's axis."""
    wound = helices.members & ~cylinders
    nodes = np.where(strands.members[:, None], strands.points, backbone.points)
    nodes[wound] = (helices.centers + helices.spokes)[wound]
    nodes[cylinders] = helices.centers[cylinders]
    points = _interpolate(nodes, backbone.links, knots)
    freedom = np.full(len(knots), 0.02 + 0.98 * smoothing**2)

    def hold(members: Mask, shape: Floats, runs: Runs, ends: float) -> None:
        """`shape` is (3, residues, 3): each residue's first border, middle and second border."""
        total, count = np.zeros_like(points), np.zeros((len(knots), 1))
        for offset, places in zip((-1, 0, 1), shape, strict=True):
            total[knots.middles[members] + offset] += places[members]
            count[knots.middles[members] + offset] += 1
        inside = knots.inside(members, runs)
        border = (count[:, 0] > 0) & ~inside
        share = np.where(inside | ~knots.links.interior, 1, ends)[:, None] * (count > 0)
        points[:] += share * (total / np.maximum(count, 1) - points)
        freedom[border] *= 1 - share[border, 0]
        freedom[inside] = 0

    hold(strands.members, _extend(strands.points, strands.runs), strands.runs, 0.7)
    hold(cylinders, _extend(helices.centers, helices.runs), helices.runs, 1)
    hold(wound, _wind(helices), helices.runs, 0.5)
    return _settle(points, knots.links, freedom[:, None])


def _interpolate(nodes: Floats, links: Runs, knots: Knots) -> Floats:
    """Control points of a spline that very nearly passes through the nodes."""
    points = knots.spread(nodes - links.bend(nodes) / 6)
    points[knots.middles] = nodes
    ends = np.flatnonzero(~knots.links.interior)
    residue = knots.behind[ends]
    points[ends] = nodes[residue] - links.laplacian(nodes)[residue] / 2
    return points - knots.links.bend(points) / 6


def _extend(points: Floats, runs: Runs) -> Floats:
    """Each residue's borders and middle, on the smooth curve through a run's points."""
    bend = runs.bend(points)
    bend += runs.laplacian(bend) * ~runs.interior[:, None]
    step = (points[runs.after] - points[runs.before]) / 2
    step += (step + (runs.last.astype(int) - runs.first)[:, None] * bend / 2) * ~runs.interior[:, None]
    return np.stack([points + offset * step + offset**2 / 2 * bend for offset in (-0.5, 0, 0.5)])


def _wind(helices: Helices) -> Floats:
    """Each residue's borders and middle on its helix."""
    # A B-spline passes inside its control points, by this factor on a circle.
    swell = 3 / (2 + np.cos(helices.twist / 2))
    spokes = np.stack([helices.spokes_at(offset) for offset in (-0.5, 0, 0.5)])
    wound: Floats = _extend(helices.centers, helices.runs) + swell * spokes
    return wound


def _settle(points: Floats, links: Runs, freedom: Floats) -> Floats:
    """Relax the free knots. Keeping them evenly spaced makes a turn round, where plain smoothing makes it pointed."""
    sliding = np.minimum(freedom, 0.25)
    for _ in range(SETTLING_STEPS):
        bend = links.bend(points)
        tangent = unit(points.take(links.after, axis=0) - points.take(links.before, axis=0))
        points = points - freedom / 10 * links.laplacian(bend) + sliding * dot(bend, tangent) / 2 * tangent
    return points
