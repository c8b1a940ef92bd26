"""Wire, sticks, ball-stick and van der Waals spheres."""

from mnv.geometry.atoms.build import build_atoms

__all__ = ["build_atoms"]
