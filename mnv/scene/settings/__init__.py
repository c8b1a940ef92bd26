"""Every setting, by group and by dotted name."""

import math
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Any, Literal, get_args, get_origin, get_type_hints

import msgspec

from mnv.errors import MnvError, unknown
from mnv.records import value_record
from mnv.scene.color import check_scheme, parse_color
from mnv.scene.interactions import parse_kinds
from mnv.scene.settings.atoms import AtomSizes, HydrogenBonds
from mnv.scene.settings.declare import Group
from mnv.scene.settings.interactions import Interactions
from mnv.scene.settings.label import Lettering
from mnv.scene.settings.look import Coloring, Cut, DepthCue, Gooch, Hatching, Occlusion, Outline, Shading, Shadow
from mnv.scene.settings.map import MapContour
from mnv.scene.settings.membrane import Bilayer, Channel, Symbols
from mnv.scene.settings.motion import MotionArrows
from mnv.scene.settings.page import ExtraLight, Interpretation, Lens, Light, Page
from mnv.scene.settings.ribbon import Ribbon
from mnv.scene.settings.surface import Surface
from mnv.scene.settings.vector import Vector
from mnv.volume.levels import Level

Value = bool | int | float | str | None
Values = dict[str, Value]
"""Settings by dotted name; those left out keep the value beneath."""

_TRUTH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


class Settings(msgspec.Struct, frozen=True):
    """A value for every setting."""

    page: Page
    camera: Lens
    color: Coloring
    shading: Shading
    gooch: Gooch
    outline: Outline
    hatching: Hatching
    occlusion: Occlusion
    shadow: Shadow
    depth_cue: DepthCue
    light: Light
    light2: ExtraLight
    light3: ExtraLight
    light4: ExtraLight
    cut: Cut
    ribbon: Ribbon
    surface: Surface
    map: MapContour
    atoms: AtomSizes
    hbonds: HydrogenBonds
    interactions: Interactions
    membrane: Bilayer
    pore: Channel
    glycans: Symbols
    motion: MotionArrows
    label: Lettering
    vector: Vector
    structure: Interpretation

    def value(self, name: str) -> Value:
        group, key = declaration(name).name.split(".")
        value: Value = getattr(getattr(self, group), key)
        return value


GROUPS: dict[str, type[Group]] = get_type_hints(Settings)


@value_record
class Declaration:
    """One setting, as validation, the window and the manual see it."""

    name: str
    kind: type  # bool, int, float or str
    default: Value
    help: str
    choices: tuple[str, ...]
    optional: bool  # may be None
    low: float | None
    high: float | None
    unit: str
    basic: bool
    form: str
    per_layer: bool

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        if self.choices:
            return "one of " + ", ".join(self.choices)
        if self.kind in (bool, str):
            return "true or false" if self.kind is bool else f"a {self.form or 'text'}".replace("color", "colour")
        number = "a whole number" if self.kind is int else "a number"
        span = "" if self.low is None else f" from {self.low:g} to {self.high:g}"
        return f"{number}{span}{f' ({self.unit})' if self.unit else ''}{' or none' if self.optional else ''}"

    def check(self, value: object) -> Value:
        """`value`, which may be typed text, as the setting's own type."""
        word = str(value).strip().lower()
        if self.optional and word == "none":
            return None
        if self.kind is bool and word in _TRUTH:
            return _TRUTH[word]
        if word in self.choices:
            return word
        if self.kind is str and not self.choices and (isinstance(value, str) or self.form in ("level", "map")):
            return self._check_text(str(value).strip())
        if self.kind in (int, float) and (number := self._number(word)) is not None:
            return number
        raise MnvError(f"{self.name} must be {self.allowed}, not {value!r}.")

    def _number(self, word: str) -> float | None:
        try:
            number = float(word.removesuffix(self.unit.lower()))
        except ValueError:
            return None
        in_range = (self.low is None or number >= self.low) and (self.high is None or number <= self.high)
        if not math.isfinite(number) or not in_range:
            return None
        if self.kind is int:
            return int(number) if number.is_integer() else None
        return number

    def _check_text(self, text: str) -> str:
        special = "transparent" if self.name == "page.background" else self.default
        if self.form in ("color", "scheme", "level") and text.lower() == special:
            return text.lower()
        if self.form == "kinds":
            parse_kinds(text)
        if self.form == "color":
            parse_color(text)
        if self.form == "level":
            Level.parse(text)
        return check_scheme(text) if self.form == "scheme" else text


@cache
def declarations() -> dict[str, Declaration]:
    found = {}
    for prefix, group in GROUPS.items():
        defaults = group()
        for key, hint in get_type_hints(group, include_extras=True).items():
            if key not in group.__struct_fields__:
                continue
            kind, meta = get_args(hint)
            choices = get_args(kind) if get_origin(kind) is Literal else ()
            optional = type(None) in get_args(kind)
            found[f"{prefix}.{key}"] = Declaration(
                name=f"{prefix}.{key}",
                kind=str if choices else get_args(kind)[0] if optional else kind,
                default=getattr(defaults, key),
                help=meta.description,
                choices=choices,
                optional=optional,
                low=meta.ge,
                high=meta.le,
                per_layer=group.per_layer,
                **meta.extra,
            )
    return found


def declaration(name: str) -> Declaration:
    found = declarations().get(name.strip().lower().replace("-", "_").replace("colour", "color"))
    if found is None:
        raise unknown("setting", name, declarations())
    return found


def checked(values: Mapping[str, object]) -> Values:
    """`values` under their proper names and types, or an MnvError for the first that is wrong."""
    return {declaration(name).name: declaration(name).check(value) for name, value in values.items()}


def map_form(values: Values, form: str, change: Callable[[str], str]) -> Values:
    """`values` with `change` applied to each text of one form, such as "folder" or "selection"."""
    return {name: change(str(old)) if old and declaration(name).form == form else old for name, old in values.items()}


def resolve(*overrides: Mapping[str, Value]) -> Settings:
    """The defaults under checked `overrides`, later ones winning."""
    return _resolve(frozenset({name: value for values in overrides for name, value in values.items()}.items()))


@lru_cache(maxsize=64)
def _resolve(values: frozenset[tuple[str, Value]]) -> Settings:
    grouped: dict[str, dict[str, Any]] = {prefix: {} for prefix in GROUPS}
    for name, value in values:
        prefix, key = name.split(".")
        grouped[prefix][key] = value
    groups: dict[str, Any] = {prefix: group(**grouped[prefix]) for prefix, group in GROUPS.items()}
    return Settings(**groups)
