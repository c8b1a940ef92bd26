"""Settings of the `map` representation."""

from typing import Annotated, ClassVar, Literal

from mnv.scene.settings.declare import Group, about


class MapContour(Group, frozen=True):
    """Contours of maps."""

    is_look: ClassVar[bool] = False

    level: Annotated[str, about("A value, 1.5sigma, or 1% of the voxels; auto suits the map", form="level")] = "auto"
    kind: Annotated[
        Literal["auto", "surface", "mesh"], about("A surface or a net; auto takes a net around few atoms", basic=True)
    ] = "auto"
    zone: Annotated[
        float | None, about("How far from the selection the map is drawn; none suits the map", 0.1, 200, "Å")
    ] = None
    dust: Annotated[
        float | None, about("Leave out pieces smaller than this across; none suits the map", 0, 2000, "Å")
    ] = None
    blur: Annotated[float, about("Standard deviation of a Gaussian blur", 0, 200, "Å")] = 0.0
    source: Annotated[str, about("Which map, by its input's number or name; else the first", form="map")] = ""
    signed: Annotated[bool | None, about("Draw the negative contour too; none suits the map")] = None
    dashed: Annotated[bool | None, about("Dash the net of the negative contour; none does so in one ink")] = None
    by_model: Annotated[
        bool | None, about("Take the colours of the nearest atoms; none does so on an opaque surface")
    ] = None
    spacing: Annotated[
        float | None, about("Distance between the lines of a net; none suits the picture", 0.02, 100, "Å")
    ] = None
    quality: Annotated[float, about("Fineness of the contour; under 0.5 it is a draft", 0.1, 4, "×")] = 1.0
