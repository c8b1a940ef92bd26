"""Layouts written as Matplotlib's `subplot_mosaic` takes them: "ab;cc" has a and b above c."""

import string
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Self

from mnv.errors import MnvError
from mnv.records import value_record

LETTERS = string.ascii_lowercase + string.ascii_uppercase
MAX_PANELS = len(LETTERS)
EMPTY = "."

_MOST_CELLS = 60  # along a side


class GridSpan(NamedTuple):
    """The edges of a grid, counted from 0, between which a panel lies."""

    left: int
    top: int
    right: int
    bottom: int


@value_record
class Mosaic:
    rows: tuple[str, ...]

    @classmethod
    def parse(cls, layout: str | Sequence[Sequence[str]]) -> Self:
        """From rows with semicolons or line breaks between them, or from a list of rows."""
        if isinstance(layout, str):
            rows = ["".join(row.split()) for row in layout.strip().strip(";").replace("\n", ";").split(";")]
        elif isinstance(layout, list | tuple) and all(map(_is_row, layout)):
            rows = ["".join(row) for row in layout]
        else:
            raise MnvError(f'A layout is text such as "ab;cc", or a list of rows of letters; not {layout!r}.')
        mosaic = cls(tuple(rows))
        mosaic._check()
        return mosaic

    def __str__(self) -> str:
        return ";".join(self.rows)

    @property
    def keys(self) -> tuple[str, ...]:
        """In the order of their letters: their own if they are a, b, c and so on, and else as they are read."""
        found = tuple(dict.fromkeys("".join(self.rows).replace(EMPTY, "")))
        for alphabet in (LETTERS, LETTERS.swapcase()):
            if set(found) == set(alphabet[: len(found)]):
                return tuple(alphabet[: len(found)])
        return found

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple("".join(each) for each in zip(*self.rows, strict=True))

    @property
    def gives_widths(self) -> bool:
        """Whether a column divides no panels, as in "aab", and so can only be meant to say how wide they are."""
        return any(
            all(left == right or EMPTY in (left, right) for left, right in zip(*pair, strict=True))
            for pair in pairwise(self.columns)
        )

    def span(self, key: str) -> GridSpan:
        rows = [index for index, row in enumerate(self.rows) if key in row]
        columns = [index for index, column in enumerate(self.columns) if key in column]
        return GridSpan(columns[0], rows[0], columns[-1] + 1, rows[-1] + 1)

    def _check(self) -> None:
        named = f"The layout {str(self)[:80]!r}"
        if len({len(row) for row in self.rows}) > 1:
            raise MnvError(f"{named} has rows of different lengths. Repeat a letter, or write {EMPTY} for a gap.")
        if not self.keys:
            raise MnvError(f'{named} names no panel. Write a letter for each, as in "ab;cc".')
        check_count(len(self.keys))
        if strange := [key for key in self.keys if not key.isalnum()]:
            raise MnvError(f"{named} holds {strange[0]!r}. Write letters, with ; between rows and {EMPTY} for a gap.")
        if max(len(self.rows), len(self.rows[0])) > _MOST_CELLS:
            raise MnvError(f"{named} is past the limit of {_MOST_CELLS} rows or columns.")
        for key in self.keys:
            left, top, right, bottom = self.span(key)
            if any(set(row[left:right]) != {key} for row in self.rows[top:bottom]):
                raise MnvError(f"{named} does not give panel {key} one rectangle.")


def check_count(panels: int) -> None:
    if panels > MAX_PANELS:
        raise MnvError(f"A page of {panels} panels is past the limit of {MAX_PANELS} panels.")


def _is_row(row: object) -> bool:
    return isinstance(row, str | list | tuple) and all(isinstance(each, str) and len(each) == 1 for each in row)
