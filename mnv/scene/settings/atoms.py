"""Settings of the representations that draw single atoms and bonds."""

from typing import Annotated, ClassVar, Literal

from mnv.scene.settings.declare import Group, Stage, about


class AtomSizes(Group, frozen=True):
    """Wire, sticks, ball-stick and VDW."""

    stage: ClassVar[Stage] = Stage.GEOMETRY

    radii: Annotated[
        Literal["vdw", "illustrate"], about("Van der Waals radii, or the rounder set of Goodsell's Illustrate")
    ] = "vdw"


class HydrogenBonds(Group, frozen=True):
    """The `hbonds` layer."""

    stage: ClassVar[Stage] = Stage.GEOMETRY

    distance: Annotated[float, about("Longest distance from donor to acceptor", 2, 5, "Å", basic=True)] = 3.5
