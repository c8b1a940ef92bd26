"""The window. The only package that sees Qt."""
