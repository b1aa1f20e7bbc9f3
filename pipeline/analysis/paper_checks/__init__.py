"""The bundled papers' printed parameters and results, recomputed from their own data."""
