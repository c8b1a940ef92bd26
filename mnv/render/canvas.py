"""Render targets, made on demand and reused from tile to tile and from frame to frame."""

from dataclasses import dataclass

import moderngl

_STEP = 128  # sizes round up to this, so that a molecule that turns does not reallocate


@dataclass(frozen=True)
class Image:
    """The name and format of a target."""

    name: str
    components: int
    dtype: str
    pixels_per_texel: int = 1  # along x


class Canvas:
    """Targets of one size, which a pass may fill only in part, and one depth buffer."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._size = (0, 0)
        self._depth: moderngl.Texture | None = None
        self._textures: dict[Image, moderngl.Texture] = {}
        self._framebuffers: dict[tuple[object, ...], moderngl.Framebuffer] = {}

    def fit(self, width: int, height: int) -> None:
        if width > self._size[0] or height > self._size[1]:
            size = max(-(-width // _STEP) * _STEP, self._size[0]), max(-(-height // _STEP) * _STEP, self._size[1])
            self.release()
            self._size = size

    def __getitem__(self, image: Image) -> moderngl.Texture:
        if image not in self._textures:
            size = self._size[0] // image.pixels_per_texel, self._size[1]
            self._textures[image] = texture = self._ctx.texture(size, image.components, dtype=image.dtype)
            texture.filter = moderngl.NEAREST, moderngl.NEAREST
            texture.repeat_x = texture.repeat_y = False
        return self._textures[image]

    @property
    def depths(self) -> moderngl.Texture:
        if self._depth is None:
            self._depth = self._ctx.depth_texture(self._size)
            self._depth.compare_func = ""
            self._depth.filter = moderngl.NEAREST, moderngl.NEAREST
        return self._depth

    def target(self, *images: Image, depth: bool = False) -> moderngl.Framebuffer:
        key = (*images, depth)
        if key not in self._framebuffers:
            textures = [self[image] for image in images]
            self._framebuffers[key] = self._ctx.framebuffer(textures, self.depths if depth else None)
        return self._framebuffers[key]

    def release(self) -> None:
        for framebuffer in self._framebuffers.values():
            framebuffer.release()
        for texture in (*self._textures.values(), *filter(None, [self._depth])):
            texture.release()
        self._size, self._depth, self._textures, self._framebuffers = (0, 0), None, {}, {}
