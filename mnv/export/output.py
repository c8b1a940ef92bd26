"""Saving a scene in whichever format a file's name asks for. The window, the command line and Python all come here."""

import io
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, cast

from mnv.arrays import Bytes, Floats
from mnv.compose.drawing import Drawing
from mnv.edit.checks import check_colors
from mnv.edit.playback import moving_inputs
from mnv.edit.state import State
from mnv.errors import MnvError, log
from mnv.export.advice import advise
from mnv.export.motion import Motion, plays_by_itself
from mnv.export.picture import drawn_with_marks, marks_of, page
from mnv.export.raster import check_fits, write_raster
from mnv.files import check_writable, replacing, user_path
from mnv.geometry.primitives import Mesh, Primitive
from mnv.progress import Progress
from mnv.scene.journals import load_journal
from mnv.scene.sizing import AnySize, resolution, sized
from mnv.store.writing import scene_text, write_archive

if TYPE_CHECKING:
    from mnv.export.movie import Workers

_KINDS = {".png": "png", ".tif": "tiff", ".tiff": "tiff", ".jpg": "jpeg", ".jpeg": "jpeg", ".webp": "webp"}
_KINDS |= {f".{kind}": kind for kind in ("svg", "pdf", "gif", "mp4", "obj", "mnv")}
SUFFIXES = tuple(_KINDS)
MOVIES = ("gif", "webp", "mp4")


def kind_of(path: Path, moving: bool | None) -> str:
    """The format that a name asks for, which must suit a movie or a still, if it is known which."""
    kind = _KINDS.get(path.suffix.lower())
    if kind is None:
        raise MnvError(f"Cannot tell a format from the name {path}. End it with one of: {' '.join(SUFFIXES)}")
    if moving and kind not in MOVIES:
        raise MnvError(f"{path} cannot hold a movie. End its name with .gif, .webp or .mp4.")
    if moving is False and kind in ("gif", "mp4"):
        raise MnvError(f"{path} is a movie, so say what moves: spin for so many seconds, or play the models.")
    return kind


def movie_asked(state: State, path: Path, motion: Motion) -> Motion:
    """Frames play in a format that is only for movies. In a WebP, those of a trajectory or a morph do."""
    kind, inputs = kind_of(path, None), state.scene.inputs
    if kind == "webp":
        plays = plays_by_itself(state) and all(each.model == 1 for each in inputs)
    else:
        plays = kind in MOVIES and bool(moving_inputs(state))
    plays = plays and not motion.moves
    return Motion(motion.spin, motion.play or plays, motion.fps)


def save(
    state: State,
    path: str | os.PathLike[str],
    *,
    size: AnySize = None,
    width: str | float | None = None,
    dpi: float | None = None,
    spin: float | None = None,
    play: bool = False,
    fps: float | None = None,
    embed: bool = True,
    progress: Progress | None = None,
    workers: "Workers | None" = None,
) -> None:
    """Writes the file whole or not at all. `Figure.save` explains the options."""
    path, composer = user_path(path), state.composer
    motion = movie_asked(state, path, Motion(spin, play, fps))
    kind = kind_of(path, motion.moves)
    scene, pixels = sized(state.scene, size, width, dpi, state.size)
    check_writable(path)
    if any(each.source.path and _same_file(each.source.path, path) for each in composer.structures) and kind != "mnv":
        raise MnvError(f"{path} is the input, and would be lost. Choose another name for the output.")
    if kind in ("jpeg", "mp4") and scene.resolved().page.background == "transparent":
        log.warning(f"{kind.upper()} has no transparency, so the background is white.")
        scene = scene.with_settings({"page.background": "white"})

    if kind == "mnv":
        check_colors(state)
        with replacing(path) as stream:
            write_archive(stream, composer, scene, pixels, path.parent)
    elif kind == "obj":
        _write_mesh(path, page(composer, scene, pixels))
    elif motion.moves:
        from mnv.export.movie import write_movie

        # All is made before the file is opened, so that a process killed meanwhile leaves nothing behind.
        with tempfile.TemporaryFile() as movie:
            write_movie(cast(BinaryIO, movie), kind, state.unchecked(scene), pixels, motion, progress, workers)
            movie.seek(0)
            with replacing(path) as stream:
                shutil.copyfileobj(movie, stream)
    else:
        from mnv.render import offscreen

        offscreen.start()
        made, drawing = io.BytesIO(), page(composer, scene, pixels)
        advise(drawing)
        carries = embed and kind in ("png", "svg")
        text = scene_text(composer, drawing.scene, pixels, path.parent) if carries else None
        _write_still(made, kind, drawing, text, progress)
        with replacing(path) as stream:
            stream.write(made.getbuffer())


def _same_file(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and first.samefile(second)


def _write_still(stream: io.BytesIO, kind: str, drawing: Drawing, text: str | None, progress: Progress | None) -> None:
    from mnv.render import offscreen

    check_fits(kind, drawing.view.size)
    view, dpi = drawing.view, resolution(drawing.view.size[0], drawing.settings.page.width)
    if kind in ("svg", "pdf"):
        from mnv.export.vector import write_vector

        marks = offscreen.run(lambda renderer, _: marks_of(renderer, drawing))
        write_vector(stream, "svg" if kind == "svg" else "pdf", drawing, marks, text, progress)
    else:
        image, marks = drawn_with_marks(drawing, progress)
        write_raster(stream, kind, image, dpi, text)
    if journal := load_journal(drawing.settings.page.journal):
        from mnv.export.journal_rules import note_broken_rules

        note_broken_rules(journal, kind, (view.size[0] / view.point, view.size[1] / view.point), dpi, marks)


def _write_mesh(path: Path, drawing: Drawing) -> None:
    from mnv.export.mesh import with_vertex_colors, write_obj

    if not any(layer.pieces for layer in drawing.layers):
        raise MnvError(f"No layer has any geometry to write to {path}.")

    def parts() -> Iterator[tuple[str, Primitive, Floats, Bytes]]:
        for layer in drawing.layers:
            for piece in layer.pieces:
                rows = layer.colors.row[piece.copies]
                for row in sorted(set(rows.tolist())):
                    primitive, colors = piece.primitive, layer.colors.table[row]
                    if isinstance(primitive, Mesh) and primitive.values is not None and layer.colors.lookup:
                        primitive, colors = with_vertex_colors(primitive, colors, layer.colors.lookup)
                    yield layer.layer.title, primitive, piece.matrices[rows == row], colors

    with replacing(path) as stream:
        write_obj(stream, parts())
