"""Taking a look, a view and a scale from elsewhere, so that a series of figures match."""

import os
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from mnv.errors import MnvError, log
from mnv.export.files import user_path
from mnv.export.scenes import Document, holds_scene, read_document
from mnv.export.scenes.writing import sample_positions
from mnv.formats.text import decode, normalize
from mnv.geometry.composer import Composer
from mnv.scene.camera import Camera
from mnv.scene.scene import Layer, Paint, Scene
from mnv.scene.viewpoint import view_text

_LONGEST_VIEW = 100_000  # bytes


def view_source(view: str | os.PathLike[str] | Sequence[float]) -> str:
    """A view as text, from numbers, from the text itself, or from a file that holds it or a scene."""
    if not isinstance(view, str | os.PathLike):
        return " ".join(map(str, np.ravel(np.array(view, object))))
    path = user_path(view)
    if holds_scene(path):
        camera = read_document(path).scene.camera
        if camera.frame is None:
            raise MnvError(f"{path} holds no view.")
        return view_text(camera)
    if isinstance(view, str) and not os.path.exists(path) and sum(map(str.isdigit, view)) >= 12:  # noqa: PTH110
        return view
    try:
        with path.open("rb") as stream:
            return decode(normalize(stream.read(_LONGEST_VIEW)))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise MnvError(
            f"Cannot read the view {path}: {cause}. Name a file, or paste all of the view's numbers."
        ) from None


def like(composer: Composer, scene: Scene, source: Document | Scene) -> Scene:
    """`scene` with the source's layers, colours, style and camera. It keeps its own labels and placements.

    What selects nothing in this structure is left out, with a note.
    """
    model = source.scene if isinstance(source, Document) else source
    if scene.assembly is None and any(model.assembly in each.assemblies for each in composer.structures):
        scene = replace(scene, assembly=model.assembly)
    lacking: list[str] = []

    def applies(part: Layer | Paint) -> bool:
        try:
            composer.drawn(scene, part) if isinstance(part, Layer) else composer.select(scene, part.selection)
        except MnvError:
            lacking.append(repr(part.title if isinstance(part, Layer) else part.selection))
            return False
        return True

    layers = [replace(each, paints=tuple(filter(applies, each.paints))) for each in model.layers or () if applies(each)]
    camera = model.camera if applies(Paint("auto", model.camera.focus)) else replace(model.camera, focus="")
    scene = replace(
        scene,
        style=model.style,
        layers=tuple(layers) or None,
        settings=model.settings
        | ({"color.scheme": "input"} if len(composer.structures) > 1 and not model.placements else {}),
        paints=tuple(filter(applies, model.paints)),
        values=model.values,
        camera=camera,
        annotations=replace(scene.annotations, legend=model.annotations.legend, scale_bar=model.annotations.scale_bar),
    )
    name = composer.structures[0].name
    if lacking:
        log.warning(f"{name} has nothing for {', '.join(dict.fromkeys(lacking))}, so that is left out.")
    if camera.frame and isinstance(source, Document) and not _lies_in_place(composer, scene, source):
        log.warning(
            f"{name} lies elsewhere in space, so it is centred at the same scale. --overlay would superpose it."
        )
        return replace(scene, camera=_centered(composer, scene))
    return scene


def _lies_in_place(composer: Composer, scene: Scene, document: Document) -> bool:
    """Whether this structure is where the other one was: a variant or a part of it, or a whole that holds it."""
    points, center, radius = sample_positions(composer.specimen(scene)), document.sphere[:3], document.sphere[3] + 1
    distances = np.linalg.norm(points - center, axis=1)
    own_radius = np.linalg.norm(points - points.mean(axis=0), axis=1).max()
    apart = np.linalg.norm(points.mean(axis=0) - center)
    return bool(apart < 0.25 * radius or (distances < radius).mean() > 0.98 or apart + radius < 1.05 * own_radius)


def _centered(composer: Composer, scene: Scene) -> Camera:
    own = composer.settle(replace(scene, camera=replace(scene.camera, frame=None))).camera.frame
    assert own is not None and scene.camera.frame is not None
    frame = scene.camera.frame
    if max(own.half_width / frame.half_width, own.half_height / frame.half_height) > 1.1:
        log.warning(f"At that scale, {composer.structures[0].name} may run off the page. `--focus all` fits it in.")
    return replace(scene.camera, frame=replace(frame, center=own.center))
