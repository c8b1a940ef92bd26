"""Spheres, cylinders and meshes as NumPy arrays, in the model's coordinates."""
