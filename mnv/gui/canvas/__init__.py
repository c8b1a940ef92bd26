"""The picture in the middle of the window, and all that is done on it."""
