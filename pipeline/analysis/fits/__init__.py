"""Equations fitted to each data set, and what follows from them."""
