"""Settings of the `ribbon` representation."""

from typing import Annotated, ClassVar

from mnv.scene.settings.declare import Group, Stage, about


class Ribbon(Group, frozen=True):
    """Helices, strands, coils and nucleic acids."""

    stage: ClassVar[Stage] = Stage.GEOMETRY

    helix_width: Annotated[float, about("Width of a helix's band", 0.2, 6, "Å", basic=True)] = 2.4
