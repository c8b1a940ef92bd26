"""Drawing one piece of a layer with whatever target and tests are set."""

from dataclasses import dataclass
from functools import cached_property

import moderngl
import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.drawing import DrawnLayer, Piece
from mnv.geometry.hull import bounding_ball
from mnv.geometry.primitives import Cylinders, Mesh, Spheres
from mnv.render import batches, culling
from mnv.render.gpu import Defines, Uniforms
from mnv.render.job import Job
from mnv.render.tile import Tile


@dataclass(frozen=True, eq=False)
class PieceDrawer:
    job: Job
    tile: Tile
    layer: DrawnLayer
    piece: Piece
    uniforms: Uniforms
    defines: Defines

    @cached_property
    def _placed(self) -> tuple[Floats, Ints]:
        """For the copies that touch the tile: matrices (n, 3, 4) into view space, and atoms.glsl's bases (n, 3)."""
        piece, view, model = self.piece, self.tile.view, self.job.drawing.specimen.model
        moved = piece.matrices[:, :3].astype(float)
        moved[:, :, 3] -= view.frame.center
        matrices, copies = view.rotation @ moved, piece.copies.astype(np.int64)
        if len(copies) > 1:
            ball = self.job.store.get((piece.primitive, "ball"), lambda: bounding_ball(piece.primitive))
            touching = culling.footprints(ball[:, None], matrices, self.tile, self._cut).index
            matrices, copies = matrices[touching], copies[touching]
        atoms = len(model.atoms)
        bases = self.layer.colors.row[copies] * atoms, copies * (2 * len(model.chains) + 1), 1 + copies * atoms
        return matrices, np.stack(bases, axis=-1)

    @property
    def _cut(self) -> Floats | None:
        return None if self.layer.cut is None else np.array(self.uniforms["cut_plane"], np.float32)

    def _program(self, vertex: str, fragment: str, **defines: int) -> moderngl.Program:
        shaders = f"geometry/{vertex}.vert", f"geometry/{fragment}.frag"
        return self.job.gpu.program(*shaders, self.uniforms, {**self.defines, **defines})

    def cylinders(self, cylinders: Cylinders) -> None:
        batch = self.job.store.get(cylinders, lambda: batches.sprite_batch(self.job.gpu.ctx, cylinders))
        batch.draw(self._program("cylinder", "cylinder"), *self._placed)

    def mesh(self, mesh: Mesh, fragment: str = "mesh") -> None:
        """Only the triangles between atoms that differ pay for choosing among them."""
        store, ctx, model = self.job.store, self.job.gpu.ctx, self.job.drawing.specimen.model
        if mesh.band:
            inner, border = store.get(mesh, lambda: batches.mesh_batch(ctx, mesh)), None
        else:
            key = mesh, self.layer.colors, self.uniforms["tag_ids"], self.layer.settings.outline.residues > 0
            borders = store.get((*key, "which"), lambda: self._borders(mesh))
            inner = store.get((*key, "inner"), lambda: batches.mesh_batch(ctx, mesh, ~borders))
            border = store.get((*key, "border"), lambda: batches.border_batch(ctx, mesh, borders, model))
        for batch in (inner, border):
            if batch and batch.count:
                program = self._program("mesh", fragment, RIBBON=mesh.band is not None, BORDER=batch is border)
                batch.draw(program, *self._placed)

    def _borders(self, mesh: Mesh) -> Mask:
        model = self.job.drawing.specimen.model
        regions = model.atoms.residue if self.layer.settings.outline.residues else batches.regions(model)
        traits = (
            [np.arange(len(regions))]
            if self.uniforms["tag_ids"]
            else [regions, *batches.packed_colors(self.layer.colors)]
        )
        borders = np.zeros(len(mesh.triangles), bool)
        for trait in traits:
            first, second, third = trait[mesh.atoms][mesh.triangles.T]
            borders |= (first != second) | (first != third)
        return borders

    def footprints(self, spheres: Spheres) -> culling.Footprints:
        balls = self.job.store.get(
            (spheres, "rows"), lambda: np.vstack([*spheres.centers.T, spheres.radii], dtype="f4")
        )
        return culling.footprints(balls, self._placed[0], self.tile, self._cut)

    def spheres(self, spheres: Spheres, chosen: Ints | None = None) -> None:
        """All of them, or those chosen from their `footprints`."""
        gpu, (matrices, bases) = self.job.gpu, self._placed
        # A point costs a quarter of a quad's vertices, but has a greatest size.
        points = (
            not self.tile.view.convergence and 2 * spheres.radii.max() * self.tile.view.scale + 3 < gpu.largest_point
        )
        batch = self.job.store.get(
            (spheres, "points" if points else "quads"), lambda: batches.sprite_batch(gpu.ctx, spheres, points)
        )
        program = self._program("sphere", "sphere", POINTS=points)
        if chosen is None:
            batch.draw(program, matrices, bases)
            return
        count = len(spheres.radii)
        bounds = np.searchsorted(chosen, (np.arange(len(matrices) + 1) * count).astype(chosen.dtype))
        for copy in np.flatnonzero(np.diff(bounds)).tolist():
            own = chosen[bounds[copy] : bounds[copy + 1]] - copy * count
            batch.draw(program, matrices[copy : copy + 1], bases[copy : copy + 1], own)
