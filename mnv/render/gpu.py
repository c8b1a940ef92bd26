"""Shader programs, and running one over a target."""

from collections.abc import Mapping
from typing import Any, Literal

import moderngl
import numpy as np

from mnv.render import glsl

Uniforms = Mapping[str, Any]
"""Values by name, textures included. A program takes those that it uses, and all that it uses must be there."""

Defines = Mapping[str, int]
Rect = tuple[int, int, int, int]
"""x, y, width and height in pixels, from the bottom left."""

_FORMATS = {"f": np.float32, "i": np.int32, "I": np.uint32}


class Gpu:
    """Owns the programs compiled for one context."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        driver = ctx.info["GL_RENDERER"].lower()
        self.software = any(name in driver for name in ("llvmpipe", "software", "swiftshader"))
        self._llvmpipe = "llvmpipe" in driver
        self.largest_point: float = ctx.info["GL_POINT_SIZE_RANGE"][1]
        self._programs: dict[tuple[str, str, str], tuple[moderngl.Program, list[tuple[Any, type]]]] = {}
        self._screens: dict[int, moderngl.VertexArray] = {}

    def program(self, vertex: str, fragment: str, uniforms: Uniforms, defines: Defines) -> moderngl.Program:
        """The program for these defines, with its uniforms set."""
        header = glsl.header(vertex, fragment, (*defines.items(), ("PERSPECTIVE", bool(uniforms.get("convergence")))))
        key = vertex, fragment, header
        if key not in self._programs:
            # Triangles of a mesh are so small that handing values on would cost more than it saves.
            relay = self.software and self._llvmpipe and "mesh" not in vertex
            first, second = glsl.relayed(vertex, fragment) if relay else map(glsl.source, (vertex, fragment))
            program = self.ctx.program(vertex_shader=header + first, fragment_shader=header + second)
            members: list[Any] = [program[name] for name in program if isinstance(program[name], moderngl.Uniform)]
            self._programs[key] = program, [(each, _FORMATS[each.fmt[-1]]) for each in members]
        program, slots = self._programs[key]
        unit = 0
        for member, dtype in slots:
            value = uniforms[member.name]
            textures = value if isinstance(value, list) else [value]
            if isinstance(textures[0], moderngl.Texture):
                value = list(range(unit, unit + len(textures)))
                for texture in textures:
                    texture.use(unit)
                    unit += 1
            # A driver may shorten an array whose last elements the shader never reads.
            member.write(np.asarray(value, dtype).ravel()[: member.array_length * member.dimension].tobytes())
        return program

    def run(
        self,
        shader: str,
        target: moderngl.Framebuffer,
        rect: Rect,
        uniforms: Uniforms,
        defines: Defines | None = None,
        only: Literal["molecule"] | None = None,
        *,
        add: bool = False,
    ) -> None:
        """Runs a pass over `rect`; with `only`, just where the target's depth buffer has the molecule."""
        program = self.program("passes/screen.vert", f"passes/{shader}.frag", uniforms, defines or {})
        if program.glo not in self._screens:
            self._screens[program.glo] = self.ctx.vertex_array(program, [])
        self.aim(target, rect, write_depth=False)
        self.ctx.enable_only(moderngl.DEPTH_TEST * bool(only) | moderngl.BLEND * add)
        self.ctx.blend_func = moderngl.ONE, moderngl.ONE
        self.ctx.depth_func = ">"
        self._screens[program.glo].render(vertices=3)

    def aim(self, target: moderngl.Framebuffer, rect: Rect, *, write_depth: bool = True) -> None:
        target.viewport = target.scissor = rect
        target.depth_mask = write_depth
        target.use()

    def clear(self, target: moderngl.Framebuffer, color: tuple[float, float, float, float] = (0, 0, 0, 0)) -> None:
        """Clears all of a target, and its depth, which costs less than clearing a part."""
        self.aim(target, (0, 0, *target.size))
        target.clear(*color)

    def release(self) -> None:
        for screen in self._screens.values():
            screen.release()
        for program, _ in self._programs.values():
            program.release()
        self._screens.clear()
        self._programs.clear()
