"""The turn from one view to another, and the symbol that says it: an axis, a ring with an arrow, and the angle."""

import math
from typing import Self

import numpy as np

from mnv.annotate.font import CAP_HEIGHT
from mnv.annotate.marks import Halo, Line, Mark, Path, Point, Text
from mnv.annotate.shapes import arc, arrow_head, as_points
from mnv.annotate.text_style import TextStyle
from mnv.annotate.typesetting import set_text
from mnv.arrays import Floats
from mnv.records import record

WIDTH, HEIGHT = 3.9, 5.2  # of the room that a symbol needs; this and the next four in ems

_RADIUS = 1.35
_HALF_AXIS = 1.65
_HEAD = 0.72
_GAP = 0.16  # where one line passes behind another
_WEIGHT = 1.5  # hairlines
_LEAST_ANGLE = 1.0  # degrees
_SQUARE = math.cos(math.radians(1.0))
_LEAST_OPENING = 0.42  # a ring that would be seen edge on is opened this far
_END_ON = 0.97
_TAIL, _TIP = math.radians(-148), math.radians(140)  # around the ring from its nearest point


@record
class Turn:
    """What the molecule does: `degrees` about `axis` by the right-hand rule, with x right, y up and z to the viewer."""

    axis: Floats
    degrees: float  # from 0 to 180

    @classmethod
    def between(cls, first: Floats, second: Floats) -> Self | None:
        """From two cameras' rotations; None if they are the same."""
        from scipy.spatial.transform import Rotation

        vector = Rotation.from_matrix(second @ first.T).as_rotvec(degrees=True)
        degrees = float(np.linalg.norm(vector))
        if degrees < _LEAST_ANGLE:
            return None
        axis = vector / degrees
        # Half a turn is the same either way, so rounding must not pick the sense.
        return cls(-axis if degrees > 179.9 and axis[np.abs(axis).argmax()] < 0 else axis, degrees)

    @property
    def is_square(self) -> bool:
        """Whether it is about one of the page's own axes."""
        return bool(np.abs(self.axis).max() > _SQUARE)


def turn_symbol(turn: Turn, middle: Point, style: TextStyle, caption: str, name: str) -> list[Mark]:
    """The ring passes in front of its axis, and that near part moves as the front of the molecule does."""
    size, pen, center = style.size, _WEIGHT * style.hairline, np.array(middle) + np.array([0, style.size / 2])
    along, nearest, onward = _directions(turn.axis)
    basis = _RADIUS * size * np.array([nearest, onward])
    shaft_end = _TIP - 0.6 * _HEAD / _RADIUS
    ring = center + np.array(arc((0.0, 0.0), (1.0, 1.0), _TAIL, shaft_end)) @ basis
    heading = np.array([-math.sin(shaft_end), math.cos(shaft_end)]) @ basis
    heading /= np.linalg.norm(heading)
    tip, direction = as_points([ring[-1] + 0.72 * _HEAD * size * heading, heading])

    start, end = as_points([center - _HALF_AXIS * size * along, center + _HALF_AXIS * size * along])
    marks: list[Mark] = [
        Line(start, end, pen if along.any() else 3 * pen, style.ink, name=f"{name} axis"),
        Path(as_points(ring), style.ink, pen, curved=True, halo=Halo(_GAP * size, style.paper), name=name),
        Path(arrow_head(tip, direction, _HEAD * size), fill=style.ink, closed=True, name=name),
    ]
    reach = max(_HALF_AXIS * size * abs(along[1]), float(np.hypot(*basis[:, 1]))) + 0.45 * size
    x, y = center.tolist()
    texts: list[Text] = [set_text(f"{turn.degrees:.0f}°", (x, y - reach), size, style.ink, align=0.45, name=name)]
    if caption:
        texts.append(set_text(caption, (x, y + reach + CAP_HEIGHT * size), size, style.ink, align=0.5, name=name))
    return [*marks, *texts]


def _directions(axis: Floats) -> tuple[Floats, Floats, Floats]:
    """On the page, with y down: the axis, the ring's nearest point, and the way in which that point moves."""
    x, y, z = axis.tolist()
    if abs(z) > _END_ON:
        return np.zeros(2), np.array([0.0, 1.0]), np.array([math.copysign(1, z), 0.0])
    along = np.array([x, -y]) / math.hypot(x, y)
    # An axis in the page's plane is drawn with its upper or its left end a little nearer.
    nearer = math.copysign(1, z if abs(z) > 0.05 else y if abs(y) > 0.05 else -x)
    onward = np.array([y, x]) / math.hypot(x, y)  # axis × z
    return along, -nearer * max(abs(z), _LEAST_OPENING) * along, onward
