"""Putting a scene into an archive, or into text for a picture to carry."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mnv.arrays import Floats
from mnv.errors import MnvError
from mnv.export.scenes import tones
from mnv.export.scenes.document import (
    FORMAT,
    SCENE_MEMBER,
    VERSION,
    Document,
    Input,
    checksum,
    current_defaults,
    encode,
    with_folders,
)
from mnv.export.sizing import Size
from mnv.geometry.composer import Composer
from mnv.scene.scene import Scene
from mnv.structure import Source, Specimen
from mnv.version import __version__

_SAMPLE = 20_000  # atoms that stand for the rest


def scene_text(composer: Composer, scene: Scene, size: Size, folder: Path) -> str:
    """For a picture in `folder`. It names its structures, and holds neither their atoms nor an absolute path."""
    inputs = [
        _input(source, None if source.id or not source.path else _relative(source.path, folder))
        for source in (each.source for each in composer.structures)
    ]
    scene = with_folders(composer.settle(scene), lambda name: _relative(Path(name).expanduser(), folder))
    return encode(_document(composer, scene, size, inputs))


def write_archive(stream: BinaryIO, composer: Composer, scene: Scene, size: Size) -> None:
    import zipfile

    files, inputs, folders = dict[str, bytes](), [], dict[str, str]()
    for number, source in enumerate((each.source for each in composer.structures), 1):
        plain = "".join(each if each.isalnum() or each in "._-" else "_" for each in source.filename)
        inputs.append(_input(source, member := f"structures/{number}-{plain}"))
        files[member] = source.data

    def carried(name: str) -> str:
        inside = folders.setdefault(name, f"tones/{len(folders) + 1}")
        files.update({f"{inside}/{each}": data for each, data in tones.gathered(name).items()})
        return inside

    scene = composer.settle(scene)
    document = _document(composer, with_folders(scene, carried), size, inputs)
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in {SCENE_MEMBER: encode(document, indent=1).encode(), **files}.items():
            entry = zipfile.ZipInfo(name)  # with no date, so that equal scenes make equal files
            entry.external_attr = 0o644 << 16
            packed = data.startswith((b"\x1f\x8b", b"\x89PNG"))
            archive.writestr(entry, data, zipfile.ZIP_STORED if packed else zipfile.ZIP_DEFLATED, compresslevel=4)


def sample_positions(specimen: Specimen) -> Floats:
    """Evenly chosen atoms (n, 3) in the world."""
    step = 1 + specimen.count(specimen.present) // _SAMPLE
    some = np.arange(len(specimen.model.atoms)) % step == 0
    points = specimen.positions(some if (some & specimen.present).any() else specimen.present)
    return points.astype(float)


def _document(composer: Composer, scene: Scene, size: Size, inputs: Sequence[Input]) -> Document:
    points = sample_positions(composer.specimen(scene))
    center = points.mean(axis=0)
    x, y, z, radius = (round(float(each), 2) for each in (*center, np.linalg.norm(points - center, axis=1).max()))
    return Document(
        FORMAT, VERSION, f"MNV {__version__}", tuple(inputs), size, (x, y, z, radius), scene, current_defaults()
    )


def _input(source: Source, path: str | None) -> Input:
    return Input(source.filename, checksum(source.data), source.id, path)


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.name
    except (OSError, RuntimeError) as error:
        raise MnvError(f"Cannot follow the path {path}: {error}.") from error
