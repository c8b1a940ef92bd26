"""Settings of the `surface` representation."""

from typing import Annotated, ClassVar, Literal

from mnv.scene.settings.declare import Group, Stage, about


class Surface(Group, frozen=True):
    """Molecular surfaces."""

    stage: ClassVar[Stage] = Stage.GEOMETRY

    kind: Annotated[
        Literal["ses", "sas", "gaussian"],
        about("Solvent-excluded (Connolly), solvent-accessible or Gaussian", basic=True),
    ] = "ses"
    probe: Annotated[float, about("Radius of the solvent probe", 0, 10, "Å", basic=True)] = 1.4
    cavities: Annotated[bool, about("Keep the walls of sealed cavities")] = False
    of: Annotated[str, about("Draw the layer as a patch of this larger selection's surface", form="selection")] = ""
