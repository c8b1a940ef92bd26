"""What the options ask for, parsed and with their files read, so that any process can carry it out."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from tomllib import TOMLDecodeError
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar

import click

from mnv.cli.render import syntax
from mnv.cli.render.grouping import joins
from mnv.cli.render.playing import Playing
from mnv.cli.render.steps import MODEL, STEPS, Step
from mnv.edit import overlays
from mnv.edit.inputs import InputName, add_inputs, find_input
from mnv.edit.maps import add_density, follow_models, with_nets
from mnv.edit.opening import Loader, holds_figure, load_input, new_figure, open_figure
from mnv.edit.parts import spelled_out
from mnv.edit.playback import add_any, add_trajectories
from mnv.edit.state import State
from mnv.errors import MnvError, log
from mnv.export.motion import Motion
from mnv.export.output import kind_of, save
from mnv.files import user_path
from mnv.formats import load
from mnv.formats.trajectory_files import with_their_trajectories
from mnv.progress import Progress
from mnv.records import value_record
from mnv.scene.scene import Scene
from mnv.scene.sizing import Size, checked_dpi, parse_length, sized
from mnv.scene.style import Style
from mnv.structure import Structure, assembly_hint

if TYPE_CHECKING:
    from mnv.page.edits import Turns

if TYPE_CHECKING:
    from mnv.export.movie import Workers

T = TypeVar("T")


class Edit(NamedTuple):
    option: str
    function: Callable[..., State]
    arguments: tuple[Any, ...]


class PageOptions(NamedTuple):
    views: tuple["Turns", ...]
    insets: tuple[str, ...]
    layout: str | None
    panels: tuple[str, ...]  # that the edits are for; all when empty
    journal: str | None
    is_page: bool  # asked for by `mnv page`, where one structure gives its overview

    @property
    def is_overview(self) -> bool:
        return self.is_page and not (self.views or self.insets)


@value_record
class Request:
    """What is not asked for stays as the input's own scene or the defaults have it."""

    added: tuple[str, ...]
    scene: str  # of a PyMOL session
    density: bool
    overlay: bool
    models: list[Edit]
    alignments: dict[InputName | None, str]  # the selection to fit each input on; under None, all the others
    edits: list[Edit]
    size: Size | None
    width: float | None
    dpi: float | None
    motion: Motion
    playing: Playing
    embed: bool
    page: PageOptions

    @classmethod
    def parse(cls, given: Mapping[str, Any], inputs: Sequence[str] = ()) -> Self:
        """What is wrongly typed is a usage error; a file that cannot be read is a plain failure, and comes second."""
        typed = {step: _edits(step, given) for step in (MODEL, *STEPS) if not step.reads_file}
        size = next(iter(_parsed("size", syntax.size, given)), None)
        width = next(iter(_parsed("width", parse_length, given)), None)
        alignments: dict[InputName | None, str] = {
            which: selection for selection, which in _parsed("align", syntax.alignment, given)
        }
        try:
            motion = Motion(given["spin"], given["play"], given["fps"])
            if motion.spin and (given["morph"] or given["frames"]) and not given["model"]:
                motion = Motion(motion.spin, True, motion.fps)
            playing = Playing.parse(given, inputs)
            kind_of(Path(given["output"]), motion.moves or (None if playing.may_play else False))
            sized(Scene(Style("", {})), size, width, given["dpi"] if size or width else None)
            _check_together(given, motion.moves or playing.may_play)
        except MnvError as error:
            raise click.UsageError(str(error)) from None
        return cls(
            added=tuple(map(located, given["add"])),
            scene=given["scene"] or "",
            density=given["density"],
            overlay=given["overlay"],
            models=typed[MODEL],
            alignments=alignments,
            edits=[edit for step in STEPS for edit in (typed[step] if step in typed else _edits(step, given))],
            size=size,
            width=width,
            dpi=given["dpi"],
            motion=motion,
            playing=playing,
            embed=not given["no_scene"],
            page=_page_options(given),
        )

    def carry_out(
        self,
        inputs: Sequence[str],
        output: Path,
        loader: Loader = load,
        progress: Progress | None = None,
        workers: "Workers | None" = None,
    ) -> None:
        """Draws the inputs, a structure with what joins it or an overlay of several, into one file."""
        save(
            self.figure(inputs, loader),
            output,
            size=self.size,
            width=self.width,
            dpi=self.dpi,
            spin=self.motion.spin,
            play=self.motion.play,
            fps=self.motion.fps,
            embed=self.embed,
            progress=progress,
            workers=workers,
        )

    def figure(self, inputs: Sequence[str], loader: Loader = load) -> State:
        first, *others = with_their_trajectories(inputs)
        state = self._first(*first, loader)
        overlaid: list[int] = []
        joined: list[int] = []
        for joining, sources in groupby(others, lambda each: joins(each[0])):
            loaded, count = [_loaded(*each, loader) for each in sources], len(state.structures)
            if joining or not len(state.system.model.atoms):
                joined += range(count, count + len(loaded))
                state = with_nets(add_inputs(state, loaded), count)
            else:
                overlaid += range(count, count + len(loaded))
                state = overlays.add_overlaid(state, loaded)
        if self.added:
            state = with_nets(add_any(state, self.added, loader), len(state.structures))
        playing = replace(self.playing, fit=self.playing.fit and self._spelled_out(state, self.playing.fit))
        state = follow_models(playing.applied(self._aligned(_applied(state, self.models), overlaid)), joined)
        return _applied(add_density(state, loader) if self.density else state, self.edits)

    def _first(self, source: str, trajectories: Sequence[str], loader: Loader) -> State:
        if self.scene or holds_figure(source):
            state = open_figure(source, self.scene)
            return add_trajectories(state, trajectories) if trajectories else state
        structure = _loaded(source, trajectories, loader)
        is_chosen = self.page.is_overview or any(each.option in ("assembly", "like") for each in self.edits)
        if not is_chosen and (hint := assembly_hint(structure)):
            log.warning(hint)
        return new_figure(structure)

    def _spelled_out(self, state: State, selection: str) -> str:
        """Fits come before the steps that name parts."""
        parts = [part for each in self.edits if each.option == "parts" for part in each.arguments[0]]
        parts += [each.arguments[0] for each in self.edits if each.option == "part"]
        return spelled_out(selection, [*state.scene.parts, *parts])

    def _aligned(self, state: State, overlaid: Sequence[int]) -> State:
        fits = {which: self._spelled_out(state, text) for which, text in self.alignments.items()}
        shared = fits.get(None, "")
        own = {which: selection for which, selection in fits.items() if which is not None}
        is_bundle = self.overlay and len(state.structures) == 1 and state.scene.inputs[0].model == "all"
        if rest := sorted(set(overlaid) - {find_input(state, which) for which in own}):
            state = overlays.fit_overlaid(state, rest, shared)
        elif not overlaid and (shared or (is_bundle and not own)):
            state = overlays.align(state, shared)
        for which, selection in own.items():
            state = overlays.align(state, selection, which)
        return state


def _loaded(source: str, trajectories: Sequence[str], loader: Loader) -> Structure:
    return load_input(source, lambda each: load(loader(each), *trajectories))


def located(source: str) -> str:
    """A file by its absolute path, for a worker that starts elsewhere; an id as it is."""
    return str(user_path(source).absolute()) if os.path.lexists(user_path(source)) else source


def _page_options(given: Mapping[str, Any]) -> PageOptions:
    views: tuple[Turns, ...] = ()
    if given["views"] is not None or given["layout"] not in (None, "auto"):
        from mnv.page import edits, mosaic

        views = next(iter(_parsed("views", edits.parse_views, given)), ())
        _parsed("layout", mosaic.Mosaic.parse, given)
    insets, panels = _parsed("inset", syntax.atoms, given), "".join(given["panel"]).replace(",", "")
    return PageOptions(views, tuple(insets), given["layout"], tuple(panels), given["journal"], "is_page" in given)


def _applied(state: State, edits: Sequence[Edit]) -> State:
    for edit in edits:
        state = edit.function(state, *edit.arguments)
    return state


def _edits(step: Step, given: Mapping[str, Any]) -> list[Edit]:
    found = map(step.parse, _typed(given[step.option])) if step.reads_file else _parsed(step.option, step.parse, given)
    return [Edit(step.option, step.edit, arguments) for arguments in found]


def _typed(value: Any) -> tuple[Any, ...]:
    """Each time that an option was given."""
    return value if isinstance(value, tuple) else () if value is None or value is False else (value,)


def _parsed(option: str, parse: Callable[[Any], T], given: Mapping[str, Any]) -> list[T]:
    try:
        return [parse(each) for each in _typed(given[option])]
    except MnvError as error:
        if isinstance(error.__cause__, OSError | UnicodeError | TOMLDecodeError):
            raise
        raise click.BadParameter(str(error), param_hint=f"--{option.replace('_', '-')}") from None


def _check_together(given: Mapping[str, Any], moves: bool) -> None:
    if given["orient"] and given["view"] is not None:
        raise MnvError("--orient and --view both set the view. Give only one.")
    if given["jobs"] and given["scheduler"]:
        raise MnvError("--jobs and --scheduler both say where to draw. Give only one.")
    if given["align"] and not given["overlay"]:
        raise MnvError("--align needs --overlay.")
    if given["play"] and given["model"]:
        raise MnvError("--play shows every model in turn, so it takes no --model.")
    if given["morph"] and not given["overlay"]:
        raise MnvError("--morph needs --overlay.")
    if given["fps"] and not moves:
        raise MnvError("--fps needs --spin or --play.")
    if given["zoom"] is not None and not 0 < given["zoom"] < 1e6:
        raise MnvError(f"--zoom must be more than 0, not {given['zoom']:g}.")
    if given["dpi"] is not None:
        checked_dpi(given["dpi"])
