"""Plan the whole ribbon: which residues take which shape, and the spline that carries them."""

from dataclasses import dataclass

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.geometry.ribbon.backbone import Backbone, find_atoms
from mnv.geometry.ribbon.centerline import lay_centerline
from mnv.geometry.ribbon.helices import Helices, fit_helices
from mnv.geometry.ribbon.knots import Knots
from mnv.geometry.ribbon.roll import roll_ribbon
from mnv.geometry.ribbon.spline import Sections, Spline
from mnv.geometry.ribbon.strands import Strands, fit_strands
from mnv.geometry.ribbon.vectors import cross, dot, unit
from mnv.scene.settings.ribbon import Ribbon
from mnv.structure.model import Model

# A helix's width in the middle of its end residues, as a share of its full width.
TAPER = 0.7


@dataclass(frozen=True, eq=False)
class Course:
    spline: Spline
    strands: Strands
    arrows: Mask  # the residues drawn as arrows
    cylinders: Mask  # and as cylinders; all others have the rounded section
    helices: Helices


def plan_course(model: Model, backbone: Backbone, settings: Ribbon) -> Course:
    knots = Knots.along(backbone)
    helices = fit_helices(backbone, settings.helix_smoothing)
    strands = fit_strands(model, backbone, settings.strand_smoothing)
    cartoon = settings.shape != "tube"
    cylinders = _cylinders(backbone, helices, strands) & (settings.shape == "cylinders")
    bands = helices.members & (settings.shape == "ribbon")
    points = lay_centerline(backbone, knots, helices, cylinders, strands, settings.coil_smoothing)

    # Only a residue's middle knot has a hint of its own: the hints of two neighbours may be opposite.
    hints = np.zeros_like(points)
    hints[knots.middles] = strands.across * strands.members[:, None]
    hints[knots.middles[backbone.nucleic]] = _across_nucleic(model, backbone)
    axis = unit(knots.spread(helices.advance * bands[:, None]))
    wound = knots.inside(bands, helices.runs)
    exact = wound | (knots.touching(bands) & (bands[knots.behind] != bands[knots.ahead]))
    hints[exact] = axis[exact]
    across = roll_ribbon(points, knots, hints, knots.touching(strands.members | backbone.nucleic) & ~exact, exact)
    sense = np.sign(dot(across, axis))
    across[wound] = (sense * axis)[wound]

    fullness = wound.astype(float)
    fullness[knots.middles[bands & ~helices.runs.interior]] = TAPER
    inner = -sense[:, 0] * np.sign(knots.spread(helices.twist[:, 0])) * wound
    reach, radius = _sizes(settings, fullness, knots.spread(backbone.nucleic.astype(float)))
    scale = knots.spread(_swelling(model, backbone, settings))
    controls = Sections.of(points, across, reach * scale, radius * scale, scale, inner)
    return Course(Spline(knots, controls), strands, strands.members & cartoon, cylinders, helices)


def _cylinders(backbone: Backbone, helices: Helices, strands: Strands) -> Mask:
    """The helices, less any end residue that is needed as a coil to lead into the next helix or strand."""
    solid, pieces, runs = helices.members | strands.members, backbone.pieces, helices.runs
    crowded = (runs.first & ~pieces.first & solid[pieces.before]) | (runs.last & ~pieces.last & solid[pieces.after])
    members = helices.members & ~crowded
    return members & (runs.within(members).lengths >= 3)


def _across_nucleic(model: Model, backbone: Backbone) -> Floats:
    """A nucleic backbone turns its face to its bases. Without sugars there is no hint, and it lies flat in its turns."""
    rows = np.flatnonzero(backbone.nucleic)
    links, points = backbone.links, backbone.points
    sugar = find_atoms(model, backbone.residues[rows], ["C1'"])
    inward = (model.atoms.xyz[sugar[:, 0]] - points[rows]) * (sugar >= 0)
    return unit(cross(points[links.after[rows]] - points[links.before[rows]], inward))


def _sizes(settings: Ribbon, helix: Floats, nucleic: Floats) -> tuple[Floats, Floats]:
    """Each knot's reach and radius, from the share that it has of a helix's section and of a nucleic backbone's."""
    if settings.shape == "tube":
        return np.zeros_like(helix), np.full_like(helix, settings.tube_radius)
    widths = np.array([2 * settings.coil_radius, settings.helix_width, settings.nucleic_width])
    thicknesses = np.minimum([2 * settings.coil_radius, settings.helix_thickness, settings.nucleic_thickness], widths)
    shares = np.stack([1 - helix - nucleic, helix, nucleic], axis=1)
    return shares @ (widths - thicknesses) / 2, shares @ thicknesses / 2


def _swelling(model: Model, backbone: Backbone, settings: Ribbon) -> Floats:
    """Each residue's size as a multiple of the usual one. The scale is the whole model's, less its outliers."""
    if settings.width_by == "none":
        return np.ones(len(backbone))
    trace = model.residues.trace
    low, middle, high = np.percentile(model.atoms.b_factor[trace[trace >= 0]], [2, 50, 98])
    values = np.clip(model.atoms.b_factor[backbone.atoms], low, high)
    sizes = np.interp(np.append(values, middle), [low, high], [1, settings.width_ratio])
    return backbone.links.blur(sizes[:-1] / sizes[-1], 2)
