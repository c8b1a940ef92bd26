"""All that decides a picture, apart from the structures themselves."""

from collections.abc import Mapping
from typing import Any, Literal, Self

import msgspec
from msgspec.structs import replace

from mnv.errors import MnvError, unknown
from mnv.scene.annotations import Annotations
from mnv.scene.camera import Camera
from mnv.scene.color import check_scheme
from mnv.scene.settings import Settings, Values, checked, declaration, declarations, resolve
from mnv.scene.style import Style, load_style

REPRESENTATIONS = ("ribbon", "surface", "vdw", "ball-stick", "sticks", "wire", "hbonds")
STICKS = ("ball-stick", "sticks", "wire")
_OTHER_NAMES = {"lines": "wire", "spheres": "vdw", "cartoon": "ribbon"}

ResidueValue = tuple[str, int, str, float]
"""Chain ("" for every chain), residue number, insertion code and the user's number."""


class Paint(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A scheme or a colour over a selection; over everything when that is empty."""

    color: str
    selection: str = ""

    @classmethod
    def parse(cls, text: str) -> Self:
        """From `COLOUR[:SELECTION]`."""
        color, _, selection = text.partition(":")
        return cls(check_scheme(color), selection.strip())


class Layer(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    representation: str
    selection: str = ""  # all that the representation can draw, except water, when empty
    paints: tuple[Paint, ...] = ()
    opacity: float = 1.0
    style: Style | None = None  # the figure's when None
    settings: Values = {}
    visible: bool = True

    @property
    def title(self) -> str:
        return f"{self.representation}: {self.selection}" if self.selection else self.representation

    @classmethod
    def create(cls, representation: str, selection: str = "", options: Mapping[str, Any] | None = None) -> Self:
        """A checked layer. `options` are color, style, opacity, and settings by dotted or short name."""
        name = representation.strip().lower().replace("_", "-")
        name = _OTHER_NAMES.get(name, name)
        if name not in REPRESENTATIONS:
            raise unknown("representation", representation, REPRESENTATIONS)
        rest = {key.lower().replace("colour", "color"): value for key, value in (options or {}).items()}
        colors, style, opacity = rest.pop("color", None), rest.pop("style", None), rest.pop("opacity", 1.0)
        return cls(
            name,
            selection.strip(),
            paints=tuple(Paint.parse(str(each)) for each in _listed(colors)),
            opacity=_opacity(opacity),
            style=None if style is None else load_style(style),
            settings=checked({_layer_setting(name, key): value for key, value in rest.items()}),
        )


def parse_model(model: object) -> int | Literal["all"]:
    word = str(model).strip().lower()
    if word != "all" and not (word.isascii() and word.isdigit() and word.strip("0") and len(word) < 10):
        raise MnvError(f"A model is a number from 1, or all; not {model!r}.")
    return "all" if word == "all" else int(word)


def _listed(value: object) -> list[object]:
    if isinstance(value, list | tuple) and any(isinstance(each, int | float) for each in value):
        raise MnvError(f"A colour must be text, such as 'red' or '#ff0000'; not {value!r}.")
    return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]


def _opacity(value: object) -> float:
    text = str(value).strip()
    try:
        opacity = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        opacity = -1.0
    if not 0 <= opacity <= 1:
        raise MnvError(f"opacity must be a number from 0 to 1, not {value!r}.")
    return opacity


def settings_group(representation: str) -> str:
    """The group that holds a representation's own settings."""
    return representation if representation in ("ribbon", "surface", "hbonds") else "atoms"


def _layer_setting(representation: str, key: str) -> str:
    if "." not in key:
        prefix = f"{settings_group(representation)}."
        own = [name.removeprefix(prefix) for name in declarations() if name.startswith(prefix)]
        if key.replace("-", "_") not in own:
            raise unknown(f"{representation} option", key, ["color", "style", "opacity", *own])
        key = prefix + key
    setting = declaration(key)
    if not setting.per_layer:
        raise MnvError(f"{setting.name} holds for the whole figure, so it cannot be set on one layer.")
    return setting.name


class Scene(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Never changed in place, so that a list of scenes is an undo history."""

    style: Style
    layers: tuple[Layer, ...] | None = None  # chosen from the structure when None
    settings: Values = {}
    paints: tuple[Paint, ...] = ()
    values: tuple[ResidueValue, ...] = ()
    camera: Camera = Camera()
    assembly: str | None = None
    model: int | Literal["all"] = 1
    placements: tuple[tuple[float, ...], ...] = ()  # for each input of an overlay, a 4 x 4 matrix row by row
    align: str = ""  # the selection that the placements were fitted on
    annotations: Annotations = Annotations()

    def with_settings(self, values: Mapping[str, object]) -> Self:
        return replace(self, settings=self.settings | checked(values))

    def resolved(self, layer: Layer | None = None) -> Settings:
        """The figure's settings, or a layer's: default < style < figure < layer."""
        return resolve(*self.beneath(layer), self.settings, layer.settings if layer else {})

    def beneath(self, layer: Layer | None) -> tuple[Values, ...]:
        """What styles give to the figure or a layer. A layer's own style brings no paper or lights."""
        if layer is None or layer.style is None:
            return (self.style.values,)
        shared = {name: value for name, value in self.style.values.items() if not declaration(name).per_layer}
        return shared, {name: value for name, value in layer.style.values.items() if declaration(name).per_layer}
