"""Geometry and colours as the GPU holds them."""

from collections.abc import Mapping

import moderngl
import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.primitives import Cylinders, Mesh, Spheres
from mnv.scene.coloring import Colors
from mnv.structure import Kind, Model

_TABLE_WIDTH = 4096
_COPY = np.dtype([("rows", np.float32, (3, 4)), ("bases", np.uint32, 3)])
_QUAD = np.array([0, 1, 2, 2, 1, 3], np.uint32)


class Batch:
    """Triangles whose vertices hold the named shader attributes, drawn once for each copy."""

    def __init__(self, ctx: moderngl.Context, attributes: Mapping[str, Floats | Ints], indices: Ints | None) -> None:
        self._ctx = ctx
        self._buffers: dict[str, tuple[moderngl.Buffer, str]] = {}
        self.count = indices.size if indices is not None else len(next(iter(attributes.values())))
        for name, column in attributes.items() if self.count else ():
            kind = "f4" if column.dtype.kind == "f" else "u4"
            self._buffers[name] = ctx.buffer(np.ascontiguousarray(column, kind)), f"{column[0].size}{kind}"
        self._indices = ctx.buffer(np.ascontiguousarray(indices, "u4")) if self.count and indices is not None else None
        self._copies = ctx.buffer(reserve=_COPY.itemsize, dynamic=True)
        self._arrays: dict[int, moderngl.VertexArray] = {}

    def draw(self, program: moderngl.Program, matrices: Floats, bases: Ints) -> None:
        """`matrices` (copies, 3, 4) lead into view space; `bases` (copies, 3) are those of atoms.glsl."""
        copies = np.empty(len(matrices), _COPY)
        copies["rows"], copies["bases"] = matrices, bases
        self._copies.orphan(copies.nbytes)
        self._copies.write(copies)
        if program.glo not in self._arrays:
            used = set(program)
            content: list[tuple[object, ...]] = [(*each, name) for name, each in self._buffers.items() if name in used]
            if "copy_bases" in used:
                content.append((self._copies, "4f 4f 4f 3u/i", "copy_x", "copy_y", "copy_z", "copy_bases"))
            else:
                content.append((self._copies, "4f 4f 4f 12x/i", "copy_x", "copy_y", "copy_z"))
            self._arrays[program.glo] = self._ctx.vertex_array(program, content, self._indices)
        self._arrays[program.glo].render(moderngl.TRIANGLES, self.count, instances=len(copies))

    def release(self) -> None:
        for each in (*self._arrays.values(), *(buffer for buffer, _ in self._buffers.values()), self._copies):
            each.release()
        if self._indices is not None:
            self._indices.release()


def sprite_batch(ctx: moderngl.Context, solids: Spheres | Cylinders) -> Batch:
    """A quad for each solid. Indexed quads outrun instanced ones, and leave instancing for the copies."""
    columns: dict[str, Floats | Ints]
    if isinstance(solids, Spheres):
        columns = {"ball": np.column_stack([solids.centers, solids.radii]), "atom": solids.atoms}
    else:
        columns = {"start": solids.starts, "end": solids.ends, "radius": solids.radii, "atoms": solids.atoms}
    quads = 4 * np.arange(len(solids.radii), dtype=np.uint32)[:, None] + _QUAD
    return Batch(ctx, {name: np.repeat(column, 4, axis=0) for name, column in columns.items()}, quads)


def mesh_batch(ctx: moderngl.Context, mesh: Mesh, chosen: Mask | None = None) -> Batch:
    """The `chosen` triangles, or all of them, each taking the atom of one of its vertices."""
    columns: dict[str, Floats | Ints] = {"vertex": mesh.vertices, "vertex_normal": mesh.normals, "atom": mesh.atoms}
    if band := mesh.band:
        columns |= {"neighbor": band.neighbors, "blend": band.blend}
        columns["vertex_band"] = np.column_stack([band.uv, band.strokes, band.inner])
    return Batch(ctx, columns, mesh.triangles if chosen is None else mesh.triangles[chosen])


def border_batch(ctx: moderngl.Context, mesh: Mesh, chosen: Mask, model: Model) -> Batch:
    """The `chosen` triangles, each corner knowing how far it is from all three of the triangle's atoms."""
    corners = mesh.triangles[chosen].ravel()
    atoms = np.repeat(mesh.atoms[corners].reshape(-1, 3), 3, axis=0)
    vertices = mesh.vertices[corners]
    gaps = np.linalg.norm(vertices[:, None] - model.atoms.xyz[atoms], axis=-1) - model.atoms.radius[atoms]
    columns = {"vertex": vertices, "vertex_normal": mesh.normals[corners], "atoms": atoms, "atom_gaps": gaps}
    return Batch(ctx, columns, None)


def packed_colors(colors: Colors) -> Ints:
    """(rows, atoms): red in the lowest byte, and the top one set where the colour is graded."""
    words = np.empty((*colors.table.shape[:2], 4), np.uint8)
    words[..., :3], words[..., 3] = colors.table, colors.graded
    return words.view("<u4")[..., 0]


def regions(model: Model) -> Ints:
    """What chain outlines go round: for each chain, its polymer and the rest of it."""
    return 2 * model.atom_chain + (model.atom_kind > Kind.NUCLEIC)


def atom_table(ctx: moderngl.Context, colors: Colors, model: Model) -> moderngl.Texture:
    """The table that atoms.glsl reads."""
    words = packed_colors(colors)
    table = np.zeros((-(-words.size // _TABLE_WIDTH) * _TABLE_WIDTH, 2), np.uint32)
    table[: words.size, 0] = words.ravel()
    tags = regions(model).astype(np.uint32) << 16 | model.atoms.residue.astype(np.uint32) & 0xFFFF
    table[: words.size, 1] = np.tile(tags, len(words))
    texture = ctx.texture((_TABLE_WIDTH, len(table) // _TABLE_WIDTH), 2, table, dtype="u4")
    texture.filter = moderngl.NEAREST, moderngl.NEAREST
    return texture
