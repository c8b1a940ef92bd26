"""Writing frames as GIF, WebP or MP4. Each is written as it comes, so a long movie needs no more memory."""

import io
import shutil
import struct
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import GifImagePlugin, Image

from mnv.errors import MnvError
from mnv.export.raster import srgb

_SAMPLED_PIXELS, _PALETTE_PIXELS = 300_000, 20_000
_OPAQUE = 128  # the least alpha that a GIF shows
_PAPER = 255  # its index in a GIF's palette
_KEEP, _CLEAR = 1, 2  # what a GIF does with a frame before it shows the next
_LARGEST_RIFF = 2**32 - 16  # bytes
_H264 = (
    "-c:v libx264 -crf 16 -tune animation -pix_fmt yuv420p -movflags +faststart -vf scale=out_color_matrix=bt709 "
    "-x264-params colormatrix=bt709:colorprim=bt709:transfer=iec61966-2-1"
)


def _durations(fps: float, step: int) -> Iterator[int]:
    """Milliseconds for each frame, in multiples of `step` that do not drift."""
    frame = 0
    while True:
        yield (round((frame + 1) * 1000 / fps / step) - round(frame * 1000 / fps / step)) * step
        frame += 1


def write_gif(
    stream: BinaryIO, frames: Iterator[Image.Image], fps: float, samples: Sequence[Image.Image], paper: list[int]
) -> None:
    """One palette, taken from `samples`, for all frames and no dithering, since either would flicker."""
    clear = samples[0].mode == "RGBA"

    palette = _palette(samples, paper)
    colors = (palette.getpalette() or [])[: 3 * _PAPER]
    colors += colors[:3] * (_PAPER - len(colors) // 3)
    # Whichever entry the paper is given takes the paper's exact colour.
    nearest = _indexed(Image.new("RGB", (1, 1), tuple(paper)), palette).tobytes()[0]
    colors[3 * nearest : 3 * nearest + 3] = paper

    # The screen, with a global table of 256 colours; then Netscape's extension, which loops for ever.
    stream.write(b"GIF89a" + struct.pack("<HHBBB", *samples[0].size, 0xF7, _PAPER, 0) + bytes(colors + paper))
    stream.write(b"!\xff\x0bNETSCAPE2.0\x03\x01\0\0\0")
    options = {"transparency": _PAPER, "disposal": _CLEAR} if clear else {"disposal": _KEEP}
    for image, duration in zip(frames, _durations(fps, 10), strict=False):
        indexed = _indexed(image, palette)
        if clear:
            indexed.paste(_PAPER, mask=Image.fromarray(np.asarray(image.getchannel("A")) < _OPAQUE))
        blocks = GifImagePlugin.getdata(indexed, (0, 0), duration=duration, **options)
        stream.writelines(blocks)
        blocks.clear()  # the list belongs to a class, which only the garbage collector would free
    stream.write(b";")


def _palette(samples: Sequence[Image.Image], paper: list[int]) -> Image.Image:
    """For the paper and an even sample of the pixels that are not bare."""
    step = 1 + len(samples) * samples[0].width * samples[0].height // _SAMPLED_PIXELS
    pixels = np.concatenate([np.asarray(each).reshape(-1, len(each.mode))[::step] for each in samples])
    inked = pixels[pixels[:, 3] >= _OPAQUE if pixels.shape[1] == 4 else (pixels != paper).any(axis=1), :3]
    swatch = np.vstack([np.array(paper, np.uint8), inked[:: 1 + len(inked) // _PALETTE_PIXELS]])
    return Image.fromarray(swatch[None]).quantize(_PAPER, Image.Quantize.MAXCOVERAGE, kmeans=1000)


def _indexed(image: Image.Image, palette: Image.Image) -> Image.Image:
    return (image if image.mode == "RGB" else image.convert("RGB")).quantize(palette=palette, dither=Image.Dither.NONE)


def _chunk(name: bytes, data: bytes) -> bytes:
    return name + struct.pack("<I", len(data)) + data + b"\0" * (len(data) % 2)


def _triples(*numbers: int) -> bytes:
    return b"".join(each.to_bytes(3, "little") for each in numbers)


def write_webp(stream: BinaryIO, frames: Iterator[Image.Image], fps: float) -> None:
    """Every frame is a whole picture: patching the last one leaves ghosts on flat paper.

    Pillow's animation encoder holds all frames, so its stills are put into the RIFF container here.
    """
    start = stream.tell()
    for index, (image, duration) in enumerate(zip(frames, _durations(fps, 1), strict=False)):
        size = _triples(image.width - 1, image.height - 1)
        if index == 0:
            flags = 0x22 | 0x10 * (image.mode == "RGBA")  # a colour profile, animation, and perhaps alpha
            stream.write(b"RIFF\0\0\0\0WEBP" + _chunk(b"VP8X", bytes([flags, 0, 0, 0]) + size))
            stream.write(_chunk(b"ICCP", srgb()) + _chunk(b"ANIM", bytes(6)))
        still = io.BytesIO()
        image.save(still, "WEBP", quality=90, method=2)
        coded = still.getvalue()[12:]
        coded = coded[18:] if coded.startswith(b"VP8X") else coded
        stream.write(_chunk(b"ANMF", _triples(0, 0) + size + _triples(duration) + b"\x02" + coded))  # no blending
        if stream.tell() > _LARGEST_RIFF:
            raise MnvError("A WebP file holds at most 4 GB. Write MP4, or go smaller.")
    end = stream.tell()
    stream.seek(start + 4)
    stream.write(struct.pack("<I", end - start - 8))
    stream.seek(end)


def find_ffmpeg() -> str:
    try:
        import imageio_ffmpeg

        return str(imageio_ffmpeg.get_ffmpeg_exe())
    except (ImportError, RuntimeError):
        raise MnvError("MP4 needs an extra: pip install imageio-ffmpeg. GIF and WebP movies work without it.") from None


def write_mp4(stream: BinaryIO, frames: Iterator[Image.Image], fps: float, size: tuple[int, int]) -> None:
    options = f"-v error -f rawvideo -pix_fmt rgb24 -s {size[0]}x{size[1]} -r {fps} -i - {_H264}".split()
    # imageio's own writer ignores FFmpeg's exit status, and so would pass a cut-off movie as whole.
    with tempfile.TemporaryDirectory(prefix="mnv-") as folder, tempfile.TemporaryFile() as complaints:
        path = Path(folder) / "movie.mp4"
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(
                [find_ffmpeg(), *options, path],
                stdin=subprocess.PIPE,
                stderr=complaints,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            ) as encoder,
        ):
            assert encoder.stdin
            for image in frames:
                encoder.stdin.write(image.tobytes())
        if encoder.wait():
            complaints.seek(0)
            cause = (
                complaints.readline().decode(errors="replace").strip() or f"it ended with status {encoder.returncode}"
            )
            raise MnvError(f"FFmpeg could not write the movie: {cause}")
        with path.open("rb") as movie:
            shutil.copyfileobj(movie, stream)
