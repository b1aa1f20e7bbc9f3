"""Fits each series of a mixture, and compares it with the literature less its own copies."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from pipeline.analysis.mixtures.deviations import offset_rows
from pipeline.analysis.mixtures.ends import PureEnd
from pipeline.analysis.mixtures.excess import excess_points
from pipeline.analysis.mixtures.inputs import IS_MIXED, STATE, SYSTEM, poolable_points, systems
from pipeline.analysis.mixtures.recommended import recommended_tables
from pipeline.analysis.mixtures.redlich_kister import redlich_kister_tables
from pipeline.analysis.mixtures.system import SystemFit, fit_system
from pipeline.queries.comparison.mixtures.literature import MixtureLiterature
from pipeline.queries.comparison.mixtures.result import MixtureResult
from pipeline.queries.comparison.overlap import find_overlap
from pipeline.queries.comparison.own_copies import copied_sources, find_matches
from pipeline.queries.comparison.result import Row
from pipeline.queries.comparison.verdict import Assessment, agreement_margin, expanded_uncertainty
from schemas.excess import EXCESS_UNITS
from schemas.offsets import CONSENSUS
from schemas.properties import PROPERTIES
from schemas.reference import REFERENCE, WORKSPACE

_DESCRIPTION = ("source", "liquid", "mixed_with", "property", "sample", "table_name")
_TRUSTED_SHARE = 0.5
"""Of the scatter of all sources, whose tails are heavy, that careful ones keep within."""
_DEVIATION = (100 * (pl.col("value") / pl.col("reference_value") - 1)).alias("deviation_pct")


def compare_mixtures(
    tables: list[pl.DataFrame], pure_points: pl.DataFrame, literature: MixtureLiterature
) -> list[MixtureResult]:
    """`pure_points` are the file's own pure liquids, which may be the series' ends."""
    return [_compare(literature.relabelled(points), pure_points, literature) for points in tables]


def _compare(
    points: pl.DataFrame, pure_points: pl.DataFrame, literature: MixtureLiterature
) -> MixtureResult:
    series = points.select(_DESCRIPTION).row(0, named=True)
    name = series["property"]
    ends, components = literature.ends(name), _components(points)
    measured, sources = literature.measurements(*(series[key] for key in SYSTEM))
    theirs = poolable_points(measured, components, sources)
    own = _own_sources(points, theirs)
    theirs = poolable_points(
        measured.filter(~pl.col("source").is_in(list(own))), components, sources
    )
    pooled = poolable_points(points.drop("mass_1", "mass_2", "both_ionic"), components, sources)

    offsets = _against_each_source(pooled, theirs, ends) if len(theirs) else []
    evaluation, behind, points, theirs = _against_evaluation(points, theirs, literature)
    inside = points.filter(IS_MIXED, basis="measured").join(pooled, on="row", how="semi")
    copies = [row | {"reason": own[row["source"]]} for row in literature.cited(own)]
    assessment, overlap = _assess(inside) if len(inside) else None, None
    if evaluation == REFERENCE and assessment:
        # A mixture's surface is moved to meet the pure liquids, so it lies off its own source too.
        closeness = None if assessment.outcome == "disagrees" else "within the tolerance"
        overlap = find_overlap(inside, behind, copies, closeness)
    offsets = [*_against_consensus(inside), *offsets]
    fits, points = _excess(points, components, pure_points.filter(property=name), ends)
    return MixtureResult(
        series=series | {"unit": PROPERTIES[name].unit},
        points=points.sort("row"),
        fits=fits,
        offsets=[row | literature.citation(row["reference"]) for row in offsets],
        literature=theirs,
        left_out=copies,
        notes=[overlap.warning] if overlap else [],
        assessment=assessment,
        evaluation=evaluation,
        consensus_sources=behind,
        may_be_circular=overlap is not None and overlap.is_decisive,
    )


def _against_evaluation(
    points: pl.DataFrame, theirs: pl.DataFrame, literature: MixtureLiterature
) -> tuple[str | None, tuple[Row, ...], pl.DataFrame, pl.DataFrame]:
    """The evaluation that judges, its sources, and both sets of points against its consensus.

    No mixture is bundled, so the workspace's other sources are the user's own, and come first.
    """
    evaluation: str | None = None
    if len(theirs) and not literature.reference_only:
        ((key, _, arrays),) = systems(theirs)
        ends = literature.ends(points["property"][0])
        fit = fit_system(arrays, (ends.get(key[0]), ends.get(key[1])))
        judged = _against(fit, points)
        if len(judged.filter(IS_MIXED, basis="measured")):
            evaluation, behind = WORKSPACE, literature.cited(theirs["cluster"].unique().sort())
            theirs = _against(fit, theirs)
    if evaluation is None:
        judged, behind = literature.against_reference(points)
        theirs, _ = literature.against_reference(theirs)
        evaluation = REFERENCE if behind else None
    return evaluation, behind, judged.with_columns(_DEVIATION), theirs.with_columns(_DEVIATION)


def _components(points: pl.DataFrame) -> pl.DataFrame:
    first = points.row(0, named=True)
    return pl.DataFrame(
        {
            "component": [first["liquid"], first["mixed_with"]],
            "molar_mass_g_mol": [first["mass_1"], first["mass_2"]],
            "ionic": [True, first["both_ionic"]],
        }
    )


def _own_sources(points: pl.DataFrame, theirs: pl.DataFrame) -> dict[str, str]:
    """Pure ends are left out of the search, since many papers print the same value for water."""
    key, mixed = points["source"][0], points.filter(IS_MIXED)
    own = {key: "it is the table's own source"} if key in theirs["source"] else {}
    matches = find_matches(mixed, theirs.filter(IS_MIXED)) if len(mixed) else {}
    return own | {
        source: f"it has {match.n_points} of the table's {len(mixed)} values"
        for source in sorted(copied_sources([matches]))
        if (match := matches[source])
    }


def _against(fit: SystemFit, points: pl.DataFrame) -> pl.DataFrame:
    """`points` with the consensus's columns as `get` names them; null outside its range."""
    x, temperature, pressure = points.select(STATE).to_numpy().T
    state, surface = (x, temperature, pressure), fit.surface()
    covered = surface.covers(state)
    with np.errstate(all="ignore"):
        logarithm, confidence, width = surface.estimate(state, *fit.to_meet(state))
    covered &= np.isfinite(logarithm)
    shifts = {"reference_value": 0, "low": -width, "high": width}
    shifts |= {"confidence_low": -confidence, "confidence_high": confidence}
    return points.with_columns(
        *(
            pl.Series(name, np.exp(np.where(covered, logarithm + shift, np.nan)), nan_to_null=True)
            for name, shift in shifts.items()
        ),
        basis=pl.Series(np.where(covered, "measured", "none")),
    )


def _against_consensus(inside: pl.DataFrame) -> list[Row]:
    points = inside.with_row_index().with_columns(outlier=False)
    deviations = points.select("index", "deviation_pct", reference=pl.lit(CONSENSUS))
    return offset_rows(points.drop("deviation_pct"), deviations).to_dicts()


def _against_each_source(
    ours: pl.DataFrame, theirs: pl.DataFrame, ends: Mapping[str, PureEnd]
) -> list[Row]:
    if ours.is_empty():
        return []
    shared = [name for name in theirs.columns if name in ours.columns]
    together = pl.concat([ours.select(shared), theirs.select(shared)], how="vertical_relaxed")
    offsets = recommended_tables(together, ends)["mixture_offsets"]
    own = offsets.filter(pl.col("reference") != CONSENSUS, source=ours["source"][0])
    return own.sort("n_points", "reference", descending=[True, False]).to_dicts()


def _assess(inside: pl.DataFrame) -> Assessment:
    value, reference = pl.col("value"), pl.col("reference_value")
    deviation = (value / reference).log()
    confidence, width = ((pl.col(end) / reference).log() for end in ("confidence_high", "high"))
    scatter = _TRUSTED_SHARE * (width**2 - confidence**2).clip(0).sqrt()
    stated = (expanded_uncertainty().fill_null(0) / value).log1p()
    own = pl.max_horizontal(scatter, stated, pl.col("last_digit") / value / 2)
    means = inside.select(
        offset=deviation,
        distance=deviation.abs(),
        confidence=confidence,
        trusted_scatter=scatter,
        stated_uncertainty=stated,
        tolerance=(confidence**2 + own**2).sqrt(),
    ).mean()
    margin = agreement_margin(inside["property"][0])
    return Assessment(n_points=len(inside), margin=margin, **means.row(0, named=True))


def _excess(
    points: pl.DataFrame,
    components: pl.DataFrame,
    pure_points: pl.DataFrame,
    ends: Mapping[str, PureEnd],
) -> tuple[list[Row], pl.DataFrame]:
    """The Redlich-Kister fits, and the points with their excess properties."""
    if (name := points["property"][0]) not in EXCESS_UNITS:
        return [], points
    measured = points.drop("mass_1", "mass_2", "both_ionic")
    needed = ("source", "liquid", "temperature_k", "pressure_mpa", "wavelength_nm", "value")
    pure = pure_points.select(*needed, "comparable")
    tables = redlich_kister_tables(excess_points(measured, components, pure, ends), name)

    def of_fit(table: str, fit: Row) -> list[Row]:
        return tables[table].filter(fit_id=fit["fit_id"]).drop("fit_id").to_dicts()

    fits = [
        {key: fit[key] for key in fit if key not in (*SYSTEM, "source", "dataset_id", "fit_id")}
        | {"parameters": of_fit("redlich_kister_parameters", fit)}
        | {"covariances": of_fit("redlich_kister_covariances", fit)}
        for fit in tables["redlich_kister_fits"].iter_rows(named=True)
    ]
    return fits, points.join(tables["excess_properties"], on="measurement_id", how="left")
