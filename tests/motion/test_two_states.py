"""Morphs, arrows and the structural fit, on a protease whose flap was turned by a known angle."""

import numpy as np
import pytest
from scipy.ndimage import binary_erosion
from scipy.spatial.transform import Rotation

import mnv
from mnv.analysis.states import two_states
from mnv.export.motion import Motion
from mnv.figure import drawing_of, state_of
from tests.export.inputs import protease_lines, write_moved
from tests.motion.simulated import distances

DEGREES, FLAP = 50, (38, 60)


def column(lines, first, last):
    return np.array([line[first:last].strip() for line in lines])


@pytest.fixture(scope="module")
def states(tmp_path_factory):
    """The second lies elsewhere, and its other chain is packed in another way."""
    folder, lines = tmp_path_factory.mktemp("states"), protease_lines()
    number, chain, name = column(lines, 22, 26).astype(int), column(lines, 21, 22), column(lines, 12, 16)
    xyz = np.column_stack([column(lines, at, at + 8).astype(float) for at in (30, 38, 46)])
    flap = (chain == "A") & (number >= FLAP[0]) & (number <= FLAP[1])
    pivot, other = xyz[(chain == "A") & np.isin(number, FLAP) & (name == "CA")]
    turn = Rotation.from_rotvec(np.radians(DEGREES) * (other - pivot) / np.linalg.norm(other - pivot))
    second = np.where(flap[:, None], turn.apply(xyz - pivot) + pivot, xyz) + 70 * (chain == "B")[:, None]
    second = Rotation.from_rotvec([1, 2, 0]).apply(second) + 20
    for file, coordinates in (("shut.pdb", xyz), ("open.pdb", second)):
        rows = zip(lines, coordinates, strict=True)
        (folder / file).write_text("".join(f"{a[:30]}{x:8.3f}{y:8.3f}{z:8.3f}{a[54:]}\n" for a, (x, y, z) in rows))
    return folder / "shut.pdb", folder / "open.pdb"


@pytest.fixture
def overlay(states):
    return mnv.Figure(states[0]).overlay(states[1], align="chain A and not resi 30-65")


def test_a_morph_turns_the_domain_as_a_body_and_keeps_the_chain_whole(overlay, caplog):
    ends = [overlay.select(f"input {each} and chain A").xyz for each in (1, 2)]
    rows = overlay.select("input 1 and chain A")
    state = state_of(overlay.morph())
    assert "leaves out chain B of shut" in caplog.text
    systems = map(state.composer.system, Motion(play=True).scenes(state))
    path = np.array([each.positions(each.present) for each in systems])
    assert len(path) == 51 and np.abs(path[0] - ends[0]).max() < 1e-3
    trace = path[:, rows["name"] == "CA"]
    assert np.abs(trace[-1] - ends[1][rows["name"] == "CA"]).max() < 1e-3
    steps = np.linalg.norm(np.diff(trace, axis=1), axis=2)
    assert np.abs(steps - steps[0]).max() < 0.3
    # Along straight lines, the flap would shrink by a tenth.
    flap, core = trace[:, FLAP[0] : FLAP[1] - 1], trace[:, :30]
    assert np.abs(distances(flap[25]) - distances(flap[0])).max() < 0.4
    assert np.abs(distances((flap[0] + flap[-1]) / 2) - distances(flap[0])).max() > 1
    assert np.abs(core - core[0]).max() < 0.4
    turned = Rotation.align_vectors(flap[25] - flap[25].mean(axis=0), flap[0] - flap[0].mean(axis=0))[0]
    assert np.degrees(turned.magnitude()) == pytest.approx(DEGREES / 2, abs=2)
    bonds = state.system.model.bonds_among(state.system.present.any(axis=0)).pairs
    lengths = np.linalg.norm(path[:, bonds[:, 0]] - path[:, bonds[:, 1]], axis=2)
    assert np.abs(lengths[25] - (lengths[0] + lengths[-1]) / 2).max() < 0.25


def test_a_morph_carries_what_the_other_state_lacks_and_ends_with_its_input(states, tmp_path):
    lines = [line for line in states[1].read_text().splitlines() if not 48 <= int(line[22:26]) <= 52]
    (short := tmp_path / "short.pdb").write_text("\n".join(lines))
    figure = mnv.Figure(states[0]).overlay(short, states[0], align="chain A and not resi 30-65").morph()
    tips = [
        figure.copy().frames(n, n).select("input 1 and chain A and resi 47-53 and name CA").xyz for n in (1, 51, 101)
    ]
    assert np.linalg.norm(tips[1] - tips[0], axis=1).min() > 5 and np.abs(tips[2] - tips[0]).max() < 1e-3
    assert np.abs(distances(tips[1]) - distances(tips[0])).max() < 0.5
    assert not figure.remove(figure.inputs[2]).remove(figure.inputs[1]).get("morph")
    with pytest.raises(mnv.MnvError, match="Overlay at least two"):
        figure.morph()


def test_a_domain_gets_one_curved_arrow_with_its_angle(overlay):
    for figure in (overlay.copy().show("motion", "resi 39-59"), overlay.copy().show("motion", kind="curved")):
        drawing = drawing_of(figure, 200)
        assert [each.layer.representation for each in drawing.layers] == ["ribbon", "motion"]
        assert [each.text for each in drawing.layers[1].words] == [f"{DEGREES}°"]
        hinge = np.subtract(*figure.select("input 1 and chain A and resi 38+60 and name CA").xyz)
        assert abs(drawing.view.rotation[2] @ hinge) > 0.99 * np.linalg.norm(hinge)
        assert {each.selection for each in figure.hidden} == {"input 1 and chain B", "input 2 and chain B"}


def test_straight_arrows_lead_from_a_residue_to_its_partner_and_are_thinned(overlay):
    start, end = (overlay.select(f"input {each} and chain A and name CA").xyz for each in (1, 2))
    mesh = drawing_of(overlay.show("wire").show("motion", spacing=5), 200).layers[1].pieces[0].primitive
    arrows = [mesh.vertices[mesh.owners == each] for each in np.unique(mesh.owners)]
    rows = [np.linalg.norm(start - each[0], axis=1).argmin() for each in arrows]
    assert len(rows) >= 3 and all(FLAP[0] <= row + 1 <= FLAP[1] for row in rows)
    assert np.abs([each[-1] for each in arrows] - end[rows]).max() < 0.01
    assert distances(start[rows])[np.triu_indices(len(rows), 1)].min() > 5
    a, b, c = mesh.vertices[mesh.triangles].transpose(1, 0, 2)
    assert (np.einsum("ij,ij->i", np.cross(b - a, c - a), mesh.normals[mesh.triangles[:, 0]]) > -1e-6).all()
    with pytest.raises(mnv.MnvError, match="Overlay two"):
        mnv.Figure("1hpv").show("motion")


def test_straight_arrows_start_on_the_ribbon_that_is_drawn(overlay):
    overlay.show("ribbon", "chain A and not resi 49-52", coil_smoothing=1).show("motion", spacing=1)
    ribbon, arrows = (each.pieces[0].primitive for each in drawing_of(overlay, 200).layers)
    starts = arrows.vertices[np.unique(arrows.owners, return_index=True)[1]]
    assert len(starts) > 8 and np.linalg.norm(starts[:, None] - ribbon.vertices, axis=2).min(axis=1).max() < 0.7


def test_a_fusion_partner_does_not_mislead_the_pairing_of_two_receptors():
    """Conserved residues of class A receptors, from TM2 to TM7, meet their counterparts in the bile acid receptor."""
    figure = mnv.Figure("6wqa").overlay("7cfn")
    system = state_of(figure).system
    assert figure.rmsd < 5
    numbers = dict(system.model.residues.number[system.model.atoms.residue[two_states(system)[0]]].tolist())
    assert [numbers.get(each) for each in (52, 102, 285)] == [61, 110, 277]
    assert sum(each > 1000 for each in numbers) < 20  # its first helix continues TM5


def test_unrelated_folds_get_a_note(caplog):
    mnv.Figure("1hpv").overlay("4cup")
    assert "fits poorly" in caplog.text


def test_unlike_sequences_are_fitted_by_shape(tmp_path, caplog):
    lines = protease_lines(lambda line: line[21] == "A" and line[12:16].strip() in ("N", "CA", "C", "O"))
    names = np.random.default_rng(0).choice(["ALA", "SER", "TYR", "HIS", "PHE", "GLU", "ASN", "MET"], 100)
    other = [line[:17] + names[int(line[22:26])] + line[20:] for line in lines if int(line[22:26]) > 7]
    first = write_moved(tmp_path / "first.pdb", lines, lambda xyz: xyz)
    second = write_moved(tmp_path / "second.pdb", other, Rotation.from_rotvec([0, 2, 1]).apply)
    figure = mnv.Figure(first).overlay(second)
    assert "too unlike to align, so this is a structural fit (CE)" in caplog.text
    assert np.abs(figure.select("input 2").xyz - figure.select("input 1 and resi 8-99").xyz).max() < 0.01
    caplog.clear()
    mnv.Figure(first).overlay(first)
    assert "structural fit" not in caplog.text


def test_arrows_go_when_either_state_is_hidden(overlay):
    overlay.show("motion", "resi 39-59")
    assert drawing_of(overlay, 200).layers[1].pieces
    for number in (1, 2):
        assert not any(each.words for each in drawing_of(overlay.copy().hide(f"input {number}"), 200).layers)


def test_in_one_ink_an_arrow_is_solid(overlay):
    overlay.style("ink").set("outline.width", 0.1).show("ribbon").show("motion", "resi 39-59", weight=2)
    pixels = np.asarray(overlay.render(200).convert("L"))
    assert binary_erosion(pixels < 30, iterations=2).any()
