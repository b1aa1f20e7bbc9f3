"""Inferring the layout of a sheet that is not a plain table."""
