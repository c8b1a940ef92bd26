"""Molecular surfaces. A grid decides only how the mesh connects; each vertex is then put on the true surface."""

from mnv.geometry.surface.build import build_surface

__all__ = ["build_surface"]
