"""The marks between panels, against the atoms as they are drawn."""

import numpy as np
import pytest

import mnv
from mnv.annotate.marks import Line, Path, Text
from mnv.page.arrangement import arrange
from mnv.page.lettering import page_marks
from mnv.page.public import state_of_page

DPI = 72  # so that a pixel is a point


@pytest.fixture(scope="module")
def jack(tmp_path_factory):
    """Six atoms around a seventh. The red one is in front, and the blue one at the right."""
    path = tmp_path_factory.mktemp("jack") / "jack.xyz"
    places = [("O", 0, 0, 8), ("N", 8, 0, 0), *(("C", *each) for each in (*(-8 * np.eye(3)), (0, 8, 0), (0, 0, 0)))]
    path.write_text("7\n\n" + "".join("{} {} {} {}\n".format(*each) for each in places))
    figure = mnv.Figure(path).show("vdw").orient("none").color("gray").color("#ff0000", "elem O")
    return figure.color("#0000ff", "elem N")


@pytest.fixture(scope="module")
def protease():
    return mnv.Figure("1hpv")


def arranged(page):
    return arrange(state_of_page(page))


def found(pixels, bounds, channel):
    """The places of the pixels within `bounds` that are strongly of one colour."""
    others = np.delete(pixels, channel, axis=2).max(axis=2)
    places = np.argwhere(pixels[..., channel] > others + 90)[:, ::-1] + 0.5
    return places[((places > bounds[:2]) & (places < bounds[2:])).all(axis=1)]


def from_middle(pixels, panel, channel):
    view = panel.content.view
    origin = view.project(np.zeros((1, 3)))[0, :2] / view.point + panel.area[:2]
    return found(pixels, panel.area, channel).mean(axis=0) - origin


def ring_and_axis(panel):
    axis, ring, head = panel.symbol[:3]
    points = np.array(ring.points)
    tip = np.array(head.points[0])
    assert np.linalg.norm(tip - points[-1]) < np.linalg.norm(tip - points[0]) and ring.halo
    controls = np.stack([points[:-1:3], points[1::3], points[2::3], points[3::3]], axis=1)
    t = np.linspace(0, 1, 50)[:, None]
    weights = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    return (weights @ controls).reshape(-1, 2), np.array([axis.start, axis.end])


def cross(first, second):
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def words(marks):
    return [each.text for each in marks if isinstance(each, Text)]


@pytest.mark.parametrize("turn", ["y40", "y-40", "x40", "x-40", "x30y30"])
def test_the_ring_passes_its_axis_as_the_front_atom_moves(jack, turn):
    page = mnv.Page(width=90).add(jack).views(turn)
    pixels, panels = np.asarray(page.render(dpi=DPI), int), arranged(page).panels
    moved = from_middle(pixels, panels["b"], 0) - from_middle(pixels, panels["a"], 0)
    ring, (start, end) = ring_and_axis(panels["b"])
    # The ring is painted over the axis, and is open behind it, so it crosses it just once.
    (crossing,) = np.flatnonzero(np.diff(cross(end - start, ring - start) > 1e-9))
    heading = ring[crossing + 2] - ring[crossing - 2]
    assert heading @ moved > 0.9 * np.linalg.norm(heading) * np.linalg.norm(moved)
    assert words(panels["b"].symbol) == ["42°" if turn == "x30y30" else "40°"]


@pytest.mark.parametrize("turn", ["z50", "z-50"])
def test_the_ring_runs_as_the_atoms_roll(jack, turn):
    page = mnv.Page(width=90).add(jack).views(turn)
    pixels, panels = np.asarray(page.render(dpi=DPI), int), arranged(page).panels
    ring, axis = ring_and_axis(panels["b"])
    rolled = cross(from_middle(pixels, panels["a"], 2), from_middle(pixels, panels["b"], 2))
    assert (cross(ring[:-5] - axis[0], ring[5:] - axis[0]) * rolled > 0).all()


def test_marks_follow_a_changed_panel_and_say_where_a_far_turn_starts(jack):
    page = mnv.Page("abc").add(jack).views("y90,x-90")
    assert [words(each.symbol) for each in arranged(page).panels.values()] == [[], ["90°"], ["90°", "from a"]]
    page["b"].rotate(y=-30)
    assert words(arranged(page).panels["b"].symbol) == ["60°"]
    page["b"].rotate(y=-60)
    assert not arranged(page).panels["b"].symbol


def test_different_structures_get_no_marks(protease):
    page = arranged(mnv.Page().add(protease, mnv.Figure("4cup").rotate(y=90), mnv.Figure("1lcd").zoom(4)))
    assert not any(each.symbol or each.within for each in page.panels.values())


def test_from_the_same_side_the_box_is_the_frame_of_the_inset(protease):
    close = protease.copy().zoom(4)
    page = arranged(mnv.Page().add(protease, close))
    whole, inset = page.panels.values()
    (box,) = (each for each in page_marks(page).panels["a"] if each.name == "box of b")
    atoms = protease.select("name CA").xyz

    def within(panel, corners):
        view = panel.content.view
        places = view.project(atoms)[:, :2] / view.point + panel.area[:2]
        return ((places > corners[0]) & (places < corners[1])).all(axis=1)

    shown = within(inset, (inset.area[:2], inset.area[2:]))
    assert 0 < shown.sum() < len(atoms) / 2
    assert (within(whole, box.points[::2]) == shown).all()


@pytest.mark.parametrize("layout", ["ab", "a;b", "ba"])
def test_the_box_holds_the_ligand_and_leaders_join_it_to_the_inset(protease, layout):
    figure = protease.copy().color("gray").color("#00ff00", "ligand").label("termini")
    page = mnv.Page(layout, width=110).add(figure).inset("ligand")
    pixels, placed = np.asarray(page.render(dpi=DPI), int), arranged(page)
    marks = page_marks(placed)
    (box,) = (each for each in marks.panels["a"] if isinstance(each, Path) and each.name == "box of b")
    ligand, (low, high) = found(pixels, placed.panels["a"].area, 1), np.array(box.points[::2])
    assert len(ligand) > 20 and ((ligand > low - 1) & (ligand < high + 1)).all()
    assert (high - low).prod() < 0.4 * np.subtract(placed.panels["a"].ink[2:], placed.panels["a"].ink[:2]).prod()

    leaders, frame = [each for each in marks.shared if isinstance(each, Line)], placed.panels["b"].area
    leaders = [each for each in leaders if each.name == "leaders to b"]
    texts = [each.bounds for own in (*marks.panels.values(), *marks.letters.values()) for each in own if words([each])]
    assert leaders
    for leader in leaders:
        assert np.isclose(leader.start, [low, high]).any() and np.isclose(leader.end * 2, frame).any()
        along = np.linspace(leader.start, leader.end, 400)
        assert not any(((along > each[:2]) & (along < each[2:])).all(axis=1).any() for each in texts)


def test_a_box_that_no_leader_can_leave_bears_a_letter(protease):
    from PIL import Image

    page = mnv.Page("abc").add(protease, Image.new("RGB", (300, 900))).inset("ligand")
    leaders = [each for each in page_marks(arranged(page)).shared if each.name == "leaders to c"]
    assert words(leaders) == ["c"] and len(leaders) == 2
