"""The tabs along the bottom of the window."""
