"""Between a scene and the JSON that stores it. docs/scenes.md describes the format."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import field
from functools import cache
from pathlib import Path
from typing import Any

import msgspec

from mnv.errors import MnvError
from mnv.records import value_record
from mnv.scene.scene import Scene
from mnv.scene.settings import Values, checked, declarations
from mnv.scene.sizing import Size, checked_size
from mnv.scene.validation import check_scene
from mnv.store import format1, format2
from mnv.store.format2 import File
from mnv.store.upgrade import from_format1
from mnv.version import __version__

FORMAT = "mnv-scene"
PAGE_FORMAT = "mnv-page"
VERSION = 2
SCENE_MEMBER = "scene.json"
SCENE_KEYWORD = "mnv:scene"  # of a PNG's text chunk
MAX_TEXT = 64_000_000  # bytes


@value_record
class SceneDocument:
    """A scene as a file holds it, without the data of its inputs."""

    scene: Scene
    size: Size
    files: tuple[File, ...]
    sphere: tuple[float, float, float, float]  # centre and radius of the atoms, in Å
    tones: Mapping[str, str] = field(default_factory=dict)  # the checksum of each folder of tone images
    version: int = VERSION  # of the file that it was read from
    apo: bool = False  # its inputs have no ligand or ion


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def encode(document: SceneDocument, indent: int | None = None) -> str:
    """ASCII, so that it survives in a PNG chunk or in XML."""
    scene = msgspec.convert(document.scene, format2.Scene, from_attributes=True)
    usual = _format2_defaults()
    defaults = {name: value for name, value in _current_defaults().items() if (name, value) not in usual.items()}
    stored = format2.Document(
        FORMAT,
        VERSION,
        f"MNV {__version__}",
        document.files,
        document.size,
        document.sphere,
        scene,
        defaults,
        dict(document.tones),
        document.apo,
    )
    return json.dumps(_without_defaults(stored), indent=indent, separators=None if indent else (",", ":"))


def decode(text: str | bytes, *, is_archive: bool = False) -> SceneDocument:
    """A checked document whose styles make up for any default that has changed since it was written.

    An MnvError's message can follow "Cannot open X: ".
    """
    tree = _parsed(text)
    try:
        if tree["version"] == 1:
            stored = from_format1(msgspec.convert(tree, format1.Document), is_archive=is_archive)
        else:
            stored = msgspec.convert(tree, format2.Document)
        scene = msgspec.convert(stored.scene, Scene, from_attributes=True).with_tables(checked)
        check_scene(scene)
        if len(scene.inputs) != len(stored.files):
            raise MnvError("it does not name one file for each input.")
        size, now = checked_size(stored.size), _current_defaults()
        written = _format2_defaults() | stored.defaults
        then = checked({name: old for name, old in written.items() if name in now and old != now[name]})
    except (msgspec.ValidationError, UnicodeError, MnvError) as error:
        raise MnvError(f"its scene is damaged, or from a newer MNV: {str(error).rstrip('.')}.") from None
    scene = scene.with_tables(lambda values: then | values, styles_only=True)
    return SceneDocument(scene, size, stored.files, stored.sphere, stored.tones, stored.version, stored.apo)


def _parsed(text: str | bytes) -> dict[str, Any]:
    """The JSON of a scene of a known version."""
    if len(text) > MAX_TEXT:
        raise MnvError(f"its scene is past the limit of {MAX_TEXT // 10**6} MB.")
    try:
        tree = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise MnvError(f"its scene is damaged ({error}).") from None
    if isinstance(tree, dict) and tree.get("format") == PAGE_FORMAT:
        raise MnvError("it holds a page of several panels, not one figure. Open it by itself, as a page.")
    if not isinstance(tree, dict) or tree.get("format") != FORMAT:
        raise MnvError("it holds no MNV scene.")
    version = tree.get("version")
    if type(version) is not int or version < 1:
        raise MnvError("its scene is damaged (it has no version).")
    if version > VERSION:
        raise MnvError(f"its scene is of version {version}, newer than this MNV reads ({VERSION}). Update MNV.")
    return tree


def _without_defaults(value: object) -> object:
    """For JSON. msgspec's own omit_defaults compares by identity, and so would keep an opacity of 1.0."""
    if isinstance(value, msgspec.Struct):
        fields = msgspec.structs.fields(value)
        usual = {
            each.name: each.default_factory() if callable(each.default_factory) else each.default for each in fields
        }
        return {name: _without_defaults(own) for name in usual if (own := getattr(value, name)) != usual[name]}
    if isinstance(value, tuple) and value and isinstance(value[0], msgspec.Struct):
        return [_without_defaults(each) for each in value]
    if isinstance(value, dict):
        return {key: _without_defaults(each) for key, each in value.items()}
    return value


def _current_defaults() -> Values:
    return {name: each.default for name, each in declarations().items()}


@cache
def _format2_defaults() -> Values:
    """What a setting means in a document that does not mention it."""
    values: Values = json.loads(Path(__file__).with_name("format2_defaults.json").read_bytes())
    return values
