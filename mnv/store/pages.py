"""A page in an archive, or as text that its picture carries. It is read with the same care as a scene."""

import json
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import BinaryIO, NamedTuple

import msgspec

from mnv.compose.composer import Composer
from mnv.errors import MnvError
from mnv.files import user_path
from mnv.records import value_record
from mnv.scene.scene import Scene
from mnv.scene.sizing import Size
from mnv.store import page_format1, reading, writing
from mnv.store.document import MAX_TEXT, PAGE_FORMAT, SCENE_MEMBER, checksum, encode
from mnv.store.format2 import File
from mnv.structure import Source, Structure
from mnv.version import __version__

VERSION = 1

_MARK = re.compile(rf'"format": ?"{PAGE_FORMAT}"'.encode())


class StoredFigure(NamedTuple):
    composer: Composer
    scene: Scene
    size: Size


@value_record
class StoredPage:
    panels: Mapping[str, StoredFigure | Source]  # a Source is an outside picture
    layout: str
    width: float | None
    height: float | None
    dpi: float
    journal: str


def stored_kind(path: str | os.PathLike[str]) -> str | None:
    """ "page" or "scene" for a file that carries one, and else None."""
    if not reading.holds_scene(path):
        return None
    try:
        text = reading.stored_text(user_path(path))[0]
    except (MnvError, OSError):
        return None
    return "page" if _MARK.search((text.encode() if isinstance(text, str) else text)[:200]) else "scene"


def page_text(page: StoredPage, folder: Path) -> str:
    """For a picture in `folder`. It names its inputs and outside pictures, and holds none of them."""
    return _encoded(page, lambda _, each: writing.scene_text(*each, folder), lambda each: writing.named(each, folder))


def write_page_archive(stream: BinaryIO, page: StoredPage, folder: Path) -> None:
    """An input that several panels share is carried once."""
    sources = {source.checksum: source for each in page.panels.values() for source in _sources(each)}
    carried, members = writing.carried_inputs(list(sources.values()), folder)
    files = dict(zip(sources, carried, strict=True))

    def figure_text(number: int, figure: StoredFigure) -> str:
        own = tuple(files[each.checksum] for each in _sources(figure))
        own = writing.with_trajectory_files(own, figure.composer.structures, members, folder)
        document, tones = writing.archived(*figure, own, f"tones/{number}-")
        members.update(tones)
        return encode(document)

    text = _encoded(page, figure_text, lambda each: files[each.checksum], indent=1)
    writing.write_zip(stream, {SCENE_MEMBER: text.encode(), **members})


def open_stored_page(path: str | os.PathLike[str]) -> StoredPage:
    with reading.opening(path) as file:
        text, members = reading.stored_text(file)
        document = _decoded(text)
        structures: dict[File, Structure] = {}

        def panel(stored: page_format1.Panel) -> StoredFigure | Source:
            if stored.picture:
                return _picture(stored.picture, members, file)
            own = reading.located(json.dumps(stored.figure), members, file)
            for each in own.files:
                if each not in structures:
                    structures[each] = reading.found_input(each, members, file)
            return StoredFigure(Composer([structures[each] for each in own.files]), own.scene, own.size)

        panels = {each.key: panel(each) for each in document.panels}
        if len(panels) < len(document.panels):
            raise MnvError("its page is damaged: two panels have one letter.")
    return StoredPage(panels, document.layout, document.width, document.height, document.dpi, document.journal)


def _sources(panel: StoredFigure | Source) -> list[Source]:
    return [panel] if isinstance(panel, Source) else [each.source for each in panel.composer.structures]


def _encoded(
    page: StoredPage,
    figure_text: Callable[[int, StoredFigure], str],
    picture_file: Callable[[Source], File],
    indent: int | None = None,
) -> str:
    panels = tuple(
        page_format1.Panel(key, picture=picture_file(each))
        if isinstance(each, Source)
        else page_format1.Panel(key, json.loads(figure_text(number, each)))
        for number, (key, each) in enumerate(page.panels.items(), 1)
    )
    document = page_format1.Document(
        PAGE_FORMAT, VERSION, f"MNV {__version__}", page.dpi, panels, page.layout, page.width, page.height, page.journal
    )
    return json.dumps(msgspec.to_builtins(document), indent=indent, separators=None if indent else (",", ":"))


def _decoded(text: str | bytes) -> page_format1.Document:
    if len(text) > MAX_TEXT:
        raise MnvError(f"its page is past the limit of {MAX_TEXT // 10**6} MB.")
    try:
        tree = json.loads(text)
        if not isinstance(tree, dict) or tree.get("format") != PAGE_FORMAT:
            raise MnvError("it holds a single figure, not a page. Open it as a figure, or make it a panel.")
        if isinstance(version := tree.get("version"), int) and version > VERSION:
            raise MnvError(f"its page is of version {version}, newer than this MNV reads ({VERSION}). Update MNV.")
        return msgspec.convert(tree, page_format1.Document)
    except (ValueError, RecursionError, msgspec.ValidationError) as error:
        raise MnvError(f"its page is damaged ({error}).") from None


def _picture(entry: File, members: Mapping[str, bytes] | None, file: Path) -> Source:
    name = reading.plain_name(entry)
    if entry.member:
        data = (members or {}).get(entry.member)
        if data is None or checksum(data) != entry.sha256:
            raise MnvError(f"it is damaged: its picture {name} is missing or has been changed.")
        return Source(name, data, file.absolute())
    for path, data in reading.files_nearby(entry, file):
        if checksum(data) == entry.sha256:
            return Source(name, data, path.absolute())
    raise MnvError(f"its picture {name} is not found, or has changed. Put it in the same folder as {file.name}.")
