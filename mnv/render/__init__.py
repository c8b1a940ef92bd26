"""From a drawing to pixels. The only package that sees OpenGL."""
