"""The kinds of interaction, and the line that stands for each."""

import re

from mnv.errors import unknown
from mnv.records import value_record


@value_record
class InteractionKind:
    """Patterns differ as well as colours, so that kinds can be told apart in one ink."""

    name: str
    title: str
    color: str
    weight: float  # times the layer's radius
    pattern: tuple[float, ...]  # Å of dash and gap in turn, between the centres of round ends; a dash of 0 is a dot


KINDS = {
    each.name: each
    for each in (
        InteractionKind("hbond", "Hydrogen bond", "#3d4250", 1.0, (0.16, 0.26)),
        InteractionKind("water-bridge", "Water bridge", "#3f9fdc", 0.9, (0.0, 0.22)),
        InteractionKind("salt-bridge", "Salt bridge", "#d9368b", 1.5, (0.2, 0.32)),
        InteractionKind("stacking", "π stacking", "#1d9a6c", 0.9, (0.5, 0.26)),
        InteractionKind("cation-pi", "Cation–π", "#e8861c", 0.9, (0.42, 0.22, 0.0, 0.22)),
        InteractionKind("halogen", "Halogen bond", "#12a5b0", 1.1, (0.32, 0.22, 0.0, 0.22, 0.0, 0.22)),
        InteractionKind("metal", "Metal bond", "#7a4fc0", 1.25, (0.0, 0.26)),
        InteractionKind("hydrophobic", "Hydrophobic contact", "#9aa0a8", 0.6, (0.0, 0.32)),
    )
}
ALL_KINDS = "all"
LEGEND_TITLE = "Interactions"


def parse_kinds(text: str) -> tuple[str, ...]:
    """From `all`, or names joined by + or spaces."""
    names = [each.replace("_", "-") for each in re.split(r"[+,\s]+", text.lower()) if each] or [ALL_KINDS]
    for name in names:
        if name != ALL_KINDS and name not in KINDS:
            raise unknown("kind of interaction", name, [*KINDS, ALL_KINDS])
    return tuple(each for each in KINDS if each in names or ALL_KINDS in names)
