"""Writing a file whole or not at all."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mnv.errors import MnvError


def user_path(name: object) -> Path:
    """A path as the user gave it, with ~ for their home."""
    if not isinstance(name, str | os.PathLike):
        raise MnvError(f"A file's name is text or a path, not {name!r}.")
    return Path(os.path.expanduser(os.fsdecode(name)))  # noqa: PTH111 - Path's raises for an unknown user


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream that takes the place of `path` only once it is complete. A link is followed, and permissions kept."""
    with _beside(path) as (target, partial):
        with partial.open("w+b") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, partial)
        partial.replace(target)


def check_writable(path: Path) -> None:
    """Fails as `replacing` would, but before any long work."""
    with _beside(path) as (_, partial):
        partial.touch()


@contextmanager
def _beside(path: Path) -> Iterator[tuple[Path, Path]]:
    """The file that `path` leads to, and a name next to it that is free again afterwards."""
    if "\0" in str(path):
        raise MnvError(f"Cannot write {str(path)!r}: a name cannot hold a null character.")
    target = Path(os.path.realpath(path))
    partial = target.parent / f".mnv-{uuid.uuid4().hex[:12]}.part"
    try:
        if not target.parent.exists():
            raise OSError(f"the folder {path.parent} does not exist")
        if target.exists() and not target.is_file():
            raise OSError("it is a folder" if target.is_dir() else "it is not an ordinary file")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        yield target, partial
    except OSError as error:
        raise MnvError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            partial.unlink()
