"""The solvent-excluded surface: the border of the space that no probe can reach.

Connolly's contact surface is where the probe rests on one atom, and is that atom's sphere. His re-entrant surface is
where the probe sits on an arc, and is the probe's sphere.
"""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.primitives import Mesh
from mnv.geometry.surface.arc_search import find_arcs
from mnv.geometry.surface.arcs import sealed
from mnv.geometry.surface.caps import Caps, find_caps
from mnv.geometry.surface.components import ComponentFilter
from mnv.geometry.surface.grid import NO_SPHERE, NearestSpheres, VoxelGrid, batches
from mnv.geometry.surface.marching_cubes import dual_marching_cubes, round_cusps, smoothed, triangulate
from mnv.records import record
from mnv.vectors import dot, length, unit

PINHOLE = 1.8  # probe radii between two probes that overlap in a hole too small to draw
GRAZE = 0.15  # of its radius: how far into a probe a node in a pinhole may lie
# Probes along an arc stand √(this × radius × cell) apart, which leaves ridges a sixth of a cell high, and at most a
# share of their radius.
RIDGE, WIDEST_STEP = 1.3, 0.75
THIN_WALL = 1.1  # cells
OPPOSITE = -0.6  # cosine between the ways to two probes on either side of a wall


def connolly(centers: Floats, radii: Floats, probe: float, spacing: float, keep: ComponentFilter, sharp: bool) -> Mesh:
    """If `sharp`, every vertex stays on its probe, and even a saddle narrower than the grid gets a row of them."""
    caps, buried = find_caps(centers, radii + probe)
    touched = (caps.count == 0) & ~buried
    arcs, caps = find_arcs(centers, radii + probe, caps)
    samples, end_of_sample = arcs.samples(min(float(np.sqrt(RIDGE * probe * spacing)), WIDEST_STEP * probe))
    # Probes in unwanted cavities are left out, so that none can break through a thin wall.
    in_cavity = np.zeros(len(arcs), bool) if keep.cavities else sealed(arcs, centers, keep.ligands)
    touched[arcs.spheres[~in_cavity]] = True
    unwanted = in_cavity[end_of_sample // 2]
    grid = VoxelGrid.around(np.vstack([centers, samples]), np.append(radii, np.zeros(len(samples))) + probe, spacing)
    filled = grid.within(samples[unwanted], probe)
    samples, end_of_sample = samples[~unwanted], end_of_sample[~unwanted]
    probes, to_probe = NearestSpheres.find(grid, samples, np.full(len(samples), probe, np.float32), 0.0)
    atoms, to_atom = NearestSpheres.find(grid, centers, radii, probe)
    faces = _ContactFaces(atoms, caps, touched, probe)
    inside = (to_atom < probe) & (to_probe > 0)
    inside[_thin_walls(probes, to_probe, to_atom < probe, probe)] = True
    grazed = np.flatnonzero((to_probe <= 0) & (to_probe > -GRAZE * probe))
    doubtful = np.flatnonzero(inside & (to_atom > 0) & ~filled)
    del to_probe, to_atom, filled
    inside[doubtful[faces.under(grid.positions(doubtful), atoms.owner[doubtful])]] = False
    inside[_slits(grid, inside, grazed)] = True

    quad_mesh = keep(dual_marching_cubes(grid, inside))
    points = smoothed(quad_mesh.points, quad_mesh.quads)
    owner = np.maximum(atoms.to(points), 0)
    reentrant = ~faces.under(points, owner)
    if sharp:
        reentrant |= _beside_another_atom(quad_mesh.quads, owner, reentrant)
    normals = unit(points - centers.take(owner, axis=0))
    places = centers.take(owner, axis=0) + normals * radii.take(owner)[:, None]
    # A probe is sought from the outside corners of a point's cell, lest it be one behind a thin wall.
    sample = np.full(len(points), NO_SPHERE)
    sample[reentrant] = probes.to(points.compress(reentrant, axis=0), among=~inside)
    on_probe = np.flatnonzero(sample != NO_SPHERE)
    for batch in batches(len(on_probe), 2):
        some = on_probe[batch]
        starts = points.take(some, axis=0)
        probe_centers = arcs.nearest(starts, end_of_sample[sample[some]])
        normals[some] = toward = unit(probe_centers - starts)
        places[some] = probe_centers - toward * np.float32(probe)
    if not sharp:
        moved = round_cusps(places, normals, quad_mesh.quads, grid.spacing / min(probe, float(np.median(radii))))
        outward = places[moved] - centers[owner[moved]]
        places[moved] += unit(outward) * np.maximum(radii[owner[moved]] - length(outward), 0)[:, None]
        # Curvature jumps where a sphere meets a saddle, and exact normals would draw the triangles along that line.
        normals = unit(smoothed(normals, quad_mesh.quads))
    return Mesh(places, normals, triangulate(quad_mesh.quads, places, normals), owner)


@record
class _ContactFaces:
    """The parts of atoms on which a probe can rest."""

    atoms: NearestSpheres
    borders: Caps
    touched: Mask
    probe: float

    def under(self, points: Floats, owner: Ints) -> Mask:
        """Whether a probe can rest on each point's nearest atom, straight above the point."""
        grid, centers, reach = self.atoms.grid, self.atoms.centers, self.atoms.radii + self.probe
        some = np.flatnonzero(self.touched.take(owner))
        own = owner.take(some).astype(np.intp)
        directions = unit(points.take(some, axis=0) - centers.take(own, axis=0))
        tops = centers.take(own, axis=0) + directions * reach.take(own)[:, None]
        # Deep down, the atom nearest to the probe is in its way; near a face, one of those that border it is.
        neighbor = self.atoms.owner.take(grid.cells(tops + np.float32(grid.spacing / 2)))
        free = np.flatnonzero(length(tops - centers.take(neighbor, axis=0)) > reach.take(neighbor) - 1e-3)
        result = np.zeros(len(points), bool)
        result[some[free]] = ~self.borders.hide(own[free], directions.take(free, axis=0))
        return result


def _thin_walls(probes: NearestSpheres, to_probe: Floats, near_atoms: Mask, probe: float) -> Ints:
    """Nodes to count as solid where probes face each other across a wall too thin for the grid, or a pinhole."""
    grid = probes.grid
    shallow = near_atoms & (to_probe <= 0) & (to_probe > -THIN_WALL * grid.spacing)
    plugs = []
    for stride in grid.strides:
        node = np.flatnonzero(shallow[:-stride] & shallow[stride:] & (probes.owner[:-stride] != probes.owner[stride:]))
        one, other = (probes.centers.take(probes.owner.take(side), axis=0) for side in (node, node + stride))
        far = np.flatnonzero(length(one - other) > PINHOLE * probe)
        node, middle = node[far], grid.positions(node[far]) + np.where(grid.strides == stride, grid.spacing / 2, 0)
        node = node[dot(unit(one[far] - middle), unit(other[far] - middle)) < OPPOSITE]
        plugs.append(np.where(to_probe[node] > to_probe[node + stride], node, node + stride))
    return np.concatenate(plugs)


def _slits(grid: VoxelGrid, inside: Mask, nodes: Ints) -> Ints:
    """Those of the nodes that have solid on two opposite sides."""
    return nodes[np.any([inside.take(nodes - step) & inside.take(nodes + step) for step in grid.strides], axis=0)]


def _beside_another_atom(quads: Ints, owner: Ints, reentrant: Mask) -> Mask:
    """One end of each side or diagonal that steps from one atom's sphere straight on to another's."""
    one, other = quads[:, [0, 0, 0, 1, 1, 2]].ravel(), quads[:, [1, 2, 3, 2, 3, 3]].ravel()
    stepping = (owner[one] != owner[other]) & ~reentrant[one] & ~reentrant[other]
    return np.bincount(np.minimum(one, other)[stepping], minlength=len(owner)) > 0
