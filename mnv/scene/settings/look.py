"""Settings that make a style: colour, shading, lines and strokes."""

from typing import Annotated, ClassVar, Literal

from mnv.scene.color import Color, parse_color
from mnv.scene.settings.declare import Group, about


class Coloring(Group, frozen=True):
    """The colours that atoms have before any are painted on."""

    scheme: Annotated[str, about("A scheme or a colour; auto suits the structure", form="scheme")] = "auto"
    palette: Annotated[
        Literal["soft", "vivid", "pastel", "earth"], about("The set of colours that schemes draw on", basic=True)
    ] = "soft"
    atoms: Annotated[
        Literal["auto", "all", "carbon"],
        about("Colour all atoms, or only carbon; auto spares other elements in sticks unless a colour is named"),
    ] = "auto"
    ligands: Annotated[str, about("Colour of ligands in the chain-wide schemes; auto contrasts", form="color")] = "auto"
    names: Annotated[
        Literal["molecules", "typed"],
        about("What a legend calls colours: molecules and residues, or chain letters and selections as typed"),
    ] = "molecules"
    roles: Annotated[
        bool, about("In auto, relate the hues of a molecule's copies; and set ligands apart from lipids and additives")
    ] = True
    variation: Annotated[float, about("How far the copies of one molecule differ within their family", 0, 1)] = 1.0
    carbon_lift: Annotated[float, about("How much lighter carbon is than the rest of its chain", 0, 1)] = 0.0
    map: Annotated[
        Literal["auto", "viridis", "magma", "blue-red", "red-blue", "teal-gold", "teal-maroon", "white-red", "rainbow"],
        about("Colour map for numbers"),
    ] = "auto"
    low: Annotated[float | None, about("Number at the low end of the map; none takes the least")] = None
    high: Annotated[float | None, about("Number at the high end of the map; none takes the greatest")] = None
    source: Annotated[
        str, about("The map for the scheme map, by its input's number or name; else the last", form="map")
    ] = ""


class Shading(Group, frozen=True):
    """How light turns an object's colour into a tone."""

    model: Annotated[
        Literal["soft", "matte", "gooch", "flat", "toon", "paper", "lambert", "phong", "blinn-phong"],
        about("Soft cool-to-warm, matte clay, Gooch, unlit, stepped, blank paper, or a classic model", basic=True),
    ] = "soft"
    contrast: Annotated[float, about("Depth of the shaded side in soft, matte and toon", 0, 1, basic=True)] = 0.6
    wash: Annotated[float, about("How far fills are thinned towards the paper", 0, 1)] = 0.0
    fill: Annotated[float, about("How much flat colour lies under the marks in paper", 0, 1)] = 0.0
    inner: Annotated[float, about("How much darker the inner face of a helix is", 0, 1)] = 0.0
    steps: Annotated[int, about("Number of tones in toon", 2, 6)] = 3
    specular: Annotated[float, about("Strength of the highlight", 0, 1)] = 0.0
    shininess: Annotated[float, about("Tightness of the highlight", 1, 500)] = 32.0
    ambient: Annotated[float, about("Ambient light in the classic models", 0, 1)] = 0.25
    diffuse: Annotated[float, about("Diffuse light in the classic models", 0, 1)] = 0.75
    interpolation: Annotated[
        Literal["pixel", "gouraud", "flat"], about("Light meshes at each pixel, vertex (classic models) or face")
    ] = "pixel"
    two_sided: Annotated[bool, about("Light the back of an open mesh like its front")] = True


class Gooch(Group, frozen=True):
    """Gooch tones: from cool + alpha × colour in the shade to warm + beta × colour in the light."""

    cool: Annotated[str, about("The cool colour; auto is (0, 0, blue)", basic=True, form="color")] = "auto"
    warm: Annotated[str, about("The warm colour; auto is (yellow, yellow, 0)", basic=True, form="color")] = "auto"
    alpha: Annotated[float, about("Share of the object's colour in the cool tone", 0, 1, basic=True)] = 0.2
    beta: Annotated[float, about("Share of the object's colour in the warm tone", 0, 1, basic=True)] = 0.6
    blue: Annotated[float, about("Blue in the automatic cool colour", 0, 1, basic=True)] = 0.4
    yellow: Annotated[float, about("Yellow in the automatic warm colour", 0, 1, basic=True)] = 0.4

    @property
    def cool_color(self) -> Color:
        return (0.0, 0.0, self.blue) if self.cool == "auto" else parse_color(self.cool)

    @property
    def warm_color(self) -> Color:
        return (self.yellow, self.yellow, 0.0) if self.warm == "auto" else parse_color(self.warm)


class Outline(Group, frozen=True):
    """Lines at depth jumps, creases and borders."""

    width: Annotated[float, about("Width of the heaviest lines; 0 draws none", 0, 12, "pt", basic=True)] = 0.7
    color: Annotated[str, about("Colour of lines; auto shows on the paper", basic=True, form="color")] = "auto"
    tint: Annotated[float, about("How far lines take a dark tint of the fill", 0, 1)] = 0.0
    boldness: Annotated[float, about("Width of a layer's lines against what the style gives them", 0.25, 3, "×")] = 1.0
    depth_threshold: Annotated[float, about("Least jump in depth that is drawn", 0.01, 50, "Å", basic=True)] = 0.25
    crease_threshold: Annotated[float, about("Least fold that is drawn", 1, 180, "°", basic=True)] = 40.0
    creases: Annotated[bool, about("Draw folds as well as jumps in depth")] = True
    crease_weight: Annotated[float, about("Width of a fold's line against the heaviest", 0, 1)] = 0.45
    taper: Annotated[float, about("Further jump over which a line grows to full width", 0, 50, "Å")] = 3.0
    depth_weight: Annotated[float, about("How much thinner the farthest lines are", 0, 1)] = 0.4
    chains: Annotated[float, about("Width of borders between chains against the heaviest line", 0, 2)] = 0.0
    residues: Annotated[float, about("Width of borders between residues against the heaviest line", 0, 2)] = 0.0
    halo: Annotated[float, about("Gap that lines and strokes leave behind a nearer edge", 0, 6, "pt")] = 0.0
    gap: Annotated[float, about("How far a line stops short of something that crosses in front of it", 0, 4, "pt")] = (
        0.0
    )
    method: Annotated[
        Literal["corrected", "plain"], about("Allow for slope and curvature, or use the plain Sobel operator")
    ] = "corrected"
    smoothing: Annotated[float, about("Gaussian blur of the plain method, in line widths", 0, 1)] = 0.3
    tidy: Annotated[bool, about("Leave out scribbles where chains coincide, and flecks where a cut grazes atoms")] = (
        True
    )
    adapt: Annotated[bool, about("Suit the style's width and thresholds to very large or small molecules")] = True


class Hatching(Group, frozen=True):
    """Strokes or dots that carry the tone."""

    map: Annotated[
        Literal["none", "pencil", "charcoal", "pen", "cross-hatch", "stipple", "custom"],
        about("Kind of mark; custom uses the six images in hatching.folder", basic=True),
    ] = "none"
    spacing: Annotated[float, about("Distance between marks in the darkest tone", 0.3, 20, "pt", basic=True)] = 1.5
    weight: Annotated[float, about("Width of a pen stroke or dot against the spacing", 0.05, 0.8)] = 0.28
    light: Annotated[float, about("Brightness above which the paper stays bare", 0, 1, basic=True)] = 0.8
    dark: Annotated[float, about("Brightness below which marks are densest", 0, 1, basic=True)] = 0.1
    color: Annotated[str, about("Colour of marks; auto shows on the paper", form="color")] = "auto"
    tint: Annotated[float, about("How far marks take a deep tint of the fill", 0, 1)] = 0.0
    opacity: Annotated[float, about("Strength of the marks", 0, 1)] = 1.0
    breadth: Annotated[float, about("How far tone follows the whole form, not each bump; needs occlusion", 0, 1)] = 0.6
    angle: Annotated[float, about("Slant of strokes on surfaces and atoms", -90, 90, "°")] = 35.0
    seed: Annotated[int, about("Picks another set of marks", 0, 9999)] = 1
    folder: Annotated[str, about("A folder of six tiling images, one for each tone", form="folder")] = ""


class Occlusion(Group, frozen=True):
    """Darkness in hollows."""

    strength: Annotated[float, about("How dark hollows are", 0, 2, basic=True)] = 0.0
    radius: Annotated[float, about("How far the shade reaches", 0.5, 200, "Å")] = 7.0
    method: Annotated[
        Literal["nearby", "sky"], about("Darken by what stands nearby, or measure how much of the whole sky is seen")
    ] = "nearby"
    bounce: Annotated[float, about("Share of the hidden sky that comes back in the neighbours' colours", 0, 1)] = 0.0
    relief: Annotated[float, about("How much a face's own tilt counts; 0 treats all as cut paper", 0, 1)] = 1.0


class Shadow(Group, frozen=True):
    """Shadows cast by the key light."""

    strength: Annotated[float, about("How dark shadows are", 0, 1, basic=True)] = 0.0
    softness: Annotated[float, about("Apparent size of the light", 0, 30, "°")] = 7.0


class DepthCue(Group, frozen=True):
    """Haze that sets far parts back."""

    strength: Annotated[float, about("How far the farthest parts fade into the paper", 0, 1, basic=True)] = 0.0
    ghost: Annotated[bool, about("Draw it pale, and fade it out away from the middle of the frame")] = False


class Cut(Group, frozen=True):
    """A plane, facing the viewer, that removes all in front of it."""

    is_look: ClassVar[bool] = False

    depth: Annotated[
        float | None, about("Distance of the plane in front of the focus; none does not cut", unit="Å", basic=True)
    ] = None
    exempt: Annotated[bool, about("Leave this layer whole")] = False
    steady: Annotated[bool, about("Keep the same residues of a site however it is turned, as a spin does")] = False
    shade: Annotated[float, about("How dark the inside is behind the cut", 0, 1)] = 0.45
