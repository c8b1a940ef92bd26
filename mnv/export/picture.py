"""From a scene to its finished pixels, annotations included."""

from typing import TYPE_CHECKING

from PIL import Image

from mnv import annotate
from mnv.arrays import Floats
from mnv.compose.composer import Composer
from mnv.compose.drawing import Drawing
from mnv.edit.state import State
from mnv.progress import Progress
from mnv.scene.scene import Scene
from mnv.scene.sizing import Size, checked_size
from mnv.scene.view import page_size

if TYPE_CHECKING:
    from mnv.annotate.marks import Mark
    from mnv.render.job import Quality
    from mnv.render.renderer import Renderer


def page(composer: Composer, scene: Scene, size: Size) -> Drawing:
    """The drawing, with room for its legend and scale bar. A page with no set height grows to hold them."""
    scene = composer.settle(scene)
    width, height = size
    if height is None:
        assert scene.camera.frame is not None
        _, height = page_size(scene.camera.frame, width)
        checked_size((width, height))
        marks = scene.annotations
        if marks.texts or marks.legend or marks.scale_bar or marks.domain_bar:
            height += annotate.footer_pixels(composer.compose(scene, (width, height)))
    checked_size((width, height))
    drawing = composer.compose(scene, (width, height))
    return annotate.with_footer(drawing) if annotate.has_annotations(drawing) else drawing


def marks_of(renderer: "Renderer", drawing: Drawing, edges: Floats | None = None) -> list["Mark"]:
    if not annotate.has_annotations(drawing):
        return []
    return annotate.lay_out(drawing, renderer.hits(annotate.for_pick_map(drawing)), edges)


def painted(
    renderer: "Renderer",
    drawing: Drawing,
    marks: list["Mark"],
    progress: Progress | None = None,
    quality: "Quality | None" = None,
) -> Image.Image:
    """RGBA on a transparent page, and else RGB."""
    from mnv.render.job import FINAL

    image = Image.fromarray(renderer.pixels(drawing, quality or FINAL, progress))
    if drawing.settings.page.background != "transparent":
        image = image.convert("RGB")
    return _lettered(image, marks, drawing)


def _lettered(image: Image.Image, marks: list["Mark"], drawing: Drawing) -> Image.Image:
    if marks:
        from mnv.export.lettering import paint_marks

        paint_marks(image, marks, drawing.view.point)
    return image


def drawn_with_marks(drawing: Drawing, progress: Progress | None = None) -> tuple[Image.Image, list["Mark"]]:
    """The labels are placed while OpenGL's thread draws."""
    from mnv.render import offscreen

    hits = None
    if annotate.has_annotations(drawing):
        small = annotate.for_pick_map(drawing)
        hits = offscreen.submit(lambda renderer: renderer.hits(small), keep=True)
    with offscreen.running(lambda renderer, report: painted(renderer, drawing, [], report), progress) as image:
        marks = annotate.lay_out(drawing, hits.result()) if hits else []
        return _lettered(image.result(), marks, drawing), marks


def drawn(drawing: Drawing, progress: Progress | None = None) -> Image.Image:
    return drawn_with_marks(drawing, progress)[0]


def picture(state: State, size: Size | None = None, progress: Progress | None = None) -> Image.Image:
    return drawn(page(state.composer, state.scene, size or state.size), progress)
