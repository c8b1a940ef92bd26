"""Outside pictures, such as gels and plots, as panels."""

import io
import os
from typing import Any

import numpy as np
from PIL import Image, ImageOps

from mnv.errors import MnvError, log
from mnv.files import user_path
from mnv.records import value_record
from mnv.structure import Source

SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")

_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP")
_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*")
_MOST_PIXELS = 80_000_000
_PLOT_DPI = 600


@value_record
class Picture:
    source: Source
    size: tuple[int, int]  # pixels, the right way up

    @property
    def name(self) -> str:
        return self.source.filename

    def image(self) -> Image.Image:
        """In sRGB; with alpha only where it has some."""
        return _decoded(self.source)


def is_picture(path: str | os.PathLike[str]) -> bool:
    file = user_path(path)
    try:
        with file.open("rb") as stream:
            return stream.read(4).startswith(_SIGNATURES) or file.suffix.lower() in SUFFIXES
    except (OSError, ValueError):
        return file.suffix.lower() in SUFFIXES


def read_picture(path: str | os.PathLike[str]) -> Picture:
    file = user_path(path)
    try:
        return picture_of(Source(file.name, file.read_bytes(), file.absolute()))
    except OSError as error:
        raise MnvError(f"Cannot read the picture {file}: {error.strerror or error}.") from None


def picture_of(source: Source) -> Picture:
    """Decodes it once, so that a damaged file is refused before anything is drawn."""
    return Picture(source, _decoded(source).size)


def picture_from_object(thing: Any) -> Picture | None:
    """From a Pillow image or a Matplotlib figure; None for anything else."""
    stream = io.BytesIO()
    if isinstance(thing, Image.Image):
        _as_srgb(thing, "The image").save(stream, "PNG")
    elif hasattr(thing, "savefig"):
        thing.savefig(stream, format="png", dpi=_PLOT_DPI, bbox_inches="tight", pad_inches=0.02)
    else:
        return None
    return picture_of(Source("picture.png", stream.getvalue()))


def _decoded(source: Source) -> Image.Image:
    name = source.filename
    too_large = MnvError(f"The picture {name} is past the limit of {_MOST_PIXELS // 10**6} megapixels.")
    try:
        image = Image.open(io.BytesIO(source.data), formats=_FORMATS)
        if image.width * image.height > _MOST_PIXELS:
            raise too_large
        if (count := getattr(image, "n_frames", 1)) > 1:
            log.warning(f"{name} holds {count} pictures. The first is used.")
        return _as_srgb(ImageOps.exif_transpose(image), name)
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError):
        raise MnvError(f"Cannot read the picture {name}: it is damaged, or is no PNG, JPEG, TIFF or WebP.") from None


def _as_srgb(image: Image.Image, name: str) -> Image.Image:
    if image.mode.startswith(("I", "F")):
        return _eight_bits(image, name)
    if image.has_transparency_data:
        image = image.convert("RGBA")
        image = image if np.asarray(image.getchannel("A")).min() < 255 else image.convert("RGB")
    mode = "RGBA" if image.mode == "RGBA" else "RGB"
    if (profile := image.info.get("icc_profile")) and image.mode in (mode, "CMYK"):
        from PIL import ImageCms

        try:
            srgb = ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode=mode) or image
        except ImageCms.PyCMSError:
            log.warning(f"{name} has a colour profile that cannot be read, so its colours are taken as sRGB.")
    return image.convert(mode)


def _eight_bits(image: Image.Image, name: str) -> Image.Image:
    """Scanners of gels write 16 bits, which Pillow would clip to white."""
    values = np.nan_to_num(np.asarray(image, np.float32), posinf=0.0, neginf=0.0)
    low, high = min(float(values.min()), 0.0), float(values.max()) or 1.0
    log.warning(f"{name} has more than 8 bits of grey. Its values are drawn evenly from {low:g}, black, to {high:g}.")
    return Image.fromarray(np.rint((values - low) * (255 / (high - low or 1.0))).astype(np.uint8)).convert("RGB")
