"""What the window works on. Nothing here imports Qt, so worker processes and tests use it freely."""
