"""A PNG encoder. On drawings it does less work than Pillow's for as small a file, and uses every core.

Pillow tries five filters on each row. The difference from the row above suits a drawing throughout.
"""

import os
import struct
import zlib
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import BinaryIO

import numpy as np
from PIL import Image

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOR_TYPES = {"RGB": 2, "RGBA": 6}
_UP = 2  # the filter's number
_LEVEL = 2
_STRIP = 200_000  # pixels that are compressed as one piece
_ADLER = 65521


def write_png(stream: BinaryIO, image: Image.Image, dpi: float, texts: Mapping[str, str]) -> None:
    """An RGB or RGBA picture, marked as sRGB. Texts are ASCII, and stay uncompressed so that any reader takes them."""

    def chunk(kind: bytes, data: bytes) -> None:
        stream.writelines(
            [struct.pack(">I", len(data)), kind, data, struct.pack(">I", zlib.crc32(data, zlib.crc32(kind)))]
        )

    width, height = image.size
    stream.write(_SIGNATURE)
    chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, _COLOR_TYPES[image.mode], 0, 0, 0))
    chunk(b"sRGB", b"\0")
    chunk(b"pHYs", struct.pack(">IIB", *[round(dpi / 0.0254)] * 2, 1))
    for keyword, text in texts.items():
        chunk(b"tEXt", f"{keyword}\0{text}".encode("ascii"))

    rows = max(1, _STRIP // width)
    low, high = 1, 0  # the halves of the Adler-32 sum so far
    image.load()
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 8))
    try:
        strips = pool.map(lambda top: _strip(image, top, min(top + rows, height)), range(0, height, rows))
        for index, (packed, length, adler) in enumerate(strips):
            chunk(b"IDAT", packed if index else b"\x78\x5e" + packed)
            low, high = (low + (adler & 0xFFFF) - 1) % _ADLER, (high + (adler >> 16) + length * (low - 1)) % _ADLER
    finally:
        pool.shutdown(cancel_futures=True)
    chunk(b"IDAT", struct.pack(">HH", high, low))
    chunk(b"IEND", b"")


def _strip(image: Image.Image, top: int, bottom: int) -> tuple[bytes, int, int]:
    """Rows as deflate blocks that can follow those above them, with their length and Adler-32 sum before packing."""
    # The row above the first lies outside the picture, where a crop gives the zeros that PNG asks for.
    pixels = np.asarray(image.crop((0, top - 1, image.width, bottom))).reshape(bottom - top + 1, -1)
    filtered = np.full((bottom - top, pixels.shape[1] + 1), _UP, np.uint8)
    np.subtract(pixels[1:], pixels[:-1], out=filtered[:, 1:])
    packer = zlib.compressobj(_LEVEL, wbits=-zlib.MAX_WBITS)
    packed = packer.compress(filtered.data) + packer.flush(
        zlib.Z_FINISH if bottom == image.height else zlib.Z_SYNC_FLUSH
    )
    return packed, filtered.size, zlib.adler32(filtered.data)
