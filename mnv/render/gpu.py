"""One OpenGL context: its shader programs, running one over a target, and noticing that the driver has failed."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, Literal

import moderngl
import numpy as np

from mnv.errors import MnvError
from mnv.render import glsl

Uniforms = Mapping[str, Any]
"""Values by name, textures included. A program takes those that it uses. All that its `main` can reach must be there,
since a driver need not notice that a value is never used."""

Defines = Mapping[str, int]
Rect = tuple[int, int, int, int]
"""x, y, width and height in pixels, from the bottom left."""

LEAST_TEXTURE_SIDE = 4096
"""What the tiles and tables need. OpenGL 3.3 promises only 1024, but the cards that have it offer 8192 or more."""

_FORMATS = {"f": np.float32, "i": np.int32, "I": np.uint32}
_SOFTWARE = ("llvmpipe", "softpipe", "software", "swiftshader", "basic render")
_MOST_ERRORS = 8  # a driver holds a few at once, and a lost context may report one for ever
_LONG_ARRAY, _SHORT_ARRAY = 5, 2  # elements; relaying long ones may outgrow the 32 slots between two stages
_LONGEST_CAUSE = 400  # characters


class DriverError(MnvError):
    """The OpenGL driver could not start or draw. Another one may."""


def is_software(ctx: moderngl.Context) -> bool:
    return any(name in ctx.info["GL_RENDERER"].lower() for name in _SOFTWARE)


def one_line(error: Exception) -> str:
    """A driver's message, such as a compiler's log, fit to stand in a sentence."""
    return " ".join(str(error).replace("=", " ").split())[:_LONGEST_CAUSE].rstrip(".")


def header_for(vertex: str, fragment: str, uniforms: Uniforms, defines: Defines) -> str:
    return glsl.header(vertex, fragment, (*defines.items(), ("PERSPECTIVE", bool(uniforms.get("convergence")))))


class Gpu:
    """Owns the programs compiled for one context."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self.name: str = ctx.info["GL_RENDERER"]
        self.software = is_software(ctx)
        self.largest_point: float = ctx.info["GL_POINT_SIZE_RANGE"][1]
        self._programs: dict[tuple[str, str, str], tuple[moderngl.Program, list[tuple[Any, type]]]] = {}
        self._screens: dict[int, moderngl.VertexArray] = {}
        self._pixel: moderngl.Framebuffer | None = None
        self._checks = 0

    @contextmanager
    def checked(self) -> Iterator[None]:
        """Waits for what is drawn inside, and raises a `DriverError` if OpenGL failed at any of it."""
        try:
            self._errors()  # those of others who share the context, such as Qt
            self.unbind()
            yield
            cause = self._failure()
        except moderngl.Error as error:
            raise DriverError(f"{self.name} could not draw ({one_line(error)}).") from error
        if cause:
            raise DriverError(f"{self.name} could not draw ({cause}).")

    def _errors(self) -> list[str]:
        errors: list[str] = []
        while len(errors) < _MOST_ERRORS and (error := self.ctx.error) != "GL_NO_ERROR":
            errors.append(error)
        return sorted(set(errors))

    def _failure(self) -> str:
        # A context that is lost or not current ignores every call, and may report no error. So a pixel is given a new
        # colour, and read back.
        self._checks += 1
        red, pixel = self._checks % 256, self.unbind()
        pixel.clear(red / 255, 1.0, 0.0, 1.0)
        answered, errors = pixel.read(components=4) == bytes([red, 255, 0, 255]), self._errors()
        if "GL_OUT_OF_MEMORY" in errors:
            return "it ran out of memory: try a smaller picture, or show less"
        return ", ".join(errors) or ("" if answered else "its context was lost")

    def unbind(self) -> moderngl.Framebuffer:
        """Binds a framebuffer of one pixel, and returns it. Call this before any other is deleted.

        moderngl binds the last one again after many calls, which is an error if that one has gone.
        """
        if self._pixel is None:
            self._pixel = self.ctx.framebuffer(self.ctx.texture((1, 1), 4))
        self._pixel.use()
        return self._pixel

    def program(self, vertex: str, fragment: str, uniforms: Uniforms, defines: Defines) -> moderngl.Program:
        """The program for these defines, with its uniforms set and each sampler on a texture unit of its own."""
        header = header_for(vertex, fragment, uniforms, defines)
        key = vertex, fragment, header
        if key not in self._programs:
            program = self._compiled(vertex, fragment, header, frozenset(uniforms))
            members: list[Any] = [program[name] for name in program if isinstance(program[name], moderngl.Uniform)]
            self._programs[key] = program, [(each, _FORMATS[each.fmt[-1]]) for each in members]
        program, slots = self._programs[key]
        unit = 0
        for member, dtype in slots:
            if (value := uniforms.get(member.name)) is None:
                raise DriverError(f"{self.name} could not draw (it wants the uniform {member.name} in {fragment}).")
            textures = value if isinstance(value, list) else [value]
            if isinstance(textures[0], moderngl.Texture):
                value = list(range(unit, unit + len(textures)))
                for texture in textures:
                    texture.use(unit)
                    unit += 1
            # A driver may shorten an array whose last elements the shader never reads.
            member.write(np.asarray(value, dtype).ravel()[: member.array_length * member.dimension].tobytes())
        return program

    def _compiled(self, vertex: str, fragment: str, header: str, given: frozenset[str]) -> moderngl.Program:
        def linked(first: str, second: str) -> moderngl.Program:
            return self.ctx.program(vertex_shader=header + first, fragment_shader=header + second)

        # Triangles of a mesh are so small that handing values on would cost more than it saves.
        if not self.software or "llvmpipe" not in self.name or "mesh" in vertex:
            return linked(glsl.source(vertex), glsl.source(fragment))
        with suppress(moderngl.Error):
            return linked(*glsl.relayed(vertex, fragment, given, _LONG_ARRAY))
        return linked(*glsl.relayed(vertex, fragment, given, _SHORT_ARRAY))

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
        self.bind(target, rect, write_depth=False)
        self.ctx.enable_only(moderngl.DEPTH_TEST * bool(only) | moderngl.BLEND * add)
        self.ctx.blend_func = moderngl.ONE, moderngl.ONE
        self.ctx.depth_func = ">"
        self._screens[program.glo].render(vertices=3)

    def bind(self, target: moderngl.Framebuffer, rect: Rect, *, write_depth: bool = True) -> None:
        target.viewport = target.scissor = rect
        target.depth_mask = write_depth
        target.use()

    def clear(self, target: moderngl.Framebuffer, color: tuple[float, float, float, float] = (0, 0, 0, 0)) -> None:
        """Clears all of a target, and its depth, which costs less than clearing a part."""
        self.bind(target, (0, 0, *target.size))
        target.clear(*color)

    def release(self) -> None:
        for screen in self._screens.values():
            screen.release()
        for program, _ in self._programs.values():
            program.release()
        self._screens.clear()
        self._programs.clear()
        if self._pixel is not None:
            for each in (*self._pixel.color_attachments, self._pixel):
                each.release()
            self._pixel = None
