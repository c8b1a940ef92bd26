"""Gzip and zip, with bounds: a small file that expands hugely is refused before it fills memory."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable
from typing import IO

from mnv.errors import MnvError
from mnv.formats.reading import MAX_BYTES, check_atom_count, check_size, cut_off

_STEP = 1 << 22
_SMALL = 1 << 25  # bytes that are held before the whole is known to be within the limits
_LARGEST_RATIO = 200  # coordinates compress about fivefold
_MOST_MEMBERS = 10_000


def _check_ratio(size: int, stored: int) -> None:
    if size > _SMALL and size > _LARGEST_RATIO * stored:
        raise MnvError(
            f"it expands more than {_LARGEST_RATIO}-fold, as no real structure does. "
            "The limits are 2 GB of text and 10 million atoms."
        )


def read_bounded(stream: IO[bytes] | gzip.GzipFile, consumed: Callable[[], int] | None = None) -> bytes:
    """All of a stream, if that is within the limits. `consumed` gives the compressed bytes read so far."""
    can_return = consumed is not None or stream.seekable()
    kept: list[bytes] = []
    size = atoms = 0
    while chunk := stream.read(_STEP):
        size += len(chunk)
        check_size(size)
        check_atom_count(atoms := atoms + chunk.count(b"\nATOM ") + chunk.count(b"\nHETATM"))
        _check_ratio(size, consumed() if consumed else size)
        kept.append(chunk)
        # A large stream is measured first, and read again if it passes.
        if size > _SMALL and can_return:
            kept.clear()
    if kept or not size:
        return b"".join(kept)
    stream.seek(0)
    return stream.read(size)


def gunzip(data: bytes) -> bytes:
    """`data` without its layers of gzip, if it has any."""
    for _ in range(3):
        if not data.startswith(b"\x1f\x8b"):
            break
        stored = io.BytesIO(data)
        try:
            data = read_bounded(gzip.GzipFile(fileobj=stored), stored.tell)
        except EOFError:
            raise cut_off("inside its gzip data") from None
        except (OSError, zlib.error):
            raise MnvError("its gzip data is damaged. Download or copy it again.") from None
    return data


def unzip(data: bytes, limit: int = MAX_BYTES) -> dict[str, bytes]:
    """The files of a zip by name. Nothing is written to disk. An MnvError's message can follow "Cannot read X: "."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            size = sum(member.file_size for member in members)
            if size > limit:
                raise MnvError(f"it expands to more than the limit of {limit / 1e9:g} GB.")
            if len(members) > _MOST_MEMBERS:
                raise MnvError(f"it holds more than the limit of {_MOST_MEMBERS:,} files.")
            _check_ratio(size, len(data))
            files = {}
            for member in members:
                # Only these two are unpacked in bounded steps, whatever size the directory claims.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise MnvError("it uses a kind of zip compression other than deflate.")
                with archive.open(member) as stream:
                    files[member.filename] = stream.read(member.file_size + 1)
            return files
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError):
        raise MnvError("its zip data is damaged, cut off or encrypted.") from None
