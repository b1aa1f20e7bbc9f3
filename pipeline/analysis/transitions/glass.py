"""Telling a reported melting point that is in truth a glass transition."""

import polars as pl

USUAL_MELTING_OVER_GLASS = 1.4
"""A crystal melts well above the glass transition: usually at 1.3 to 1.5 times its temperature."""
_MIN_MELTING_OVER_GLASS = 1.05
_LOWEST_MELTING_K = 220
"""Hardly any salt melts below this, where most of the glass transitions lie."""


def may_be_glass(melting_k: pl.Expr, glass_k: pl.Expr) -> pl.Expr:
    """`glass_k` may be null."""
    return melting_k < pl.max_horizontal(_LOWEST_MELTING_K, _MIN_MELTING_OVER_GLASS * glass_k)
