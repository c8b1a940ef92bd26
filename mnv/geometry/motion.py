"""Arrows from the first input of an overlay to the second: straight ones from residues, or curved ones for domains."""

from dataclasses import replace

import numpy as np

from mnv.analysis.states import ScrewMotion, rigid_domains, two_states
from mnv.arrays import Floats, Ints
from mnv.errors import log
from mnv.geometry.building import BuildContext, Geometry, OwnColors, Words, in_world
from mnv.geometry.colors import ExtraOwners
from mnv.geometry.primitives import Mesh
from mnv.scene.settings.motion import MotionArrows
from mnv.vectors import perpendicular, unit

_COLOR = (52, 56, 66)
_USUAL_RADIUS = 20.0  # Å of gyration, for which the sizes below are meant
_STRAIGHT_RADIUS, _CURVED_RADIUS, _SPACING, _CLEARANCE = 0.25, 0.7, 6.5, 3.5  # Å
_HEAD_WIDTH, _HEAD_LENGTH = 3.0, 7.5  # shaft radii
_LONGEST_HEAD = 0.55  # of an arrow
_LEAST_MOVE, _LEAST_SHARE = 1.0, 0.22  # Å, and of the largest moves
_MOST_ARROWS = 400
_LEAST_TURN = 5.0  # degrees
_SMALLEST_BODY = 8  # residues
_BODY_FIT = 0.3  # of the mean move, that a rigid motion may leave unexplained
_SIDES, _ARC_STEPS = 20, 40


def build_motion(context: BuildContext) -> Geometry:
    system, settings = context.system, context.settings(MotionArrows)
    pairs, start, end = two_states(system)
    if len(pairs) < 3 or not system.present[:, pairs].any(axis=(0, 1)).all():  # one state is hidden
        return Geometry.of(())
    size = max(np.sqrt(np.square(start - start.mean(axis=0)).sum(axis=1).mean() / _USUAL_RADIUS**2) ** 0.7, 0.5)
    chosen, shown = (np.asarray(each[:, pairs].any(axis=(0, 2))) for each in (context.mask, system.present))
    is_part = not chosen[shown].all()
    pairs, start, end = pairs[chosen], start[chosen], end[chosen]
    atoms = pairs[:, 0]

    turns = _turns(start, end, settings.kind, is_part)
    if turns:
        paths = [_arc(start[each.members], each, size * _CLEARANCE) for each in turns]
        named, radius = atoms[[each.members[0] for each in turns]], _CURVED_RADIUS
    else:
        ends = _on_ribbons(context, pairs, np.stack([start, end], axis=1))
        rows = np.flatnonzero(~np.isnan(ends[:, 0, 0]))
        rows = rows[_thinned(start[rows], end[rows], settings.least, settings.spacing or size * _SPACING)]
        if settings.scale != 1:  # stretched, it would show how the ribbons are smoothed as motion
            ends[:, 1] = ends[:, 0] + settings.scale * (end - start)
        paths = list(ends[rows])
        named, radius = atoms[rows], _STRAIGHT_RADIUS
    if not paths:
        log.warning("Nothing moves far enough for an arrow. For small moves, set motion.least and motion.scale.")
        return Geometry.of(())
    mesh = _arrows(paths, radius * size * settings.weight, len(system.model.atoms))
    colors = OwnColors(ExtraOwners(named, np.arange(len(named))), np.tile(np.array(_COLOR, np.uint8), (len(named), 1)))
    words = tuple(
        Words(f"{turn.degrees:.0f}°", path[_ARC_STEPS // 3 : 2 * _ARC_STEPS // 3 : 2], radius * size * settings.weight)
        for turn, path in zip(turns if settings.angle else (), paths, strict=False)
    )
    return replace(Geometry.of(in_world([mesh]), colors=colors), words=words)


def _on_ribbons(context: BuildContext, pairs: Ints, ends: Floats) -> Floats:
    """`ends` (n, 2, 3) moved from the trace atoms to the smoothed ribbons. NaN starts where nothing is drawn."""
    system, placed = context.system, np.full(ends.shape, np.nan)
    residues, copy = system.model.atoms.residue[pairs], system.whole.present[:, pairs].argmax(axis=0)
    for anchors in (each for ribbon in context.beside for each in ribbon.anchors):
        own = np.isin(copy, anchors.copies) & ~np.isnan(anchors.points[residues, 0])
        matrices = system.matrices[copy[own]]
        placed[own] = np.einsum("nij,nj->ni", matrices[:, :3, :3], anchors.points[residues[own]]) + matrices[:, :3, 3]
    has_ribbon = ~np.isnan(placed[..., 0])
    placed[~has_ribbon] = ends[~has_ribbon]
    is_drawn = has_ribbon[:, 0] if has_ribbon[:, 0].any() else system.present[:, pairs[:, 0]].any(axis=0)
    placed[~is_drawn, 0] = np.nan
    return placed


def _turns(start: Floats, end: Floats, kind: str, is_part: bool) -> list[ScrewMotion]:
    """The bodies that get a curved arrow."""
    if kind == "straight" or len(start) < 3 or (kind == "auto" and not is_part):
        return []
    if is_part:
        turn = ScrewMotion.of(start, end, np.arange(len(start)))
        is_body = len(start) >= _SMALLEST_BODY and turn.rmsd < _BODY_FIT * np.linalg.norm(end - start, axis=1).mean()
        if is_body or kind == "auto":
            return [turn] if is_body and turn.degrees >= _LEAST_TURN else []
    domains = rigid_domains(start, end)
    # The domain that the overlay was fitted on is the one that the others turn against.
    moves = [np.linalg.norm(end[each.members] - start[each.members], axis=1).mean() for each in domains]
    turns = [
        each for each, move in zip(domains, moves, strict=True) if each.degrees >= _LEAST_TURN and move > 3 * each.rmsd
    ]
    if not turns:
        log.warning("No part turns as a body, so the arrows are straight.")
    return turns


def _arc(points: Floats, turn: ScrewMotion, clearance: float) -> Floats:
    """The path, about the hinge, of a point just beyond the far side of the body."""
    pivot, axis = turn.axis()
    pivot = pivot + axis * ((points.mean(axis=0) - pivot) @ axis)
    offsets = points - pivot - np.outer((points - pivot) @ axis, axis)
    outward = offsets.mean(axis=0)
    outward = unit(outward[None] if np.linalg.norm(outward) > 1e-3 else perpendicular(axis[None]))[0]
    reach = np.linalg.norm(offsets, axis=1).max() + clearance
    angles = np.radians(np.linspace(0, turn.degrees, _ARC_STEPS + 1))[:, None]
    path: Floats = pivot + reach * (np.cos(angles) * outward + np.sin(angles) * np.cross(axis, outward))
    return path


def _thinned(start: Floats, end: Floats, least: float, spacing: float) -> Ints:
    """The largest moves first, each kept if both its ends are clear of those before it."""
    moves = np.linalg.norm(end - start, axis=1)
    if not len(moves):
        return np.empty(0, int)
    waiting = np.argsort(-moves, kind="stable")
    waiting = waiting[moves[waiting] >= (least or max(_LEAST_MOVE, _LEAST_SHARE * np.percentile(moves, 98)))]
    kept: list[int] = []
    while len(waiting) and len(kept) < _MOST_ARROWS:
        kept.append(waiting[0])
        gaps = [np.linalg.norm(each[waiting] - each[kept[-1]], axis=1) for each in (start, end)]
        waiting = waiting[(gaps[0] > spacing) & (gaps[1] > spacing / 2)]
    return np.array(kept, int)


def _arrows(paths: list[Floats], radius: float, first_owner: int) -> Mesh:
    parts = [_arrow(each, radius) for each in paths]
    sizes = [len(vertices) for vertices, _, _ in parts]
    return Mesh(
        vertices=np.concatenate([each[0] for each in parts]).astype(np.float32),
        normals=np.concatenate([each[1] for each in parts]).astype(np.float32),
        triangles=np.concatenate([each[2] + at for each, at in zip(parts, np.cumsum([0, *sizes]), strict=False)]),
        owners=np.repeat(first_owner + np.arange(len(parts)), sizes),
    )


def _arrow(path: Floats, radius: float) -> tuple[Floats, Floats, Ints]:
    """A round shaft along a plane path, with a cone whose tip is the path's end: vertices, normals and triangles."""
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1)))
    head = min(_HEAD_LENGTH * radius, _LONGEST_HEAD * along[-1])
    neck = np.array([np.interp(along[-1] - head, along, each) for each in path.T])
    shaft = np.vstack([path[along < along[-1] - 1.05 * head], neck])
    heading = unit(np.gradient(shaft, axis=0))
    heading[-1] = unit(path[-1:] - neck)[0]
    normal = np.cross(path[len(path) // 2] - path[0], path[-1] - path[0])
    up = unit(normal[None] if len(path) > 2 else perpendicular(heading[:1]))[0]

    # Each ring: its place on the shaft, its radius, and how far its normals lean forward. Sharp edges have two.
    last, wide = len(shaft) - 1, _HEAD_WIDTH * radius
    back, slope = -np.pi / 2, np.arctan2(wide, head)
    rings = [(0, 0, back), (0, radius, back), *((each, radius, 0) for each in range(len(shaft)))]
    rings += [(last, radius, back), (last, wide, back), (last, wide, slope), (last, 0, slope)]
    place, radii, lean = np.array(rings).T
    centers, heading = shaft[place.astype(int)], heading[place.astype(int), None]
    centers[-1] = path[-1]
    turn = np.linspace(0, 2 * np.pi, _SIDES, endpoint=False)[:, None]
    outward = np.cos(turn) * up + np.sin(turn) * np.cross(heading, up)
    vertices = centers[:, None] + radii[:, None, None] * outward
    normals = np.cos(lean)[:, None, None] * outward + np.sin(lean)[:, None, None] * heading

    strips = _SIDES * np.flatnonzero(np.diff(lean) == 0)[:, None, None]
    a = np.arange(_SIDES)
    b = (a + 1) % _SIDES
    triangles = strips + np.stack([a, b, b + _SIDES, a, b + _SIDES, a + _SIDES], axis=1)
    return vertices.reshape(-1, 3), normals.reshape(-1, 3), triangles.reshape(-1, 3)
