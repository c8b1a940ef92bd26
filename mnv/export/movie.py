"""Drawing a movie's frames, here or in other processes. Each frame depends on nothing but its own scene."""

import gc
import logging
import math
import pickle
import threading
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import AbstractContextManager, closing
from dataclasses import replace as changed
from itertools import islice
from typing import TYPE_CHECKING, BinaryIO

from msgspec.structs import replace
from PIL import Image

from mnv import annotate
from mnv.compose.composer import Composer
from mnv.compose.drawing import Drawing
from mnv.edit.state import State
from mnv.errors import MnvError, log, notes_once
from mnv.export.advice import advise
from mnv.export.encoders import find_ffmpeg, write_gif, write_mp4, write_webp
from mnv.export.motion import Motion
from mnv.export.picture import page, painted
from mnv.export.raster import check_fits
from mnv.geometry.colors import Key
from mnv.progress import Progress
from mnv.records import value_record
from mnv.render import offscreen
from mnv.render.job import FINAL, Quality
from mnv.scene.color import paper_color
from mnv.scene.scene import Scene
from mnv.scene.sizing import Size

if TYPE_CHECKING:
    from mnv.render.renderer import Renderer

_LABEL_FRAMES = 36  # in which labels are kept apart
_SMALL_MOVIE = 200_000  # pixels; in a larger one, more than four samples to each are lost in motion and compression
_LEAST_AMBIENT = 100_000  # pixels
_FRAMES_TO_COLLECT = 32
_LEGEND_FRAMES = 12
_PALETTE_FRAMES = 4
_GIF_FPS = 50  # browsers slow down anything faster
_BATCH_PIXELS, _BATCH_FRAMES = 4_000_000, 8  # of the frames that a worker draws at a time
_BATCHES_AHEAD = 2  # for each worker

Workers = Callable[[], AbstractContextManager[tuple[Executor, int]]]
"""Starts an executor, and says how many processes it has."""


@value_record
class _Layout:
    """What all frames share beyond their scene."""

    size: tuple[int, int]
    keys: tuple[tuple[Key, ...], ...] = ()  # each layer's part of the legend, which would else come and go

    def drawing(self, composer: Composer, scene: Scene) -> Drawing:
        drawing = composer.compose(scene, self.size)
        layers = [
            each if keys == each.colors.keys else changed(each, colors=changed(each.colors, keys=keys))
            for each, keys in zip(drawing.layers, self.keys, strict=False)
        ]
        drawing = changed(drawing, layers=tuple(layers)) if layers else drawing
        return annotate.with_footer(drawing) if annotate.has_annotations(drawing) else drawing


def write_movie(
    stream: BinaryIO,
    kind: str,
    state: State,
    size: Size,
    motion: Motion,
    progress: Progress | None = None,
    workers: Workers | None = None,
) -> None:
    rate = motion.rate(state)
    if kind == "gif" and rate > _GIF_FPS:
        raise MnvError(f"A GIF plays at most {_GIF_FPS} frames a second. Write MP4 or WebP instead.")
    if kind == "mp4":
        find_ffmpeg()
    offscreen.start()
    first, scenes, layout = _planned(kind, state, size, motion)
    count = len(scenes)
    sampled = sorted({each * count // _PALETTE_FRAMES for each in range(_PALETTE_FRAMES)}) if kind == "gif" else []
    order = [scenes[each] for each in (*sampled, *(each for each in range(count) if each not in sampled))]
    if workers:
        drawn = _drawn_elsewhere(state.composer, order, layout, workers)
    else:
        drawn = _drawn_here(state.composer, order, layout)

    with closing(drawn), notes_once():
        images = _reported(drawn, count, progress)
        if kind == "gif":
            samples = dict(zip(sampled, images, strict=False))
            frames = (samples[each] if each in samples else next(images) for each in range(count))
            paper = [round(255 * each) for each in paper_color(first.settings.page.background)]
            write_gif(stream, frames, rate, list(samples.values()), paper)
        elif kind == "webp":
            write_webp(stream, images, rate)
        else:
            write_mp4(stream, images, rate, first.view.size)


def _planned(kind: str, state: State, size: Size, motion: Motion) -> tuple[Drawing, list[Scene], _Layout]:
    """The first frame's drawing, and a scene for each frame, with labels that keep their places."""
    composer = state.composer
    scenes = motion.scenes(state.unchecked(state.scene.with_settings({"label.hidden": "show"})))  # or labels blink
    first = page(composer, scenes[0], size)
    advise(first)
    width, height = first.view.size
    if kind == "mp4" and (width % 2 or height % 2):
        if size[1] is not None:
            log.warning("An MP4 needs an even width and height, so a pixel is added.")
        width, height = width + width % 2, height + height % 2
    check_fits(kind, (width, height))
    layout, shared = _Layout((width, height)), scenes[0]
    first, some = layout.drawing(composer, shared), scenes[1 :: 1 + len(scenes) // _LABEL_FRAMES]
    if motion.play and annotate.has_annotations(first) and annotate.footer_pixels(first):
        sampled = (composer.compose(each, layout.size) for each in (shared, *some[:: 1 + len(some) // _LEGEND_FRAMES]))
        found = [[layer.colors.keys for layer in each.layers] for each in sampled]
        layout = _Layout(layout.size, tuple(map(_joined_keys, zip(*found, strict=True))))
        first = layout.drawing(composer, shared)
    if width * height > _SMALL_MOVIE and not first.settings.page.supersample:
        shared = shared.with_settings({"page.supersample": 2})
    if annotate.has_annotations(first):
        hits = offscreen.run(lambda renderer, _: renderer.hits(annotate.for_pick_map(first)))
        later = (layout.drawing(composer, each) for each in some)
        shared = replace(shared, annotations=annotate.with_fixed_offsets(first, hits, later))
    return first, [replace(shared, inputs=each.inputs, camera=each.camera) for each in scenes], layout


def _joined_keys(frames: Sequence[tuple[Key, ...]]) -> tuple[Key, ...]:
    """With every entry that any of the frames has."""
    joined: dict[str, Key] = {}
    for key in (key for keys in frames for key in keys):
        known = joined.setdefault(key.title, key)
        if not known.shapes:
            joined[key.title] = changed(known, entries=tuple(dict((*known.entries, *key.entries)).items()))
    return tuple(joined.values())


def _reported(images: Iterator[Image.Image], count: int, progress: Progress | None) -> Iterator[Image.Image]:
    for done, image in enumerate(images, 1):
        if progress:
            progress(done / count)
        yield image


def _drawn_here(composer: Composer, scenes: Sequence[Scene], layout: _Layout) -> Generator[Image.Image, None, None]:
    """While OpenGL's thread draws one frame, this one encodes the last and builds the next."""
    pixels = max(math.prod(layout.size) // 4, _LEAST_AMBIENT)  # soft shadows look the same at half the resolution
    quality = Quality(ambient_pixels=min(pixels, FINAL.ambient_pixels))

    def submitted(scene: Scene) -> Future[Image.Image]:
        drawing = layout.drawing(composer, scene)
        marks = annotate.lay_out(drawing, None) if annotate.has_annotations(drawing) else []

        def draw(renderer: "Renderer") -> Image.Image:
            return painted(renderer, drawing, marks, quality=quality)

        return offscreen.submit(draw, keep=scene is not scenes[-1])

    pending = deque(map(submitted, scenes[:1]))
    try:
        for done, scene in enumerate(scenes[1:], 1):
            if done % _FRAMES_TO_COLLECT == 0:
                gc.collect()  # it goes by the number of objects, and a frame's are few and large
            pending.append(submitted(scene))
            yield pending.popleft().result()
        yield pending.popleft().result()
    except BaseException:
        for each in pending:
            each.cancel()
        offscreen.submit(lambda renderer: None)  # frees what was kept
        raise


@value_record
class _Batch:
    movie: str  # by which a worker knows that it has the composer already
    composer: bytes  # pickled; it names trajectory files, and does not hold them
    scenes: Sequence[Scene]
    layout: _Layout


_composers: dict[str, Composer] = {}  # in a worker: the last movie's
_ONE_BATCH = threading.Lock()  # a Dask worker has several threads


def draw_batch(batch: _Batch) -> list[Image.Image]:
    with _ONE_BATCH:
        if batch.movie not in _composers:
            _composers.clear()
            _composers[batch.movie] = pickle.loads(batch.composer)
        level = log.level
        log.setLevel(logging.ERROR)  # planning the movie has given its notes
        try:
            return list(_drawn_here(_composers[batch.movie], batch.scenes, batch.layout))
        finally:
            log.setLevel(level)
            gc.collect()


def _drawn_elsewhere(
    composer: Composer, scenes: Sequence[Scene], layout: _Layout, workers: Workers
) -> Generator[Image.Image, None, None]:
    """In order. Only a few batches are under way at once, so that finished frames do not pile up."""
    movie, packed = uuid.uuid4().hex, pickle.dumps(composer)
    with workers() as (executor, processes):
        length = max(min(_BATCH_PIXELS // math.prod(layout.size), _BATCH_FRAMES, len(scenes) // (2 * processes)), 1)
        batches = (_Batch(movie, packed, scenes[at : at + length], layout) for at in range(0, len(scenes), length))
        try:
            pending = deque(executor.submit(draw_batch, each) for each in islice(batches, _BATCHES_AHEAD * processes))
            while pending:
                images = pending.popleft().result()
                pending.extend(executor.submit(draw_batch, each) for each in islice(batches, 1))
                yield from images
        except BrokenExecutor:
            raise MnvError("A process that drew frames died, perhaps for want of memory. Use fewer jobs.") from None
