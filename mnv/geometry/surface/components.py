"""Which connected components of a surface to keep: no specks, and cavities only if wanted."""

import numpy as np

from mnv.arrays import Floats
from mnv.geometry.meshes import volumes
from mnv.geometry.surface.marching_cubes import QuadMesh
from mnv.graphs import components
from mnv.records import record
from mnv.structure.neighbors import near

LIGAND_TO_WALL = 3.0  # Å
POCKET_LINING = 0.25  # of a cavity's wall that a ligand must be near


@record
class ComponentFilter:
    least_volume: float  # Å³; anything smaller is a speck
    cavities: bool
    ligands: Floats  # (n, 3): a cavity around these is a pocket, and stays

    def __call__(self, quad_mesh: QuadMesh) -> QuadMesh:
        first = quad_mesh.quads[:, 0]
        links = np.concatenate([quad_mesh.quads[:, :2], quad_mesh.quads[:, 1:3], quad_mesh.quads[:, 2:]])
        piece = components(links, len(quad_mesh.points))
        own = piece.take(first)
        volume = volumes(quad_mesh.points, quad_mesh.quads, own)
        wanted = (np.abs(volume) if self.cavities else volume) > self.least_volume
        if len(self.ligands):
            lining = np.bincount(own, near(quad_mesh.points, self.ligands, LIGAND_TO_WALL)[first])
            wanted |= (volume < -self.least_volume) & (lining > POCKET_LINING * np.bincount(own))
        kept = wanted.take(piece)
        if kept.all():
            return quad_mesh
        renumbered = np.cumsum(kept, dtype=np.int32) - 1
        return QuadMesh(
            quad_mesh.points.compress(kept, axis=0), renumbered.take(quad_mesh.quads.compress(kept.take(first), axis=0))
        )
