"""What the automatic layers and colours make of a structure."""

import itertools

import numpy as np
import pytest

import mnv
from mnv.compose.coloring.oklab import from_oklab, to_oklab
from mnv.figure import drawing_of
from mnv.formats import read
from mnv.geometry.primitives import Cylinders, Mesh
from mnv.render import offscreen
from mnv.structure import Source, select
from tests.structure.builders import atom, cif, peptide, structure_of
from tests.structure.test_additives import FAR, GLYCEROL, compound, held

SIZE = 320, 240
CHAINS = (("A", "ALA"), ("B", "GLY"), ("C", "SER"))


def drawn(figure, selection):
    """How many of these atoms some layer draws."""
    drawing = drawing_of(figure, SIZE)
    masks = [select(drawing.system, each.layer.selection or each.layer.kind.selection) for each in drawing.layers]
    return int((np.any(masks, axis=0) & select(drawing.system, selection)).sum())


def color_of(drawing, selection, layer=0, row=0):
    return drawing.layers[layer].colors.table[row][select(drawing.system, selection)[0]][0] / 255


def as_text(row):
    return " ".join(map(str, row))


def hue_gap(first, second):
    one, other = (complex(*to_oklab(each)[1:]) for each in (first, second))
    return abs(np.degrees(np.angle(one / other)))


def distance(first, second):
    return np.linalg.norm(to_oklab(first) - to_oklab(second))


def test_oklab_matches_its_published_values():
    assert to_oklab(np.eye(3))[0] == pytest.approx([0.628, 0.225, 0.126], abs=1e-3)
    colors = np.random.default_rng(0).uniform(0.1, 1, (20, 3))
    assert from_oklab(to_oklab(colors)) == pytest.approx(colors, abs=1e-4)


@pytest.mark.parametrize("style", ["illustration", "goodsell"])
def test_additives_are_left_out_with_a_note_and_a_way_back(style, caplog):
    figure = mnv.Figure("4cup", style)
    assert drawn(figure, "resn MOH") == 0
    assert drawn(figure, "resn ZYB and elem C") > 0
    figure.render((32, 32))
    assert "3 MOH" in caplog.text
    assert "structure.additives" in caplog.text
    caplog.clear()
    assert drawn(figure.set("structure.additives", True), "resn MOH and elem C") == 3
    figure.render((32, 32))
    assert "MOH" not in caplog.text


def test_the_way_back_works_on_a_stored_scene(tmp_path):
    mnv.Figure("4cup").save(tmp_path / "a.mnv")
    assert drawn(mnv.Figure.open(tmp_path / "a.mnv").set("structure.additives", True), "resn MOH and elem C") == 3


@pytest.mark.parametrize(
    ("step", "count"),
    [
        (lambda figure: figure.focus("resn MOH"), 3),
        (lambda figure: figure.label("resn MOH"), 3),
        (lambda figure: figure.color("red", "resn MOH"), 3),
        (lambda figure: figure.part("Solvent", "resn MOH").label("part Solvent"), 3),
        (lambda figure: figure.color("red", "chain A"), 0),
    ],
)
def test_an_additive_that_is_singled_out_is_drawn(step, count):
    assert drawn(step(mnv.Figure("4cup")), "resn MOH and elem C") == count


def test_leaving_out_additives_does_not_turn_the_molecule():
    rows = [compound("GOL", 100 + i, GLYCEROL, FAR / 2 + (0, 6 * i, 9 * i)) for i in range(4)]
    structure = structure_of(peptide(14) + "".join(rows))
    automatic, bare = mnv.Figure(structure), mnv.Figure(structure).show("ribbon")
    released = mnv.Figure(structure).show("ribbon").show("ball-stick", "ligand")
    assert drawn(automatic, "resn GOL") == 0
    assert automatic.get("rotation") == pytest.approx(released.get("rotation"))
    assert np.abs(np.subtract(bare.get("rotation"), released.get("rotation"))).max() > 0.1


@pytest.mark.parametrize("name", ["1hpv", "4cup", "6wqa", "7cfn"])
def test_the_ligand_has_the_boldest_colour_and_line(name):
    drawing = drawing_of(mnv.Figure(name), SIZE)
    ribbon, ligand = drawing.layers[:2]
    own = color_of(drawing, "ligand and elem C and not (additive or lipid)", layer=1)
    others = np.unique(ribbon.colors.table[0][select(drawing.system, "polymer")[0]], axis=0) / 255
    assert np.hypot(*to_oklab(own)[1:]) > 1.15 * np.hypot(*to_oklab(others)[:, 1:].T).max()
    assert min(distance(own, each) for each in others) > 0.12
    assert ligand.settings.outline.width > 1.2 * ribbon.settings.outline.width


def test_a_ligand_on_a_green_chain_is_not_green():
    text = "".join(peptide(8, chain=name, names=[kind] * 8, shift=40 * i) for i, (name, kind) in enumerate(CHAINS))
    drawing = drawing_of(mnv.Figure(structure_of(text + compound("LIG", 99, GLYCEROL, 84))), SIZE)
    chain = color_of(drawing, "polymer and chain C")
    assert chain.argmax() == 1
    assert hue_gap(chain, color_of(drawing, "ligand and elem C", layer=-1)) > 70


def test_a_users_sizes_beat_the_automatic_ones():
    drawing = drawing_of(mnv.Figure("1hpv").set("atoms.bond_radius", 0.05), SIZE)
    assert drawing.layers[1].settings.atoms.bond_radius == 0.05


def test_a_metal_has_its_side_chains_and_its_bonds_to_them():
    text = peptide(14, chain="B", shift=20)
    model = held("ZN", 3).source.data.decode()
    drawing = drawing_of(mnv.Figure(structure_of(text + model)), SIZE)
    rods = [piece.primitive for each in drawing.layers for piece in each.pieces]
    owners = np.concatenate([each.owners.ravel() for each in rods if isinstance(each, Cylinders)])
    assert set(np.flatnonzero(select(drawing.system, "name OG or elem Zn")[0])) <= set(owners)


def test_copies_share_a_family_yet_differ_and_other_proteins_stand_apart():
    drawing = drawing_of(mnv.Figure("1tii"), SIZE)
    copies = [color_of(drawing, f"polymer and chain {name}") for name in "DEFGH"]
    assert min(distance(*pair) for pair in itertools.combinations(copies, 2)) > 0.08
    assert max(hue_gap(copies[0], each) for each in copies) < 50
    assert min(hue_gap(color_of(drawing, "polymer and chain A"), each) for each in copies) > 90


def test_nucleic_acids_stand_apart_from_proteins():
    drawing = drawing_of(mnv.Figure("1lcd"), SIZE)
    first, second = (color_of(drawing, f"nucleic and chain {name}") for name in "BC")
    assert hue_gap(first, second) < 25
    assert distance(first, second) > 0.08
    assert hue_gap(first, color_of(drawing, "protein")) > 90


def test_a_ribosome_is_drawn_as_its_two_subunits():
    def coil(count, step, center):
        """A boustrophedon through a cube."""
        side = np.arange(11)
        rows = [(x, y, z) for x in side for y in side[:: (-1) ** x] for z in side[:: (-1) ** (x + y)]]
        return step * np.array(rows[:count]) + center

    rows = []
    for rna, proteins, x in (("A", "CD", 0), ("B", "EF", 120)):
        rows += [("P", "P", "A", rna, i + 1, *xyz) for i, xyz in enumerate(coil(1300 - x, 6.0, (x, 0, 0)))]
        for number, name in enumerate(proteins):
            points = coil(40, 3.8, (x + 30 * number, 66, 0))
            rows += [("C", "CA", "ALA", name, i + 1, *xyz) for i, xyz in enumerate(points)]
    drawing = drawing_of(mnv.Figure(structure_of(cif(map(as_text, rows)), "ribosome.cif")), SIZE)
    (layer,) = drawing.layers
    assert (layer.layer.representation, layer.settings.surface.per_chain) == ("surface", True)
    colors = {name: color_of(drawing, f"chain {name}") for name in "ABCDEF"}
    assert max(hue_gap(colors[rna], colors[each]) for rna, each in ("AC", "AD", "BE", "BF")) < 50
    assert hue_gap(colors["A"], colors["B"]) > 120


def test_an_integrative_models_spheres_fill_space_in_their_chains_colours():
    tags = "id entity_id seq_id_begin asym_id Cartn_x Cartn_y Cartn_z object_radius model_id"
    spheres = "loop_\n" + "".join(f"_ihm_sphere_obj_site.{tag}\n" for tag in tags.split())
    spheres += "1 1 20 A 0 20 0 8 1\n2 2 1 B 20 20 0 8 1\n"
    rows = [("C", "CA", "ALA", "A", i + 1, 3.8 * i, 0, 0) for i in range(14)]
    drawing = drawing_of(mnv.Figure(read(Source("model.cif", cif(map(as_text, rows), spheres).encode()))), SIZE)
    assert [each.layer.representation for each in drawing.layers] == ["ribbon", "vdw"]
    assert distance(*(color_of(drawing, f"resn SPH and chain {name}", layer=1) for name in "AB")) > 0.08


def test_undrawn_neighbours_do_not_tint_a_cut_end():
    def picture(outside):
        lines = [atom("CA", "ALA", i, (3.8 * i, i % 2, 0)) for i in range(1, 11)]
        values = [("A", i, i if 4 <= i <= 7 else outside) for i in range(1, 11)]
        return mnv.Figure(structure_of("".join(lines))).show("ribbon", "resi 4-7", shape="tube").values(values)

    # A tube runs to the border of its last residue, where its neighbour's colour would be half of the blend.
    drawing = drawing_of(picture(0), SIZE)
    (mesh,) = [piece.primitive for piece in drawing.layers[0].pieces if isinstance(piece.primitive, Mesh)]
    assert set(mesh.band.neighbors) == {3, 4, 5, 6}
    assert np.array_equal(picture(0).render(SIZE), picture(99).render(SIZE))


def test_the_ligand_shows_through_the_ribbon_and_nothing_else_changes():
    figure = mnv.Figure("1hpv").orient("none").rotate(60, 0, 0).set("outline.width", 0).set("page.supersample", 1)
    opaque = figure.copy().set("atoms.show_through", 0)
    shown, hidden = (np.asarray(each.render(SIZE))[..., :3] / 255 for each in (figure, opaque))
    drawing = drawing_of(figure, SIZE)
    hits = offscreen.run(lambda renderer, _: renderer.hits(drawing))
    own = color_of(drawing, "ligand and elem C", layer=1)
    x, y = figure.project("ligand and elem C", SIZE).astype(int).T
    behind = [place for place in zip(y, x, strict=True) if hits.layer[place] == 0]
    assert len(behind) >= 2
    assert all(hue_gap(hidden[place], own) > 50 for place in behind)
    assert np.median([hue_gap(shown[place], own) for place in behind]) < 25
    rows, columns = np.nonzero(np.abs(shown - hidden).max(axis=-1) > 0.02)
    atoms = figure.project("ligand", SIZE)
    assert np.hypot(columns[:, None] - atoms[:, 0], rows[:, None] - atoms[:, 1]).min(axis=1).max() < 6


def test_a_cofactor_differs_from_the_drug_beside_it_and_neither_from_its_own_atoms():
    cofactor = compound("FMN", 98, GLYCEROL | {"P": (3.8, 0.9, 0)}, 12)
    drawing = drawing_of(mnv.Figure(structure_of(peptide(14) + cofactor + compound("LIG", 99, GLYCEROL, 8))), SIZE)
    carbon, drug, phosphorus = (
        color_of(drawing, each, layer=1) for each in ("resn FMN and elem C", "resn LIG and elem C", "elem P")
    )
    assert min(hue_gap(carbon, drug), hue_gap(carbon, phosphorus)) > 45
    fluorinated = drawing_of(mnv.Figure("4cup"), SIZE)
    assert hue_gap(*(color_of(fluorinated, f"resn ZYB and elem {each}", layer=1) for each in "CF")) > 45


def test_a_free_sugar_is_a_ligand_even_on_a_glycoprotein():
    lines = peptide(14, names=["ASN"] * 14).splitlines(keepends=True)
    text = "".join([*lines[:4], atom("ND2", "ASN", 1, (-3.7, 12, 0), element="N"), *lines[4:]])
    text += compound("NAG", 98, GLYCEROL, (-1, 12, 0)) + compound("SIA", 99, GLYCEROL, 9)
    drawing = drawing_of(mnv.Figure(structure_of(text)), SIZE)
    found = {
        each.layer.representation: select(drawing.system, each.layer.selection or "all") for each in drawing.layers
    }
    glycan, free = (select(drawing.system, f"resn {name}") for name in ("NAG", "SIA"))
    assert np.array_equal(found["ball-stick"], free) and found["sticks"][glycan].all()
    assert distance(*(color_of(drawing, f"resn {name} and elem C", layer=1) for name in ("NAG", "SIA"))) > 0.08


def test_a_wide_molecule_has_stouter_ribbons_and_its_scene_opens_again(tmp_path):
    text = peptide(14) + peptide(14, chain="B", shift=150) + compound("LIG", 99, GLYCEROL, 8)
    mnv.Figure(structure_of(text)).save(tmp_path / "wide.mnv")
    wide, usual = (drawing_of(each, SIZE) for each in (mnv.Figure.open(tmp_path / "wide.mnv"), mnv.Figure("1hpv")))
    assert wide.layers[0].settings.ribbon.coil_radius > 1.4 * usual.layers[0].settings.ribbon.coil_radius


def test_a_crowd_of_ligands_is_thinner_and_stays_behind_the_ribbon():
    def ligands(count):
        rows = [compound("LIG", 100 + i, GLYCEROL, (7 * (i % 12), 5 * (i // 12), 30)) for i in range(count)]
        return drawing_of(mnv.Figure(structure_of(peptide(14) + "".join(rows))), SIZE).layers[1].settings.atoms

    few, many = ligands(2), ligands(130)
    assert many.bond_radius < 0.7 * few.bond_radius and few.show_through > many.show_through == 0
