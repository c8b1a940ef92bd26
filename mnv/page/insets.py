"""The box around what an inset shows, and the leaders from that box to the inset."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from mnv.annotate.font import CAP_HEIGHT
from mnv.annotate.marks import Bounds, Line, Mark, Point
from mnv.annotate.text_style import TextStyle
from mnv.annotate.typesetting import set_text
from mnv.arrays import Floats
from mnv.compose.drawing import Drawing
from mnv.compose.framing import thinned
from mnv.page.marks import corners, crosses, grown, middle, outline, overlaps
from mnv.page.placed import PlacedPanel
from mnv.page.turns import Turn
from mnv.scene.representations import Form
from mnv.scene.view import View

FRAME_WEIGHT = 1.6  # hairlines

_LEAST_BOX = 0.8  # ems
_SPARE_LENGTH = 6.0  # ems that a leader may run over the molecule, beyond what the best must
_MOST_LENGTH = 8.0  # ems, in all
_NEAR_ATOM = 2.0  # Å
_MOST_ATOMS, _STEPS = 3000, 40
_TAB, _X_HEIGHT = 1.25, 0.53  # ems
_SHORT_LETTERS = "acemnorsuvwxzgpqy"
_HALO = 0.45  # of a text's

_CUBE = np.array([each for each in product((-1.0, 0.0, 1.0), repeat=3) if any(each)])
_AROUND = _CUBE / np.linalg.norm(_CUBE, axis=1, keepdims=True)  # points on a unit sphere

_Leader = tuple[Point, Point]


def inset_box(inset: PlacedPanel, parent: PlacedPanel) -> Bounds:
    """Seen from the same side, it is the inset's frame. From another, it holds what the inset focuses on."""
    assert isinstance(inset.content, Drawing) and isinstance(parent.content, Drawing)
    own, view = inset.content.view, parent.content.view
    places = view.project(_shown(inset, own, is_turned=Turn.between(view.rotation, own.rotation) is not None))[:, :2]
    low, high = places.min(axis=0) / view.point, places.max(axis=0) / view.point
    half = np.maximum((high - low) / 2, _LEAST_BOX * parent.content.settings.label.size / 2)
    center = (low + high) / 2 + parent.area[:2]
    left, top = np.maximum(center - half, parent.area[:2]).tolist()
    right, bottom = np.minimum(center + half, parent.area[2:]).tolist()
    return left, top, right, bottom


def _shown(inset: PlacedPanel, view: View, *, is_turned: bool) -> Floats:
    """Points in the world that its box must hold."""
    assert inset.subject is not None
    state, scene = inset.subject.state, inset.subject.scene
    sticks = [each.selection for site in scene.sites for each in site.layers if each.kind.form is Form.STICKS]
    focus = " or ".join(f"({each})" for each in sticks) or scene.camera.focus
    if is_turned and (focus or not inset.subject.is_close_up):
        shown = state.composer.camera_subject(scene)
        balls = shown.extent(state.composer.select(scene, focus)) if focus else shown.whole_extent()
        x, y, _ = view.project(balls[:, :3]).T
        balls = balls[(x > 0) & (x < view.size[0]) & (y > 0) & (y < view.size[1])]
        if len(balls):
            return np.asarray((balls[:, None, :3] + balls[:, None, 3:] * _AROUND).reshape(-1, 3))
    across, up = np.array(view.size) / view.scale / 2
    # With no focus, it is taken to show the ellipsoid that fills its frame.
    axes = np.array([across, up, min(view.frame.half_depth, across, up)])
    return np.asarray(view.frame.center + (_AROUND * axes) @ view.rotation)


def box_marks(box: Bounds, inset: PlacedPanel, style: TextStyle) -> list[Mark]:
    path = outline(box, style.ink, FRAME_WEIGHT * style.hairline, f"box of {inset.letter}")
    return [replace(path, halo=style.halo(_HALO))]


def leader_marks(
    box: Bounds, inset: PlacedPanel, parent: PlacedPanel, obstacles: Sequence[Bounds], style: TextStyle
) -> list[Mark]:
    """Two leaders, or else one, that cross no obstacle and little of the molecule.

    Where there are none, the box bears the inset's letter.
    """
    name = f"leaders to {inset.letter}"
    free = [own for own in _choices(box, inset.area) if not any(crosses(*a, b) for a, b in product(own, obstacles))]
    covered = [max(_over_molecule(each, parent) for each in leaders) for leaders in free]
    for leaders, length in zip(free, covered, strict=True):
        if length <= min(min(covered) + _SPARE_LENGTH * style.size, _MOST_LENGTH * style.size):
            return [Line(*each, style.hairline, style.ink, style.halo(_HALO), name) for each in leaders]

    return _tab(box, inset.letter, obstacles, style, name)


def _tab(box: Bounds, letter: str, obstacles: Sequence[Bounds], style: TextStyle, name: str) -> list[Mark]:
    """The letter in a small square at a corner of the box. Bare, a c or an n would pass for the end of a chain."""
    side = _TAB * style.size
    places = [(x, y, x + side, y + side) for y in (box[1] - side, box[3]) for x in (box[0], box[2] - side)]
    tab = min(places, key=lambda each: sum(overlaps(each, other) for other in obstacles))
    (x, y), height = middle(tab), (CAP_HEIGHT if letter not in _SHORT_LETTERS else _X_HEIGHT) * style.size
    frame = replace(outline(tab, style.ink, FRAME_WEIGHT * style.hairline, name), fill=style.paper)
    return [frame, set_text(letter, (x, y + height / 2), style.size, style.ink, align=0.5, bold=True, name=name)]


def _over_molecule(leader: _Leader, panel: PlacedPanel) -> float:
    """How much of its length lies over the panel's atoms."""
    assert isinstance(panel.content, Drawing)
    view, atoms = panel.content.view, thinned(panel.content.system.sample_positions(), _MOST_ATOMS)
    places = view.project(atoms)[:, :2] / view.point + panel.area[:2]
    distances = np.linalg.norm(np.linspace(*leader, _STEPS)[:, None] - places, axis=2).min(axis=1, initial=np.inf)
    return float((distances < max(_NEAR_ATOM * view.scale / view.point, 2.0)).mean()) * math.dist(*leader)


def _choices(box: Bounds, frame: Bounds) -> Iterator[list[_Leader]]:
    """The best first. None passes through the box or the frame."""

    def is_clear(leader: _Leader) -> bool:
        return not any(crosses(*leader, grown(each, -0.01)) for each in (box, frame))

    own, other = corners(box), corners(frame)
    apart = [frame[0] - box[2], frame[1] - box[3], box[0] - frame[2], box[1] - frame[3]]
    # The corners of the sides that face each other, when the frame is to the right, below, to the left or above.
    facing = [((1, 0), (2, 3)), ((3, 0), (2, 1)), ((0, 1), (3, 2)), ((0, 3), (1, 2))]
    for side in sorted((each for each in range(4) if apart[each] > 0), key=lambda each: -apart[each]):
        pair = [(own[start], other[end]) for start, end in facing[side]]
        if all(map(is_clear, pair)):
            yield pair
    x, y = middle(box)
    starts = [(box[2], y), (x, box[3]), (box[0], y), (x, box[1]), *own]
    ends = [(min(max(x, frame[0]), frame[2]), min(max(y, frame[1]), frame[3])) for x, y in starts]
    singles = [*zip(starts, ends, strict=True), *product(own, other)]
    yield from ([each] for each in singles if is_clear(each))
