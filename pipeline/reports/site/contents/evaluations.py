"""Both evaluations, as the macro `recommended` sees them. The browser evaluates their surfaces."""

import polars as pl

from schemas import reference
from schemas.base import Tables
from warehouse.unpublished import open_unpublished

_EXAMPLES = 5

# A liquid with nothing but compiled values has no range, and nothing to show.
_LIQUIDS = """
    SELECT * FROM _liquids
    JOIN (
        SELECT liquid, if(melting_basis = 'measured', round(melting_k, 1), NULL) AS melting_k
        FROM _all_liquid_ranges
    ) USING (liquid)
    LEFT JOIN (SELECT liquid, list(name ORDER BY name) AS names FROM _liquid_names GROUP BY ALL)
        USING (liquid)
    ORDER BY liquid
"""
_RESULTS = """
    SELECT s.*, _precedence(evaluation, own.liquid IS NOT NULL) AS precedence
    FROM {} s LEFT JOIN _own_data own USING (liquid, property)
    ORDER BY liquid, property, precedence
"""
_RANGES = """
    SELECT
        r.*,
        if(r.glass_k = w.glass_k, 'workspace', 'reference') AS glass_evaluation,
        if(r.melting_k = w.melting_k, 'workspace', 'reference') AS melting_evaluation,
        if(r.decomposition_k = w.decomposition_k, 'workspace', 'reference')
            AS decomposition_evaluation
    FROM _all_liquid_ranges r LEFT JOIN _liquid_ranges w USING (liquid)
    ORDER BY liquid
"""
_CITATIONS = "SELECT source, citation, doi, title FROM reference_sources ORDER BY source"
_UNUSED_BY_MACRO = "^.*_slope_(confidence|width)$", "uncertainty_pct", "n_points"


def contents(tables: Tables) -> dict[str, Tables]:
    """Three files: what the search needs, what gives the values, and the reference's sources."""
    with open_unpublished(tables) as reader:
        surfaces = reader.frame(_RESULTS.format("_surfaces")).select(pl.exclude(_UNUSED_BY_MACRO))
        transitions = reader.frame(_RESULTS.format("_transitions"))
        liquids = reader.frame(_LIQUIDS).join(
            _in_reference(surfaces, transitions), on="liquid", how="left", maintain_order="left"
        )
        return {
            "directory": {"liquids": liquids},
            "evaluations": {
                "surfaces": surfaces,
                "transitions": transitions,
                "gaps": reader.frame("FROM _all_temperature_gaps ORDER BY ALL"),
                "ranges": reader.frame(_RANGES),
            },
            "citations": {"sources": reader.frame(_CITATIONS)},
        }


def reference_summary(liquids: pl.DataFrame) -> pl.DataFrame:
    """Its date and counts, and the best measured of the directory's `liquids`."""
    # Absent only while the reference evaluation itself is being made.
    if not (reference.FOLDER / reference.MANIFEST).exists():
        return pl.DataFrame(schema={"date": pl.String})
    manifest = reference.manifest()
    best = liquids.sort("n_reference_sources", "liquid", descending=[True, False], nulls_last=True)
    examples = best["liquid"].head(_EXAMPLES).to_list()
    return pl.DataFrame([{"date": manifest["date"], **manifest["counts"], "examples": examples}])


def _in_reference(*results: pl.DataFrame) -> pl.DataFrame:
    rows = pl.concat(
        each.filter(evaluation=reference.REFERENCE).select("liquid", "property", "sources")
        for each in results
    )
    return rows.group_by("liquid").agg(
        reference_properties="property",
        n_reference_sources=pl.col("sources").str.split("; ").explode().n_unique(),
    )
