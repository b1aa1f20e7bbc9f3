"""Estimates from structure, for every liquid, and their errors against the measured densities.

The published methods' parameters are in raw/methods/.
"""
