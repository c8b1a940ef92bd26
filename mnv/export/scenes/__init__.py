"""Scenes in files: `.mnv` archives, which carry their structures, and pictures, which name them."""

from mnv.export.scenes.document import Document
from mnv.export.scenes.reading import Opened, holds_scene, open_scene, read_document
from mnv.export.scenes.writing import scene_text, write_archive

__all__ = ["Document", "Opened", "holds_scene", "open_scene", "read_document", "scene_text", "write_archive"]
