import numpy as np
import pytest
from scipy.spatial import KDTree

from mnv.errors import MnvError
from mnv.structure import neighbors


@pytest.fixture(params=["dense", "sparse", "with a stray point"])
def cloud(request):
    points = np.random.default_rng(1).uniform(0, 12, (1500, 3))
    if request.param == "sparse":
        points[::2] += 900
    if request.param == "with a stray point":
        points[0] = 9e6
    return points


def test_pairs_within_match_a_tree(cloud, monkeypatch):
    monkeypatch.setattr(neighbors, "_CHUNK", 999)
    monkeypatch.setattr(neighbors, "_BLOCK", 400)
    i, j, distance = neighbors.pairs_within(cloud, 1.5)
    assert sorted(zip(i.tolist(), j.tolist(), strict=True)) == sorted(KDTree(cloud).query_pairs(1.5))
    assert distance == pytest.approx(np.linalg.norm(cloud[i] - cloud[j], axis=1))


def test_pairs_between_match_a_tree(cloud):
    others = np.random.default_rng(2).uniform(-5, 17, (800, 3))
    i, j, _ = neighbors.pairs_between(others, cloud, 2.0)
    expected = [(a, b) for a, found in enumerate(KDTree(cloud).query_ball_point(others, 2.0)) for b in found]
    assert sorted(zip(i.tolist(), j.tolist(), strict=True)) == sorted(expected)
    assert (np.diff(i) >= 0).all()


@pytest.mark.parametrize("tree_pays", [0, 10**9])
def test_near_is_the_same_by_cells_and_by_tree(cloud, monkeypatch, tree_pays):
    monkeypatch.setattr(neighbors, "_TREE_PAYS", tree_pays)
    expected = np.linalg.norm(cloud[:, None] - cloud[:20], axis=2).min(axis=1) <= 3
    assert (neighbors.near(cloud, cloud[:20], 3) == expected).all()


def test_empty_sets_have_no_pairs():
    nothing, one = np.empty((0, 3)), np.zeros((1, 3))
    assert len(neighbors.pairs_within(nothing, 1)[0]) == len(neighbors.pairs_within(one, 1)[0]) == 0
    assert len(neighbors.pairs_between(one, nothing, 1)[0]) == len(neighbors.pairs_between(nothing, one, 1)[0]) == 0


def test_a_heap_is_refused():
    with pytest.raises(MnvError, match="on top of each other"):
        neighbors.pairs_within(np.zeros((100_000, 3)), 2, crowd=400)
