"""The periodic table as arrays indexed by atomic number. Index 0 is a bead or a bare sphere."""

import numpy as np

# Symbol, covalent radius (Cordero et al. 2008) and van der Waals radius (Bondi 1964, where he gives one), in Å.
_TABLE = """
 H 0.31 1.20   He 0.28 1.40   Li 1.28 1.82   Be 0.96 1.53    B 0.84 1.92    C 0.76 1.70    N 0.71 1.55    O 0.66 1.52
 F 0.57 1.47   Ne 0.58 1.54   Na 1.66 2.27   Mg 1.41 1.73   Al 1.21 1.84   Si 1.11 2.10    P 1.07 1.80    S 1.05 1.80
Cl 1.02 1.75   Ar 1.06 1.88    K 2.03 2.75   Ca 1.76 2.31   Sc 1.70 2.11   Ti 1.60 1.95    V 1.53 1.06   Cr 1.39 1.13
Mn 1.39 1.19   Fe 1.32 1.26   Co 1.26 1.13   Ni 1.24 1.63   Cu 1.32 1.40   Zn 1.22 1.39   Ga 1.22 1.87   Ge 1.20 2.11
As 1.19 1.85   Se 1.20 1.90   Br 1.20 1.85   Kr 1.16 2.02   Rb 2.20 3.03   Sr 1.95 2.49    Y 1.90 1.61   Zr 1.75 1.42
Nb 1.64 1.33   Mo 1.54 1.75   Tc 1.47 2.00   Ru 1.46 1.20   Rh 1.42 1.22   Pd 1.39 1.63   Ag 1.45 1.72   Cd 1.44 1.58
In 1.42 1.93   Sn 1.39 2.17   Sb 1.39 2.06   Te 1.38 2.06    I 1.39 1.98   Xe 1.40 2.16   Cs 2.44 3.43   Ba 2.15 2.68
La 2.07 1.83   Ce 2.04 1.86   Pr 2.03 1.62   Nd 2.01 1.79   Pm 1.99 1.76   Sm 1.98 1.74   Eu 1.98 1.96   Gd 1.96 1.69
Tb 1.94 1.66   Dy 1.92 1.63   Ho 1.92 1.61   Er 1.89 1.59   Tm 1.90 1.57   Yb 1.87 1.54   Lu 1.75 1.53   Hf 1.87 1.40
Ta 1.70 1.22    W 1.62 1.26   Re 1.51 1.30   Os 1.44 1.58   Ir 1.41 1.22   Pt 1.36 1.75   Au 1.36 1.66   Hg 1.32 1.55
Tl 1.45 1.96   Pb 1.46 2.02   Bi 1.48 2.07   Po 1.40 1.97   At 1.50 2.02   Rn 1.50 2.20   Fr 2.60 3.48   Ra 2.21 2.83
Ac 2.15 2.12   Th 2.06 1.84   Pa 2.00 1.60    U 1.96 1.86   Np 1.90 1.71   Pu 1.87 1.67   Am 1.80 1.66   Cm 1.69 1.65
Bk 1.68 1.64   Cf 1.68 1.63   Es 1.65 1.62   Fm 1.67 1.61   Md 1.73 1.60   No 1.76 1.59   Lr 1.61 1.58   Rf 1.57 1.00
Db 1.49 1.00   Sg 1.43 1.00   Bh 1.41 1.00   Hs 1.34 1.00   Mt 1.29 1.00   Ds 1.28 1.00   Rg 1.21 1.00   Cn 1.22 1.00
Nh 1.50 1.00   Fl 1.50 1.00   Mc 1.50 1.00   Lv 1.50 1.00   Ts 1.50 1.00   Og 1.50 1.00
""".split()  # noqa: SIM905

BEAD_RADIUS = 2.35
"""Half the diameter of a regular Martini bead, Å."""

SYMBOLS: tuple[str, ...] = ("X", *_TABLE[0::3])
COVALENT_RADII = np.array([0, *_TABLE[1::3]], np.float32)
VDW_RADII = np.array([BEAD_RADIUS, *_TABLE[2::3]], np.float32)

_NONMETALS = "X H He B C N O F Ne Si P S Cl Ar As Se Br Kr Te I Xe At Rn Ts Og"
IS_METAL = ~np.isin(SYMBOLS, _NONMETALS.split())

NONE, H, C, N, O, P, S, FE, SE = 0, 1, 6, 7, 8, 15, 16, 26, 34  # noqa: E741

_NUMBERS = {symbol.upper(): number for number, symbol in enumerate(SYMBOLS)} | {"D": H}


def atomic_number(symbol: str) -> int:
    """The number for a symbol in any letter case, or 0. Deuterium is hydrogen."""
    return _NUMBERS.get(symbol.upper(), 0)
