"""Estimates from structure, for every liquid, and their errors against the measured densities."""
