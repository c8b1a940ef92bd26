"""The public Python API."""

import math
import os
from pathlib import Path
from typing import Any, Literal, Self

from msgspec.structs import replace
from PIL import Image

from mnv.errors import MnvError, log, unknown
from mnv.export.files import replacing
from mnv.formats import load
from mnv.geometry.composer import Composer
from mnv.geometry.drawing import Drawing
from mnv.scene.camera import Camera
from mnv.scene.color import check_scheme
from mnv.scene.scene import Layer, Paint, Scene
from mnv.scene.style import load_style


class Figure:
    """A structure and how to draw it. Methods that change the figure return it, so calls chain."""

    def __init__(
        self,
        structure: Any,
        style: str | os.PathLike[str] = "illustration",
        *,
        assembly: str | int | None = None,
        model: int | Literal["all"] = 1,
    ) -> None:
        """`structure` is what `mnv.load` returns, or anything that it takes."""
        self._composer = Composer([load(structure)])
        chosen = None if assembly is None or str(assembly).lower() == "none" else str(assembly)
        self._scene = Scene(load_style(style), assembly=chosen, model=model)
        self._composer.specimen(self._scene)
        for each in self._composer.structures:
            for warning in each.warnings:
                log.warning(f"{each.source.filename}: {warning}")

    def show(self, representation: str, selection: str = "", **options: Any) -> Self:
        """Adds a layer. The first replaces those that the structure picks by itself.

        `options` are `color`, `style`, `opacity`, the representation's own settings (`kind="sas"`), and any
        other by its dotted name (`**{"outline.width": 1}`).
        """
        layer = Layer.create(representation, selection, options)
        self._composer.drawn(self._scene, layer)
        return self._change(layers=(*(self._scene.layers or ()), layer))

    def style(self, style: str | os.PathLike[str]) -> Self:
        """Takes a bundled style by name, or a TOML file."""
        return self._change(style=load_style(style))

    def color(self, color: str, selection: str = "") -> Self:
        """Paints a scheme or a colour over a selection, or over everything."""
        self._composer.select(self._scene, selection)
        return self._change(paints=(*self._scene.paints, Paint(check_scheme(color), selection)))

    def values(self, path: str | os.PathLike[str]) -> Self:
        """Colours by the numbers in a CSV file of chain, residue and value."""
        from mnv.formats.values import read_values

        return self._change(values=read_values(Path(path))).color("values")

    def set(self, name: str, value: object) -> Self:
        """Changes a setting, such as `outline.width`, for the whole figure."""
        self._scene = self._scene.with_settings({name: value})
        return self

    def orient(self, how: Literal["auto", "none"] = "auto") -> Self:
        """Starts again from a clear view, or from the file's own axes."""
        if how not in ("auto", "none"):
            raise unknown("orientation", str(how), ("auto", "none"))
        return self._change(camera=Camera.oriented(how, self._scene.camera.focus))

    def rotate(self, x: float = 0, y: float = 0, z: float = 0) -> Self:
        """Turns by degrees about the screen's x, then y, then z."""
        if not all(map(math.isfinite, (x, y, z))):
            raise MnvError(f"Angles must be finite numbers, not {x}, {y}, {z}.")
        return self._change(camera=self._scene.camera.rotated(x, y, z))

    def focus(self, selection: str = "") -> Self:
        """Frames a selection, or everything that is drawn."""
        self._composer.select(self._scene, selection)
        return self._change(camera=replace(self._scene.camera, focus=selection, frame=None))

    def render(self, size: tuple[int, int] | None = None) -> Image.Image:
        """The picture, RGBA on a transparent background and else RGB. By default 1600 pixels wide."""
        from mnv.render import offscreen

        drawing = self._drawing(size)
        image = Image.fromarray(offscreen.pixels(drawing))
        return image if drawing.settings.page.background == "transparent" else image.convert("RGB")

    def save(self, path: str | os.PathLike[str], size: tuple[int, int] | None = None) -> None:
        with replacing(Path(path)) as stream:
            self.render(size).save(stream, "PNG", compress_level=3)

    def _drawing(self, size: tuple[int, int] | None = None) -> Drawing:
        return self._composer.compose(self._scene, size)

    def _change(self, **fields: Any) -> Self:
        self._scene = replace(self._scene, **fields)
        return self
