"""Ribbons: helices, strands, coils and nucleic acids. docs/ribbons.md describes the method."""

from mnv.geometry.ribbon.build import RibbonGeometry, build_ribbon

__all__ = ["RibbonGeometry", "build_ribbon"]
