"""The container of a PDF: numbered objects, streams and embedded fonts.

ReportLab's canvas offers neither named layers nor opacity for a group, so only its font subsetter is used.
"""

import zlib
from collections.abc import Sequence
from typing import Any, BinaryIO

from mnv.annotate.font import FONT_FILE
from mnv.export.vector.path_text import number


class PdfFile:
    def __init__(self) -> None:
        self._objects: list[bytes] = []

    def add(self, text: str = "") -> str:
        """Returns a reference to the object, which `set` may fill in later."""
        self._objects.append(text.encode("ascii"))
        return f"{len(self._objects)} 0 R"

    def set(self, reference: str, text: str) -> None:
        self._objects[int(reference.split()[0]) - 1] = text.encode("ascii")

    def add_stream(self, data: bytes, entries: str = "") -> str:
        packed = zlib.compress(data, 3)
        reference = self.add(f"<< {entries} /Filter /FlateDecode /Length {len(packed)} >>\nstream\n")
        self._objects[-1] += packed + b"\nendstream"
        return reference

    def write(self, stream: BinaryIO, catalog: str, info: str) -> None:
        parts = [b"%PDF-1.5\n%\xe2\xe3\xcf\xd3\n"]
        table, offset = f"xref\n0 {len(self._objects) + 1}\n0000000000 65535 f \n", 0
        for index, body in enumerate(self._objects, 1):
            offset += len(parts[-1])
            table += f"{offset:010} 00000 n \n"
            parts.append(b"%d 0 obj\n%s\nendobj\n" % (index, body))
        trailer = f"trailer\n<< /Size {len(self._objects) + 1} /Root {catalog} /Info {info} >>\n"
        stream.writelines([*parts, f"{table}{trailer}startxref\n{offset + len(parts[-1])}\n%%EOF\n".encode()])


def text_string(text: str) -> str:
    """In hexadecimal, so that no character needs escaping."""
    return f"<FEFF{text.encode('utf-16-be', 'replace').hex()}>"


def embed_font(file: PdfFile, characters: Sequence[str], index: int) -> str:
    """The bundled font cut down to at most 256 characters, each coded by its place among them."""
    from reportlab.pdfbase.ttfonts import TTFontFile

    font: Any = TTFontFile(str(FONT_FILE))
    codes = [ord(each) for each in characters]
    subset = font.makeSubset(codes)
    name = f"/MNV{''.join(chr(65 + index // 26**place % 26) for place in range(3))}+{font.name.decode()}"
    descriptor = file.add(
        f"<< /Type /FontDescriptor /FontName {name} /Flags 4 /FontBBox [{' '.join(map(number, font.bbox))}]"
        f" /ItalicAngle 0 /Ascent {font.ascent:.0f} /Descent {font.descent:.0f} /CapHeight {font.capHeight:.0f}"
        f" /StemV {font.stemV} /FontFile2 {file.add_stream(subset, f'/Length1 {len(subset)}')} >>"
    )
    meanings = "".join(
        f"1 beginbfchar <{code:02x}> <{each.encode('utf-16-be').hex()}> endbfchar\n"
        for code, each in enumerate(characters)
    )
    to_unicode = (
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n"
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n"
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def 1 begincodespacerange <00> <ff> endcodespacerange\n"
        f"{meanings}endcmap CMapName currentdict /CMap defineresource pop end end"
    )
    widths = " ".join(number(font.charWidths.get(code, font.defaultWidth)) for code in codes)
    return file.add(
        f"<< /Type /Font /Subtype /TrueType /BaseFont {name} /FirstChar 0 /LastChar {len(codes) - 1}"
        f" /Widths [{widths}] /FontDescriptor {descriptor} /ToUnicode {file.add_stream(to_unicode.encode())} >>"
    )
