"""The lights, as lights.glsl takes them."""

import math

import numpy as np

from mnv.arrays import Floats
from mnv.render.gpu import Defines, Uniforms
from mnv.scene.color import parse_color
from mnv.scene.settings import Settings
from mnv.scene.settings.page import Light
from mnv.scene.view import View

CLASSIC = ("lambert", "phong", "blinn-phong")


def direction(light: Light) -> Floats:
    """Towards the light, in view space."""
    azimuth, elevation = math.radians(light.azimuth), math.radians(light.elevation)
    level = math.cos(elevation)
    return np.array([math.sin(azimuth) * level, math.sin(elevation), math.cos(azimuth) * level])


def distance(light: Light, view: View) -> float:
    return math.inf if light.kind == "directional" else light.distance * view.frame.radius


def defines(settings: Settings) -> Defines:
    lights, shading = _shining(settings), settings.shading
    matt = shading.specular == 0 or shading.model == "lambert"
    return {
        "LIGHTS": len(lights),
        "LOCAL_LIGHTS": any(light.kind != "directional" for light in lights),
        "HIGHLIGHT": 0 if matt else 2 if shading.model == "blinn-phong" else 1,
    }


def uniforms(settings: Settings, view: View) -> Uniforms:
    lights = _shining(settings)
    return {
        "light_place": [
            (*direction(light), 0) if light.kind == "directional" else (*direction(light) * distance(light, view), 1)
            for light in lights
        ],
        "light_color": [np.multiply(parse_color(light.color), light.intensity) for light in lights],
        "light_cone": [
            np.cos(np.radians([light.cone, 0.7 * light.cone])) if light.kind == "spot" else (-3, -2) for light in lights
        ],
        "diffuse": settings.shading.diffuse,
        "specular": settings.shading.specular,
        "shininess": settings.shading.shininess,
    }


def _shining(settings: Settings) -> list[Light]:
    return [settings.light, *(each for each in (settings.light2, settings.light3, settings.light4) if each.intensity)]
