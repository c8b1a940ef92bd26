"""The solvent-excluded surface: the border of the space that no probe can reach.

The probe rests on one atom (the surface is that atom's sphere), or sits on an arc (the surface is the probe's).
"""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.primitives import Mesh
from mnv.geometry.surface.arcs import find_arcs, sealed
from mnv.geometry.surface.caps import Caps, find_caps
from mnv.geometry.surface.grid import NOBODY, Grid, Nearest, batches
from mnv.geometry.surface.net import relaxed, triangulate, weave
from mnv.geometry.vectors import unit


def connolly(
    centers: Floats, radii: Floats, probe: float, spacing: float, cavities: bool, every_saddle: bool = False
) -> Mesh:
    """Without `cavities`, probes in them are left out, so that none can break through a thin wall as a pinhole.

    With `every_saddle`, even one narrower than the grid gets a row of vertices.
    """
    grid = Grid.around(centers, radii + probe, spacing)
    caps = find_caps(centers, radii + probe)
    arcs = find_arcs(centers, radii + probe, caps)
    if not cavities:
        arcs = arcs.only(~sealed(arcs, centers))
    touched = (caps.on.count == 0) & ~caps.engulfed
    touched[arcs.spheres] = True

    samples, arc_of_sample = arcs.samples(min(grid.spacing, probe))
    probes, to_probe = Nearest.find(grid, samples, np.full(len(samples), probe, np.float32), 0.0)
    inside = to_probe > 0
    del to_probe
    atoms, to_atom = Nearest.find(grid, centers, radii, probe)
    inside &= to_atom < probe
    doubtful = np.flatnonzero(inside & (to_atom > 0))
    del to_atom
    inside[doubtful[_faces_solvent(grid.positions(doubtful), atoms.owner[doubtful], centers, caps, touched)]] = False

    net = weave(grid, inside)
    points = relaxed(net.points, net.quads)
    owner = atoms.to(points)
    rolling = ~_faces_solvent(points, owner, centers, caps, touched)
    if every_saddle:
        rolling |= _beside_another_atom(net.quads, owner, rolling)
    normals = unit(points - centers.take(owner, axis=0))
    places = centers.take(owner, axis=0) + normals * radii.take(owner)[:, None]
    for batch in batches(len(points)):
        some = batch.start + np.flatnonzero(rolling[batch])
        sample = probes.to(points.take(some, axis=0))
        some, sample = some[sample != NOBODY], sample[sample != NOBODY]
        starts = points.take(some, axis=0)
        probe_centers = arcs.nearest(starts, arc_of_sample[sample])
        normals[some] = toward = unit(probe_centers - starts)
        places[some] = probe_centers - toward * np.float32(probe)
    return Mesh(places, normals, triangulate(net.quads, places, normals), owner)


def _faces_solvent(points: Floats, owner: Ints, centers: Floats, caps: Caps, touched: Mask) -> Mask:
    """Whether a probe can rest on each point's nearest atom, straight above the point."""
    result = touched[owner]
    owner = owner[result]
    result[result] = caps.exposed(owner, unit(points.compress(result, axis=0) - centers.take(owner, axis=0)))
    return result


def _beside_another_atom(quads: Ints, owner: Ints, rolling: Mask) -> Mask:
    """One end of each side or diagonal that steps from one atom's sphere straight on to another's."""
    one, other = quads[:, [0, 0, 0, 1, 1, 2]].ravel(), quads[:, [1, 2, 3, 2, 3, 3]].ravel()
    stepping = (owner[one] != owner[other]) & ~rolling[one] & ~rolling[other]
    return np.bincount(np.minimum(one, other)[stepping], minlength=len(owner)) > 0
