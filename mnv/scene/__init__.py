"""What to draw and how, as plain data."""
