"""All that a figure asks for, step by step, each as an option of the command line and as a call in Python."""

from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import asdict, replace

from mnv.edit.annotations import needs_color_bar
from mnv.edit.inputs import reordered
from mnv.edit.layers import NO_LAYERS
from mnv.edit.playback import frame_shown, leading_input, show_frame
from mnv.edit.site import typed_site
from mnv.edit.state import State
from mnv.export.shell import undashed
from mnv.formats.simulation import trajectory_files
from mnv.records import value_record
from mnv.scene.annotations import FreeText, LabelEdit
from mnv.scene.camera import IDENTITY
from mnv.scene.inputs import AS_STORED
from mnv.scene.layers import Layer, Paint
from mnv.scene.scene import Scene
from mnv.scene.settings import Value
from mnv.scene.style import STYLE_NAMES, Style, load_style
from mnv.scene.viewpoint import view_text
from mnv.store.reading import holds_scene
from mnv.structure import Structure

VALUES_FILE = "values.csv"


@value_record
class Statement:
    """One thing that the figure asks for, as an option and as a call."""

    option: tuple[str, ...]
    call: str


@value_record
class _Input:
    file: str
    trajectories: list[str]

    @property
    def words(self) -> list[str]:
        return [self.file, *self.trajectories]

    def __repr__(self) -> str:
        """As Python names it."""
        return f"mnv.{call_text('load', *self.words)}" if self.trajectories else repr(self.file)


@value_record
class Script:
    inputs: list[str]  # those that stand before the options
    steps: list[Statement]
    needs: list[str]  # files that cannot be written into the text
    opening: str = ""  # in Python, where it is no plain Figure of the first input


def script_of(state: State, plays: bool) -> Script:
    """A figure from a PyMOL session starts from that, and says only what has changed."""
    script, source = _script(state, plays), state.structures[0].source
    if not source.entry:
        return script
    from mnv.edit.pymol.figure import open_session

    scene, needs = source.entry.partition("\n")[2], [each for each in script.needs if source.filename not in each]
    start = _script(open_session(source, scene), plays).steps

    def layers(steps: list[Statement]) -> list[Statement]:
        return [each for each in steps if each.option[:1] == ("--show",)]

    same_layers = layers(script.steps)[: len(layers(start))] == layers(start)
    done = [each for each in start if same_layers or each not in layers(start)]
    if any(each not in script.steps and each.option[0] not in ("--view", "--set", "--model") for each in done):
        saved = undashed(f"{state.name}.mnv")
        return Script([saved], [], [f"Save this figure as {saved} first."], f"Figure.{call_text('open', saved)}")
    steps = [Statement(("--scene", scene), "")] if scene else []
    steps += [] if same_layers else [Statement(("--show", NO_LAYERS), call_text("show", NO_LAYERS))]
    steps += [each for each in script.steps if each not in done]
    file = _input(state.structures[0], needs)
    return Script([file], steps, needs, f"Figure.{call_text('open', file, *filter(None, [scene]))}")


def _script(state: State, plays: bool) -> Script:
    """The steps are in the order in which the command line applies its options."""
    inputs = state.scene.inputs
    # The command line numbers overlaid inputs before added ones.
    order = sorted(range(len(inputs)), key=lambda index: index > 0 and not inputs[index].overlaid)
    state = state if order == sorted(order) else reordered(state, order)
    state = show_frame(state, 0 if plays else frame_shown(state)) if plays or _is_playing(state) else state
    scene, needs = state.scene, list[str]()
    files = [_Input(_input(each, needs), _trajectories(each, needs)) for each in state.structures]
    compared = 1 + sum(each.overlaid for each in scene.inputs)
    steps = _inputs(state, files[1:compared], files[compared:]) + _playing(state, plays)
    settings = dict(scene.settings)
    is_compared = scene.is_overlay and not scene.inputs[0].morph
    if is_compared and (scheme := settings.pop("color.scheme", scene.resolved().color.scheme)) != "input":
        settings["color.scheme"] = scheme
    for part in scene.parts:
        fields = part.selection, *filter(None, [part.color])
        option = "--part=" + ":".join((part.name.replace(":", "\\:"), *fields))
        steps.append(
            Statement(
                (option,) if part.name[0] == "-" else tuple(option.split("=", 1)), call_text("part", part.name, *fields)
            )
        )
    if (style := _style(scene.style, needs)) != STYLE_NAMES[0]:
        steps.append(Statement(("--style", style), call_text("style", style)))
    steps += [Statement(("--hide", each.selection), call_text("hide", each.selection)) for each in scene.hidden]
    steps += _layers(state, site := typed_site(state), needs)
    steps += _colors(scene)
    aim, turn = ([], []) if site and _has_view_of(state, site) else _camera(state)
    if site:
        labels = scene.annotations.labels[len(site.scene.annotations.labels) :]
        scene = replace(scene, annotations=replace(scene.annotations, labels=labels))
    steps += aim
    steps += [
        Statement(("--set", f"{name}={written(value)}"), call_text("set", name, value))
        for name, value in settings.items()
    ]
    return Script(
        [word for each in files[:compared] for word in each.words],
        [*steps, *turn, *_annotations(scene)],
        needs,
        call_text("Figure", files[0]),
    )


def _is_playing(state: State) -> bool:
    return any(each.time is not None for each in state.scene.inputs)


def _playing(state: State, is_movie: bool) -> list[Statement]:
    choice, steps = leading_input(state), []
    if choice.morph:
        steps.append(Statement(("--morph",), "morph()"))
    # A still needs its frames only in a morph, which has no models, or for the step that smoothing takes.
    number, step = frame_shown(state) + 1, choice.frames[2] if choice.frames else 1
    one = (number, number, step) if choice.morph or (step > 1 and choice.smooth > 1) else None
    if frames := choice.frames if is_movie or choice.model == "all" else one:
        steps.append(Statement(("--frames", ":".join(map(str, frames))), call_text("frames", *frames)))
    if choice.morph and choice.model == "all" and not is_movie:
        steps.append(Statement((), call_text("model", "all")))
    if choice.fit:
        steps.append(Statement(("--fit", choice.fit), call_text("fit", choice.fit)))
    if choice.smooth > 1:
        steps.append(Statement(("--smooth", str(choice.smooth)), call_text("smooth", choice.smooth)))
    return steps


def _trajectories(structure: Structure, needs: list[str]) -> list[str]:
    files = trajectory_files(structure)
    needs += [f"{each.filename} must be in this folder." for each in files if each.archive]
    return [undashed(each.filename) if each.archive else str(each.path) for each in files]


def _layers(state: State, site: State | None, needs: list[str]) -> list[Statement]:
    """With the site, as one word for all that `site` holds, and the cutaways."""
    scene, steps = state.scene, []
    if site:
        selection = scene.sites[0].selection
        steps.append(Statement(("--site", selection), call_text("site", selection)))
    cutaways = [each.selection for each in scene.cutaways if not site or each not in site.scene.cutaways]
    steps += [Statement(("--cutaway", each), call_text("cutaway", each)) for each in cutaways]
    layers = [_layer(each, needs) for each in (scene.layers or ())[len(site.layers) if site else 0 :] if each.visible]
    if layers or site or scene.layers is None:
        return steps + layers
    return [*steps, Statement(("--show", NO_LAYERS), call_text("show", NO_LAYERS))]


def _has_view_of(state: State, site: State) -> bool:
    """A stored scene has its frame written out, and may still be framed as a new one would be."""
    own, other = state.settled.camera, state.composer.settle(replace(state.scene, camera=site.scene.camera)).camera
    return own.focus == other.focus and view_text(own) == view_text(other)


def _inputs(state: State, overlaid: list[_Input], added: list[_Input]) -> list[Statement]:
    """Python fits an overlay as it is added. So where models or fits differ, it is added as stored and fitted after."""
    inputs = state.scene.inputs
    models = _for_each_input("model", [1 if each.morph and each.model == "all" else each.model for each in inputs], 1)
    fits = {
        number: each.align if each.placement or each.model_placements or not each.align else AS_STORED
        for number, each in enumerate(inputs, 1)
        if each.overlaid or each.model_placements
    }
    is_plain = 1 not in fits and len(set(fits.values())) == 1 and not models
    steps = []
    if is_plain:
        shared = fits.popitem()[1]
        call = call_text("overlay", *overlaid, **({"align": shared} if shared else {}))
        steps.append(Statement(("--overlay", "--align", shared) if shared else ("--overlay",), call))
    elif fits:
        steps.append(Statement(("--overlay",), call_text("overlay", *overlaid, align=AS_STORED) if overlaid else ""))
    steps += [
        Statement(tuple(part for word in each.words for part in ("--add", word)), call_text("add", each))
        for each in added
    ]
    steps += models
    if not is_plain:
        steps += [
            Statement(("--align", f"{number}:{part}"), call_text("align", part, number))
            for number, part in fits.items()
        ]
    return steps + _for_each_input("assembly", [each.assembly for each in inputs], None)


def _for_each_input(name: str, values: list[Any], default: object) -> list[Statement]:
    if len(values) == 1:
        return [] if values[0] == default else [Statement((f"--{name}", str(values[0])), call_text(name, values[0]))]
    chosen = [(number, value) for number, value in enumerate(values, 1) if value != default]
    return [Statement((f"--{name}", f"{number}:{value}"), call_text(name, value, number)) for number, value in chosen]


def _input(structure: Structure, needs: list[str]) -> str:
    source = structure.source
    if source.id:
        return source.id
    if source.path and not holds_scene(source.path):
        return str(source.path)
    needs.append(f"{source.filename} must be in this folder.")
    return undashed(source.filename)


def _style(style: Style, needs: list[str]) -> str:
    for name in STYLE_NAMES:
        bundled = load_style(name)
        if (bundled.values, bundled.representation) == (style.values, style.representation):
            return name
    filename = undashed(f"{Path(style.name).name}.toml")
    needs.append(f"{filename} must be in this folder: it is the style of this figure.")
    return filename


def _layer(layer: Layer, needs: list[str]) -> Statement:
    own = f"{layer.kind.group}."
    options: dict[str, Any] = {"style": _style(layer.style, needs)} if layer.style else {}
    options |= {"opacity": layer.opacity} if layer.opacity < 1 else {}
    options |= {name.removeprefix(own): value for name, value in layer.settings.items()}
    colors = [str(each) for each in layer.paints]
    pairs = [*(f"color={each}" for each in colors), *(f"{key}={written(value)}" for key, value in options.items())]
    text = f"{layer.representation}:{layer.selection}:{','.join(pairs)}".rstrip(":")
    options = ({"color": colors if colors[1:] else colors[0]} if colors else {}) | options
    return Statement(
        ("--show", text), call_text("show", layer.representation, *filter(None, [layer.selection]), **options)
    )


def _colors(scene: Scene) -> list[Statement]:
    paints, steps = list(scene.paints), []
    if scene.values:
        rows = [(chain, f"{number}{code}" if code else number, value) for chain, number, code, value in scene.values]
        steps.append(Statement(("--values", VALUES_FILE), call_text("values", rows)))
        # Giving values paints everything with them, which a figure that does not must undo.
        paints = paints[1:] if paints[:1] == [Paint("values")] else [Paint(scene.resolved().color.scheme), *paints]
    return steps + [
        Statement(("--color", str(each)), call_text("color", each.color, *filter(None, [each.selection])))
        for each in paints
    ]


def _camera(state: State) -> tuple[list[Statement], list[Statement]]:
    """The steps that go before the settings, and those that go after."""
    composer, scene, camera = state.composer, state.scene, state.scene.camera
    focus = [Statement(("--focus", camera.focus), call_text("focus", camera.focus))] if camera.focus else []
    if camera.frame is None and np.allclose(camera.turn, IDENTITY):
        if camera.home == IDENTITY:
            return [Statement(("--orient", "none"), call_text("orient", "none"))], focus
        automatic = replace(scene, camera=replace(camera, home=None))
        if camera.home is None or camera.home == composer.settle(automatic).camera.home:
            aims = {"orient": camera.orient * (camera.orient != "auto"), "up": camera.up, "face": camera.face}
            steps = [Statement((f"--{name}", value), call_text(name, value)) for name, value in aims.items() if value]
            return [], [*focus, *steps]
    if camera.home is None or camera.frame is None:
        camera = composer.settle(scene).camera
    return [Statement(("--view", view_text(camera)), call_text("view", view_text(camera)))], []


def _annotations(scene: Scene) -> list[Statement]:
    notes, steps = scene.annotations, []
    for item in notes.listed:
        name = "text" if isinstance(item, FreeText) else type(item).__name__.lower()
        fields = {field: value for field, value in asdict(item).items() if value}
        typed = (_typed_words(value) if field == "text" else value for field, value in fields.items())
        steps.append(Statement((f"--{name}", ":".join(typed)), call_text(name, *fields.values())))
    for key, (right, down) in notes.offsets.items():
        option = f"--move-label={key}:{right:g},{down:g}"
        steps.append(Statement((option,), call_text("move_label", key, right, down)))
    for key, edit in notes.edits.items():
        own = {name: value for name, value in asdict(edit).items() if value != getattr(LabelEdit(), name)}
        pairs = (f"{name}={_typed_words(value) if name == 'text' else written(value)}" for name, value in own.items())
        steps.append(Statement((f"--edit-label={key}:{','.join(pairs)}",), call_text("edit_label", key, **own)))
    if notes.legend:
        steps.append(Statement(("--legend",), "legend()"))
    elif needs_color_bar(scene):
        steps.append(Statement(("--no-legend",), "legend(False)"))
    for old, new in notes.renames.items():
        steps.append(Statement((f"--rename={max(old.split(':'), key=len)}:{new}",), call_text("rename", old, new)))
    if notes.domain_bar:
        steps.append(Statement(("--domain-bar",), "domain_bar()"))
    if notes.scale_bar:
        steps.append(Statement(("--scale-bar",), "scale_bar()"))
    return steps


def _typed_words(text: str) -> str:
    """The space keeps a number from reading as the end of a range; a label never shows it."""
    return " " * text[:1].isdigit() + text.replace("\\", "\\\\").replace("\n", "\\n")


def written(value: Value) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if isinstance(value, str) else str(value).lower()


def call_text(method: str, /, *arguments: object, **keywords: object) -> str:
    dotted = {key: value for key, value in keywords.items() if not key.isidentifier()}
    parts = [*map(repr, arguments), *(f"{key}={value!r}" for key, value in keywords.items() if key not in dotted)]
    return f"{method}({', '.join(parts + [f'**{dotted!r}'] * bool(dotted))})"
