"""Every style with every representation, and the effects that no style has. Run as a module, it draws them all.

python -m tests.render.gallery OUT.npz card|software
"""

import sys
from dataclasses import replace

import numpy as np

import mnv
from mnv.geometry.colors import LookupTable
from mnv.render import gpu, offscreen
from mnv.render.fields import as_bytes, read_fields
from mnv.scene.style import STYLE_NAMES
from tests.render.stage import hits, plate, spheres, stage

SIZE = 200, 150
PARTS = {
    "ribbon": "chain A",
    "wire": "chain B and resi 1-10",
    "sticks": "chain B and resi 11-25",
    "vdw": "chain B and resi 26-50",
    "surface": "chain B and resi 60-99",
    "ball-stick": "ligand",
    "hbonds": "ligand",
    "interactions": "ligand",
}
EFFECTS = {"camera.projection": "perspective", "cut.depth": 2, "shadow.strength": 0.6, "outline.residues": 0.4}


def figure(style, settings=(), parts=PARTS, clear=()):
    made = mnv.Figure("1hpv", style).set("page.width", 50)
    for name, selection in parts.items():
        made.show(name, selection, opacity=0.5 if name in clear else 1)
    for name, value in dict(settings).items():
        made.set(name, value)
    return made


def with_values(mesh=None, **options):
    mesh = mesh or plate(tilt=30)
    drawing = stage([replace(mesh, values=mesh.vertices[:, 0]), spheres((0, 0, 0, 3))], **options)
    (layer,) = drawing.layers
    lookup = LookupTable(np.uint8([(255, 0, 0), (255, 255, 255), (0, 0, 255)]), -4, 4)
    return replace(drawing, layers=(replace(layer, colors=replace(layer.colors, lookup=lookup)),))


def _traced(drawing):
    (group,) = offscreen.run(lambda renderer, report: read_fields(renderer, drawing, report))
    lines = np.zeros(group.shape, np.uint32)
    lines.flat[group.seeds] = group.lines[:, 0] >> 8 & 0x00FF00FF
    return np.dstack([as_bytes(each) for each in (*group.fill[:2], group.marks[0] & 255, lines)])


def pictures():
    figures = {style: figure(style) for style in STYLE_NAMES}
    figures["effects"] = figure("illustration", EFFECTS, clear=["surface"])
    figures["membrane"] = mnv.Figure("6wqa").set("page.width", 50).show("membrane", kind="lipids").rotate(30, 0, 0)
    figures["culled"] = figure("goodsell", parts={"vdw": "all"})
    figures["plain lines"] = figure("silhouette", {"outline.method": "plain"}, {"ribbon": "polymer"})
    figures["map"] = mnv.Figure("5ni1").add("EMD-3488").show("map", "chain A", opacity=0.5).show("map", "resn HEM")
    drawn = {name: np.asarray(each.render(SIZE)) for name, each in figures.items()}
    drawn["values"] = offscreen.pixels(with_values(size=60))
    solids = stage([plate(tilt=30), spheres((0, 0, 0, 3), atoms=[2])], style="ink", size=100)
    found = hits(solids)
    drawn["picks"] = (50 * np.dstack([found.layer + 1, found.atom + 1])).astype(np.uint8)
    drawn["vectors"] = _traced(solids)
    return drawn


NAMES = (*STYLE_NAMES, "effects", "membrane", "culled", "plain lines", "map", "values", "picks", "vectors")

if __name__ == "__main__":
    if sys.argv[2] == "card":
        gpu.is_software = lambda ctx: False
    software = offscreen.submit(lambda renderer: renderer.gpu.software).result()
    np.savez(sys.argv[1], **pictures(), driver=offscreen.describe(), software=software)
