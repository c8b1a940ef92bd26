"""Sequence alignments: FASTA, Clustal and A3M."""

import io
import os
import re

import numpy as np

from mnv.arrays import Bytes
from mnv.errors import MnvError
from mnv.files import user_path
from mnv.formats.compression import gunzip, read_bounded
from mnv.formats.text import decode, normalize
from mnv.records import record

GAP = ord("-")
MAX_LETTERS = 200_000_000

_CLUSTAL = re.compile(r"\s*(?:CLUSTAL|MUSCLE|PROBCONS|MSAPROBS|Kalign)\b")
_FASTA = re.compile(r"\s*(?:[#;].*\n\s*)*>")
_ANNOTATIONS = ("ss_", "sa_", "aa_")  # rows of an A3M file that are no sequence


@record
class Alignment:
    filename: str
    letters: Bytes  # (sequences, columns) in capitals, with GAP


def read_alignment(path: str | os.PathLike[str]) -> Alignment | None:
    """None for a file of another kind, or one that cannot be read, about which its own reader knows more."""
    file = user_path(path)
    try:
        with file.open("rb") as stream:
            text = decode(normalize(gunzip(read_bounded(stream)))).replace("\0", "")
    except (OSError, ValueError, MnvError):
        return None
    if not (_CLUSTAL.match(text) or _FASTA.match(text)):
        return None
    try:
        if len(text) > MAX_LETTERS:
            raise MnvError(f"it is past the limit of {MAX_LETTERS // 10**6} million letters.")
        return Alignment(file.name, _letters(_clustal(text) if _CLUSTAL.match(text) else _fasta(text)))
    except MnvError as error:
        raise MnvError(f"Cannot read the alignment {path}: {error}") from None


def _clustal(text: str) -> list[tuple[str, str]]:
    from Bio import AlignIO

    try:
        return [(each.id, str(each.seq)) for each in AlignIO.read(io.StringIO(text.lstrip()), "clustal")]
    except (ValueError, AssertionError, IndexError) as error:
        raise MnvError(f"it is damaged or cut off ({' '.join(str(error).split())[:100]}).") from None


def _fasta(text: str) -> list[tuple[str, str]]:
    """In A3M, small letters are insertions that the other rows have no column for."""
    records = [each.partition("\n") for each in re.split(r"^[ \t]*>", text, flags=re.M)[1:]]
    rows = [(name.strip(), re.sub(r"(?m)^[#;].*|[\s*]", "", body)) for name, _, body in records]
    rows = [row for row in rows if not row[0].startswith(_ANNOTATIONS)]
    if len({len(sequence) for _, sequence in rows}) > 1:
        rows = [(name, re.sub("[a-z.]", "", sequence)) for name, sequence in rows]
    return rows


def _letters(rows: list[tuple[str, str]]) -> Bytes:
    if len(rows) < 2:
        raise MnvError("it has fewer than two sequences.")
    for name, sequence in rows:
        if stray := re.search(r"[^A-Za-z.~?-]", sequence):
            raise MnvError(f"the sequence {name[:40]!r} holds {stray[0]!r}, which is no residue and no gap.")
        if len(sequence) != len(rows[0][1]) or not sequence:
            lengths = f"{name[:40]!r} has {len(sequence):,} columns and the first {len(rows[0][1]):,}"
            raise MnvError(f"its sequences are not aligned: {lengths}. Align them first, as with Clustal Omega.")
    text = re.sub(r"[.~]", "-", "".join(sequence for _, sequence in rows).upper()).replace("?", "X")
    return np.frombuffer(text.encode(), np.uint8).reshape(len(rows), -1)
