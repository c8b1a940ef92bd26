"""Deferred shading: a fill for each pixel of the molecule, run once for each look."""

from mnv.render import lights, marks
from mnv.render.gbuffer import BANDS, GBUFFER, has_bands
from mnv.render.gpu import Defines, Uniforms
from mnv.render.job import LayerGroup, Look, RenderJob
from mnv.render.lines import LinePass
from mnv.render.targets import Attachment, Targets
from mnv.render.tile import Tile

FILLS = Attachment("fills", 4, "f1")

_MODELS = {"soft": 0, "gooch": 1, "flat": 2, "toon": 3, "paper": 4, "matte": 6} | dict.fromkeys(lights.CLASSIC, 5)


def shade(
    job: RenderJob, targets: Targets, tile: Tile, group: LayerGroup, earlier: Uniforms, lines: LinePass | None = None
) -> None:
    """Adds to `FILLS`, and finds the seeds of `lines`. `earlier` holds what the ambient and line passes returned."""
    for index, look in enumerate(group.fill_looks):
        uniforms, defines = shading_inputs(job, targets, tile, group, look, earlier)
        attachments = [FILLS]
        if lines and not index:
            edge_uniforms, edge_defines = lines.edge_inputs(targets, tile)
            uniforms, defines = {**edge_uniforms, **uniforms}, {**edge_defines, **defines, "SEEDS": True}
            attachments += lines.seed_attachments
        job.gpu.run(
            "shade",
            targets.framebuffer(*attachments, depth=True),
            tile.area,
            uniforms,
            defines,
            "molecule",
            add=index > 0,
        )


def shading_inputs(
    job: RenderJob, targets: Targets, tile: Tile, group: LayerGroup, look: Look, earlier: Uniforms
) -> tuple[Uniforms, Defines]:
    settings = look.settings
    shading, gooch = settings.shading, settings.gooch
    strengths = settings.occlusion.strength, settings.shadow.strength
    bands, fills = has_bands(group), group.by_amounts(look)
    uniforms = {
        **tile.uniforms,
        **job.uniforms,
        "look_layers": look.bits,
        **earlier,
        **lights.uniforms(settings, tile.view),
        **marks.uniforms(job, tile.view, settings),
        "gbuffer": targets[GBUFFER],
        "band_buffer": targets[BANDS] if bands else None,
        "gooch_cool": (*gooch.cool_color, gooch.alpha),
        "gooch_warm": (*gooch.warm_color, gooch.beta),
        "ambient": shading.ambient,
        "steps": shading.steps,
        "flat_fill": shading.fill,
        "fill_amounts": [each.amounts for each in fills],
        "fill_layers": [each.bits for each in fills],
        "shadow_strength": settings.shadow.strength,
        "bounce_strength": settings.occlusion.bounce,
        "opacity": group.opacity,
        "cut_shade": (look.cut or 0.0, 0.2 * tile.view.frame.radius, settings.cut.shade),
    }
    defines = {
        **lights.defines(settings),
        "MIXED": len(look.numbers) < len(group.layers),
        "MODEL": _MODELS[shading.model],
        "AMBIENT": any(strengths) and group.opacity == 1,
        "BOUNCE": "bounce_field" in earlier and settings.occlusion.bounce > 0 and group.opacity == 1,
        "FILLS": len(fills),
        "GHOSTS": any(each.haze < 0 for each in fills),
        "MARKS": marks.KINDS[settings.hatching.map],
        "BANDS": bands,
        "SEEDS": False,
        "CUT": look.cut is not None,
        "HALO": "halo_keys" in earlier and settings.outline.halo > 0,
    }
    return uniforms, defines
