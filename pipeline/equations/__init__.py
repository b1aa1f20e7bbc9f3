"""Equations on NumPy arrays, one family a file."""
