"""Pictures, movies, meshes and scenes as files."""
