"""Occlusion and the key light's shadow. They reach too far for a tile's margin, so they are found once for the
whole page, at a resolution of their own."""

import math
from dataclasses import replace

import numpy as np

from mnv.render import lights
from mnv.render.canvas import Canvas, Image
from mnv.render.gbuffer import GBUFFER, GeometryPass
from mnv.render.gpu import Uniforms
from mnv.render.job import Job, Sheet
from mnv.render.tile import Tile

_FIELD = Image("field", 4, "f4")
_HALF_SMOOTHED = Image("half smoothed", 4, "f4")


def ambient_field(job: Job, canvas: Canvas, light_canvas: Canvas) -> Uniforms:
    """Fills the field and returns what gloom.glsl needs of it; nothing when no layer asks for it."""
    sheet = job.sheets[0]
    looks = [look.settings for look in sheet.looks] if sheet.opacity == 1 else []
    occluded = [each.occlusion for each in looks if each.occlusion.strength]
    shadowed = [each.shadow for each in looks if each.shadow.strength]
    if not occluded and not shadowed:
        return {}

    page = job.drawing.view
    # Sizes that round alike for any picture of this shape.
    side = round(math.sqrt(job.quality.ambient_pixels * page.size[0] / page.size[1]) / 32) * 32
    view = page.scaled(min(max(side, 32), 4096) / page.size[0])
    tile = Tile.whole(view, job.drawing.hull)
    GeometryPass(job, canvas, tile, shape_only=True).run(sheet, _FIELD, _HALF_SMOOTHED)
    uniforms = {**tile.uniforms, "gbuffer": canvas[GBUFFER]}
    if occluded:
        uniforms |= {"occlusion_radius": occluded[0].radius, "relief": occluded[0].relief}
        uniforms["key_direction"] = lights.direction(job.drawing.settings.light)
    if shadowed:
        uniforms |= _shadow_map(job, light_canvas, sheet)
        uniforms["softness"] = math.tan(math.radians(shadowed[0].softness))

    gpu, taps = job.gpu, job.quality.ambient_taps
    field, half_smoothed = canvas.target(_FIELD, depth=True), canvas.target(_HALF_SMOOTHED, depth=True)
    defines = {"OCCLUSION": taps * bool(occluded), "SHADOW": taps // 2 * bool(shadowed)}
    defines["BROAD"] = any(each.hatching.map != "none" and each.hatching.breadth for each in looks)
    gpu.run("ambient", field, tile.area, uniforms, defines, only="molecule")
    tolerance = 0.25 + 3 / view.scale
    for source, target, direction in ((_FIELD, half_smoothed, (1, 0)), (_HALF_SMOOTHED, field, (0, 1))):
        blur = {"field": canvas[source], "direction": direction, "tolerance": tolerance}
        gpu.run("smooth", target, tile.area, blur, only="molecule")
    return {
        "ambient_field": canvas[_FIELD],
        "ambient_map": (view.size[0] / 2, view.size[1] / 2, view.scale / (page.scale * job.samples)),
        "ambient_tolerance": tolerance,
    }


def _shadow_map(job: Job, canvas: Canvas, sheet: Sheet) -> Uniforms:
    """Draws the sheet as the key light sees it."""
    page, light, hull = job.drawing.view, job.drawing.settings.light, job.drawing.hull
    towards = lights.direction(light)
    right = np.cross((0.0, 1.0, 0.0) if abs(towards[1]) < 0.99 else (0.0, 0.0, 1.0), towards)
    right /= np.linalg.norm(right)
    to_light = np.array([right, np.cross(towards, right), towards])

    side = round(math.sqrt(job.quality.ambient_pixels))
    view = replace(
        page, size=(side, side), rotation=to_light @ page.rotation, convergence=1 / lights.distance(light, page)
    )
    balls = view.to_view(hull[:, :3])
    gain = view.magnification(balls[:, 2] + hull[:, 3]) / view.scale
    reach = min(float(((np.abs(balls[:, :2]).max(axis=1) + hull[:, 3]) * gain).max()), 2.5 * page.frame.radius)
    view = replace(view, scale=side / (2 * reach))
    GeometryPass(job, canvas, Tile.whole(view, hull), shape_only=True).run(sheet)
    return {
        "light_gbuffer": canvas[GBUFFER],
        "to_light": to_light.T,
        "light_map": (view.scale, side / 2, view.convergence),
        "blocker_reach": 0.8 * page.frame.radius,
    }
