"""Quantities that follow from the fits, and from several properties of one sample."""
