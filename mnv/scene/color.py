"""The words that name a colour or a colour scheme."""

import re

from PIL import ImageColor

from mnv.errors import MnvError, unknown

Color = tuple[float, float, float]
"""sRGB, 0 to 1."""

SCHEMES = (
    "auto",
    "chain",
    "family",
    "entity",
    "element",
    "secondary",
    "rainbow",
    "residue",
    "hydrophobicity",
    "bfactor",
    "plddt",
    "potential",
    "lipophilicity",
    "radius",
    "conservation",
    "map",
    "values",
    "input",
)

SURFACE_SCHEMES = ("potential", "lipophilicity", "map")
"""They ask for a surface, and mean little without their colour bar."""

NUMERIC_SCHEMES = ("bfactor", "hydrophobicity", "values", "conservation", "radius", *SURFACE_SCHEMES)
"""They put numbers on a colour map."""

# PyMOL's names that CSS lacks. Where both have a name, CSS wins.
_PYMOL: dict[str, Color] = {
    "bluewhite": (0.85, 0.85, 1.0),
    "brightorange": (1.0, 0.7, 0.2),
    "carbon": (0.2, 1.0, 0.2),
    "deepblue": (0.25, 0.25, 0.65),
    "deepolive": (0.6, 0.6, 0.1),
    "deeppurple": (0.6, 0.1, 0.6),
    "deepsalmon": (1.0, 0.5, 0.5),
    "deepteal": (0.1, 0.6, 0.6),
    "density": (0.1, 0.1, 0.6),
    "dirtyviolet": (0.7, 0.5, 0.5),
    "forest": (0.2, 0.6, 0.2),
    "greencyan": (0.25, 1.0, 0.75),
    "lightmagenta": (1.0, 0.2, 0.8),
    "lightorange": (1.0, 0.8, 0.5),
    "lightteal": (0.4, 0.7, 0.7),
    "limon": (0.75, 1.0, 0.25),
    "marine": (0.0, 0.5, 1.0),
    "palecyan": (0.8, 1.0, 1.0),
    "paleyellow": (1.0, 1.0, 0.5),
    "purpleblue": (0.5, 0.0, 1.0),
    "raspberry": (0.7, 0.3, 0.4),
    "ruby": (0.6, 0.2, 0.2),
    "sand": (0.72, 0.55, 0.3),
    "slate": (0.5, 0.5, 1.0),
    "smudge": (0.55, 0.7, 0.4),
    "splitpea": (0.52, 0.75, 0.0),
    "tv_blue": (0.3, 0.3, 1.0),
    "tv_green": (0.2, 1.0, 0.2),
    "tv_orange": (1.0, 0.55, 0.15),
    "tv_red": (1.0, 0.2, 0.2),
    "tv_yellow": (1.0, 1.0, 0.2),
    "violetpurple": (0.55, 0.25, 0.6),
    "warmpink": (0.85, 0.2, 0.5),
    "yelloworange": (1.0, 0.87, 0.37),
}


def parse_color(text: str) -> Color:
    """A CSS name, a PyMOL name or #rrggbb."""
    word = text.strip().lower()
    if word in _PYMOL:
        return _PYMOL[word]
    if gray := re.fullmatch(r"gr[ae]y(\d\d)", word):
        level = int(gray[1]) / 99
        return level, level, level
    word = re.sub("^0x", "#", word)
    if word in ImageColor.colormap or re.fullmatch(r"#([0-9a-f]{3}){1,2}", word):
        red, green, blue = ImageColor.getrgb(word)[:3]
        return red / 255, green / 255, blue / 255
    if word.startswith("#"):
        raise MnvError(f"{text!r} is not a colour. Write six hexadecimal digits, as in #3366cc.")
    if word in ("none", "clear"):
        raise MnvError(f"{text!r} is not a colour. A background can be transparent, and a layer can have an opacity.")
    raise unknown("colour", text, [*ImageColor.colormap, *_PYMOL])


def check_scheme(text: str) -> str:
    """The proper spelling of a scheme or a colour."""
    word = text.strip().lower()
    if word not in SCHEMES:
        try:
            parse_color(word)
        except MnvError:
            if word.startswith("#"):
                raise
            error = unknown("colour or scheme", text, [*SCHEMES, *ImageColor.colormap, *_PYMOL])
            raise MnvError(f"{error} The schemes are {', '.join(SCHEMES[1:-2])}.") from None
    return word


def is_dark(color: Color) -> bool:
    red, green, blue = color
    return 0.299 * red + 0.587 * green + 0.114 * blue < 0.42


def paper_color(background: str) -> Color:
    """The colour that blank fills and haze take: white where the page itself is transparent."""
    return (1.0, 1.0, 1.0) if background == "transparent" else parse_color(background)


def wash_ground(paper: Color) -> Color:
    """What a wash thins a colour towards: the paper, or chalk where that is dark."""
    return ink_color("auto", paper) if is_dark(paper) else paper


def ink_color(choice: str, fill: Color) -> Color:
    """The colour `choice`, or for "auto" one that shows on `fill`."""
    if choice != "auto":
        return parse_color(choice)
    return (0.95, 0.95, 0.93) if is_dark(fill) else (0.0, 0.0, 0.0)
