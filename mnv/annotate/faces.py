"""Font files: the four bundled faces, and the system's fonts for the characters that they lack."""

import os
import sys
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from mnv.records import value_record
from mnv.resources import DATA

FONT_FAMILIES = ("Liberation Sans", "Arial", "Helvetica", "sans-serif")
"""The bundled font has Arial's widths, so text keeps its place where an editor falls back on the others."""

_STYLES = {(False, False): "Regular", (True, False): "Bold", (False, True): "Italic", (True, True): "BoldItalic"}
_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc")
# Words in the names of font files. Plain sans serif faces suit the bundled one.
_LIKED = ("sans", "arial", "segoeui", "msyh", "gothic", "hei", "malgun")
_DISLIKED = ("mono", "serif", "condensed", "light", "thin", "black", "medium", "semi", "extra", "math", "emoji")
_PLACEHOLDERS = "lastresort"  # macOS's font of boxes, which claims every character
_FAMILY_NAME, _POSTSCRIPT_NAME = 1, 6  # OpenType name ids


@value_record
class Face:
    path: Path

    @cached_property
    def font(self) -> Any:
        """HarfBuzz's, in the face's own units. Of a collection, it is the first."""
        import uharfbuzz as hb

        return hb.Font(hb.Face(hb.Blob.from_file_path(str(self.path))))

    @property
    def em(self) -> int:
        return int(self.font.face.upem)

    @property
    def family(self) -> str:
        return str(self.font.face.get_name(_FAMILY_NAME) or self.path.stem)

    @property
    def postscript_name(self) -> str:
        return str(self.font.face.get_name(_POSTSCRIPT_NAME) or self.path.stem)

    @property
    def is_truetype(self) -> bool:
        return "glyf" in self.font.face.table_tags

    def has(self, characters: str) -> bool:
        return all(self.font.get_nominal_glyph(ord(each)) for each in characters)


@cache
def bundled_face(bold: bool = False, italic: bool = False) -> Face:
    return Face(DATA / "fonts" / f"LiberationSans-{_STYLES[bold, italic]}.ttf")


@cache
def system_face(characters: str, bold: bool, italic: bool) -> Face | None:
    """The most suitable of the system's fonts that has outlines for all these characters."""

    def unsuitability(path: Path) -> tuple[int, bool, str]:
        name = path.stem.lower()
        slanted = "italic" in name or "oblique" in name
        faults = sum(each in name for each in _DISLIKED) + (("bold" in name) != bold) + (slanted != italic)
        return faults, not any(each in name for each in _LIKED), name

    for path in sorted(_system_files(), key=unsuitability):
        face = Face(path)
        try:
            if face.has(characters) and (face.is_truetype or "CFF " in face.font.face.table_tags):
                return face
        except (OSError, RuntimeError):  # unreadable, or not a font
            continue
    return None


@cache
def _system_files() -> tuple[Path, ...]:
    return tuple(
        Path(root, name)
        for folder in _font_folders()
        for root, _, names in os.walk(folder)
        for name in names
        if name.lower().endswith(_SUFFIXES) and _PLACEHOLDERS not in name.lower()
    )


def _font_folders() -> Iterator[Path]:
    home, environment = Path("~").expanduser(), os.environ
    yield Path(sys.prefix, "fonts")  # conda's
    if sys.platform == "win32":
        yield Path(environment.get("WINDIR", "C:/Windows"), "Fonts")
        yield Path(environment.get("LOCALAPPDATA", home), "Microsoft", "Windows", "Fonts")
    elif sys.platform == "darwin":
        yield from (Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library" / "Fonts")
    else:
        shared = (environment.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")
        own = environment.get("XDG_DATA_HOME") or home / ".local" / "share"
        yield from (Path(each, "fonts") for each in (own, *shared))
        yield home / ".fonts"
