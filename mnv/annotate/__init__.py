"""Labels, legends and scale bars, laid out in points."""
