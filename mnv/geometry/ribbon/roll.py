"""Decide how the ribbon rolls about its centre line. A band looks the same upside down, so angles count modulo π."""

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.geometry.ribbon.knots import Knots
from mnv.geometry.ribbon.runs import Runs
from mnv.geometry.ribbon.vectors import TINY, angle_about, cross, dot, norm, pick, reject, rotate
from mnv.geometry.vectors import perpendicular, unit

# At this curvature (1/Å) a band would as soon lie flat in its turn as follow its hint.
TIGHT_TURN = 0.3
BLUR_STEPS = 10
EASING_STEPS = 6


def roll_ribbon(points: Floats, knots: Knots, hints: Floats, loose: Mask, exact: Mask, fullness: Floats) -> Floats:
    """(knots, 3) unit vectors across the ribbon, at right angles to it, that never flip from one knot to the next.

    They follow `hints` exactly at `exact` knots and smoothly at `loose` ones, and elsewhere hardly twist,
    least of all where the band has much of its full width.
    """
    links = knots.links
    velocity = links.slope(points)
    tangent = np.where(norm(velocity) > TINY, unit(velocity), [1, 0, 0])
    reference = np.asfortranarray(perpendicular(tangent))
    drift = _twist(reference, tangent, links)

    def doubled(vectors: Floats) -> Floats:
        """As the cosine and sine of twice their angle, in which opposite vectors agree."""
        vectors = reject(vectors, tangent)
        angle = 2 * angle_about(tangent, reference, vectors)
        wish: Floats = np.hstack([np.cos(angle), np.sin(angle)]) * dot(vectors, vectors)
        return wish

    # Bending a band edgeways would pinch it, so in a tight turn it banks.
    bank = cross(tangent, links.bend(points)) / np.maximum(dot(velocity, velocity), TINY) / TIGHT_TURN
    runs = links.within(loose)
    wishes = _blur(doubled(hints) + doubled(bank) * runs.interior[:, None], drift, runs)
    across = rotate(reference, tangent, np.arctan2(wishes[:, 1:], wishes[:, :1]) / 2)
    seam = links.interior & ~knots.pieces.interior
    across = _unwind(across, tangent, knots.pieces, loose | exact | seam, fullness)
    return _ease(across, tangent, knots.pieces.within(loose))


def _twist(across: Floats, tangent: Floats, links: Runs) -> Floats:
    """The angle from each vector, carried to the next knot without twisting, to that knot's vector."""
    onward = pick(tangent, links.after)
    carried = across - dot(across, onward) / np.maximum(1 + dot(tangent, onward), TINY) * (tangent + onward)
    return angle_about(onward, carried, pick(across, links.after))


def _blur(wishes: Floats, drift: Floats, runs: Runs) -> Floats:
    """Blur doubled angles along each run, allowing for the `drift` of their reference from knot to knot."""
    phases = wishes[:, 0] + 1j * wishes[:, 1]
    from_after = np.exp(2j * drift[:, 0]) * ~runs.last
    from_before = np.exp(-2j * drift[runs.before, 0]) * ~runs.first
    for _ in range(BLUR_STEPS):
        phases = (phases + phases[runs.after] * from_after + phases[runs.before] * from_before) / 3
    return np.stack([phases.real, phases.imag], axis=1)


def _unwind(across: Floats, tangent: Floats, pieces: Runs, held: Mask, fullness: Floats) -> Floats:
    """Share the least possible twist out between each held knot and the next."""
    twist = _twist(across, tangent, pieces)[:, 0]
    # The step from one piece to the next takes any twist for nothing, which leaves the loose ends of both untwisted.
    pliancy = np.where(pieces.last, 1 / TINY, (1.1 - (fullness + fullness[pieces.after]) / 2) ** 2)
    twist, pliancy, stretch = np.append(0, twist), np.append(1 / TINY, pliancy), np.append(0, np.cumsum(held))
    least = (np.bincount(stretch, twist) + np.pi / 2) % np.pi - np.pi / 2
    change = (least / np.bincount(stretch, pliancy))[stretch] * pliancy - twist
    return rotate(across, tangent, np.cumsum(change)[:-1, None])


def _ease(across: Floats, tangent: Floats, runs: Runs) -> Floats:
    """Spread out the sudden twists that arise where hints conflict. The ends of each run stay as they are."""
    twist = _twist(across, tangent, runs)
    change = runs.within(~runs.last).blur(twist, EASING_STEPS) - twist
    return rotate(across, tangent, np.cumsum(change, axis=0) - change)
