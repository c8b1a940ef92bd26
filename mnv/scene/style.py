"""Styles: named sets of settings, kept as TOML."""

import json
import os
import tomllib
from functools import cache
from pathlib import Path

import msgspec

from mnv.errors import MnvError, unknown
from mnv.resources import DATA
from mnv.scene.settings import GROUPS, Value, Values, checked, declarations, resolve
from mnv.scene.settings.declare import Stage

STYLE_VERSION = 1
STYLE_NAMES = (
    "illustration",
    "goodsell",
    "richardson",
    "toon",
    "gooch",
    "ink",
    "hatching",
    "stipple",
    "silhouette",
    "phong",
)


class Style(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A scene keeps the values, not just the name, so that it looks the same wherever it is opened."""

    name: str
    values: Values
    description: str = ""
    representation: str = ""  # what the style is drawn with when no layers are given


def load_style(source: str | os.PathLike[str] | Style) -> Style:
    """A bundled style by name, or a TOML file."""
    if isinstance(source, Style):
        return source
    if not isinstance(source, str | os.PathLike):
        raise MnvError(f"A style is a name or the path of a TOML file, not {source!r}.")
    text = os.fspath(source).strip()
    if text.lower() in STYLE_NAMES:
        return _bundled(text.lower())
    path = Path(text).expanduser()
    if path.suffix.lower() != ".toml" and not os.path.isfile(path):  # noqa: PTH113 (never raises)
        raise unknown("style", text, STYLE_NAMES)
    return _read(path)


@cache
def _bundled(name: str) -> Style:
    return _read(DATA / "styles" / f"{name}.toml")


def _read(path: Path) -> Style:
    try:
        data = path.read_bytes()
        # A shell redirect on Windows writes UTF-16.
        table = tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except OSError as error:
        raise MnvError(f"Cannot read the style {path}: {error.strerror}.") from error
    except ValueError as error:
        raise MnvError(f"{path} is not a TOML style: {error}. `mnv styles ink` prints one to start from.") from error
    version = table.pop("version", STYLE_VERSION)
    if version != STYLE_VERSION:
        raise MnvError(f"{path} is a style of version {version}; this MNV reads version {STYLE_VERSION}. Update MNV.")
    description, representation = str(table.pop("description", "")), str(table.pop("representation", ""))
    flat: dict[str, object] = {}
    for prefix, group in table.items():
        flat |= (
            {f"{prefix}.{key}": value for key, value in group.items()} if isinstance(group, dict) else {prefix: group}
        )
    try:
        values = checked(flat)
    except MnvError as error:
        raise MnvError(f"{path}: {error}") from error
    if folder := values.get("hatching.folder"):
        values["hatching.folder"] = str(path.parent / str(folder))
    return Style(path.stem, values, description, representation)


def style_toml(style: Style) -> str:
    """The style as a file to edit: its own settings, and the other settings of a look commented out."""
    settings = resolve(style.values)
    lines = [f"version = {STYLE_VERSION}", f"description = {_toml(style.description)}"]
    if style.representation:
        lines.append(f"representation = {_toml(style.representation)}")
    for prefix, group in GROUPS.items():
        members = [each for name, each in declarations().items() if name.startswith(f"{prefix}.")]
        if group.stage not in (Stage.STYLE, Stage.COLOR) or prefix in ("light3", "light4"):
            members = [each for each in members if each.name in style.values]
        if members:
            lines += ["", f"[{prefix}]"]
        for each in members:
            entry = f"{each.name.partition('.')[2]} = {_toml(settings.value(each.name))}"
            lines.append(f"{'' if each.name in style.values else '# '}{entry}".ljust(30) + f" # {each.help}")
            if each.kind is not bool and not each.form:
                lines[-1] += f": {each.allowed}"
    return "\n".join(lines) + "\n"


def _toml(value: Value) -> str:
    return json.dumps("none" if value is None else value, ensure_ascii=False)
