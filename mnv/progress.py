"""How long work tells of itself."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Told the share that is done. It may raise, to stop the work."""
