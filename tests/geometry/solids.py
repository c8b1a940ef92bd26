"""Sphere lists to build surfaces from, and measures of meshes that share no code with the package."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tests.structure.builders import model_of


def spheres_model(centers, radii):
    rows = np.column_stack([centers, np.broadcast_to(radii, len(centers))])
    return model_of("".join(" ".join(f"{value:.4f}" for value in row) + "\n" for row in rows), "spheres.xyzr")


def everything(model):
    return np.ones(len(model.atoms), bool)


def shell(radius, count):
    """Points spread evenly over a sphere."""
    z = 1 - (2 * np.arange(count) + 1) / count
    turn = np.arange(count) * np.pi * (3 - np.sqrt(5))
    return radius * np.column_stack([np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z])


def face_vectors(mesh):
    """Each triangle's area, along its normal."""
    a, b, c = mesh.vertices.astype(float)[mesh.triangles.T]
    return np.cross(b - a, c - a) / 2


def area(mesh):
    return np.linalg.norm(face_vectors(mesh), axis=1).sum()


def welded(mesh):
    """The distinct places, and the triangles over them."""
    places, place = np.unique(np.round(mesh.vertices, 5) + 0.0, axis=0, return_inverse=True)
    return places, place.ravel()[mesh.triangles]


def open_edges(mesh):
    """Ends (n, 2, 3) of the edges that are run more often one way than the other."""
    places, triangles = welded(mesh)
    start, end = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    runs = coo_array((np.ones(len(start)), (start, end)), shape=(len(places),) * 2).tocsr()
    return places[np.column_stack((runs - runs.T > 0).nonzero())]


def piece_volumes(mesh):
    """The signed volume of each connected piece, largest first."""
    places, triangles = welded(mesh)
    start, end = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    _, piece = connected_components(coo_array((np.ones(len(start)), (start, end)), shape=(len(places),) * 2))
    cones = np.sum(face_vectors(mesh) * places[triangles[:, 0]], axis=1) / 3
    return sorted(np.bincount(piece[triangles[:, 0]], cones), reverse=True)


def outward_share(mesh):
    """The share of the area whose winding agrees with its normals."""
    faces = face_vectors(mesh)
    agrees = np.sum(faces * mesh.normals[mesh.triangles].sum(axis=1), axis=1) > 0
    return np.linalg.norm(faces[agrees], axis=1).sum() / area(mesh)
