"""Marks that are laid out on their own, and then put somewhere on a page."""

from collections.abc import Sequence
from dataclasses import replace

from mnv.annotate.marks import Line, Mark, Path, Point, Text
from mnv.annotate.markup import literal
from mnv.annotate.typesetting import set_text
from mnv.records import value_record
from mnv.scene.color import Color


@value_record
class Block:
    """Its top left corner is at (0, 0)."""

    width: float
    height: float
    marks: tuple[Mark, ...]

    def at(self, x: float, y: float) -> tuple[Mark, ...]:
        return tuple(shifted(mark, x, y) for mark in self.marks)


def stacked(blocks: Sequence[Block], gap: float) -> Block:
    marks: list[Mark] = []
    y = 0.0
    for block in blocks:
        marks += block.at(0.0, y)
        y += block.height + gap
    return Block(max(each.width for each in blocks), y - gap, tuple(marks))


def shifted(mark: Mark, x: float, y: float) -> Mark:
    def moved(point: Point) -> Point:
        return point[0] + x, point[1] + y

    if isinstance(mark, Text):
        return replace(mark, origin=moved(mark.origin))
    if isinstance(mark, Line):
        return replace(mark, start=moved(mark.start), end=moved(mark.end))
    if isinstance(mark, Path):
        return replace(mark, points=tuple(map(moved, mark.points)))
    return replace(mark, bounds=(*moved(mark.bounds[:2]), *moved(mark.bounds[2:])))


def fitted(words: str, size: float, color: Color, width: float, at: Point) -> Text:
    """One line, which loses the middle of its words if it is wider than `width`. Names differ at both ends."""
    text = set_text(words, at, size, color)
    whole = text.text
    kept = int(len(whole) * width / text.width) + 1 if text.width > width else 0
    while text.width > width and kept > 2:
        kept -= 1
        ends = whole[: (kept + 1) // 2].rstrip(), whole[-(kept // 2) :].lstrip()
        text = set_text(literal("…".join(ends)), at, size, color)
    return text
