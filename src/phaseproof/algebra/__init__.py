"""Exact real solutions of polynomial systems, on FLINT. Nothing here knows of differential equations."""
