"""Putting a scene into an archive, or into text for a picture to carry."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np
from msgspec.structs import replace

from mnv.compose.composer import Composer
from mnv.errors import MnvError, log
from mnv.scene.scene import Scene
from mnv.scene.sizing import Size
from mnv.store import tones
from mnv.store.document import SCENE_MEMBER, SceneDocument, encode
from mnv.store.format2 import File
from mnv.store.trajectories import carried_trajectories, named_trajectories
from mnv.structure import Kind, Source, Structure

MAX_CARRIED = 200_000_000  # bytes of inputs in one archive


def scene_text(composer: Composer, scene: Scene, size: Size, folder: Path) -> str:
    """For a picture in `folder`. It names its inputs, and holds neither their atoms nor an absolute path."""
    fingerprints: dict[str, str] = {}

    def relative_folder(tone_folder: str) -> str:
        relative = _relative(Path(tone_folder).expanduser(), folder)
        fingerprints[relative] = tones.fingerprint(tone_folder)
        return relative

    files = tuple(
        replace(named(each.source, folder), trajectories=named_trajectories(each, partial(_relative, folder=folder)))
        for each in composer.structures
    )
    scene = composer.settle(scene)
    sphere, apo = _sphere(composer, scene), _is_apo(composer, scene)
    return encode(SceneDocument(scene.with_folders(relative_folder), size, files, sphere, fingerprints, apo=apo))


def write_archive(stream: BinaryIO, composer: Composer, scene: Scene, size: Size, folder: Path) -> None:
    """For an archive in `folder`."""
    files, members = carried_inputs([each.source for each in composer.structures], folder)
    files = with_trajectory_files(files, composer.structures, members, folder)
    document, tone_images = archived(composer, scene, size, files, "tones/")
    write_zip(stream, {SCENE_MEMBER: encode(document, indent=1).encode(), **members, **tone_images})


def archived(
    composer: Composer, scene: Scene, size: Size, files: tuple[File, ...], prefix: str
) -> tuple[SceneDocument, dict[str, bytes]]:
    """The document for an archive, and the tone images that go with it, in folders whose names start with `prefix`."""
    tone_folders: dict[str, str] = {}
    members: dict[str, bytes] = {}

    def carried(tone_folder: str) -> str:
        inside = tone_folders.setdefault(tone_folder, f"{prefix}{len(tone_folders) + 1}")
        members.update({f"{inside}/{each}": data for each, data in tones.gathered(tone_folder).items()})
        return inside

    scene = composer.settle(scene)
    sphere, apo = _sphere(composer, scene), _is_apo(composer, scene)
    return SceneDocument(scene.with_folders(carried), size, files, sphere, apo=apo), members


def write_zip(stream: BinaryIO, members: dict[str, bytes]) -> None:
    import zipfile

    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in members.items():
            entry = zipfile.ZipInfo(name)  # with no date, so that equal scenes make equal files
            entry.external_attr = 0o644 << 16
            packed = data.startswith((b"\x1f\x8b", b"\x89PNG"))
            archive.writestr(entry, data, zipfile.ZIP_STORED if packed else zipfile.ZIP_DEFLATED, compresslevel=4)


def carried_inputs(sources: Sequence[Source], folder: Path) -> tuple[tuple[File, ...], dict[str, bytes]]:
    """Inputs go into the archive while there is room, the smallest first. Those that could not be found again must."""
    files, members, room = dict[int, File](), {}, MAX_CARRIED
    for index, source in sorted(enumerate(sources), key=lambda row: row[1].size):
        if source.entry and (twin := next((each for each in files.values() if each.sha256 == source.checksum), None)):
            files[index] = replace(twin, entry=source.entry)
            continue
        room -= source.size
        is_own_file = source.path is not None and source.path.name == source.filename
        if room < 0 and (source.id or is_own_file):
            files[index] = named(source, folder)
            log.warning(
                f"A scene holds at most {MAX_CARRIED // 10**6} MB of inputs, so it only names {source.filename}. "
                "Keep that file where it is, or beside the scene."
            )
        else:
            plain = "".join(each if each.isalnum() or each in "._-" else "_" for each in source.filename)
            members[member := f"structures/{index + 1}-{plain}"] = source.content()
            files[index] = File(
                source.filename, source.checksum, source.id, member=member, entry=source.entry, level=source.level
            )
    return tuple(file for _, file in sorted(files.items())), members


def with_trajectory_files(
    files: Sequence[File], structures: Sequence[Structure], members: dict[str, bytes], folder: Path
) -> tuple[File, ...]:
    """The structures' `files` with their trajectories, which join `members` while there is room."""
    trajectories = carried_trajectories(structures, members, MAX_CARRIED, partial(_relative, folder=folder))
    return tuple(replace(file, trajectories=each) for file, each in zip(files, trajectories, strict=True))


def named(source: Source, folder: Path) -> File:
    path = None if source.id or not source.path else _relative(source.path, folder)
    return File(source.filename, source.checksum, source.id, path, entry=source.entry, level=source.level)


def _is_apo(composer: Composer, scene: Scene) -> bool:
    system = composer.topology(scene).system
    kind = system.model.residues.kind
    is_small = (kind > Kind.NUCLEIC) & (kind != Kind.WATER)
    return not (is_small.any() and (is_small & ~system.additives).any())


def _sphere(composer: Composer, scene: Scene) -> tuple[float, float, float, float]:
    points = composer.sample_positions(scene)
    center = points.mean(axis=0)
    x, y, z, radius = (round(float(each), 2) for each in (*center, np.linalg.norm(points - center, axis=1).max()))
    return x, y, z, radius


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.name
    except (OSError, RuntimeError) as error:
        raise MnvError(f"Cannot follow the path {path}: {error}.") from error
