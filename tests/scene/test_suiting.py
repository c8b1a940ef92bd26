"""Styles suited to the page and to what they draw."""

import numpy as np
import pytest

import mnv
from mnv.scene.scene import Layer, Scene
from mnv.scene.style import load_style
from mnv.scene.suiting import suited


def test_a_close_up_in_a_narrow_column_keeps_its_lines_under_a_point():
    scene = Scene(load_style("ink"))
    wide, narrow = (suited(scene.with_settings({"page.width": mm}), Layer("ribbon"), 20.0) for mm in (150, 85))
    assert narrow.outline.width < 1 < wide.outline.width
    assert narrow.hatching.spacing < wide.hatching.spacing


@pytest.mark.parametrize("paper", ["white", "black"])
def test_hydrogen_bonds_in_ink_are_solid_dashes(paper):
    def covered(style):
        figure = mnv.Figure("1hpv", style).show("hbonds", "ligand").set("page.background", paper)
        grey = np.asarray(figure.set("outline.width", 0).render((300, 300)).convert("L"), int)
        return (np.abs(grey - grey[0, 0]) > 40).sum()

    assert covered("ink") > 0.8 * covered("goodsell") > 100
