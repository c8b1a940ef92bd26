"""Tables as people type them and spreadsheets save them: any separator, and decimal points or commas."""

import csv
import math
import re
from collections import Counter
from typing import NamedTuple

from mnv.errors import MnvError

# A spreadsheet's #N/A or #VALUE! is a cell, not a comment.
_COMMENT = re.compile(r'[\s"]*(?:#(?!N/A|[A-Z/0]+[!?])|//|%|!|```)')
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,. '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    rows: list[Row]  # without empty rows and comments
    comments: list[Row]  # one of which may be the header
    decimal_comma: bool

    def number(self, cell: str) -> float | None:
        """The cell's finite value, or None."""
        if self.decimal_comma or not cell.isascii() or not cell.lstrip("-").replace(".", "", 1).isdigit():
            cell = re.sub(r"\s", " ", cell).replace("−", "-").replace("–", "-").removeprefix("'")
            decimal = "," if self.decimal_comma else "."
            if (grouped := _GROUPED.fullmatch(cell)) and grouped[1] != decimal:
                cell = cell.replace(grouped[1], "")
            elif self.decimal_comma and "." in cell:
                return None
            cell = cell.replace(decimal, ".")
        try:
            value = float(cell)
        except ValueError:
            return None
        return value if math.isfinite(value) and "_" not in cell else None


def _separator(lines: list[str]) -> str | None:
    """What most of the lines with numbers are split by. None is white space."""

    def vote(line: str) -> str | None:
        bare = re.sub(r'"[^"]*"', "0", line).partition(" #")[0].strip(" ")
        for mark in ";\t|":
            if mark in bare.strip() and not (mark == "\t" and (",\t" in bare or re.search(r"\d +-?\d+\.", bare))):
                return mark
        words = bare.split()
        only_decimal = len(words) > 2 and all(re.fullmatch(r"[^,]+|-?\d+,\d+(?:[eE][-+]?\d+)?", w) for w in words)
        return "," if "," in bare and not only_decimal else None

    votes = Counter(vote(line) for line in lines[:500] if re.search(r"\d", line))
    return votes.most_common(1)[0][0] if votes else None


def _split(line: str, separator: str | None) -> list[str]:
    if '"' not in line:
        cells = (
            re.split(r"\s(?:#\s|//)", line)[0].split(separator)
            if "#" in line or "//" in line
            else line.split(separator)
        )
    else:
        cells = next(
            csv.reader([line if separator else line.strip()], delimiter=separator or " ", skipinitialspace=True)
        )
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _uses_decimal_comma(rows: list[Row], separator: str | None) -> bool:
    """A comma or point counts as a vote unless it could be a thousands mark, as in 1,234."""
    cells = [
        cell for row in rows[:2000] for cell in row.cells if re.fullmatch(r"[-+−]?[\d.,\s']+(?:[eE].+| ?%)?", cell)
    ]
    marked = [cell for cell in cells if "," in cell or "." in cell]
    clear = [cell for cell in marked if not re.fullmatch(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", cell)]
    if clear:
        return 2 * sum(cell.rfind(",") > cell.rfind(".") for cell in clear) > len(clear)
    doubtful = next((cell for cell in marked if "," in cell), None)
    if doubtful and separator != ";" and doubtful.count(",") == 1:
        line = next(row.line for row in rows if doubtful in row.cells)
        raise MnvError(f"line {line}: {doubtful} could be a decimal or thousands. Write decimals with a point.")
    return separator == ";" and doubtful is not None


def read_table(text: str) -> Table:
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip() and not line.startswith("sep=")]
    separator = _separator([line[:1000] for _, line in lines[:1000] if not _COMMENT.match(line)])
    rows, comments = [], []
    for number, line in lines:
        try:
            if _COMMENT.match(line):
                comments.append(Row(number, _split(line.lstrip("#/%! "), separator)))
            elif cells := _split(line, separator):
                rows.append(Row(number, cells))
        except csv.Error:
            raise MnvError(f"line {number}: the quotation marks are unbalanced, or a cell is far too long.") from None
    # R's write.table gives each row a quoted name, and that column no heading.
    named = len(rows) > 1 and all(line.startswith('"') for _, line in lines)
    if named and all(len(row.cells) == len(rows[0].cells) + 1 for row in rows[1:]):
        rows = [rows[0], *(Row(row.line, row.cells[1:]) for row in rows[1:])]
    # A table that starts in column B of a sheet.
    indent = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows if len(row.cells) > 1), default=0)
    if indent:
        rows = [Row(row.line, row.cells[indent:] or row.cells) for row in rows]
    return Table(rows, comments, _uses_decimal_comma(rows, separator))


def heading(cell: str) -> str:
    """A column's name without its unit, case and punctuation: "Radius (Å)" is "radius"."""
    return re.sub(r"[^a-z0-9]", "", re.sub(r"[(\[].*", "", cell.lower()))
