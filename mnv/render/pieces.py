"""Drawing one piece of a layer with whatever target and tests are set."""

from collections.abc import Iterator
from functools import cached_property

import moderngl
import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.compose.drawing import DrawnLayer
from mnv.geometry.hull import bounding_sphere
from mnv.geometry.primitives import Cylinders, Mesh, Piece, Spheres
from mnv.records import record
from mnv.render import batches, clusters, culling
from mnv.render.gpu import Defines, Rect, Uniforms
from mnv.render.job import RenderJob
from mnv.render.owners import Owners
from mnv.render.tile import Tile


@record
class PieceDrawer:
    job: RenderJob
    tile: Tile
    layer: DrawnLayer
    owners: Owners
    piece: Piece
    uniforms: Uniforms
    defines: Defines
    area: Rect | None = None  # all of the tile that will be kept

    @cached_property
    def _placed(self) -> tuple[Floats, Ints]:
        """For the copies that touch the tile: matrices (n, 3, 4) into view space, and owners.glsl's bases (n, 3)."""
        piece, view = self.piece, self.tile.view
        moved = piece.matrices[:, :3].astype(float)
        moved[:, :, 3] -= view.frame.center
        matrices, copies = view.rotation @ moved, piece.copies.astype(np.int64)
        if len(copies) > 1:
            sphere = self.job.cache.get((piece.primitive, "bounding sphere"), lambda: bounding_sphere(piece.primitive))
            touching = culling.screen_bounds(sphere[:, None], matrices, self.tile, self._cut).index
            matrices, copies = matrices[touching], copies[touching]
        return matrices, self.owners.bases(copies)

    @property
    def _cut(self) -> Floats | None:
        return None if self.layer.cut is None else np.array(self.uniforms["cut_plane"], np.float32)

    def _program(self, vertex: str, fragment: str, **defines: int) -> moderngl.Program:
        shaders = f"geometry/{vertex}.vert", f"geometry/{fragment}.frag"
        return self.job.gpu.program(*shaders, self.uniforms, {**self.defines, **defines})

    def cylinders(self, cylinders: Cylinders) -> None:
        batch = self.job.cache.get(cylinders, lambda: batches.sprite_batch(self.job.gpu.ctx, cylinders))
        batch.draw(self._program("cylinder", "cylinder"), *self._placed)

    def mesh(self, mesh: Mesh, fragment: str = "mesh") -> None:
        """Only the triangles between owners that differ pay for choosing among them."""
        cache, ctx, model = self.job.cache, self.job.gpu.ctx, self.job.drawing.system.model
        key: tuple[object, ...] = (mesh,)
        if not mesh.band:
            key += self.layer.colors, self.uniforms["tag_ids"], self.layer.settings.outline.residues > 0
        borders = cache.get((*key, "which"), lambda: self._borders(mesh))
        triangles = cache.get(
            (*key, "triangles"), lambda: mesh.triangles[~borders] if borders.any() else mesh.triangles
        )
        if len(triangles):
            inner = cache.get((*key, "inner"), lambda: batches.mesh_batch(ctx, mesh, triangles))
            order = None
            if self.job.culls_clusters and len(triangles) >= clusters.LEAST_TRIANGLES and len(self._placed[0]) == 1:
                parts = cache.get((*key, "clusters"), lambda: clusters.Clusters.of(mesh.vertices, triangles))
                seen = culling.screen_bounds(parts.bounds, self._placed[0], self.tile, self._cut)
                order = parts.front_first(seen.within(self.area))
            program = self._program("mesh", fragment, RIBBON=mesh.band is not None, BORDER=False)
            inner.draw(program, *self._placed, order)
        if len(triangles) < len(mesh.triangles):
            border = cache.get((*key, "border"), lambda: batches.border_batch(ctx, mesh, borders, model))
            border.draw(self._program("mesh", fragment, RIBBON=False, BORDER=True), *self._placed)

    def _borders(self, mesh: Mesh) -> Mask:
        borders = np.zeros(len(mesh.triangles), bool)
        if mesh.band:
            return borders
        if self.uniforms["tag_ids"]:
            traits: list[Ints] = [np.arange(len(self.owners))]
        else:
            tags = self.owners.tags()
            traits = [tags if self.layer.settings.outline.residues else tags >> 16, *self.owners.packed_colors()]
        for trait in traits:
            first, second, third = trait[mesh.owners][mesh.triangles.T]
            borders |= (first != second) | (first != third)
        return borders

    def screen_bounds(self, spheres: Spheres) -> culling.ScreenBounds:
        rows = self.job.cache.get((spheres, "rows"), lambda: np.vstack([*spheres.centers.T, spheres.radii], dtype="f4"))
        return culling.screen_bounds(rows, self._placed[0], self.tile, self._cut).within(self.area)

    def spheres(self, spheres: Spheres, chosen: Ints | None = None) -> None:
        """All of them, or those chosen from their `screen_bounds`."""
        gpu, (matrices, bases) = self.job.gpu, self._placed
        # A point costs a quarter of a quad's vertices, but has a greatest size.
        points = (
            not self.tile.view.convergence and 2 * spheres.radii.max() * self.tile.view.scale + 3 < gpu.largest_point
        )
        batch = self.job.cache.get(
            (spheres, "points" if points else "quads"), lambda: batches.sprite_batch(gpu.ctx, spheres, points)
        )
        program = self._program("sphere", "sphere", POINTS=points, BOXED=False)
        if chosen is None:
            batch.draw(program, matrices, bases)
            return
        for copy, part in self._by_copy(spheres, chosen):
            own = chosen[part] % len(spheres.radii)
            batch.draw(program, matrices[copy], bases[copy], own if points else batches.quads(own))

    def boxed_spheres(self, spheres: Spheres, chosen: Ints, boxes: Floats) -> None:
        """Of each chosen sphere, only the part within its box of the tile's pixels."""
        own, (matrices, bases) = chosen % len(spheres.radii), self._placed
        some = Spheres(spheres.centers[own], spheres.radii[own], spheres.owners[own])
        batch = batches.sprite_batch(self.job.gpu.ctx, some, box=boxes)
        try:
            program = self._program("sphere", "sphere", POINTS=False, BOXED=True)
            for copy, part in self._by_copy(spheres, chosen):
                batch.draw(program, matrices[copy], bases[copy], batches.quads(np.arange(part.start, part.stop)))
        finally:
            batch.release()

    def _by_copy(self, spheres: Spheres, chosen: Ints) -> Iterator[tuple[slice, slice]]:
        """Each copy that has chosen spheres, and where they are in `chosen`."""
        firsts = np.arange(len(self._placed[0]) + 1) * len(spheres.radii)
        bounds = np.searchsorted(chosen, firsts.astype(chosen.dtype))
        for copy in np.flatnonzero(np.diff(bounds)).tolist():
            yield slice(copy, copy + 1), slice(bounds[copy], bounds[copy + 1])
