"""Recommended melting, glass and decomposition temperatures, and where a salt is liquid."""
