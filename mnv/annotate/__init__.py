"""Labels, distances, legends and scale bars, laid out in points for raster and vector alike."""

from mnv.annotate.footer import footer_pixels, with_room
from mnv.annotate.layout import lay_out, needs_sight, steadied
from mnv.annotate.sight import Sight, survey

__all__ = ["Sight", "footer_pixels", "lay_out", "needs_sight", "steadied", "survey", "with_room"]
