"""The shaders keep to what GLSL 3.30 promises, by the judgement of glslang, the reference compiler."""

import random
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from mnv.compose.cutaway import window_over
from mnv.geometry.primitives import Band
from mnv.render import glsl, offscreen
from mnv.render.batches import Batch
from mnv.render.fields import read_fields
from mnv.render.gpu import Gpu, header_for
from mnv.render.job import Quality
from mnv.resources import SHADERS
from mnv.scene.style import STYLE_NAMES
from tests.render.gallery import with_values
from tests.render.stage import cylinder, plate, spheres, stage

CHOICES = {
    "camera.projection": ["perspective"],
    "cut.depth": [0],
    "depth_cue.ghost": [True],
    "shadow.strength": [0.5],
    "occlusion.strength": [0, 0.5],
    "occlusion.method": ["sky"],
    "occlusion.bounce": [0, 0.5],
    "shading.model": ["lambert", "phong", "blinn-phong"],
    "shading.interpolation": ["gouraud", "flat"],
    "shading.two_sided": [False],
    "shading.specular": [0.4],
    "light.kind": ["spot"],
    "light2.intensity": [0.4],
    "outline.method": ["plain"],
    "outline.width": [0, 1],
    "outline.gap": [0, 1],
    "outline.halo": [0, 2],
    "outline.creases": [True, False],
    "outline.residues": [0.5],
    "hatching.map": ["pen", "cross-hatch", "pencil", "stipple"],
    "page.background": ["transparent"],
    "page.grain": [0.3],
}
SIZES = re.compile(r"#define (REACH|SAMPLES|LIGHTS|LOOKS|FILLS) \d+\n")  # these change no line of code
RESERVED = """common partition active asm class union enum typedef template this packed goto inline noinline volatile
public static extern external interface long short double half fixed unsigned superp input output filter sizeof cast
namespace using row_major attribute varying patch sample subroutine precise buffer shared coherent restrict readonly
writeonly resource noise1 noise2 noise3 noise4"""
STAGES = sorted(str(each.relative_to(SHADERS).as_posix()) for each in SHADERS.glob("*/*") if each.suffix != ".glsl")


def drawings():
    """Each style as it is, and with seeded mixtures of the settings that choose among variants."""
    square, chance = replace(plate(), closed=True), random.Random(1)
    band = Band(square.vertices[:, :2], np.ones(4), np.zeros(4), square.owners, np.zeros(4))
    ribbon, border = replace(square, band=band), replace(square, owners=np.arange(4))
    solids = [spheres((0, 0, 0, 3)), cylinder((0, 0, 0), (5, 0, 0), 1), square, border, ribbon]
    for number, style in enumerate(STYLE_NAMES * 4):
        mixed = [name for name in CHOICES if number >= len(STYLE_NAMES) and chance.random() < 0.3]
        others = [([square], {"opacity": 0.5})] * chance.choice([0, 0, 0, 1, 4])
        others += [([square], {"shading.ambient": 0.11, "outline.width": 3})] * chance.choice([0, 0, 1])
        settings = {name: chance.choice(CHOICES[name]) for name in mixed}
        drawing = stage(solids, *others, style=style, size=32, settings=settings)
        first, *rest = drawing.layers
        filled = replace(first.pieces[2], filling=solids[0])
        yield replace(drawing, layers=(replace(first, pieces=(*first.pieces, filled)), *rest))
    yield stage(solids, size=32, settings={"shading.interpolation": "gouraud", "shading.two_sided": False})
    for marks in CHOICES["hatching.map"]:
        yield stage(solids, size=32, settings={"hatching.map": marks})
    for mesh in (square, border, ribbon):
        yield with_values(mesh, size=32)
    windowed = stage(solids, size=32)
    window = window_over(np.zeros((1, 3)), windowed.view, enclosed=False)
    yield replace(windowed, layers=(replace(windowed.layers[0], window=window),))
    for size in (32, 200):
        yield stage([spheres(*[(0, 0, 0, 2)] * 2000)], size=size)


@pytest.fixture(scope="module")
def variants():
    """For each program that the drawings ask for, the uniforms that every use of it gives. Nothing is drawn."""
    found = {}

    def record(gpu, vertex, fragment, uniforms, defines):
        header = header_for(vertex, fragment, uniforms, defines)
        given = {name for name, value in uniforms.items() if value is not None}
        new = SimpleNamespace(vertex=vertex, fragment=fragment, header=header, given=given)
        found.setdefault((vertex, fragment, SIZES.sub("", header)), new).given &= given

    def run(gpu, shader, target, rect, uniforms, defines=None, *more, **options):
        record(gpu, "passes/screen.vert", f"passes/{shader}.frag", uniforms, defines or {})

    def work(renderer, report):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Gpu, "program", record)
            patch.setattr(Gpu, "run", run)
            patch.setattr(Batch, "draw", lambda *_: None)
            patch.setattr(renderer.gpu, "software", True)
            for drawing in drawings():
                renderer.pixels(drawing, Quality(samples=1, ambient_pixels=1000))
                read_fields(renderer, drawing, report)
            window = dict.fromkeys(["picture", "picture_size", "screen_size", "page", "desk", "paper"], 0)
            run(renderer.gpu, "present", None, None, window)

    offscreen.run(work)
    return list(found.values())


def branches(header, name):
    """The numbers of a shader's conditional lines whose branch is compiled. An undefined macro is a NameError."""
    macros, taken, open_ifs = {}, set(), []
    for number, line in enumerate([*header.splitlines(), *glsl.source(name).splitlines()], -len(header.splitlines())):
        word, _, rest = line.strip().partition(" ")
        if word == "#if":
            open_ifs.append(SimpleNamespace(live=False, done=not all(each.live for each in open_ifs)))
        if word in ("#if", "#elif", "#else"):
            top = open_ifs[-1]
            top.live = not top.done and bool(eval(rest.replace("||", "or").replace("&&", "and") or "1", {}, macros))
            top.done |= top.live
            taken |= {number} if top.live else set()
        elif word == "#endif":
            open_ifs.pop()
        elif word == "#define" and all(each.live for each in open_ifs) and rest.split()[-1].isdigit():
            macros[rest.split()[0]] = int(rest.split()[-1])
    return taken


def test_every_macro_is_defined_and_the_variants_take_every_branch(variants):
    taken = {name: set() for name in STAGES}
    for each in variants:
        for name in (each.vertex, each.fragment):
            taken[name] |= branches(each.header, name)
    assert {name for each in variants for name in (each.vertex, each.fragment)} == set(STAGES)

    # A branch of an included file is known by its first two lines, whichever shader takes it.
    def starts(name, numbers=None):
        lines = glsl.source(name).splitlines()
        conditional = [number for number, line in enumerate(lines) if line.startswith(("#if", "#el"))]
        return {tuple(lines[number : number + 2]) for number in (conditional if numbers is None else numbers)}

    assert not set().union(*map(starts, STAGES)) - set().union(*(starts(name, taken[name]) for name in STAGES))


def test_every_variant_links_and_is_given_each_uniform_that_it_can_reach(variants, tmp_path):
    if sys.platform != "linux" and not shutil.which("glslangValidator"):
        pytest.skip("needs glslang")
    assert shutil.which("glslangValidator"), "Install glslang-tools, as `make test` does."
    programs = [(each, (glsl.source(each.vertex), glsl.source(each.fragment))) for each in variants]
    rewritten = {each.fragment: each for each in variants if "mesh" not in each.vertex}.values()
    programs += [(each, glsl.relayed(each.vertex, each.fragment, frozenset(each.given), 2)) for each in rewritten]

    def faults(number):
        variant, texts = programs[number]
        files = [tmp_path / f"{number}.{kind}" for kind in ("vert", "frag")]
        for file, text in zip(files, texts, strict=True):
            file.write_text(variant.header + text)
        linked = subprocess.run(["glslangValidator", "-l", "-q", *files], capture_output=True, text=True)
        assert linked.returncode == 0 and "WARNING" not in linked.stdout, linked.stdout
        listing = linked.stdout.partition("Uniform reflection:")[2].partition("Uniform block reflection:")[0]
        active = set(re.findall(r"^(\w+)[:\[]", listing, re.MULTILINE))
        assert active or "blank" in variant.fragment
        return {(variant.fragment, name) for name in active - variant.given}

    with ThreadPoolExecutor(2) as pool:
        assert not set().union(*pool.map(faults, range(len(programs))))


@pytest.mark.parametrize("name", STAGES)
def test_nothing_is_left_to_the_drivers_mercy(name):
    text = glsl.source(name)
    assert text.isascii()
    assert not set(re.findall(r"\w+", text)) & set(RESERVED.split()) and "__" not in text
    # Without a level of its own, a texture read takes derivatives.
    assert not re.search(r"\btexture(Proj|Offset)?\(", text)
    # Derivatives need the neighbouring pixels to have come the same way.
    for call in re.finditer(r"\b(dFdx|dFdy|fwidth)\(", text):
        before = text[text.index("void main()") : call.start()]
        assert before.count("{") - before.count("}") == 1 and not re.search(r"\b(discard|return)\b", before)
        assert not re.search(r"\b(if|else|for)\b|\?|&&|\|\|", before.rpartition("\n")[2])
    assert len(re.findall(r"\bpow\(", text)) == len(re.findall(r"\bpow\(max\([^,]+, 1e-\d+\),", text))
