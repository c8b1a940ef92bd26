"""Settings of the representations that draw single atoms and bonds."""

from typing import Annotated, ClassVar, Literal

from mnv.scene.settings.declare import Group, about


class AtomSizes(Group, frozen=True):
    """Wire, sticks, ball-stick and VDW."""

    is_look: ClassVar[bool] = False

    scale: Annotated[float, about("Thickness of wire, sticks, balls and spheres", 0.1, 4, "×", basic=True)] = 1.0
    wire_radius: Annotated[float, about("Radius of a bond in wire", 0.01, 0.5, "Å")] = 0.07
    stick_radius: Annotated[float, about("Radius of a bond in sticks", 0.02, 1, "Å")] = 0.22
    bond_radius: Annotated[float, about("Radius of a bond in ball-stick", 0.02, 1, "Å")] = 0.15
    ball_size: Annotated[float, about("Radius of a ball, as a share of the atom's", 0.05, 1)] = 0.24
    ion_size: Annotated[float, about("Radius of an ion or a bead among sticks, as a share of its own", 0.05, 1)] = 0.5
    radii: Annotated[
        Literal["vdw", "illustrate"], about("Van der Waals radii, or the rounder set of Goodsell's Illustrate")
    ] = "vdw"
    multiple_bonds: Annotated[
        bool, about("Draw double, triple and aromatic bonds where they are known", basic=True)
    ] = True
    dictionary: Annotated[bool, about("Take bond orders that the file lacks from the wwPDB's dictionary")] = True
    aromatic: Annotated[Literal["circle", "dashes"], about("What marks the inside of an aromatic ring")] = "circle"
    coordination: Annotated[bool, about("Draw dashes from metals to the atoms that hold them")] = True
    join_ribbon: Annotated[bool, about("Attach side chains to their ribbon, and hide the backbone's sticks")] = True
    show_through: Annotated[float, about("How much shows through ribbons; any also lifts shade and haze", 0, 1)] = 0.0


class HydrogenBonds(Group, frozen=True):
    """The `hbonds` layer."""

    is_look: ClassVar[bool] = False

    distance: Annotated[float, about("Longest distance from donor to acceptor", 2, 5, "Å", basic=True)] = 3.5
    angle: Annotated[float, about("Least angle at the hydrogen, where its place is known", 90, 180, "°")] = 120.0
    partners: Annotated[
        Literal["auto", "around", "within", "all"],
        about("Bonds to the surroundings, within the selection, or both; auto is around, or within if nothing else is"),
    ] = "auto"
    waters: Annotated[
        Literal["bridging", "all", "none"], about("Waters to include; a bridging one also binds another residue")
    ] = "bridging"
    radius: Annotated[float, about("Radius of a dash", 0.01, 0.5, "Å", basic=True)] = 0.07
    dash: Annotated[float, about("Distance from one dash to the next", 0.1, 2, "Å")] = 0.45
    water_radius: Annotated[float, about("Radius of the sphere that marks a water", 0, 1.5, "Å")] = 0.35
    atoms: Annotated[bool, about("Draw sticks for the atoms at their ends, where no other layer does")] = True
    join_ribbon: Annotated[bool, about("Without those atoms, end on the ribbon where it stands in for them")] = True
