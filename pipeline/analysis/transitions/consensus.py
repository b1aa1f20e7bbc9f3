"""The recommended value of one transition of each liquid, and each source's offset."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import polars as pl
from scipy.cluster.hierarchy import DisjointSet

from pipeline.analysis.transitions.model import Estimate, Posterior, typical_scatter
from schemas.transitions import MELTING, TRANSITIONS

Row = dict[str, Any]

_MAX_UNCERTAINTY = 0.1
"""Relative. A larger one is a slip, such as the value repeated, and counts as not stated."""
_ASSUMED_COVERAGE_FACTOR = 2
"""ILThermo states none, and gives expanded uncertainties."""
_REPRINT_K = 0.5
"""Authors who print a value this close to their earlier one are repeating it, perhaps rounded."""
_WEIGHTED_DOWN, _SET_ASIDE = 3, 10
"""In units of the scatter. There a source keeps a fifth and a fiftieth of its weight."""
_CONFLICT_SCATTERS = 5
"""With no source this near, in units of the typical scatter, a value is nobody's result."""


@dataclass(frozen=True)
class _Reports:
    """One liquid's sources, in reprint clusters. A cluster counts as one source."""

    liquid: str
    clusters: list[list[Row]]

    @cached_property
    def values(self) -> np.ndarray:
        return np.log([np.median([each["value"] for each in cluster]) for cluster in self.clusters])

    @cached_property
    def uncertainties(self) -> np.ndarray:
        return np.array([min(each["uncertainty"] for each in cluster) for cluster in self.clusters])

    def posterior(self) -> Posterior:
        return Posterior(self.values, self.uncertainties)


class TransitionConsensus:
    def __init__(self, name: str, reported: pl.DataFrame, sources: pl.DataFrame) -> None:
        """`reported` holds the comparable rows of `phase_transitions` on the transition `name`."""
        self._name = name
        by_source = _by_source(reported, sources)
        self._usual_uncertainty = float(np.median(by_source["uncertainty"]))
        rows = defaultdict(list)
        for row in by_source.iter_rows(named=True):
            rows[row["liquid"]].append(row)
        self._reports = [_Reports(liquid, _reprint_clusters(own)) for liquid, own in rows.items()]
        repeated = [each.posterior() for each in self._reports if len(each.clusters) > 1]
        self._typical = typical_scatter(repeated, TRANSITIONS[name].scatter)

    def results(self) -> Iterator[tuple[Row, list[Row]]]:
        """For each liquid, its row of `recommended_transitions` and those of its offsets."""
        for reports in self._reports:
            posterior = reports.posterior()
            estimate, note = self._settled(reports, posterior.estimate(self._typical))
            offsets = sorted(
                self._offsets(reports, posterior, estimate), key=lambda row: -row["weight"]
            )
            used = [row["source"] for row in offsets if row["status"] != "set_aside"]
            value = np.exp(estimate.value)
            low, high = np.exp(
                posterior.prediction_interval(self._typical, self._usual_uncertainty)
            )
            confidence_low, confidence_high = np.exp(posterior.confidence_interval(self._typical))
            recommended = {
                "liquid": reports.liquid,
                "property": self._name,
                "value": value,
                "low": min(low, confidence_low, value),
                "high": max(high, confidence_high, value),
                "confidence_low": min(confidence_low, value),
                "confidence_high": max(confidence_high, value),
                "n_sources": len(used),
                "sources": "; ".join(used),
                "note": note,
            }
            yield recommended, offsets

    def _settled(self, reports: _Reports, estimate: Estimate) -> tuple[Estimate, str | None]:
        """The estimate, and a note if the sources conflict and none prevails.

        Of conflicting melting points the higher is taken: impurities, metastable crystals and
        transitions within the solid all give lower ones.
        """
        expected = np.hypot(self._typical, reports.uncertainties)
        if (np.abs(reports.values - estimate.value) <= _CONFLICT_SCATTERS * expected).any():
            return estimate, None
        lowest, highest = np.exp([reports.values.min(), reports.values.max()])
        note = f"the sources conflict, from {lowest:.4g} to {highest:.4g} K"
        if self._name != MELTING:
            return estimate._replace(distances=np.zeros(len(expected))), note
        higher = reports.values > estimate.value
        own = Posterior(reports.values[higher], reports.uncertainties[higher])
        upper = own.estimate(self._typical)
        weights, distances = np.zeros(len(higher)), np.full(len(higher), np.inf)
        weights[higher], distances[higher] = upper.weights, upper.distances
        chosen = upper._replace(weights=weights, distances=distances)
        return chosen, f"{note}; the higher is taken, as impurities lower a melting point"

    def _offsets(self, reports: _Reports, posterior: Posterior, whole: Estimate) -> Iterator[Row]:
        for i, cluster in enumerate(reports.clusters):
            others = posterior.estimate(self._typical, i) if len(reports.clusters) > 1 else None
            for row in cluster:
                offset = {"weight": whole.weights[i] / len(cluster), "property": self._name}
                if others:
                    error = np.hypot(others.standard_error, row["uncertainty"])
                    offset["offset_k"] = row["value"] - np.exp(others.value)
                    offset["offset_uncertainty_k"] = error * np.exp(others.value)
                yield row | offset | _status(row, cluster, whole.distances[i], whole.value)


def _by_source(reported: pl.DataFrame, sources: pl.DataFrame) -> pl.DataFrame:
    """Each source's temperature on each liquid, with its relative standard uncertainty."""
    standard = pl.col("uncertainty") / pl.col("coverage_factor").fill_null(_ASSUMED_COVERAGE_FACTOR)
    relative = standard / pl.col("value")
    return (
        reported.group_by("liquid", "source")
        .agg(
            pl.col("value").median(),
            uncertainty=relative.filter(relative <= _MAX_UNCERTAINTY).median(),
        )
        .with_columns(pl.col("uncertainty").fill_null(pl.col("uncertainty").median()).fill_null(0))
        .join(sources.select("source", "authors"), on="source")
        .sort("liquid", "source")
    )


def _reprint_clusters(rows: list[Row]) -> list[list[Row]]:
    clusters = DisjointSet(range(len(rows)))
    authors = [set(row["authors"].split("; ")) if row["authors"] else set() for row in rows]
    for i, j in combinations(range(len(rows)), 2):
        if authors[i] & authors[j] and abs(rows[i]["value"] - rows[j]["value"]) <= _REPRINT_K:
            clusters.merge(i, j)
    return [[rows[i] for i in members] for members in sorted(map(sorted, clusters.subsets()))]


def _status(row: Row, cluster: list[Row], distance: float, ln_value: float) -> Row:
    if distance > _WEIGHTED_DOWN:
        gap = row["value"] - np.exp(ln_value)
        return {
            "status": "set_aside" if distance > _SET_ASIDE else "weighted_down",
            "reason": f"{abs(gap):.1f} K {'above' if gap > 0 else 'below'} the recommended value",
        }
    if len(cluster) > 1:
        others = ", ".join(each["source"] for each in cluster if each is not row)
        return {"status": "weighted_down", "reason": f"its authors give the same value in {others}"}
    return {"status": "used"}
