"""Rigid bodies and their screws, against SciPy's rotations."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from mnv.analysis.states import rigid_domains


@pytest.mark.parametrize(("seed", "degrees"), [(0, 25), (1, 90), (2, 170), (3, 60)])
def test_a_turned_domain_is_found_with_its_axis(seed, degrees):
    random = np.random.default_rng(seed)
    start = np.vstack([random.uniform(-9, 9, (90, 3)), random.uniform(-7, 7, (50, 3)) + np.array([30, 0, 0])])
    axis = np.array([0, np.cos(2 * seed), np.sin(2 * seed)])
    end = start.copy()
    end[90:] = Rotation.from_rotvec(degrees * axis, degrees=True).apply(start[90:])
    still, turned = rigid_domains(start, end)
    assert still.members.tolist() == list(range(90)) and turned.members.tolist() == list(range(90, 140))
    point, direction = turned.axis()
    assert turned.degrees == pytest.approx(degrees) and direction == pytest.approx(axis, abs=1e-6)
    assert np.cross(point, axis) == pytest.approx(0, abs=1e-6)
