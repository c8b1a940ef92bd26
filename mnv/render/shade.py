"""The shading pass: a fill for each pixel of the molecule, run once for each look."""

from mnv.render import lights, marks
from mnv.render.canvas import Canvas, Image
from mnv.render.gbuffer import BANDS, GBUFFER, has_bands
from mnv.render.gpu import Defines, Uniforms
from mnv.render.job import Job, Look, Sheet
from mnv.render.lines import LinePass
from mnv.render.tile import Tile

FILLS = Image("fills", 4, "f1")

_MODELS = {"soft": 0, "gooch": 1, "flat": 2, "toon": 3, "paper": 4} | dict.fromkeys(lights.CLASSIC, 5)


def shade(job: Job, canvas: Canvas, tile: Tile, sheet: Sheet, earlier: Uniforms, lines: LinePass | None = None) -> None:
    """Adds to `FILLS`, and finds the seeds of `lines`. `earlier` holds what the ambient and line passes returned."""
    for index, look in enumerate(sheet.fill_looks):
        uniforms, defines = shading_inputs(job, canvas, tile, sheet, look, earlier)
        images = [FILLS]
        if lines and not index:
            edge_uniforms, edge_defines = lines.edge_inputs(canvas, tile)
            uniforms, defines = {**edge_uniforms, **uniforms}, {**edge_defines, **defines, "SEEDS": True}
            images += lines.seed_images
        job.gpu.run(
            "shade", canvas.target(*images, depth=True), tile.area, uniforms, defines, "molecule", add=index > 0
        )


def shading_inputs(
    job: Job, canvas: Canvas, tile: Tile, sheet: Sheet, look: Look, earlier: Uniforms
) -> tuple[Uniforms, Defines]:
    settings = look.settings
    shading, gooch = settings.shading, settings.gooch
    gloom = settings.occlusion.strength, settings.shadow.strength
    bands = has_bands(sheet)
    uniforms = {
        **tile.uniforms,
        **job.uniforms,
        "look_layers": look.bits,
        **earlier,
        **lights.uniforms(settings, tile.view),
        **marks.uniforms(job, tile.view, settings),
        "gbuffer": canvas[GBUFFER],
        "band_buffer": canvas[BANDS] if bands else None,
        "gooch": (gooch.alpha, gooch.beta, gooch.blue, gooch.yellow),
        "ambient": shading.ambient,
        "contrast": shading.contrast,
        "steps": shading.steps,
        "wash": shading.wash,
        "gloom_strength": gloom,
        "opacity": sheet.opacity,
        "depth_cue": settings.depth_cue.strength,
        "hollow": (look.cut or 0.0, 0.2 * tile.view.frame.radius, settings.cut.shade),
    }
    defines = {
        **lights.defines(settings),
        "MIXED": len(look.numbers) < len(sheet.layers),
        "MODEL": _MODELS[shading.model],
        "AMBIENT": any(gloom) and sheet.opacity == 1,
        "MARKS": marks.KINDS[settings.hatching.map],
        "BANDS": bands,
        "SEEDS": False,
        "CUT": look.cut is not None,
        "HALO": "halo_keys" in earlier and settings.outline.halo > 0,
    }
    return uniforms, defines
