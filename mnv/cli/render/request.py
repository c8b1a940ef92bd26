"""What the options ask for, parsed and with their files read, so that any process can carry it out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tomllib import TOMLDecodeError
from typing import Any, Literal, Self, TypeVar

import click

from mnv.cli.render import syntax
from mnv.errors import MnvError, log
from mnv.export.files import user_path
from mnv.export.motion import Motion
from mnv.export.output import kind_of
from mnv.export.scenes import Document, holds_scene, read_document
from mnv.export.scenes.document import with_folders
from mnv.export.series import view_source
from mnv.export.sizing import Size, checked_dpi, parse_length, sized
from mnv.figure import Figure
from mnv.formats import load
from mnv.progress import Progress
from mnv.scene.annotations import Distance, Label, Offset
from mnv.scene.scene import Layer, Paint, ResidueValue, Scene, parse_model
from mnv.scene.settings import Values, checked
from mnv.scene.style import Style, load_style
from mnv.structure import Structure, assembly_hint

T = TypeVar("T")

Loader = Callable[[str], Structure]


@dataclass(frozen=True)
class Request:
    """None, or nothing, leaves things as the input's own scene or the defaults have them."""

    assembly: str | None
    model: int | Literal["all"] | None
    align: str
    like: Document | None
    style: Style | None
    layers: tuple[Layer, ...]
    values: tuple[ResidueValue, ...]
    paints: list[Paint]
    orient: Literal["auto", "none"] | None
    view: str | None
    settings: Values
    focus: str | None
    rotate: list[float] | None
    zoom: float | None
    labels: list[Label]
    moves: list[tuple[str, Offset]]
    distances: list[Distance]
    legend: bool
    scale_bar: bool
    size: Size | None
    width: float | None
    dpi: float | None
    motion: Motion
    embed: bool

    @classmethod
    def parse(cls, given: Mapping[str, Any]) -> Self:
        """What is wrongly typed is a usage error; a file that cannot be read is a plain failure."""

        def parsed(name: str, parse: Callable[[Any], T], value: Any) -> T:
            try:
                return parse(value)
            except MnvError as error:
                if isinstance(error.__cause__, OSError | UnicodeError | TOMLDecodeError):
                    raise
                raise click.BadParameter(str(error), param_hint=f"--{name.replace('_', '-')}") from None

        def one(name: str, parse: Callable[[Any], T]) -> T | None:
            return None if given[name] is None else parsed(name, parse, given[name])

        def each(name: str, parse: Callable[[str], T]) -> list[T]:
            return [parsed(name, parse, text) for text in given[name]]

        tables = [
            *each("set", syntax.setting),
            one("background", lambda text: checked({"page.background": text})),
            one("cut", lambda text: checked({"cut.depth": text})),
            one("color_range", syntax.color_range),
        ]
        size, width = one("size", syntax.size), one("width", parse_length)
        try:
            motion = Motion(given["spin"], given["play"], given["fps"])
            kind_of(Path(given["output"]), motion.moves)
            sized(Scene(Style("", {})), size, width, given["dpi"] if size or width else None)
            _check_together(given, motion)
        except MnvError as error:
            raise click.UsageError(str(error)) from None
        typed = Scene(
            one("style", load_style) or Style("", {}),
            tuple(each("show", syntax.layer)),
            {name: value for table in tables for name, value in (table or {}).items()},
        )
        # A worker may start in another folder.
        typed = with_folders(typed, lambda folder: str(user_path(folder).absolute()))
        return cls(
            assembly=given["assembly"],
            model=one("model", parse_model),
            align=one("align", syntax.selection) or "",
            layers=typed.layers or (),
            paints=each("color", syntax.paint),
            orient=given["orient"],
            settings=typed.settings,
            focus=one("focus", syntax.selection),
            rotate=one("rotate", lambda text: syntax.numbers(text, 3, "0,90,0")),
            zoom=given["zoom"],
            labels=each("label", syntax.label),
            moves=each("move_label", syntax.label_move),
            distances=each("distance", syntax.distance),
            legend=given["legend"],
            scale_bar=given["scale_bar"],
            size=size,
            width=width,
            dpi=given["dpi"],
            motion=motion,
            embed=not given["no_scene"],
            style=None if given["style"] is None else typed.style,
            like=None if given["like"] is None else read_document(given["like"]),
            view=None if given["view"] is None else view_source(given["view"]),
            values=() if given["values"] is None else _values(given["values"]),
        )

    def carry_out(
        self, inputs: Sequence[str], output: Path, loader: Loader = load, progress: Progress | None = None
    ) -> None:
        """Draws the inputs, several being an overlay, into one file."""
        figure = self._figure(inputs, loader)
        self._dress(figure)
        self._aim(figure)
        self._annotate(figure)
        figure.save(
            output,
            self.size,
            width=self.width,
            dpi=self.dpi,
            spin=self.motion.spin,
            play=self.motion.play,
            fps=self.motion.fps,
            embed=self.embed,
            progress=progress,
        )

    def _figure(self, inputs: Sequence[str], loader: Loader) -> Figure:
        if holds_scene(inputs[0]):
            figure = Figure.open(inputs[0])
        else:
            structure = loader(inputs[0])
            figure = Figure(structure)
            if self.assembly is None and not self.like and (hint := assembly_hint(structure)):
                log.warning(hint)
        if self.model is not None:
            figure.model(self.model)
        if inputs[1:] or self.align:
            figure.overlay(*(each if holds_scene(each) else loader(each) for each in inputs[1:]), align=self.align)
        if self.assembly is not None:
            figure.assembly(self.assembly)
        if self.like:  # which brings an assembly of its own where none is shown
            figure.like(self.like)
        return figure if self.assembly is None else figure.assembly(self.assembly)

    def _dress(self, figure: Figure) -> None:
        if self.style:
            figure.style(self.style)
        for layer in self.layers:
            colors = [f"{each.color}:{each.selection}" for each in layer.paints]
            options = {"color": colors, "style": layer.style, "opacity": layer.opacity, **layer.settings}
            figure.show(layer.representation, layer.selection, **options)
        if self.values:
            figure.values(self.values)
        for paint in self.paints:
            figure.color(paint.color, paint.selection)

    def _aim(self, figure: Figure) -> None:
        if self.orient:
            figure.orient(self.orient)
        if self.view is not None:
            figure.view(self.view)
        # After the view, which brings settings of its own, and before the zoom, which depends on them.
        for name, value in self.settings.items():
            figure.set(name, value)
        if self.focus is not None:
            figure.focus(self.focus)
        if self.rotate:
            figure.rotate(*self.rotate)
        if self.zoom is not None:
            figure.zoom(self.zoom)

    def _annotate(self, figure: Figure) -> None:
        for label in self.labels:
            figure.label(label.selection, label.text)
        for distance in self.distances:
            figure.distance(distance.first, distance.second)
        if self.legend:
            figure.legend()
        if self.scale_bar:
            figure.scale_bar()
        for key, offset in self.moves:
            figure.move_label(key, *offset)


def _check_together(given: Mapping[str, Any], motion: Motion) -> None:
    if given["orient"] and given["view"] is not None:
        raise MnvError("--orient and --view both set the view. Give only one.")
    if given["jobs"] and given["scheduler"]:
        raise MnvError("--jobs and --scheduler both say where to draw. Give only one.")
    if given["align"] is not None and not given["overlay"]:
        raise MnvError("--align needs --overlay.")
    if given["play"] and given["model"] is not None:
        raise MnvError("--play shows every model in turn, so it takes no --model.")
    if motion.fps and not motion.moves:
        raise MnvError("--fps needs --spin or --play.")
    if given["zoom"] is not None and not 0 < given["zoom"] < 1e6:
        raise MnvError(f"--zoom must be more than 0, not {given['zoom']:g}.")
    if given["dpi"] is not None:
        checked_dpi(given["dpi"])


def _values(path: str) -> tuple[ResidueValue, ...]:
    from mnv.formats.values import read_values

    return read_values(path)
