"""A map's net as strokes. Its lines are too fine to trace, so they are projected, and cut where solids hide them."""

from dataclasses import replace

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.compose.drawing import Drawing, DrawnLayer
from mnv.export.vector.artwork import PathGroup, StrokedPaths, as_color, group
from mnv.export.vector.bezier import fit
from mnv.export.vector.polylines import Points, Subpaths, follow_ends
from mnv.export.vector.splines import Splines
from mnv.geometry.hull import placed
from mnv.geometry.primitives import Cylinders
from mnv.render import offscreen
from mnv.scene.color import ink_color, paper_color, wash_ground
from mnv.scene.view import POINTS_PER_MM, View

_DEPTH_PIXELS = 2000  # along the longer side of the picture that tells what is hidden
_HAZE_STEPS = 6
_TOLERANCE = 0.4  # samples
_THINNEST = 0.15  # points


def is_net(layer: DrawnLayer) -> bool:
    return layer.layer.kind.of_map and any(isinstance(each.primitive, Cylinders) for each in layer.pieces)


def net_groups(nets: list[DrawnLayer], solids: Drawing, view: View, offset: complex) -> list[PathGroup]:
    """In the samples of `view`, less the `offset` at which the artwork's paths start."""
    coarse = view.scaled(_DEPTH_PIXELS / max(view.size))
    hiding = replace(solids, view=coarse, layers=tuple(each for each in solids.layers if each.layer.opacity == 1))
    depth = np.full(coarse.size[::-1], -np.inf)
    if any(each.pieces for each in hiding.layers):
        depth = offscreen.run(lambda renderer, _: renderer.hits(hiding)).depth

    def strokes(layer: DrawnLayer) -> list[StrokedPaths]:
        ends, colors, radius = _segments(layer)
        x, y, z = coarse.project(ends.mean(axis=1)).T
        seen = (x >= 0) & (x < coarse.size[0]) & (y >= 0) & (y < coarse.size[1]) & (layer.cut is None or z < layer.cut)
        seen[seen] = z[seen] > depth[y[seen].astype(int), x[seen].astype(int)]
        ends, steps = ends[seen], _haze_steps(z[seen], view)
        keys, which = np.unique(np.column_stack([-steps, colors[seen]]), axis=0, return_inverse=True)
        vector, found = solids.settings.vector, []
        width = vector.pen * POINTS_PER_MM * view.point if vector.plotter else 2 * radius * view.scale
        for index, (step, *color) in enumerate(keys.tolist()):
            paths = _paths(ends[which.ravel() == index], view, offset)
            tone = _tone(np.array(color) / 255, -step / _HAZE_STEPS, layer)
            found.append(StrokedPaths(paths, as_color(tone), max(width, _THINNEST * view.point)))
        return found

    return [each for layer in nets for each in group(layer.layer.title, strokes(layer), layer.layer.opacity)]


def _segments(layer: DrawnLayer) -> tuple[Floats, Ints, float]:
    """Their ends (n, 2, 3) in the world, their colours, and their radius."""
    ends, colors, radius = [], [], 0.0
    for piece in layer.pieces:
        net = piece.primitive
        assert isinstance(net, Cylinders)
        points = np.stack([net.starts, net.ends], axis=1).reshape(-1, 3)
        ends.append(placed(np.pad(points, ((0, 0), (0, 1))), piece.matrices)[:, :3].reshape(-1, 2, 3))
        colors += [layer.colors.table[row, net.owners[:, 0]] for row in layer.colors.row[piece.copies]]
        radius = float(net.radii[0])
    return np.concatenate(ends), np.concatenate(colors).astype(int), radius


def _haze_steps(z: Floats, view: View) -> Ints:
    """As the shaders' depth cue: a smoothstep from the front of the frame to its back."""
    shares = ((0.5 - z / (2 * max(view.frame.half_depth, 1e-6)) - 0.1) / 0.9).clip(0, 1)
    return np.asarray(np.rint(_HAZE_STEPS * shares * shares * (3 - 2 * shares)), int)


def _tone(color: Floats, haze: float, layer: DrawnLayer) -> Floats:
    settings, shading = layer.settings, layer.settings.shading
    paper = paper_color(settings.page.background)
    if settings.vector.plotter:
        return np.array(ink_color(settings.outline.color, paper))
    lit = color * min(shading.ambient + shading.diffuse, 1.0) if shading.model == "lambert" else color
    lit = lit + shading.wash * (wash_ground(paper) - lit)
    return np.asarray(paper + (1 - haze * settings.depth_cue.strength) * (lit - paper))


def _paths(ends: Floats, view: View, offset: complex) -> Splines:
    """Segments that share an end are joined, and curves are fitted to the chains."""
    flat = ends.reshape(-1, 3)
    order = np.lexsort(flat.T)
    same = np.pad((flat[order[1:]] == flat[order[:-1]]).all(axis=1), 1)
    pairs = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    partner = np.full(len(flat), -1)
    partner[order[pairs]], partner[order[pairs + 1]] = order[pairs + 1], order[pairs]
    segments, backwards, chains = follow_ends(partner)
    entries, last = 2 * segments + backwards, chains.last[~chains.closed]
    x, y, _ = view.project(flat[np.insert(entries, last + 1, entries[last] ^ 1)]).T
    points: Points = x + 1j * y - offset
    return fit(points, Subpaths(chains.count + ~chains.closed, chains.closed), _TOLERANCE).splines
