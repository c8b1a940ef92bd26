"""Meshes from files."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from mnv.geometry.shapes import build_shapes
from mnv.structure import Shape
from tests.geometry.solids import face_vectors, outward_share, piece_volumes, shell, spheres_model

CUBE = 2.0 * np.argwhere(np.ones((2, 2, 2))) - 1


def hull(points):
    """Triangles that face outward."""
    found = ConvexHull(points)
    a, b, c = points[found.simplices.T]
    inward = np.sum(np.cross(b - a, c - a) * found.equations[:, :3], axis=1) < 0
    return np.where(inward[:, None], found.simplices[:, ::-1], found.simplices)


def built(vertices, triangles, normals=None, shown=True):
    model = replace(spheres_model([[0, 0, 0]], 1), shapes=(Shape(vertices, triangles, normals, 0),))
    return build_shapes(model, np.array([shown]))


def test_a_cube_keeps_its_edges():
    (mesh,) = built(CUBE, hull(CUBE))
    assert mesh.closed
    assert len(mesh.vertices) == 24
    assert np.allclose(mesh.normals[mesh.triangles], face_vectors(mesh)[:, None] / 2)


def test_a_ball_of_loose_triangles_is_smooth_and_closed():
    points = shell(1, 300)
    (mesh,) = built(points[hull(points)].reshape(-1, 3), np.arange(3 * 596).reshape(-1, 3))
    assert mesh.closed
    assert np.allclose(mesh.normals, mesh.vertices, atol=0.03)


@pytest.mark.parametrize("share", [0.3, 0.7, 1.0])
@pytest.mark.parametrize("sign", [None, 1, -1])
def test_winding_is_mended(share, sign):
    points = shell(1, 300)
    triangles = hull(points)
    turned = np.random.default_rng(1).random(len(triangles)) < share
    (mesh,) = built(points, np.where(turned[:, None], triangles[:, ::-1], triangles), sign and sign * points)
    assert piece_volumes(mesh) == pytest.approx([ConvexHull(points).volume])
    assert outward_share(mesh) == pytest.approx(1)


def test_a_cavity_still_faces_inward_and_a_neighbour_outward():
    triangles = hull(CUBE)
    vertices = np.vstack([2 * CUBE, CUBE / 2, CUBE + 9])
    (mesh,) = built(vertices, np.vstack([triangles, triangles[:, ::-1] + 8, triangles[:, ::-1] + 16]))
    assert piece_volumes(mesh) == pytest.approx([64, 8, -1])


def test_a_box_with_a_hole_is_open():
    assert not built(CUBE, hull(CUBE)[1:])[0].closed


def test_nothing_is_built_for_a_hidden_or_collapsed_shape():
    assert built(CUBE, hull(CUBE), shown=False) == []
    assert built(np.zeros((3, 3)), np.array([[0, 1, 2]])) == []
