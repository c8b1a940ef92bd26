"""The colours that schemes draw on."""

import numpy as np

from mnv.arrays import Floats
from mnv.geometry.colors import RADIUS_MAPS
from mnv.records import value_record
from mnv.scene.color import parse_color


def rgb(names: str) -> Floats:
    """(n, 3) from colours separated by spaces."""
    return np.array([parse_color(name) for name in names.split()], np.float32)


@value_record
class Palette:
    """Chain colours alternate in lightness and along blue-yellow, which colour-blind readers keep."""

    chains: str
    secondary: str  # coil, helix, strand, nucleic acid
    ligand: str  # where colours do not follow roles
    ligands: str  # bolder than any chain's; the one that stands out most is taken
    nucleic: str


PALETTES = {
    "soft": Palette(
        "#76b0ee #f8bc6d #8dd7bf #f0858d #ffed99 #9a84c1 #bfe4f6 #c0916a #56a990 #fdcbd6 #afbe5a #98a6b6",
        "#f0e6cf #ee8e76 #74abe6 #f9cf80",
        "#9ccb62",
        "#ffc20a #e443c8 #4ccb2e",
        "#f5b866",
    ),
    "vivid": Palette(
        "#4591e1 #ffa530 #3fc9a5 #e7475e #ffe45c #765cd3 #9ddcff #b5703a #17886f #ffa9c6 #a5c632 #8593a3",
        "#f7e8c4 #fb705a #4a9ff0 #ffc145",
        "#8fd63f",
        "#ffd400 #e01fd0 #4fd61f",
        "#ffa530",
    ),
    "pastel": Palette(
        "#fd8b8d #fcba84 #89b5fc #96d8b9 #b490cd #fde889 #a8e0f3 #d99e72 #70bcaf #fbbad9 #c4dd95 #a5afc2",
        "#f5e6c8 #ff9494 #8fb4f2 #ffd080",
        "#f5231f",
        "#f5231f",
        "#fcc87c",
    ),
    "earth": Palette(
        "#c98249 #5f9e7b #6692c5 #d9b44a #bd5f5d #83699a #8fc1c9 #805f3e #a6b05e #dba0a0 #4a7d80 #95928e",
        "#edc565 #ee7733 #2fa07e #4f86cc",
        "#8a68b0",
        "#8a3fc0 #e0262e",
        "#d9a648",
    ),
}

BESIDE_A_LIGAND = 0.26  # how far helices and strands pale, so that the ligand has the strongest colour
POSES = "#4ccb2e #e443c8 #ffc20a #22c3d6 #8a5cf0"
NEUTRAL = "#c9c9c6"
SUGAR = "#e9dfae"
GLYCANS = "#f0dd9a #a9d98c #e6b3dc"  # pale; the one that is least like the chains around them is taken
SIDE_CHAIN = "#93b8de"  # in the site of a single chain
LIPID = "#cfcabb"
OTHER_ELEMENT = "#c9a0c4"
ELEMENTS = {
    0: "#b9c4cf",
    1: "#f6f6f4",
    5: "#f0b0a0",
    6: "#b0b4b9",
    7: "#4f7fdb",
    8: "#e8574d",
    9: "#a6dd8a",
    11: "#a078d8",
    12: "#6fcf7f",
    15: "#f2993f",
    16: "#f2d54a",
    17: "#55c46a",
    19: "#8a5cc4",
    20: "#79b87a",
    25: "#a888c8",
    26: "#d9742e",
    27: "#e890a0",
    28: "#5cc08a",
    29: "#c8843c",
    30: "#8890b8",
    34: "#f0a830",
    35: "#a84638",
    53: "#8c3fa0",
}

# name: the amino acids, or the base, and their colour
AMINO_CLASSES = {
    "Aliphatic": ("AVLIM", "#d8d2c2"),
    "Aromatic": ("FWY", "#a08cc8"),
    "Polar": ("STNQ", "#7fcdb8"),
    "Basic": ("KRH", "#5b8fd8"),
    "Acidic": ("DE", "#dc6460"),
    "Cysteine": ("C", "#f2d54a"),
    "Gly, Pro": ("GP", "#f2b063"),
}
BASES = {"A": ("A", "#7fcdb8"), "C": ("C", "#5b8fd8"), "G": ("G", "#f3d070"), "T, U": ("TU", "#dc6460")}

# AlphaFold DB's four bands, from the least pLDDT of each.
CONFIDENCE = {
    "Very high (pLDDT > 90)": (90, "#0053d6"),
    "Confident (70–90)": (70, "#65cbf3"),
    "Low (50–70)": (50, "#ffdb13"),
    "Very low (< 50)": (-np.inf, "#ff7d45"),
}

# Kyte and Doolittle, 1982.
HYDROPATHY = dict(
    zip(
        "IVLFCMAGTSWYPHEQDNKR",
        (
            4.5,
            4.2,
            3.8,
            2.8,
            2.5,
            1.9,
            1.8,
            -0.4,
            -0.7,
            -0.8,
            -0.9,
            -1.3,
            -1.6,
            -3.2,
            -3.5,
            -3.5,
            -3.5,
            -3.5,
            -3.9,
            -4.5,
        ),
        strict=True,
    )
)

MAPS = {
    **RADIUS_MAPS,
    "viridis": "#440154 #472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725",
    "magma": "#1c1044 #4f127b #812581 #b5367a #e55064 #fb8761 #fec287 #fcfdbf",
    "blue-red": "#3b6fc0 #8db4e2 #f2f0ec #eda184 #c43c3c",
    "red-blue": "#c43c3c #eda184 #f7f6f3 #8db4e2 #3b6fc0",
    "teal-maroon": "#1f8f9c #8fd0d4 #f7f5f2 #e89ab8 #962458",
    "teal-gold": "#2a93a0 #9ad0d0 #f5f3ec #ecd08a #cf9420",
    "white-red": "#f7f4ef #f5c6a5 #e5765c #b02232",
    "rainbow": "#5566c4 #58a6dc #6cc9b0 #b4d872 #f5dc68 #f2a052 #da5a56",
}


def on_map(name: str, shares: Floats) -> Floats:
    """(n, 3) colours for shares from 0 to 1. In place of its name, a map may be given as its colours."""
    stops = rgb(MAPS.get(name, name))
    places = np.linspace(0, 1, len(stops))
    return np.stack([np.interp(shares, places, channel) for channel in stops.T], axis=-1).astype(np.float32)
