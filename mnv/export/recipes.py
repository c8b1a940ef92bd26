"""A figure as a command line, or as Python, that draws it again."""

import os
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace

from mnv.annotate.font import printable
from mnv.export.scenes import holds_scene
from mnv.export.sizing import DEFAULT_SIZE, AnySize, checked_size, parse_length
from mnv.geometry.composer import Composer
from mnv.scene.camera import IDENTITY, Camera
from mnv.scene.overlay import AS_STORED
from mnv.scene.scene import Layer, Paint, Scene, settings_group
from mnv.scene.settings import Value
from mnv.scene.style import STYLE_NAMES, Style, load_style
from mnv.scene.viewpoint import view_text
from mnv.structure import Structure

_VALUES_FILE = "values.csv"
_LINE = 100  # characters, past which a command gets a line for each option


@dataclass(frozen=True)
class _Step:
    """One thing that the figure asks for, as an option and as a call."""

    option: tuple[str, ...]
    call: str


@dataclass(frozen=True)
class _Recipe:
    inputs: list[str]
    steps: list[_Step]
    needs: list[str]  # files that cannot be written into the text


def as_command(structures: Sequence[Structure], scene: Scene, output: str = "figure.png", **how: Any) -> str:
    """For a POSIX shell, or on Windows for PowerShell. `how` holds the keywords of `save`."""
    recipe = _recipe(structures, scene)
    if scene.values:
        recipe.needs.append(f"{_VALUES_FILE} must hold the numbers that colour this figure.")
    parts = [("mnv", "render", *recipe.inputs), *(step.option for step in recipe.steps)]
    for name, value in _saving(how).items():
        flag = "--no-scene" if name == "embed" else f"--{name}"
        text = "x".join(map(str, value)) if isinstance(value, tuple) else _written(value)
        parts.append((flag,) if isinstance(value, bool) else (flag, text))
    parts.append(("-o", _undashed(output)))
    quote, join = (_for_powershell, " `\n  ") if os.name == "nt" else (shlex.quote, " \\\n  ")
    lines = [" ".join(map(quote, part)) for part in parts if part]
    return _comments(recipe) + (" " if sum(map(len, lines)) + len(lines) < _LINE else join).join(lines)


def as_python(structures: Sequence[Structure], scene: Scene, output: str = "figure.png", **how: Any) -> str:
    recipe = _recipe(structures, scene)
    calls = [*(step.call for step in recipe.steps if step.call), _call("save", output, **_saving(how))]
    lines = [
        "import mnv",
        "",
        f"figure = mnv.{_call('Figure', recipe.inputs[0])}",
        *(f"figure.{each}" for each in calls),
    ]
    return _comments(recipe) + "\n".join(lines) + "\n"


def _recipe(structures: Sequence[Structure], scene: Scene) -> _Recipe:
    """The steps are in the order in which the command line applies its options."""
    needs: list[str] = []
    inputs = [_input(each, needs) for each in structures]
    steps = []
    if scene.model != 1:
        steps.append(_Step(("--model", str(scene.model)), _call("model", scene.model)))
    settings = dict(scene.settings)
    if inputs[1:]:
        align = scene.align if scene.placements else AS_STORED
        option = ("--overlay", "--align", align) if align else ("--overlay",)
        steps.append(_Step(option, _call("overlay", *inputs[1:], **({"align": align} if align else {}))))
        if (scheme := settings.pop("color.scheme", scene.resolved().color.scheme)) != "input":
            settings["color.scheme"] = scheme
    if scene.assembly:
        steps.append(_Step(("--assembly", scene.assembly), _call("assembly", scene.assembly)))
    if (style := _style(scene.style, needs)) != STYLE_NAMES[0]:
        steps.append(_Step(("--style", style), _call("style", style)))
    steps += [_layer(layer, needs) for layer in scene.layers or () if layer.visible]
    steps += _colors(scene)
    aim, turn = _camera(structures, scene)
    steps += aim
    steps += [
        _Step(("--set", f"{name}={_written(value)}"), _call("set", name, value)) for name, value in settings.items()
    ]
    return _Recipe(inputs, [*steps, *turn, *_annotations(scene)], needs)


def _input(structure: Structure, needs: list[str]) -> str:
    source = structure.source
    if source.id:
        return source.id
    if source.path and not holds_scene(source.path):
        return str(source.path)
    needs.append(f"{source.filename} must be in this folder.")
    return _undashed(source.filename)


def _style(style: Style, needs: list[str]) -> str:
    for name in STYLE_NAMES:
        bundled = load_style(name)
        if (bundled.values, bundled.representation) == (style.values, style.representation):
            return name
    filename = _undashed(f"{Path(style.name).name}.toml")
    needs.append(f"{filename} must be in this folder: it is the style of this figure.")
    return filename


def _layer(layer: Layer, needs: list[str]) -> _Step:
    own = f"{settings_group(layer.representation)}."
    options: dict[str, Any] = {"style": _style(layer.style, needs)} if layer.style else {}
    options |= {"opacity": layer.opacity} if layer.opacity < 1 else {}
    options |= {name.removeprefix(own): value for name, value in layer.settings.items()}
    colors = [_paint(each) for each in layer.paints]
    pairs = [*(f"color={each}" for each in colors), *(f"{key}={_written(value)}" for key, value in options.items())]
    text = f"{layer.representation}:{layer.selection}:{','.join(pairs)}".rstrip(":")
    options = ({"color": colors if colors[1:] else colors[0]} if colors else {}) | options
    return _Step(("--show", text), _call("show", layer.representation, *filter(None, [layer.selection]), **options))


def _colors(scene: Scene) -> list[_Step]:
    paints, steps = list(scene.paints), []
    if scene.values:
        rows = [(chain, f"{number}{code}" if code else number, value) for chain, number, code, value in scene.values]
        steps.append(_Step(("--values", _VALUES_FILE), _call("values", rows)))
        # Giving values paints everything with them, which a figure that does not must undo.
        paints = paints[1:] if paints[:1] == [Paint("values")] else [Paint(scene.resolved().color.scheme), *paints]
    return steps + [
        _Step(("--color", _paint(each)), _call("color", each.color, *filter(None, [each.selection]))) for each in paints
    ]


def _camera(structures: Sequence[Structure], scene: Scene) -> tuple[list[_Step], list[_Step]]:
    """The steps that go before the settings, and those that go after."""
    camera = scene.camera
    focus = [_Step(("--focus", camera.focus), _call("focus", camera.focus))] if camera.focus else []
    composer = Composer(structures)
    if camera.frame is None and np.allclose(camera.turn, IDENTITY):
        if camera.home == IDENTITY:
            return [_Step(("--orient", "none"), _call("orient", "none"))], focus
        if (
            camera.home is None
            or camera.home == composer.settle(replace(scene, camera=Camera(focus=camera.focus))).camera.home
        ):
            return [], focus
    if camera.home is None or camera.frame is None:
        camera = composer.settle(scene).camera
    return [_Step(("--view", view_text(camera)), _call("view", view_text(camera)))], []


def _annotations(scene: Scene) -> list[_Step]:
    notes, steps = scene.annotations, []
    for label in notes.labels:
        # The space keeps a number from reading as the end of a range; a label never shows it.
        text = " " * label.text[:1].isdigit() + label.text.replace("\\", "\\\\").replace("\n", "\\n")
        option = f"{label.selection}:{text}" if text else label.selection
        steps.append(_Step(("--label", option), _call("label", label.selection, *filter(None, [label.text]))))
    for each in notes.distances:
        steps.append(_Step(("--distance", f"{each.first}:{each.second}"), _call("distance", each.first, each.second)))
    for key, (right, down) in notes.offsets.items():
        option = f"--move-label={key}:{right:g},{down:g}"
        steps.append(_Step((option,), _call("move_label", key, right, down)))
    steps += [_Step(("--legend",), "legend()")] * notes.legend
    return steps + [_Step(("--scale-bar",), "scale_bar()")] * notes.scale_bar


def _saving(how: dict[str, Any]) -> dict[str, Any]:
    """The keywords of `save` that are not at their defaults."""
    size: AnySize = how.get("size")
    pixels = checked_size(size) if size else None
    if pixels == DEFAULT_SIZE and not how.get("dpi"):
        pixels = None
    width = how.get("width")
    found = {
        "size": pixels and (pixels if pixels[1] else pixels[0]),
        "width": width and f"{_written(parse_length(width))}mm",
        **{name: how.get(name) for name in ("dpi", "spin", "play", "fps")},
    }
    return {name: value for name, value in found.items() if value} | (
        {} if how.get("embed", True) else {"embed": False}
    )


def _paint(paint: Paint) -> str:
    return f"{paint.color}:{paint.selection}" if paint.selection else paint.color


def _written(value: Value) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if isinstance(value, str) else str(value).lower()


def _call(method: str, /, *arguments: object, **keywords: object) -> str:
    dotted = {key: value for key, value in keywords.items() if not key.isidentifier()}
    parts = [*map(repr, arguments), *(f"{key}={value!r}" for key, value in keywords.items() if key not in dotted)]
    return f"{method}({', '.join(parts + [f'**{dotted!r}'] * bool(dotted))})"


def _undashed(filename: str) -> str:
    return f"./{filename}" if filename.startswith("-") else filename


def _for_powershell(word: str) -> str:
    """PowerShell takes curly quotes for quotes too."""
    if word.replace("-", "").isalnum() and word.isascii():
        return word
    return "'" + "".join(each * 2 if each in "'‘’‚‛" else each for each in word) + "'"


def _comments(recipe: _Recipe) -> str:
    """Some shells run a pasted comment, so a stranger's file name keeps only harmless characters."""
    safe = ("".join(c if c.isalnum() or c in " ._-:" else "_" for c in printable(each)) for each in recipe.needs)
    return "".join(f"# {each}\n" for each in dict.fromkeys(safe))
