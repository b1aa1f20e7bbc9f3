"""What each data set and point counted for, and why."""

import numpy as np
import polars as pl

from pipeline.analysis.consensus.agreement import Agreement
from pipeline.analysis.consensus.inputs import at_sodium_d
from pipeline.analysis.consensus.model.groups import extreme, total
from pipeline.analysis.consensus.model.hyperparameters import TRAITS
from pipeline.equations.surface import POWERS

_DOWN = 0.25
"""Below this share of a usual data set's weight, one counts as weighted down."""
_SLOPES = [POWERS.index((1, 0)), POWERS.index((0, 1))]
_TELLING = np.log(1.3)
_WORDS = {
    "stated_uncertainty": "a large stated uncertainty",
    "unstated": "no stated uncertainty",
    "roughness": "scattered or few points",
    "rounding": "few digits",
    "lone_point": "a single point",
    "water": "a high water content",
}
_RECORD = "the record of its authors, method or kind of sample"


def weight_rows(agreement: Agreement) -> pl.DataFrame:
    """A row for each series of the evidence."""
    evidence, pooled, figures = agreement.gathered.evidence, agreement.pooled, agreement.figures
    liquid, weight = evidence.liquid, pooled.weight[pooled.level]
    own = weight / pooled.vote[pooled.level]
    usual = np.minimum(
        figures.scatter[0] ** -2, extreme(np.fmax, liquid, own, liquid[-1] + 1)[liquid]
    )
    effects = evidence.traits * figures.traits
    record = np.log(agreement.scale) - effects.sum(axis=1)
    deviation = 100 * np.expm1(pooled.residual[pooled.level])
    for_level = np.sqrt(pooled.robustness[pooled.level])[pooled.seat]
    misshapen = pooled.robustness < _DOWN**2 * for_level
    misshapen &= np.isin(evidence.opinions.term, _SLOPES)
    misshapen_series = total(evidence.opinions.series, misshapen, len(liquid)) > 0

    source = agreement.gathered.series["source"].to_list()
    statuses = []
    reasons: list[str | None] = []
    for i in range(len(liquid)):
        where = f"lies {abs(deviation[i]):.3g} % {'above' if deviation[i] > 0 else 'below'}"
        if pooled.aside[i]:
            statuses.append("set_aside")
            reasons.append(_slip(deviation[i]) or f"{where} the consensus, too far to be scatter")
            continue
        causes = []
        if own[i] < _DOWN * usual[i]:
            doubts = [_WORDS[t] for t, e in zip(TRAITS, effects[i], strict=True) if e > _TELLING]
            doubts += [_RECORD] * bool(record[i] > _TELLING)
            if doubts:
                causes.append(f"is trusted less for {', '.join(doubts)}")
            if pooled.robustness[pooled.level[i]] < 0.5 or not doubts:
                causes.insert(0, f"{where} the consensus")
        if evidence.reprint[i]:
            causes.append(
                f"reprints the numbers of {source[evidence.original[i]]}: one vote for both"
            )
        if misshapen_series[i]:
            causes.append("changes with temperature or pressure unlike the consensus")
        statuses.append("weighted_down" if causes else "used")
        reasons.append("; ".join(causes) or None)
    return agreement.gathered.series.select("dataset_id").with_columns(
        weight=weight / total(liquid, weight, 0)[liquid],
        expected_scatter_pct=100 * figures.scatter[0] * agreement.scale,
        status=pl.Series(statuses),
        reason=pl.Series(reasons, dtype=pl.String),
    )


def _slip(deviation_pct: float) -> str | None:
    decades = np.log10(max(1 + deviation_pct / 100, 1e-300))
    if round(decades) and abs(decades - round(decades)) < 0.15:
        return f"is about {10.0 ** round(decades):g} times the consensus: probably a wrong unit"
    return None


def stray_reason(distance: float) -> str:
    """Why a point at this distance, in the logarithm, from its data set's curve was set aside."""
    side = "above" if distance > 0 else "below"
    percent = abs(100 * np.expm1(distance))
    return f"lies {percent:.3g} % {side} the curve through the rest of its data set"


def exclusion() -> pl.Expr:
    """Why a measurement, joined with its data set's `kind`, never reached the evidence."""
    return (
        pl.when("water_saturated")
        .then(pl.lit("the sample was saturated with water"))
        .when(pl.col("kind") == "handbook")
        .then(pl.lit("a handbook's value, not a measurement"))
        .when(pl.col("kind") == "extrapolated")
        .then(pl.lit("an extrapolated value, not a measurement"))
        .when(pl.col("flag").is_not_null())
        .then("flagged: " + pl.col("flag"))
        .when(~at_sodium_d())
        .then(pl.lit("not measured at the sodium D line"))
        .when(~pl.col("comparable"))
        .then(pl.lit("marked as not comparable"))
    )
