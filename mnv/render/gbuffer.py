"""The geometry pass: sprites and meshes into the G-buffer that gbuffer.glsl describes."""

from collections.abc import Iterator
from dataclasses import dataclass

import moderngl
import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.drawing import DrawnLayer, Piece
from mnv.geometry.primitives import Mesh, Spheres
from mnv.render import batches, lights
from mnv.render.batches import Batch
from mnv.render.canvas import Canvas, Image
from mnv.render.gpu import Defines, Uniforms
from mnv.render.job import Job, Sheet
from mnv.render.tile import Tile

GBUFFER = Image("gbuffer", 4, "u4")
BANDS = Image("bands", 4, "u4")
_WINDING = Image("winding", 1, "f2")


def has_bands(sheet: Sheet) -> bool:
    """Whether the sheet hatches a ribbon, and so needs stroke coordinates."""
    return any(
        layer.settings.hatching.map != "none" and isinstance(piece.primitive, Mesh) and piece.primitive.band
        for layer in sheet.layers.values()
        for piece in layer.pieces
    )


@dataclass(frozen=True)
class GeometryPass:
    job: Job
    canvas: Canvas
    tile: Tile
    ids: bool = False  # tag pixels with 1 + copy × atoms + atom, not with chain and residue
    shape_only: bool = False  # only depth and normals will be read

    def run(self, sheet: Sheet) -> None:
        gpu = self.job.gpu
        self.canvas.fit(*self.tile.rect[2:])
        depth = self.canvas.target(depth=True)
        gpu.aim(depth, self.tile.area)
        depth.clear(depth=1.0)
        for number, layer in sheet.layers.items():
            uniforms = self._uniforms(number, layer)
            for piece in layer.pieces:
                self._draw(layer, piece, uniforms)
            if layer.cut is not None and self._faces_cut:
                self._cap(layer, uniforms)
        gpu.run("blank", self.canvas.target(GBUFFER, depth=True), self.tile.area, {}, only="paper")

    @property
    def _faces_cut(self) -> bool:
        return np.array_equal(self.tile.view.rotation, self.job.drawing.view.rotation)

    def _uniforms(self, number: int, layer: DrawnLayer) -> Uniforms:
        job, shading = self.job, layer.settings.shading
        model = job.drawing.specimen.model
        table = job.store.get(layer.colors, lambda: batches.atom_table(job.gpu.ctx, layer.colors, model))
        return {
            **self.tile.uniforms,
            **(lights.uniforms(layer.settings, job.drawing.view) if self._gouraud(layer) else {}),
            "atom_table": table,
            "layer": number,
            "tag_ids": self.ids,
            "cut_plane": (*self.tile.view.rotation @ job.drawing.view.rotation[2], layer.cut or 0.0),
            "inner_shade": shading.inner,
            "two_sided": shading.two_sided,
            "ambient": shading.ambient,
        }

    def _gouraud(self, layer: DrawnLayer) -> bool:
        shading = layer.settings.shading
        return shading.interpolation == "gouraud" and shading.model in lights.CLASSIC and not self.shape_only

    def _draw(self, layer: DrawnLayer, piece: Piece, uniforms: Uniforms) -> None:
        gpu, primitive = self.job.gpu, piece.primitive
        mesh = primitive if isinstance(primitive, Mesh) else None
        strokes = bool(mesh and mesh.band) and layer.settings.hatching.map != "none" and not self.shape_only
        gpu.aim(self.canvas.target(GBUFFER, *[BANDS] * strokes, depth=True), self.tile.area)
        solid = mesh is not None and mesh.closed and (layer.cut is None or self._faces_cut)
        gpu.ctx.enable_only(moderngl.DEPTH_TEST | (moderngl.CULL_FACE if solid else 0))
        gpu.ctx.depth_func, gpu.ctx.cull_face = "<", "back"
        shader = "mesh" if mesh else "sphere" if isinstance(primitive, Spheres) else "cylinder"
        self._submit(layer, piece, shader, shader, uniforms, {"STROKES": strokes, "CAPS": False})

    def _cap(self, layer: DrawnLayer, uniforms: Uniforms) -> None:
        """Closes the meshes that the cut opens."""
        gpu = self.job.gpu
        solids = [piece for piece in layer.pieces if isinstance(piece.primitive, Mesh) and piece.primitive.closed]
        if not solids:
            return
        winding = self.canvas.target(_WINDING)
        gpu.aim(winding, self.tile.area)
        winding.clear()
        gpu.ctx.enable_only(moderngl.BLEND)
        gpu.ctx.blend_func = moderngl.ONE, moderngl.ONE
        for piece in solids:
            self._submit(layer, piece, "mesh", "winding", uniforms, {})

        gpu.aim(self.canvas.target(GBUFFER, depth=True), self.tile.area)
        gpu.ctx.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE)
        gpu.ctx.cull_face = "front"
        for piece in solids:
            capping = {**uniforms, "winding": self.canvas[_WINDING]}
            self._submit(layer, piece, "mesh", "mesh", capping, {"STROKES": False, "CAPS": True})

    def _submit(
        self, layer: DrawnLayer, piece: Piece, vertex: str, fragment: str, uniforms: Uniforms, defines: Defines
    ) -> None:
        gpu, gouraud = self.job.gpu, self._gouraud(layer)
        defines = {
            **defines,
            **(lights.defines(layer.settings) if gouraud else {}),
            "CUT": layer.cut is not None,
            "GOURAUD": gouraud,
            "FLAT": layer.settings.shading.interpolation == "flat",
            "RIBBON": isinstance(piece.primitive, Mesh) and piece.primitive.band is not None,
        }
        for batch, border in self._batches(layer, piece):
            if batch.count:
                program = gpu.program(
                    f"geometry/{vertex}.vert", f"geometry/{fragment}.frag", {**defines, "BORDER": border}
                )
                gpu.bind(program, uniforms)
                batch.draw(program, self._matrices(piece), self._bases(layer, piece))

    def _batches(self, layer: DrawnLayer, piece: Piece) -> Iterator[tuple[Batch, bool]]:
        """Each batch of a piece, and whether it holds the triangles on borders between atoms that differ."""
        store, ctx, primitive = self.job.store, self.job.gpu.ctx, piece.primitive
        if not isinstance(primitive, Mesh):
            yield store.get(primitive, lambda: batches.sprite_batch(ctx, primitive)), False
        elif primitive.band:
            yield store.get(primitive, lambda: batches.mesh_batch(ctx, primitive)), False
        else:
            model = self.job.drawing.specimen.model
            key = primitive, layer.colors, self.ids, layer.settings.outline.residues > 0
            yield (
                store.get((*key, 0), lambda: batches.mesh_batch(ctx, primitive, ~self._borders(layer, primitive))),
                False,
            )
            yield (
                store.get(
                    (*key, 1), lambda: batches.border_batch(ctx, primitive, self._borders(layer, primitive), model)
                ),
                True,
            )

    def _borders(self, layer: DrawnLayer, mesh: Mesh) -> Mask:
        model = self.job.drawing.specimen.model
        regions = model.atoms.residue if layer.settings.outline.residues else batches.regions(model)
        traits = [np.arange(len(regions))] if self.ids else [regions, *batches.packed_colors(layer.colors)]
        borders = np.zeros(len(mesh.triangles), bool)
        for trait in traits:
            first, second, third = trait[mesh.atoms][mesh.triangles.T]
            borders |= (first != second) | (first != third)
        return borders

    def _matrices(self, piece: Piece) -> Floats:
        view = self.tile.view
        moved = piece.matrices[:, :3].astype(float)
        moved[:, :, 3] -= view.frame.center
        return view.rotation @ moved

    def _bases(self, layer: DrawnLayer, piece: Piece) -> Ints:
        model = self.job.drawing.specimen.model
        atoms, copies = len(model.atoms), piece.copies.astype(np.int64)
        return np.stack([layer.colors.row[copies] * atoms, copies * (2 * len(model.chains) + 1), 1 + copies * atoms], axis=-1)
