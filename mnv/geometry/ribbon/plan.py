"""Plan the whole ribbon: which residues take which shape, and the spline that carries them."""

from collections.abc import Hashable
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.geometry.ribbon.backbone import Backbone
from mnv.geometry.ribbon.centerline import curvature, fit_centerline
from mnv.geometry.ribbon.helices import Helices, fit_helices
from mnv.geometry.ribbon.knots import Knots
from mnv.geometry.ribbon.roll import roll_ribbon
from mnv.geometry.ribbon.row_vectors import cross, dot, ramp
from mnv.geometry.ribbon.spline import Sections, Spline
from mnv.geometry.ribbon.strands import Strands, fit_strands
from mnv.records import record
from mnv.scene.settings.ribbon import Ribbon
from mnv.structure.model import Model
from mnv.structure.trajectory import playing_topology
from mnv.vectors import unit

# Shares of a helix's full width: in the middle of an end residue, and at that residue's inner border.
TAPER = (0.55, 0.95)
# The same where another helix or a strand follows at once, and the band must twist between the two.
NECK = (0.2, 0.85)
END_HINT = 0.4  # the weight of a strand's end residues in deciding its plane
# Curvatures in 1/Å between which a nucleic backbone rounds off into a tube, which cannot pinch.
SHARP_BEND = (0.3, 0.6)
CYLINDER_SMOOTHING = 2.5  # times a helix's: a cylinder shows the least bend of its axis
COIL_AT_ARROW = 0.46  # of the strand's thickness: the radius of a coil that enters it
TUBE_BEND_SHARE = 0.9  # of a turn's radius, that a swollen tube may take
LEAST_CURVATURE = 0.1  # 1/Å
SHORTEST_CYLINDER, SHORTEST_TO_TRIM = 3, 6  # residues

_USUAL_FITS = WeakKeyDictionary[Model, dict[Hashable, tuple[Helices, Strands]]]()


@record
class RibbonPlan:
    spline: Spline
    strands: Strands
    arrows: Mask  # the residues drawn as arrows
    cylinders: Mask  # and as cylinders; all others have the rounded section
    helices: Helices


def plan_ribbon(model: Model, backbone: Backbone, settings: Ribbon) -> RibbonPlan:
    knots = Knots.along(backbone)
    smoothing = settings.helix_smoothing * (CYLINDER_SMOOTHING if settings.shape == "cylinders" else 1)
    usual_helices = usual_strands = None
    if topology := playing_topology(model):
        usual_helices, usual_strands = _usual_fits(topology, backbone, smoothing)
    helices = fit_helices(backbone, smoothing, usual_helices)
    strands = fit_strands(model, backbone, settings.strand_smoothing, usual_strands)
    cartoon = settings.shape != "tube"
    cylinders = _cylinders(backbone, helices, strands) & (settings.shape == "cylinders")
    bands = helices.members & (settings.shape == "ribbon")
    points = fit_centerline(backbone, knots, helices, cylinders, strands, settings.coil_smoothing)

    width_share = np.where(knots.inside(bands, helices.runs), _taper(backbone, knots, helices, strands), 0)
    across, inner = _orient(model, backbone, knots, points, helices, strands, width_share)
    reach, radius = _sizes(settings, width_share, knots.spread(backbone.nucleic.astype(float)))
    if cartoon:
        # A thick coil slims down to enter an arrow, rather than lie on its face.
        fitting = np.clip(COIL_AT_ARROW * settings.strand_thickness, radius / 2, radius)
        radius = np.where(knots.touching(strands.members), fitting, radius)
    scale = knots.spread(_b_factor_scale(model, backbone, settings))
    bend = knots.links.peak(curvature(points, knots.links)[:, 0], 2)
    # A tube swells no further than it can without creasing on the inside of a turn.
    radius = np.minimum(
        radius * scale, np.maximum(knots.links.blur(TUBE_BEND_SHARE / np.maximum(bend, LEAST_CURVATURE), 2), radius)
    )
    rounding = knots.links.blur(ramp(bend, *SHARP_BEND), 2)
    reach = np.where(knots.touching(backbone.nucleic), reach * (1 - rounding), reach)
    controls = Sections.of(points, across, reach * scale, radius, scale, inner)
    return RibbonPlan(Spline(knots, controls), strands, strands.members & cartoon, cylinders, helices)


def _usual_fits(topology: Model, backbone: Backbone, smoothing: float) -> tuple[Helices, Strands]:
    """Those of a movie's topology, which every frame asks for."""
    known = _USUAL_FITS.setdefault(topology, {})
    key = backbone.residues.tobytes(), backbone.secondary.tobytes(), smoothing
    if key not in known:
        usual = replace(backbone, points=topology.atoms.xyz[backbone.atoms].astype(np.float64, order="F"))
        known[key] = fit_helices(usual, smoothing), fit_strands(topology, usual, 0)
    return known[key]


def _orient(
    model: Model,
    backbone: Backbone,
    knots: Knots,
    points: Floats,
    helices: Helices,
    strands: Strands,
    width_share: Floats,
) -> tuple[Floats, Floats]:
    """Each knot's `across` and `inner`, as `Sections` defines them."""
    # Only a residue's middle knot has a hint of its own: the hints of two neighbours may be opposite.
    hints = np.zeros_like(points)
    hints[knots.middles] = np.where(strands.members[:, None], strands.across, 0)
    # A strand's end residues are already turning into the coil, and would twist the arrow's tail and head.
    hints[knots.middles[~strands.runs.interior & (strands.runs.lengths > 2)]] *= END_HINT
    hints[knots.middles[backbone.nucleic]] = _across_nucleic(model, backbone)
    axis = unit(knots.spread(helices.advance))
    wide = width_share >= TAPER[0]
    hints[wide] = axis[wide]
    across = roll_ribbon(points, knots, hints, knots.touching(strands.members | backbone.nucleic), wide, width_share)
    sense = np.sign(dot(across, axis))
    # Sections along the axis put the band on a true cylinder, and its strokes along that.
    across = unit(across + np.where(wide, width_share**2, 0)[:, None] * (sense * axis - across))
    return across, np.where(width_share > TAPER[0], -sense[:, 0] * np.sign(knots.spread(helices.twist[:, 0])), 0)


def _cylinders(backbone: Backbone, helices: Helices, strands: Strands) -> Mask:
    """The helices, less any end residue that is needed as a coil to lead around into the next helix or strand."""
    solid, pieces, runs = helices.members | strands.members, backbone.pieces, helices.runs
    members = helices.members.copy()
    for ends, beyond in ((runs.first, pieces.before), (runs.last, pieces.after)):
        # With no coil at all the residue must go; with a short one, only if the helix can spare it.
        cramped = (solid[beyond[beyond]] | solid[beyond[beyond[beyond]]]) & (runs.lengths >= SHORTEST_TO_TRIM)
        members &= ~(ends & (beyond != np.arange(len(ends))) & (solid[beyond] | cramped))
    return members & (runs.within(members).lengths >= SHORTEST_CYLINDER)


def _taper(backbone: Backbone, knots: Knots, helices: Helices, strands: Strands) -> Floats:
    """The share of its full width that a helix has at each of its knots."""
    width_share = np.ones(len(knots))
    pieces, runs = backbone.pieces, helices.runs
    for ends, beyond, inwards in ((runs.first, pieces.before, 1), (runs.last, pieces.after, -1)):
        rows = np.flatnonzero(helices.members & ends)
        crowded = (helices.members | strands.members)[beyond[rows]] & (beyond[rows] != rows)
        width_share[np.add.outer(knots.middles[rows], [0, inwards])] = np.where(crowded[:, None], NECK, TAPER)
    return width_share


def _across_nucleic(model: Model, backbone: Backbone) -> Floats:
    """A nucleic backbone turns its face to its bases. Without sugars it just banks in its turns."""
    rows = np.flatnonzero(backbone.nucleic)
    links, points = backbone.links, backbone.points
    sugar = model.find_atom("C1'")[backbone.residues[rows]]
    inward = np.where((sugar >= 0)[:, None], model.atoms.xyz[sugar] - points[rows], 0)
    return unit(cross(links.slope(points)[rows], inward))


def _sizes(settings: Ribbon, helix: Floats, nucleic: Floats) -> tuple[Floats, Floats]:
    """Each knot's reach and radius, from the share that it has of a helix's section and of a nucleic backbone's."""
    if settings.shape == "tube":
        return np.zeros_like(helix), np.full_like(helix, settings.tube_radius)
    widths = np.array([2 * settings.coil_radius, settings.helix_width, settings.nucleic_width])
    thicknesses = np.minimum([2 * settings.coil_radius, settings.helix_thickness, settings.nucleic_thickness], widths)
    shares = np.stack([1 - helix - nucleic, helix, nucleic], axis=1)
    return shares @ (widths - thicknesses) / 2, shares @ thicknesses / 2


def _b_factor_scale(model: Model, backbone: Backbone, settings: Ribbon) -> Floats:
    """Each residue's size as a multiple of the usual one. The scale is the whole model's, less its outliers."""
    if settings.width_by == "none":
        return np.ones(len(backbone))
    trace = model.residues.trace
    low, middle, high = np.percentile(model.atoms.b_factor[trace[trace >= 0]], [2, 50, 98])
    values = np.clip(model.atoms.b_factor[backbone.atoms], low, high)
    sizes = np.interp(np.append(values, middle), [low, high], [1, settings.width_ratio])
    return backbone.links.blur(sizes[:-1] / sizes[-1], 2)
