"""How large each panel can be, once it is known which stands beside which.

The unknowns are the edges between panels and one scale for each group. They maximise the sum of the logarithms of the
panels' sizes, less a price on the page's height. That is a convex problem with linear constraints, solved by Newton's
method with a logarithmic barrier. The barrier also shares out evenly whatever room is left over.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mnv.annotate.marks import Bounds
from mnv.arrays import Floats
from mnv.records import value_record

HEIGHT_PRICE = 0.8
"""At 1 only the filled share of the page would count. Below it, larger panels are worth a little white space."""

_BARRIERS = (0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-5)
_MOST_STEPS, _CLOSE_ENOUGH = 30, 1e-6
_MOST_PADDING = 0.6  # of a cell on an even grid


class Edge(NamedTuple):
    """A line that cells end on. Those that are equal are one line."""

    share: float  # of the page's side, were all cells alike
    owner: Hashable = None  # a row whose edges need not align with those of other rows


@value_record
class Cell:
    left: Edge
    top: Edge
    right: Edge
    bottom: Edge


@value_record
class Need:
    """A cell must hold `size` times its group's scale, and `padding` besides, in points."""

    size: tuple[float, float]
    padding: tuple[float, float]
    group: Hashable


@value_record
class Solution:
    bounds: list[Bounds]
    scales: list[float]
    height: float


def solve(
    cells: Sequence[Cell],
    needs: Sequence[Need],
    room: tuple[float, float],
    gutter: float,
    even_columns: bool = False,
) -> Solution | None:
    """None if the gutters alone would fill the `room`."""
    sides = [side + gutter for side in room]  # each cell has a gutter at its right and its foot
    foot = (1, Edge(1.0))
    start: dict[Hashable, float] = {foot: 0.99 * sides[1]}  # of each unknown
    rows: list[tuple[dict[Hashable, float], float]] = [({foot: -1.0}, sides[1])]  # each sum must stay positive

    def extent(axis: int, low: Edge, high: Edge) -> tuple[dict[Hashable, float], float, float]:
        """The distance between two edges, as unknowns and a constant; and its value at the start."""
        terms: dict[Hashable, float] = {}
        constant, side = -gutter, sides[axis] * (0.99 if axis else 1.0)
        for edge, sign in ((low, -1.0), (high, 1.0)):
            if edge.share == 0 or (axis == 0 and (even_columns or edge.share == 1)):
                constant += sign * edge.share * side
            else:
                key = (axis, edge if edge.share < 1 else Edge(1.0))
                start[key], terms[key] = edge.share * side, sign
        return terms, constant, (high.share - low.share) * side - gutter

    spans = [(extent(0, cell.left, cell.right), extent(1, cell.top, cell.bottom)) for cell in cells]
    for span, need in zip(spans, needs, strict=True):
        for (terms, constant, even), size, padding in zip(span, need.size, need.padding, strict=True):
            if even <= 0:
                return None
            padding, scale = min(padding, _MOST_PADDING * even), ("scale", need.group)
            start[scale] = min(start.get(scale, np.inf), (even - padding) / size / 2)
            rows.append((terms | {scale: -size}, constant - padding))
    drawn = [each for each in needs if each.group is not None]
    rows += [({("scale", need.group): 1.0}, 0.0) for need in needs]

    matrix = np.array([[terms.get(key, 0.0) for key in start] for terms, _ in rows])
    constants, values = np.array([constant for _, constant in rows]), np.array(list(start.values()))
    is_size = np.array([False] * (len(rows) - len(needs)) + [need.group is not None for need in needs])
    for barrier in _BARRIERS:
        price = np.zeros(len(values))
        price[0] = HEIGHT_PRICE * len(drawn) / values[0]
        values = _maximized(matrix, constants, np.where(is_size, 1.0, barrier), price, values)
    return _solution(dict(zip(start, values.tolist(), strict=True)), cells, needs, sides[0], gutter)


def _maximized(matrix: Floats, constants: Floats, weights: Floats, price: Floats, values: Floats) -> Floats:
    """The maximum of weights · log(matrix @ values + constants) − price · values."""
    for _ in range(_MOST_STEPS):
        slack = matrix @ values + constants
        gradient = matrix.T @ (weights / slack) - price
        step = np.linalg.solve((matrix.T * (weights / slack**2)) @ matrix, gradient)
        if gradient @ step < _CLOSE_ENOUGH * weights.min():
            break
        values = values + step / max(1.0, float((-(matrix @ step) / slack).max()) / 0.9)
    return values


def _solution(
    found: Mapping[Hashable, float], cells: Sequence[Cell], needs: Sequence[Need], width: float, gutter: float
) -> Solution:
    def at(axis: int, edge: Edge) -> float:
        return found.get((axis, edge if edge.share < 1 else Edge(1.0)), edge.share * width)

    bounds = [(at(0, c.left), at(1, c.top), at(0, c.right) - gutter, at(1, c.bottom) - gutter) for c in cells]
    return Solution(bounds, [found["scale", need.group] for need in needs], at(1, Edge(1.0)) - gutter)
