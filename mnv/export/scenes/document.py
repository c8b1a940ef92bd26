"""The JSON that stores a scene. docs/scenes.md describes it."""

import hashlib
import json
from collections.abc import Callable
from typing import Annotated, Any

import msgspec
from msgspec.structs import replace

from mnv.annotate.naming import check_label
from mnv.errors import MnvError
from mnv.export.sizing import Size, checked_size
from mnv.scene.scene import Scene
from mnv.scene.settings import Values, checked, declarations
from mnv.scene.validation import checked_scene, with_values

FORMAT = "mnv-scene"
VERSION = 1
SCENE_MEMBER = "scene.json"
MAX_INPUTS = 1000
MAX_TEXT = 64_000_000  # bytes

_Length = Annotated[float, msgspec.Meta(ge=-1e9, le=1e9)]


class Input(msgspec.Struct, frozen=True, omit_defaults=True):
    filename: str
    sha256: str  # of the file as stored
    id: str | None = None  # of a sample or a download
    path: str | None = None  # with slashes: from a picture's folder, or inside an archive


class Document(msgspec.Struct, frozen=True):
    format: str
    version: int
    written_by: str
    inputs: Annotated[tuple[Input, ...], msgspec.Meta(min_length=1, max_length=MAX_INPUTS)]
    size: Size
    sphere: tuple[_Length, _Length, _Length, _Length]  # centre and radius of the atoms, in Å
    scene: Scene
    defaults: Values  # of every setting, in the release that wrote the scene


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def current_defaults() -> Values:
    return {name: each.default for name, each in declarations().items()}


def with_folders(scene: Scene, change: Callable[[str], str]) -> Scene:
    """The scene with `change` applied to every setting that names a folder."""
    folders = {name for name, each in declarations().items() if each.form == "folder"}
    return with_values(
        scene, lambda values: {key: change(str(old)) if old and key in folders else old for key, old in values.items()}
    )


def encode(document: Document, indent: int | None = None) -> str:
    """ASCII, so that it survives in a PNG chunk or in XML."""
    return json.dumps(msgspec.to_builtins(document), indent=indent, separators=None if indent else (",", ":"))


def decode(text: str | bytes) -> Document:
    """A checked document whose styles make up for any default that has changed since it was written.

    An MnvError's message can follow "Cannot open X: ".
    """
    if len(text) > MAX_TEXT:
        raise MnvError(f"its scene is past the limit of {MAX_TEXT // 10**6} MB.")
    try:
        tree: Any = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise MnvError(f"its scene is damaged ({error}).") from None
    if not isinstance(tree, dict) or tree.get("format") != FORMAT:
        raise MnvError("it holds no MNV scene.")
    version = tree.get("version")
    if type(version) is not int or version < 1:
        raise MnvError("its scene is damaged (it has no version).")
    if version > VERSION:
        raise MnvError(f"its scene is of version {version}, newer than this MNV reads ({VERSION}). Update MNV.")
    try:
        document = msgspec.convert(tree, Document)
        checked_size(document.size)
        scene = checked_scene(document.scene, len(document.inputs))
        for label in scene.annotations.labels:
            check_label(label)
        now = current_defaults()
        then = checked({name: old for name, old in document.defaults.items() if name in now and old != now[name]})
    except (msgspec.ValidationError, UnicodeError, MnvError) as error:
        raise MnvError(f"its scene is damaged, or from a newer MNV: {str(error).rstrip('.')}.") from None
    return replace(document, scene=with_values(scene, lambda values: then | values, styles_only=True))
