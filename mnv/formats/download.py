"""Structures by id from RCSB and AlphaFold DB, kept in the user's cache."""

import http.client
import json
import math
import os
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import platformdirs

from mnv.errors import MnvError, log
from mnv.formats.reader import read
from mnv.formats.reading import MAX_BYTES
from mnv.structure.structure import Source, Structure
from mnv.version import __version__

Progress = Callable[[int, int | None], None]
"""Told the bytes received so far, and the total if the server gives it."""

_RCSB = "https://files.rcsb.org/download"
_ALPHAFOLD = "https://alphafold.ebi.ac.uk"
_PAUSES = (0.3, 1.5)  # seconds before each further try
_SILENCE = 20.0  # seconds
_SILENCES_IN_ALL = 30  # a whole download may take this many times the longest silence


class _NotFoundError(Exception):
    pass


def cache_folder() -> Path:
    return Path(os.environ.get("MNV_CACHE") or platformdirs.user_cache_dir("mnv"))


def _timeout() -> float:
    text = os.environ.get("MNV_TIMEOUT") or str(_SILENCE)
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return min(float(text), 1e6)
    raise MnvError(f"MNV_TIMEOUT must be a number of seconds, not {text!r}.")


def _base(variable: str, default: str) -> str:
    base = os.environ.get(variable) or default
    if not base.startswith(("http://", "https://")):
        raise MnvError(f"{variable} must begin with https:// or http://, not {base!r}.")
    return base.rstrip("/")


def _receive(url: str, progress: Progress | None, limit: int) -> bytes:
    timeout = _timeout()
    deadline = time.monotonic() + _SILENCES_IN_ALL * timeout
    request = urllib.request.Request(url, headers={"User-Agent": f"mnv/{__version__}"})
    with urllib.request.urlopen(request, timeout=timeout) as response:
        total, received = response.length, bytearray()
        while max(len(received), total or 0) <= limit:
            if not (chunk := response.read1(1 << 16)):
                if total is not None and len(received) < total:
                    raise ConnectionError("the connection broke")
                return bytes(received)
            received += chunk
            if progress:
                progress(len(received), total)
            if time.monotonic() > deadline:
                raise MnvError(f"it took over {_SILENCES_IN_ALL * timeout:g} s. MNV_TIMEOUT sets the time limit.")
    raise MnvError(f"the answer is larger than the limit of {limit / 1e9:g} GB.")


def _get(url: str, progress: Progress | None = None, limit: int = MAX_BYTES) -> bytes:
    """Tries again where that may help."""
    problem = ""
    for pause in (0, *_PAUSES):
        time.sleep(pause)
        try:
            host = urlsplit(url).hostname
            return _receive(url, progress, limit)
        except urllib.error.HTTPError as error:
            error.close()
            if error.code in (400, 404, 410, 422):
                raise _NotFoundError from None
            problem = f"{host} answered {error.code} ({error.reason}). Try again later."
            if error.code < 500 and error.code not in (408, 429):
                break
        except (ValueError, http.client.InvalidURL):
            raise MnvError(f"{url[:200]!r} is not a valid address.") from None
        except (OSError, http.client.HTTPException) as error:
            reason = getattr(error, "reason", error)
            reason = getattr(reason, "strerror", None) or reason
            problem = f"no answer from {host} ({reason}). If you are offline, give a file instead."
    raise MnvError(problem)


def _from_alphafold(entry: str, progress: Progress | None) -> bytes:
    """File names carry a version that changes, so the database is asked for the current one."""
    base = _base("MNV_ALPHAFOLD_URL", _ALPHAFOLD)
    accession, _, fragment = entry.removeprefix("AF-").rpartition("-")
    url = f"{base}/api/prediction/{accession}"
    try:
        listed = json.loads(_get(url, limit=MAX_BYTES // 100))
        # The list also holds the protein's isoforms and other fragments.
        matches = [item for item in listed if entry in (item.get("entryId"), item.get("modelEntityId"))]
        if fragment == "F1":
            matches += [item for item in listed if item.get("uniprotAccession") == accession]
        if not matches:
            raise _NotFoundError
        address = urljoin(url, matches[0]["cifUrl"])
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise MnvError("the server's answer is not a list of models.") from None
    if not address.startswith(("http://", "https://")):
        raise MnvError("the server's answer does not give a web address.")
    return _get(address, progress)


def _keep(path: Path, data: bytes) -> None:
    """Whole or not at all, since several processes may fetch one id."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, path.name)
            draft.write_bytes(data)
            draft.replace(path)
    except OSError as error:
        log.warning("Could not keep %s in %s: %s.", path.name, path.parent, error.strerror)


def fetch(entry: str, progress: Progress | None = None) -> Structure:
    """The structure with an id as `archive_id` spells it. Only what reads as a structure enters the cache."""
    is_predicted = entry.startswith("AF-")
    path = cache_folder() / (f"{entry}.cif" if is_predicted else f"{entry}.cif.gz")
    source = Source(path.name, b"", id=entry)
    with suppress(OSError, MnvError):
        return read(replace(source, data=path.read_bytes()))
    try:
        if is_predicted:
            data = _from_alphafold(entry, progress)
        else:
            data = _get(f"{_base('MNV_RCSB_URL', _RCSB)}/{path.name}", progress)
        structure = read(replace(source, data=data))
    except _NotFoundError:
        archive = "AlphaFold DB" if is_predicted else "the Protein Data Bank"
        raise MnvError(f"{entry} was not found in {archive}, and there is no such file. Check the id.") from None
    except MnvError as error:
        problem = str(error).removeprefix(f"Cannot read {path.name}: ")
        raise MnvError(f"Cannot download {entry}: {problem}") from None
    _keep(path, data)
    return structure
