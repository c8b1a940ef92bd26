"""Parts in a style of one ink."""

import re

import numpy as np
import pytest

import mnv
from mnv.annotate import lay_out
from mnv.annotate.marks import Box, Text
from mnv.figure import drawing_of
from tests.compose.test_surface_properties import write_ions


@pytest.fixture
def figure():
    figure = mnv.Figure("1tii", "ink").show("surface")
    for chain in "DEFG":
        figure.part(chain, f"chain {chain}")
    return figure.orient("top").face("chain D+E+F+G+H")


def flat_greys(figure):
    """The levels that each fill more than 2% of the picture."""
    pixels = np.asarray(figure.render(240).convert("RGB")).reshape(-1, 3).astype(int)
    assert np.ptp(pixels, axis=1).max() <= 6
    return np.flatnonzero(np.bincount(pixels[:, 1]) > 0.02 * len(pixels))


def test_each_part_has_its_own_tint_in_pixels_and_vectors(figure, tmp_path):
    figure.set("hatching.map", "none").set("outline.width", 0.1).color("red", "chain H")
    greys = flat_greys(figure)
    assert len(greys) == 5 and greys[-1] == 255 and np.diff(greys).min() > 20
    figure.save(tmp_path / "a.svg", 240)
    filled = {int(each, 16) for each in re.findall(r'fill="#..(..).."', (tmp_path / "a.svg").read_text("utf-8"))}
    assert set(greys[:-1]) <= filled


def test_they_can_be_left_bare(figure):
    figure.set("hatching.map", "none").set("outline.width", 0.1).set("shading.fill", 0)
    assert flat_greys(figure).tolist() == [255]


@pytest.fixture
def dipole(tmp_path):
    """A negative ball at the left, and a positive one at the right."""
    path = write_ions(tmp_path / "a.pqr", (0, -1), (12, 1))
    return mnv.Figure(path, "ink").show("surface").color("potential").orient("none")


def test_a_potential_shows_as_tints_that_its_bar_repeats(dipole):
    dipole.set("hatching.map", "none").set("color.low", -2).set("color.high", 2)
    marks = lay_out(drawing_of(dipole, 300), None)
    (bar,) = (each.colors for each in marks if isinstance(each, Box) and len(each.colors) > 1)
    assert [each.text for each in marks if isinstance(each, Text)][-2:] == ["−2", "+2"]
    pixels = np.asarray(dipole.legend(False).render(300).convert("RGB")) / 255
    left, right = (pixels[round(y), round(x)] for x, y in dipole.project("all", 300)[:, :2])
    assert left.max() < 0.4 and np.allclose([left, right], [bar[0], bar[-1]], atol=0.02)


def test_scenes_from_before_roles_keep_their_numbers_bare():
    figure = mnv.Figure("4cup", "silhouette").show("vdw").color("bfactor").set("outline.width", 0.1)
    figure.set("shading.model", "paper")
    shares = [
        (np.asarray(figure.set("color.roles", each).render(120).convert("L")) < 245).mean() for each in (True, False)
    ]
    assert shares[0] > 3 * shares[1]


def test_two_states_differ_in_tint_and_no_ligand_brings_a_colour():
    figure = mnv.Figure("1hpv", "ink").overlay("1hpv").legend()
    marks = lay_out(drawing_of(figure, 300), None)
    first, second = (each.colors[0][0] for each in marks if isinstance(each, Box) and each.border)
    assert first == 1 and 0.5 < second < 0.8
    assert (
        np.ptp(np.asarray(figure.rotate(90, 0, 0).part("Flaps", "polymer").render(300).convert("RGB")), axis=2).max()
        <= 6
    )
