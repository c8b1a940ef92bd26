"""The slow work, as it runs in a worker process."""

import dataclasses
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace

from mnv.annotate import for_pick_map
from mnv.arrays import Bytes, Floats
from mnv.edit.inputs import confine
from mnv.edit.layers import loosen_layers
from mnv.edit.maps import hold_for_large_maps, own_density
from mnv.edit.opening import holds_figure, load_input, new_figure, open_figure
from mnv.edit.overlays import alignment, overlay
from mnv.edit.playback import add_trajectories
from mnv.edit.series import take_look
from mnv.edit.state import State
from mnv.edit.view import hold_orientation
from mnv.errors import MnvError, log
from mnv.export.output import save
from mnv.export.picture import marks_of, page, painted, picture
from mnv.formats import load, samples
from mnv.formats.trajectory_files import is_trajectory, with_their_trajectories
from mnv.geometry.building import Geometry, GeometryKey
from mnv.gui.model.joining import belongs
from mnv.gui.model.lettering import PlacedMarks, placed_marks
from mnv.gui.model.places import AtomMap
from mnv.gui.model.plan import Plan
from mnv.gui.model.recipes import PLAIN, Recipe
from mnv.gui.model.worker import TaskContext, explained
from mnv.page.state import PageState
from mnv.page.storing import open_page
from mnv.render import offscreen
from mnv.render.job import FINAL, Quality
from mnv.scene.camera import Camera
from mnv.scene.inputs import AS_STORED
from mnv.scene.representations import Form
from mnv.scene.scene import Scene
from mnv.scene.sizing import Size
from mnv.scene.view import POINTS_PER_MM, View
from mnv.store.pages import stored_kind
from mnv.store.reading import holds_scene, open_scene
from mnv.structure import Structure

_THUMBNAIL = Quality(samples=3, ambient_pixels=40_000, ambient_taps=12)
_THUMBNAIL_FIELD = 26.0  # Å across, where that needs no more than the zoom
_THUMBNAIL_ZOOM = 3.0
_THUMBNAIL_WIDTH = 33.0  # mm of the page; so little of it that lines and strokes keep their character
_DETAILS = 16  # a thumbnail is centred on one in so many of the atoms
_QUICKLY_BUILT = 30_000  # atoms

Opened = tuple[State | PageState, dict[GeometryKey, Geometry]]


def open_inputs(
    context: TaskContext, inputs: Sequence[str], scene_name: str = "", recipe: Recipe = PLAIN
) -> State | PageState:
    """One scene or page, or any number of structures, which are superposed and made into the recipe's figure."""
    if len(inputs) == 1 and stored_kind(inputs[0]) == "page":
        return open_page(inputs[0])
    if len(inputs) == 1 and holds_figure(inputs[0]):
        return hold_for_large_maps(hold_orientation(loosen_layers(open_figure(inputs[0], scene_name))))
    first, *others = sorted(load_inputs(context, inputs), key=lambda each: bool(each.volumes))
    made: State | PageState
    made = state = overlay(new_figure(first), others) if others else new_figure(first)
    if recipe != PLAIN:
        context.report(None, f"Drawing {recipe.title.lower()}")
        try:
            made = recipe.make(state, partial(_load_one, context))
        except MnvError as error:
            log.warning(str(error))
    return hold_for_large_maps(hold_orientation(made)) if isinstance(made, State) else made


def open_built(context: TaskContext, inputs: Sequence[str], scene_name: str = "", recipe: Recipe = PLAIN) -> Opened:
    """With its geometry where that is quickly built, so that the first picture waits for no second process."""
    work = open_inputs(context, inputs, scene_name, recipe)
    if isinstance(work, State) and work.system.count(work.system.present) < _QUICKLY_BUILT:
        with suppress(MnvError):  # which the window will meet, and deal with, itself
            plan = Plan.of(work)
            if all(layer.kind.form is not Form.SURFACE and not layer.kind.of_map for layer, _ in plan.keys):
                return work, {key: work.composer.geometry(plan.scene, key) for _, key in plan.keys}
    return work, {}


def load_to_join(context: TaskContext, scene: Scene, inputs: Sequence[str]) -> tuple[tuple[Structure, ...], bool]:
    """The structures, and whether all of them plainly belong to the figure."""
    added = load_inputs(context, inputs)
    return added, all(belongs(State(context.composer, scene), each) for each in added)


def search(context: TaskContext, words: str) -> tuple[list[tuple[str, str, str]], int]:
    from mnv.formats.search import search_pdb

    entries, total = search_pdb(words)
    return [(each.id, each.title, each.method) for each in entries], total


def _load_one(context: TaskContext, source: object) -> Structure:
    return load_inputs(context, [str(source)])[0]


def overlay_inputs(context: TaskContext, scene: Scene, inputs: Sequence[str]) -> tuple[tuple[Structure, ...], Scene]:
    """The further structures, and the scene with them fitted as the last one was, if they can be."""
    state, added = confine(State(context.composer, scene)), load_inputs(context, inputs)
    try:
        return added, overlay(state, added, alignment(scene)).scene
    except MnvError as error:
        log.warning(f"{error} They are left as stored.")
        return added, overlay(state, added, AS_STORED).scene


def entry_maps(context: TaskContext, scene: Scene) -> tuple[Structure, ...]:
    """The first input's own density."""
    return tuple(own_density(State(context.composer, scene), partial(_load_one, context)))


def with_frames(context: TaskContext, scene: Scene, paths: Sequence[str]) -> State:
    return add_trajectories(State(context.composer, scene), paths)


def edited(context: TaskContext, scene: Scene, edit: Callable[..., State], *arguments: object) -> Scene:
    """For an edit that is slow, and keeps the inputs' data."""
    return edit(State(context.composer, scene), *arguments).scene


def build(context: TaskContext, scene: Scene, keys: Sequence[GeometryKey]) -> list[Geometry]:
    return [context.composer.geometry(scene, key) for key in keys]


def still(context: TaskContext, scene: Scene, size: Size, view: View) -> Bytes:
    """The finished picture of the whole canvas."""
    drawing = dataclasses.replace(page(context.composer, scene, size), view=view)
    return offscreen.pixels(drawing, FINAL, context.report)


def pick_map(context: TaskContext, scene: Scene, size: Size, view: View) -> AtomMap:
    drawing = dataclasses.replace(page(context.composer, scene, size), view=view)
    hits = offscreen.run(lambda renderer, _: renderer.hits(drawing))
    return AtomMap(hits.copy.astype(np.int32), np.where(hits.layer >= 0, hits.atom.astype(np.int32), -1))


def lettering(context: TaskContext, scene: Scene, size: Size) -> PlacedMarks:
    drawing = page(context.composer, scene, size)
    return placed_marks(drawing, offscreen.run(lambda renderer, _: renderer.hits(for_pick_map(drawing))))


AT_REST = (still, pick_map, lettering)


def thumbnail(context: TaskContext, scene: Scene, size: tuple[int, int]) -> Bytes:
    """A detail of the picture, with lines and strokes large enough to tell styles apart."""
    composer, scene = context.composer, context.composer.settle(scene)
    whole = View.of(scene.camera, scene.resolved())
    built = [(layer, composer.geometry(scene, key)) for layer, key in composer.geometry_keys(scene, whole)]
    scale = whole.scale * min(size[0] / whole.size[0], size[1] / whole.size[1])
    zoom = float(np.clip(size[0] / scale / _THUMBNAIL_FIELD, 1.0, _THUMBNAIL_ZOOM))
    right, up = (
        (0.0, 0.0) if scene.camera.focus else _detail(composer.camera_subject(scene).whole_extent(), whole, zoom)
    )
    frame = scene.camera.panned(-right, -up).frame
    assert frame is not None
    point = size[0] / (_THUMBNAIL_WIDTH * POINTS_PER_MM)
    view = dataclasses.replace(whole, size=size, frame=frame, scale=scale * zoom, point=point)
    return offscreen.pixels(composer.arrange(scene, view, built), _THUMBNAIL)


def _detail(balls: Floats, view: View, zoom: float) -> tuple[float, float]:
    """In Å from the page's middle: the lit upper left of the molecule itself, where there is some paper as well."""
    if not len(balls):
        return 0.0, 0.0
    places = (balls[:, :3] - view.frame.center) @ view.rotation[:2].T
    right, up = np.median(places, axis=0) + (1 - 1 / zoom) * places.std(axis=0) * (-1, 1)
    nearest = np.argsort(np.hypot(*(places - (right, up)).T))[: max(len(places) // _DETAILS, 1)]
    right, up = places[nearest].mean(axis=0).tolist()
    return right, up


def preview(context: TaskContext, scene: Scene, size: Size, room: tuple[int, int]) -> Bytes:
    """The page of that size, drawn small enough to fit `room`."""
    drawing = page(context.composer, scene, size)
    view = drawing.view.scaled(min(room[0] / drawing.view.size[0], room[1] / drawing.view.size[1]))
    small = dataclasses.replace(drawing, view=view)
    image = offscreen.run(lambda renderer, _: painted(renderer, small, marks_of(renderer, drawing)))
    return np.asarray(image.convert("RGBA"))


def finished(context: TaskContext, scene: Scene, size: Size) -> Bytes:
    return np.asarray(picture(State(context.composer, scene), size, context.report).convert("RGBA"))


def export(context: TaskContext, scene: Scene, path: Path, options: dict[str, Any]) -> None:
    save(State(context.composer, scene), path, progress=context.report, **options)


def export_many(
    context: TaskContext, look: Scene, files: Sequence[tuple[str, Path]], options: dict[str, Any]
) -> list[str]:
    """Draws each input to its output, from its own best view. Returns what went wrong; the rest go on."""
    look, failures = replace(look, camera=Camera()), []
    for done, (source, output) in enumerate(files):
        context.report(done / len(files), f"Drawing {done + 1} of {len(files)}")
        try:
            save(take_look(new_figure(load(source)), look), output, **options)
        except Exception as error:
            problem, name = explained(error), Path(source).name
            failures.append(problem if name in problem else f"{name}: {problem}")
    return failures


def load_inputs(context: TaskContext, inputs: Sequence[str]) -> tuple[Structure, ...]:
    structures: list[Structure] = []
    # A file dialog lists by name, which may put a trajectory before its structure.
    first = next((each for each in inputs if not is_trajectory(each)), inputs[0])
    ordered = sorted(inputs, key=lambda each: each != first)
    for source, trajectories in with_their_trajectories(ordered):
        context.report(None, f"Opening {Path(source).name}")

        def downloading(done: int, total: int | None, source: str = source) -> None:
            context.report(done / total if total else None, f"Downloading {source}")

        found = (
            open_scene(source).structures
            if holds_scene(source)
            else [load(source, *trajectories, progress=downloading)]
        )
        structures += found if source in samples() else map(load_input, found)  # a sample's notes are of no use
    return tuple(structures)
