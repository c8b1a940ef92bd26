"""The geometry pass: sprites and meshes into the G-buffer that gbuffer.glsl describes."""

from dataclasses import replace
from functools import partial

import moderngl
import numpy as np

from mnv.arrays import Floats
from mnv.compose.cutaway import CutawayWindow
from mnv.compose.drawing import DrawnLayer
from mnv.geometry.field_section import field_section
from mnv.geometry.level_of_detail import beads, decimated, draw_cost
from mnv.geometry.primitives import Cylinders, Mesh, Piece, Spheres
from mnv.records import value_record
from mnv.render import batches, culling, lights, trimming
from mnv.render.gpu import Rect
from mnv.render.job import LayerGroup, RenderJob
from mnv.render.pieces import PieceDrawer
from mnv.render.targets import Attachment, Targets
from mnv.render.tile import Tile, overlap

GBUFFER = Attachment("gbuffer", 4, "u4")
BANDS = Attachment("bands", 4, "u4")
_WINDING = Attachment("winding", 1, "f2")
_CAPS = {"CAPS": True, "STROKES": False}
_NO_PLANE = 1e9  # Å
_NARROWEST_RANGE = 1e-12  # of values, for a lookup table whose ends are equal
_LEAST_CULLED_RADIUS = 0.9  # Å
_GROWTH_START, _GROWTH = 400_000, 0.4  # past so many spheres, the budget of beads grows with this power of the cost
_LEAST_BEADS = 8
_LIGHT_SHARE = 1 / 8  # of the budget; a piece that costs less is drawn as it is
_DECIMATE_FROM, _BEADS_FROM = 1.5, 5  # times the budget
_LEAST_VERTICES = 300  # of a coarse surface; with fewer, beads keep the shape better


def has_bands(group: LayerGroup) -> bool:
    """Whether the group hatches a ribbon, and so needs stroke coordinates."""
    return any(layer.settings.hatching.map != "none" and layer.has_ribbon for layer in group.layers.values())


@value_record
class GeometryPass:
    job: RenderJob
    targets: Targets
    tile: Tile
    ids: bool = False  # tag pixels with 1 + copy × owners + owner, not with region and residue
    shape_only: bool = False  # only depth and normals will be read
    colors: bool = False  # and, with that, colours

    def run(self, group: LayerGroup, *later: Attachment) -> None:
        """Also clears the attachments that `later` passes fill only where the molecule is."""
        gpu = self.job.gpu
        self.targets.fit(*self.tile.rect[2:])
        # OpenGL 3.3 may refuse a framebuffer that has only depth.
        gpu.clear(self.targets.framebuffer(*later or [_WINDING], depth=True))
        gpu.run("blank", self.targets.framebuffer(GBUFFER), self.tile.area, {})
        first = group.ribbons if group.showing_through and not (self.ids or self.shape_only) else []
        for number in first:
            self._draw_layer(number, group.layers[number])
        if first:
            self._show_through(group)
        for number, layer in group.layers.items():
            if number not in first:
                self._draw_layer(number, layer)

    def _draw_layer(self, number: int, layer: DrawnLayer) -> None:
        if layer.backdrop and self.shape_only:  # it neither casts shade nor takes any
            return
        drawers = [self._drawer(number, layer, self._level_of_detail(layer, piece)) for piece in layer.pieces]
        for drawer in drawers:
            self._draw(drawer)
        if layer.is_cut and self._faces_cut:
            self._cap(number, drawers, layer)

    def _show_through(self, group: LayerGroup) -> None:
        """Prints veiled atoms over the ribbons. Those keep their depths, so their edges still cross the atoms.

        Wherever no ribbon hides the atoms, they are drawn over this afterwards.
        """
        job, ctx, ribbon = self.job, self.job.gpu.ctx, group.ribbons[0]
        job.gpu.bind(self.targets.overprint(GBUFFER), self.tile.area)
        ctx.enable_only(moderngl.DEPTH_TEST | moderngl.PROGRAM_POINT_SIZE)
        ctx.depth_func = "<"
        for number in group.showing_through:
            layer = group.layers[number]
            veil = replace(job.owners[number], veil=(group.layers[ribbon].colors, layer.settings.atoms.show_through))
            table = job.cache.get(veil, partial(batches.owner_table, ctx, veil))
            for piece in layer.pieces:
                drawer = self._drawer(number, layer, piece)
                drawer = replace(drawer, uniforms={**drawer.uniforms, "owner_table": table, "layer": ribbon})
                if isinstance(piece.primitive, Cylinders):
                    drawer.cylinders(piece.primitive)
                elif isinstance(piece.primitive, Spheres):
                    drawer.spheres(piece.primitive)

    @property
    def _faces_cut(self) -> bool:
        return np.array_equal(self.tile.view.rotation, self.job.drawing.view.rotation)

    def _level_of_detail(self, layer: DrawnLayer, piece: Piece) -> Piece:
        """The piece, or a coarser version if the drawing has far more parts than can be afforded or seen."""
        quality, total, primitive = self.job.quality, self.job.draw_cost, piece.primitive
        # Beads must be few enough to draw, and yet show the shape of each copy.
        budget = quality.beads * max(1.0, total / _GROWTH_START) ** _GROWTH
        budget = budget or (2 * quality.ambient_pixels if self.shape_only else total)
        count = max(_LEAST_BEADS, round(budget / total * draw_cost(primitive)))
        # A ligand beside a heavy layer costs little, and as a few beads it would swell.
        if draw_cost(primitive) * len(piece.copies) <= _LIGHT_SHARE * budget:
            return piece
        smooth = quality.beads and not layer.has_ribbon and count >= _LEAST_VERTICES
        if smooth and isinstance(primitive, Mesh) and total > _DECIMATE_FROM * budget:
            coarse = self.job.cache.get((primitive, "coarse", count), lambda: decimated(primitive, count))
            return replace(piece, primitive=coarse)
        if total <= _BEADS_FROM * budget:
            return piece
        return replace(
            piece, primitive=self.job.cache.get((primitive, "beads", count), lambda: beads(primitive, count))
        )

    def _drawer(self, number: int, layer: DrawnLayer, piece: Piece) -> PieceDrawer:
        job, shading = self.job, layer.settings.shading
        owners = job.owners[number]
        gouraud = shading.interpolation == "gouraud" and shading.model in lights.CLASSIC and not self.shape_only
        banded = isinstance(piece.primitive, Mesh) and piece.primitive.band is not None
        uniforms = {
            **self.tile.uniforms,
            **(lights.uniforms(layer.settings, job.drawing.view) if gouraud else {}),
            "owner_table": job.cache.get(owners, lambda: batches.owner_table(job.gpu.ctx, owners)),
            "layer": number,
            "tag_ids": self.ids,
            "cut_plane": (
                *self.tile.view.rotation @ job.drawing.view.rotation[2],
                _NO_PLANE if layer.cut is None else layer.cut,
            ),
            **self._window(layer),
            "inner_shade": 0.0 if shading.model == "paper" and shading.fill else shading.inner,  # marks show it
            "ambient": shading.ambient,
        }
        defines = {
            **(lights.defines(layer.settings) if gouraud else {}),
            "CUT": layer.is_cut,
            "WINDOW": layer.window is not None,
            "GHOST": layer.settings.depth_cue.ghost,
            "CAPS": False,
            "VALUES": False,
            "GOURAUD": gouraud,
            "ONE_SIDED": not shading.two_sided,
            "FLAT": shading.interpolation == "flat",
            "STROKES": banded and layer.settings.hatching.map != "none" and not self.shape_only,
        }
        lookup = layer.colors.lookup
        colored = self.colors or not self.shape_only
        if lookup and isinstance(piece.primitive, Mesh) and piece.primitive.values is not None and colored:
            defines["VALUES"] = True
            uniforms["lookup"] = job.cache.get(lookup, lambda: batches.lookup_texture(job.gpu.ctx, lookup))
            uniforms["value_range"] = lookup.low, 1 / (lookup.high - lookup.low or _NARROWEST_RANGE)
            uniforms["value_steps"] = max(lookup.bands - 1, 1) if job.quality.banded else 0
        return PieceDrawer(job, self.tile, layer, owners, piece, uniforms, defines)

    def _window(self, layer: DrawnLayer) -> dict[str, object]:
        """What cut.glsl needs."""
        if (window := layer.window) is None:
            return {}
        ctx, (across, up) = self.job.gpu.ctx, self._window_axes(window).tolist()
        texture = self.job.cache.get(window, lambda: ctx.texture(window.field.shape[:2], 2, window.field, dtype="f4"))
        texture.repeat_x = texture.repeat_y = False
        return {"window": texture, "window_across": tuple(across), "window_up": tuple(up)}

    def _window_axes(self, window: CutawayWindow) -> Floats:
        """(2, 4): from this tile's view space."""
        view = self.tile.view
        return np.column_stack([window.axes[:, :3] @ view.rotation.T, window.axes @ [*view.frame.center, 1]])

    def _cut_area(self, layer: DrawnLayer) -> Rect:
        """The part of the tile in which a cut can open a mesh."""
        if layer.window is None or layer.cut is not None:
            return self.tile.area
        axes, view = self._window_axes(layer.window), self.tile.view
        corners = (layer.window.box[:, :2] - axes[:, 3]) / np.linalg.norm(axes[:, :2], axis=1)
        low, high = corners * view.scale + self.tile.uniforms["page_center"]
        (x, y), (width, height) = np.floor(low).astype(int).tolist(), np.ceil(high - low + 1).astype(int).tolist()
        return overlap(self.tile.area, (x, y, width, height))

    def _bind(self, *attachments: Attachment, hide: str = "", area: Rect | None = None) -> None:
        """`hide` names the faces to leave out."""
        ctx = self.job.gpu.ctx
        self.job.gpu.bind(target := self.targets.framebuffer(*attachments, depth=True), self.tile.area)
        target.scissor = area or self.tile.area
        ctx.enable_only(moderngl.DEPTH_TEST | moderngl.PROGRAM_POINT_SIZE | (moderngl.CULL_FACE if hide else 0))
        ctx.depth_func, ctx.cull_face = "<", hide or "back"

    def _draw(self, drawer: PieceDrawer) -> None:
        primitive = drawer.piece.primitive
        if isinstance(primitive, Mesh):
            solid = primitive.closed and (not drawer.layer.is_cut or self._faces_cut)
            self._bind(GBUFFER, *[BANDS] * drawer.defines["STROKES"], hide="back" if solid else "")
            drawer.mesh(primitive)
        elif isinstance(primitive, Cylinders):
            self._bind(GBUFFER)
            drawer.cylinders(primitive)
        elif self._should_cull(drawer.piece, primitive):
            self._draw_culled(drawer, primitive)
        else:
            self._bind(GBUFFER)
            drawer.spheres(primitive)

    def _draw_culled(self, drawer: PieceDrawer, spheres: Spheres) -> None:
        bounds = drawer.screen_bounds(spheres)
        if self.job.gpu.software and not drawer.layer.is_cut and trimming.suits(bounds, self.tile):
            self._bind(GBUFFER)
            drawer.boxed_spheres(spheres, *trimming.trimmed(bounds, self.tile))
            return
        for chosen in culling.two_passes(self.job.gpu, self.targets, self.tile, bounds):
            self._bind(GBUFFER)
            drawer.spheres(spheres, chosen)

    def _should_cull(self, piece: Piece, spheres: Spheres) -> bool:
        least = culling.LEAST_SPHERES["software" if self.job.gpu.software else "hardware"]
        # The small spheres of a stick model hide too little.
        return (
            self.job.quality.cull
            and len(spheres.radii) * len(piece.copies) >= least
            and spheres.radii[:64].mean() > _LEAST_CULLED_RADIUS
        )

    def _cap(self, number: int, drawers: list[PieceDrawer], layer: DrawnLayer) -> None:
        """Closes the meshes that the cut opens, wherever the plane lies inside one by the winding number."""
        meshes = [(each, mesh) for each in drawers if isinstance(mesh := each.piece.primitive, Mesh) and mesh.closed]
        area = self._cut_area(layer)
        if not meshes or min(area[2:]) <= 0:
            return
        depths = [
            *([] if layer.cut is None else [layer.cut]),
            *([] if layer.window is None else layer.window.box[:, 2]),
        ]
        meshes = [(replace(drawer, area=area), mesh) for drawer, mesh in meshes]
        gpu, winding = self.job.gpu, self.targets.framebuffer(_WINDING)
        gpu.clear(winding)
        gpu.bind(winding, self.tile.area)
        winding.scissor = area
        gpu.ctx.enable_only(moderngl.BLEND)
        gpu.ctx.blend_func = moderngl.ONE, moderngl.ONE
        for drawer, mesh in meshes:
            drawer.mesh(mesh, "winding")

        section = self._section(meshes[0][0].piece, layer)
        for drawer, mesh in meshes:
            uniforms = {**drawer.uniforms, "winding": self.targets[_WINDING]}
            capper = replace(drawer, uniforms=uniforms, defines={**drawer.defines, **_CAPS, "VALUES": False})
            self._bind(GBUFFER, hide="front", area=area)
            capper.mesh(mesh)
            if (filling := drawer.piece.filling) and not section:
                bounds = capper.screen_bounds(filling)
                back = bounds.front - 2 * filling.radii[bounds.index % len(filling.radii)]
                self._bind(GBUFFER, area=area)
                capper.spheres(filling, bounds.index[(bounds.front > min(depths)) & (back < max(depths))])
        if section and isinstance(section.primitive, Mesh):
            drawer = self._drawer(number, layer, section)
            uniforms = {**drawer.uniforms, "winding": self.targets[_WINDING]}
            self._bind(GBUFFER, area=area)
            replace(drawer, uniforms=uniforms, defines={**drawer.defines, **_CAPS}).mesh(section.primitive)

    def _section(self, piece: Piece, layer: DrawnLayer) -> Piece | None:
        """The values on a plane cut, if a field that holds inside colours all of the layer."""
        field, depth, drawing, mesh = layer.colors.field, layer.cut, self.job.drawing, piece.primitive
        if field is None or not field.holds_inside or depth is None or layer.window or not isinstance(mesh, Mesh):
            return None
        if layer.colors.field_owners is None or not layer.colors.field_owners[:, mesh.owners].all():
            return None
        view, owner = drawing.view, int(mesh.owners[0])
        key = mesh, layer.colors, depth, view.rotation.tobytes(), view.frame.center
        grid = self.job.cache.get(key, lambda: field_section(field, view, depth, drawing.hull, owner))
        return Piece(grid, piece.copies[:1], np.eye(4)[None])
