"""Reading structures, from files, samples, archives and other libraries' objects."""

from mnv.formats.compression import unzip
from mnv.formats.reader import SUFFIXES, read
from mnv.formats.sources import load, samples

__all__ = ["SUFFIXES", "load", "read", "samples", "unzip"]
