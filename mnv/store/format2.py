"""Scene format 2, which docs/scenes.md describes. Whatever has its default is left out of a file.

Its types match those of `mnv.scene` field for field, which a test checks. Once it is released it never changes: the
runtime types may then move on, with a format 3 and a step in `upgrade.py`.
"""

from typing import Annotated, Literal

import msgspec

Values = dict[str, bool | int | float | str | None]
_Vector = tuple[float, float, float]
_Rotation = tuple[_Vector, _Vector, _Vector]
_Placement = tuple[float, ...]
_Length = Annotated[float, msgspec.Meta(ge=-1e9, le=1e9)]


class _Strict(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Style(_Strict, frozen=True):
    name: str
    values: Values
    description: str = ""
    representation: str = ""


class Input(_Strict, frozen=True):
    name: str
    model: int | Literal["all"] = 1
    assembly: str | None = None
    overlaid: bool = False
    align: str = ""
    placement: _Placement | None = None
    rmsd: float | None = None
    model_placements: tuple[_Placement, ...] = ()
    time: float | None = None
    frames: tuple[int, int, int] | None = None
    fit: str = ""
    smooth: int = 1
    morph: bool = False


class Paint(_Strict, frozen=True):
    color: str
    selection: str = ""


class Part(_Strict, frozen=True):
    name: str
    selection: str
    color: str = ""


class Hidden(_Strict, frozen=True):
    selection: str


class Layer(_Strict, frozen=True):
    representation: str
    selection: str = ""
    paints: tuple[Paint, ...] = ()
    opacity: float = 1.0
    style: Style | None = None
    settings: Values = {}
    visible: bool = True


class Frame(_Strict, frozen=True):
    center: _Vector
    half_width: float
    half_height: float
    half_depth: float


class Camera(_Strict, frozen=True):
    home: _Rotation | None = None
    turn: _Rotation = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
    frame: Frame | None = None
    focus: str = ""
    orient: Literal["auto", "upright", "top"] = "auto"
    up: str = ""
    face: str = ""


class Label(_Strict, frozen=True):
    selection: str
    text: str = ""


class Distance(_Strict, frozen=True):
    first: str
    second: str


class Angle(_Strict, frozen=True):
    first: str
    second: str
    third: str


class Arrow(_Strict, frozen=True):
    first: str
    second: str
    text: str = ""


class Bracket(_Strict, frozen=True):
    selection: str
    text: str = ""


class Circle(_Strict, frozen=True):
    selection: str
    text: str = ""


class FreeText(_Strict, frozen=True):
    place: str
    text: str


class LabelEdit(_Strict, frozen=True):
    text: str | None = None
    color: str = ""
    scale: float = 1.0
    bold: bool = False
    italic: bool = False


class Annotations(_Strict, frozen=True):
    labels: tuple[Label, ...] = ()
    distances: tuple[Distance, ...] = ()
    angles: tuple[Angle, ...] = ()
    arrows: tuple[Arrow, ...] = ()
    brackets: tuple[Bracket, ...] = ()
    circles: tuple[Circle, ...] = ()
    texts: tuple[FreeText, ...] = ()
    legend: bool = False
    scale_bar: bool = False
    offsets: dict[str, tuple[float, float]] = {}
    domain_bar: bool = False
    renames: dict[str, str] = {}
    edits: dict[str, LabelEdit] = {}


class Cutaway(_Strict, frozen=True):
    selection: str


class Site(_Strict, frozen=True):
    selection: str
    subject: str
    layers: tuple[Layer, ...] = ()
    labels: tuple[Label, ...] = ()
    replaced: tuple[Layer, ...] = ()


class Scene(_Strict, frozen=True):
    style: Style
    inputs: tuple[Input, ...]
    layers: tuple[Layer, ...] | None = None
    hidden: tuple[Hidden, ...] = ()
    settings: Values = {}
    parts: tuple[Part, ...] = ()
    paints: tuple[Paint, ...] = ()
    values: tuple[tuple[str, int, str, float], ...] = ()
    camera: Camera = Camera()
    annotations: Annotations = Annotations()
    cutaways: tuple[Cutaway, ...] = ()
    sites: tuple[Site, ...] = ()


class File(_Strict, frozen=True):
    filename: str
    sha256: str  # of the file as stored
    id: str | None = None  # of a sample or a download
    path: str | None = None  # with slashes, from the folder of the picture or the archive
    member: str | None = None  # of the archive that holds it
    level: float | None = None  # the contour that EMDB recommends for a map
    entry: str = ""  # in a PyMOL session: the object's name, then a line with the scene's
    trajectories: tuple["File", ...] = ()  # whose frames are its models


class Document(_Strict, frozen=True):
    format: str
    version: int
    written_by: str
    files: Annotated[tuple[File, ...], msgspec.Meta(min_length=1, max_length=1000)]  # one for each input
    size: tuple[int, int | None]
    sphere: tuple[_Length, _Length, _Length, _Length]  # centre and radius of the atoms, in Å
    scene: Scene
    defaults: Values = {}  # of the release that wrote it, where they differ from format2_defaults.json
    tones: dict[str, str] = {}  # in a picture: the checksum of the images in each folder that it names
    apo: bool = False  # its inputs have no ligand or ion, so the lack of a layer for them was nobody's choice
