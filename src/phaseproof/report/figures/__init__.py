"""This package draws the figures, with Matplotlib."""
