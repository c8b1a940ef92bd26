"""Which panel stands where: as a mosaic says, or in whichever rows fill the page best."""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise, product
from typing import Literal

from mnv.annotate.marks import Bounds
from mnv.errors import MnvError
from mnv.page.mosaic import EMPTY, Mosaic
from mnv.page.sizes import HEIGHT_PRICE, Cell, Edge, Need, Solution, solve
from mnv.records import value_record

Side = Literal["left", "top"]

_ALL_ROWS_TRIED = 6  # panels; for more, only rows of about the same length are
_OWN_EDGES_TRIED = 16
_BESIDE_THE_FIRST = {3: ("ab;ac",), 4: ("ab;ac;ad", "abc;abd"), 5: ("abc;ade",)}
_APART = 0.25  # what it costs, against the logarithm of a panel's size, that related panels are no neighbours
_STACKED = 1.0  # the same for a view that is turned sideways, and yet stands below
_CROWDED = 6.0  # the worth of size to a panel that is too small for its labels
_FILLING = 0.9  # the worth of the filled share of the page
_RAGGED = 0.02  # the same for rows whose edges do not align


@value_record
class PanelShape:
    """What layout needs to know of a panel."""

    size: tuple[float, float]  # in units that its group's scale turns into points
    padding: tuple[float, float]  # points
    group: Hashable
    turned_from: int | None = None  # the panel that its rotation symbol starts from
    symbol: tuple[float, float] = (0.0, 0.0)  # the room for that, beside it or else above it
    within: tuple[int, ...] = ()  # the panels that could bear its box
    least: float = 0.0  # points along its longer side, below which its labels crowd it
    turns_sideways: bool = False  # so that it stands best beside the panel that it is turned from


@value_record
class Layout:
    cells: Sequence[Cell]
    solution: Solution
    symbol_sides: list[Side | None]

    def touch(self, first: int, second: int) -> bool:
        one, other = self.cells[first], self.cells[second]
        return any(test(*pair) for test in (_is_left_of, _is_above) for pair in ((one, other), (other, one)))

    def leads_to(self, first: int, second: int) -> bool:
        """Whether the second's symbol stands between the two, and could be taken for no other's."""
        test = _is_above if self.symbol_sides[second] == "top" else _is_left_of
        return [index for index, each in enumerate(self.cells) if test(each, self.cells[second])] == [first]

    @property
    def bounds(self) -> list[Bounds]:
        return self.solution.bounds


def lay_out_panels(
    blocks: Sequence[PanelShape], mosaic: Mosaic | None, room: tuple[float, float], gutter: float
) -> Layout:
    """`blocks` are in the order of their letters, and `room` is the page's width and its greatest height."""
    if mosaic:
        tried = [_sized(blocks, _mosaic_cells(mosaic), room, gutter, mosaic.gives_widths)]
    else:
        tried = [_sized(blocks, cells, room, gutter) for cells in _candidates(blocks, room)]
    if not (layouts := [each for each in tried if each]):
        raise MnvError(f"The page is too small for {f'the layout {str(mosaic)!r}' if mosaic else 'so many panels'}.")
    return max(layouts, key=lambda each: _merit(each, blocks))


def _sized(
    blocks: Sequence[PanelShape], cells: Sequence[Cell], room: tuple[float, float], gutter: float, even: bool = False
) -> Layout | None:
    sides = [_symbol_side(block, cell, cells) for block, cell in zip(blocks, cells, strict=False)]
    needs = [
        Need(
            block.size,
            (
                block.padding[0] + block.symbol[0] * (side == "left"),
                block.padding[1] + block.symbol[1] * (side == "top"),
            ),
            block.group,
        )
        for block, side in zip(blocks, sides, strict=True)
    ]
    gaps = [Need((1.0, 1.0), (gutter, gutter), None)] * (len(cells) - len(blocks))
    solution = solve(cells, needs + gaps, room, gutter, even)
    return Layout(cells, solution, sides) if solution else None


def _symbol_side(block: PanelShape, cell: Cell, cells: Sequence[Cell]) -> Side | None:
    if block.turned_from is None:
        return None
    return "top" if [each for each in cells if _is_above(each, cell)] == [cells[block.turned_from]] else "left"


def _merit(layout: Layout, blocks: Sequence[PanelShape]) -> float:
    merit = sum(map(math.log, layout.solution.scales[: len(blocks)]))
    scales, height = layout.solution.scales, layout.solution.height
    filled = sum(math.prod(block.size) * scale**2 for block, scale in zip(blocks, scales, strict=False)) / height
    merit += len(blocks) * (_FILLING * math.log(filled) - HEIGHT_PRICE / 2 * math.log(height))
    for index, block in enumerate(blocks):
        merit -= _CROWDED * math.log(max(block.least / (max(block.size) * scales[index]), 1.0))
        if block.turned_from is not None and not layout.leads_to(block.turned_from, index):
            merit -= _APART
        elif block.turns_sideways and layout.symbol_sides[index] == "top":
            merit -= _STACKED
        if block.within and not any(layout.touch(each, index) for each in block.within):
            merit -= _APART
    return merit - _RAGGED * len({cell.right for cell in layout.cells})


def _is_left_of(one: Cell, other: Cell) -> bool:
    return one.right == other.left and one.top.share < other.bottom.share and other.top.share < one.bottom.share


def _is_above(one: Cell, other: Cell) -> bool:
    overlap = min(one.right.share, other.right.share) - max(one.left.share, other.left.share)
    return one.bottom == other.top and overlap > (other.right.share - other.left.share) / 4


def _mosaic_cells(mosaic: Mosaic) -> list[Cell]:
    """The panels' and then the gaps'."""
    spans = [tuple(mosaic.span(key)) for key in mosaic.keys]
    spans += [(x, y, x + 1, y + 1) for y, row in enumerate(mosaic.rows) for x, key in enumerate(row) if key == EMPTY]
    counts = (len(mosaic.columns), len(mosaic.rows)) * 2
    return [Cell(*(Edge(index / count) for index, count in zip(span, counts, strict=True))) for span in spans]


def _candidates(blocks: Sequence[PanelShape], room: tuple[float, float]) -> Iterator[list[Cell]]:
    """All keep the panels in reading order."""
    count = len(blocks)
    if count <= _ALL_ROWS_TRIED:
        for breaks in product((False, True), repeat=count - 1):
            ends = [0, *(index + 1 for index, each in enumerate(breaks) if each), count]
            lengths = [end - start for start, end in pairwise(ends)]
            yield _rows(lengths)
            # A short last row may stand under the panels that its own are turned from.
            is_grid = len(set(lengths[:-1])) == 1 and lengths[0] > 1 and lengths[-1] <= lengths[0]
            if is_grid and (lengths[-1] == lengths[0] or blocks[-1].turned_from is not None):
                yield _grid(count, lengths[0])
        for rows in _BESIDE_THE_FIRST.get(count, ()) if len({block.group for block in blocks}) > 1 else ():
            yield _mosaic_cells(Mosaic.parse(rows))
        return
    aspect = math.exp(sum(math.log(block.size[0] / block.size[1]) for block in blocks) / count)
    fitting = round(math.sqrt(count * room[0] / room[1] / aspect))
    for columns in sorted({min(max(fitting + step, 1), count) for step in (-1, 0, 1, 2)}):
        yield _grid(count, columns)
        if count <= _OWN_EDGES_TRIED:
            rows_needed = math.ceil(count / columns)
            yield _rows([(count + row) // rows_needed for row in range(rows_needed)])


def _rows(lengths: Sequence[int]) -> list[Cell]:
    def edge(row: int, index: int) -> Edge:
        return Edge(index / lengths[row], row if 0 < index < lengths[row] else None)

    tops = [Edge(row / len(lengths)) for row in range(len(lengths) + 1)]
    return [
        Cell(edge(row, index), tops[row], edge(row, index + 1), tops[row + 1])
        for row, length in enumerate(lengths)
        for index in range(length)
    ]


def _grid(count: int, columns: int) -> list[Cell]:
    rows = math.ceil(count / columns)
    places = (divmod(index, columns) for index in range(count))
    return [Cell(Edge(x / columns), Edge(y / rows), Edge((x + 1) / columns), Edge((y + 1) / rows)) for y, x in places]
