"""Across sources: recommended surfaces, offsets, calibrations and their accuracy."""
