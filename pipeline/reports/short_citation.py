"""A source as the legend of a paper's figure names it."""

import polars as pl


def short_citation() -> pl.Expr:
    """`Gardas et al. (2007)`, from the column `citation`; null for one without authors and year."""
    parts = pl.col("citation").str.extract_groups(r"^(?<authors>[^(]+) \((?<year>\d{4}[a-z]?)\)")
    authors = parts.struct["authors"].str.replace_all(r",[^;]*", "").str.strip_chars()
    names = authors.str.replace(r"\s*;.*;.*", " et al.").str.replace(r"\s*;\s*", " and ")
    return pl.format("{} ({})", names, parts.struct["year"])
