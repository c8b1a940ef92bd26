"""Render targets, made on demand and reused from tile to tile and from frame to frame."""

import moderngl

from mnv.records import value_record
from mnv.render.gpu import Gpu

_STEP = 128  # sizes round up to this, so that a molecule that turns does not reallocate


@value_record
class Attachment:
    """The name and format of a target."""

    name: str
    components: int
    dtype: str
    pixels_per_texel: int = 1  # along x


class Targets:
    """Targets of one size, which a pass may fill only in part, and one depth buffer."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu, self._ctx = gpu, gpu.ctx
        self._size = (0, 0)
        self._depth: moderngl.Texture | None = None
        self._spare_depth: moderngl.Renderbuffer | None = None
        self._textures: dict[Attachment, moderngl.Texture] = {}
        self._framebuffers: dict[tuple[object, ...], moderngl.Framebuffer] = {}

    def fit(self, width: int, height: int) -> None:
        if width > self._size[0] or height > self._size[1]:
            size = max(-(-width // _STEP) * _STEP, self._size[0]), max(-(-height // _STEP) * _STEP, self._size[1])
            self.release()
            self._size = size

    def __getitem__(self, attachment: Attachment) -> moderngl.Texture:
        if attachment not in self._textures:
            size = self._size[0] // attachment.pixels_per_texel, self._size[1]
            self._textures[attachment] = texture = self._ctx.texture(
                size, attachment.components, dtype=attachment.dtype
            )
            texture.filter = moderngl.NEAREST, moderngl.NEAREST
            texture.repeat_x = texture.repeat_y = False
        return self._textures[attachment]

    @property
    def depths(self) -> moderngl.Texture:
        if self._depth is None:
            self._depth = self._ctx.depth_texture(self._size)
            self._depth.compare_func = ""
            self._depth.filter = moderngl.NEAREST, moderngl.NEAREST
        return self._depth

    def framebuffer(self, *attachments: Attachment, depth: bool = False) -> moderngl.Framebuffer:
        key = (*attachments, depth)
        if key not in self._framebuffers:
            textures = [self[attachment] for attachment in attachments]
            self._framebuffers[key] = self._ctx.framebuffer(textures, self.depths if depth else None)
        return self._framebuffers[key]

    def overprint(self, attachment: Attachment) -> moderngl.Framebuffer:
        """A target with depths of its own, freshly cleared, that leaves the attachment's first channel as it is."""
        key = (attachment, "overprint")
        if key not in self._framebuffers:
            self._spare_depth = self._spare_depth or self._ctx.depth_renderbuffer(self._size)
            self._framebuffers[key] = self._ctx.framebuffer([self[attachment]], self._spare_depth)
        target = self._framebuffers[key]
        target.color_mask = False, False, False, False
        self._gpu.clear(target)
        target.color_mask = False, True, True, True  # takes effect when the target is next bound
        return target

    def release(self) -> None:
        self._gpu.unbind()
        for framebuffer in self._framebuffers.values():
            framebuffer.release()
        for texture in (*self._textures.values(), *filter(None, [self._depth, self._spare_depth])):
            texture.release()
        self._spare_depth = None
        self._size, self._depth, self._textures, self._framebuffers = (0, 0), None, {}, {}
