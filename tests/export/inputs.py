"""Small structures and pixel comparisons for the export tests."""

import gzip

import numpy as np
from click.testing import CliRunner
from PIL import Image

from mnv.cli import cli
from mnv.resources import DATA

QUICK = ("--style", "gooch", "--size", "160x120")
"""A look with no occlusion, which costs the same at any size."""


def protease_lines(keep=lambda line: True):
    lines = gzip.decompress((DATA / "pdb" / "1hpv.pdb.gz").read_bytes()).decode().splitlines()
    return [line[:66].ljust(76) + line[13].rjust(2) for line in lines if line.startswith("ATOM") and keep(line)]


def write_peptide(path, first=1, last=30, move=lambda xyz: xyz, chain="A"):
    """Part of a chain of HIV protease."""
    lines = protease_lines(lambda line: line[21] == chain and first <= int(line[22:26]) <= last)
    return write_moved(path, lines, move)


def write_moved(path, lines, move):
    xyz = move(np.array([[float(line[start : start + 8]) for start in (30, 38, 46)] for line in lines]))
    rows = [f"{line[:30]}{x:8.3f}{y:8.3f}{z:8.3f}{line[54:]}" for line, (x, y, z) in zip(lines, xyz, strict=True)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([*rows, "END   \n"]))
    return path


def write_balls(path, *rows):
    """A sphere list: x, y, z, radius, and perhaps red, green and blue."""
    path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    return path


def render(*arguments, status=0):
    result = CliRunner().invoke(cli, ["render", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return " ".join(result.output.split())


def pixels(source):
    if isinstance(source, Image.Image):
        return np.asarray(source).astype(int)
    with Image.open(source) as image:
        return np.asarray(image).astype(int)


def same(first, second):
    return np.array_equal(pixels(first), pixels(second))


def inked(source):
    """Where a picture on white paper is not white."""
    return pixels(source)[..., :3].min(axis=-1) < 235


def bounds(mask):
    """Left, top, right and bottom."""
    rows, columns = np.nonzero(mask)
    return np.array([columns.min(), rows.min(), columns.max() + 1, rows.max() + 1])
