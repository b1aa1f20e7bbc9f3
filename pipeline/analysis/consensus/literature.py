"""New points against the literature, without either changing the other."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from pipeline.analysis.consensus.confidence import confidence_rows, refitted_residuals
from pipeline.analysis.consensus.deviations import point_deviations
from pipeline.analysis.consensus.fit import (
    fit_consensus,
    frame_of,
    recommended_surface_rows,
    source_surface_rows,
)
from pipeline.analysis.consensus.inputs import build_inputs, terms_at
from pipeline.analysis.consensus.model.contrasts import orthogonal_contrasts
from pipeline.analysis.consensus.model.data import LogPoints
from pipeline.analysis.consensus.model.offsets import offsets
from pipeline.analysis.consensus.model.outliers import outlier_distances
from pipeline.analysis.consensus.model.surfaces import SurfaceSet
from pipeline.analysis.consensus.reasons import outlier_reason, weight_rows
from pipeline.analysis.consensus.shipped import shipped_hyperparameters
from pipeline.equations.surface import TERMS, one_atmosphere, reduced_temperature
from schemas.offsets import CONSENSUS, SourceOffsets
from schemas.prediction import PredictionResiduals
from schemas.properties import PROPERTIES

_DEVIATIONS = {"point": pl.Int64, "reference": pl.String, "deviation_pct": pl.Float64}
_COVERAGE_FACTOR = 2
"""From a standard uncertainty to about 95 %."""


@dataclass(frozen=True)
class LiteratureComparison:
    """One series against the literature. Surfaces are for `pipeline.equations.surface`."""

    outliers: list[str | None]
    """For each point, the reason why it is an outlier from the series' own curve, if it is one."""
    consensus: dict[str, Any] | None
    """A row as of `recommended_surfaces` with `confidence_widths`; None without literature."""
    source_surfaces: dict[str, dict[str, Any]]
    deviations: pl.DataFrame
    """`point` (its place in the series), `reference` and `deviation_pct`, inside each range."""
    offsets: pl.DataFrame
    """`source_offsets` from `reference` on, without outliers: the consensus, then every source."""


class Literature:
    """The consensus on one property, from the curated tables.

    Given all measurements of the property, it is the warehouse's. Given one liquid's alone, it is
    quicker and has no author effects from other liquids.
    """

    def __init__(
        self,
        property_name: str,
        measurements: pl.DataFrame,
        datasets: pl.DataFrame,
        sources: pl.DataFrame,
        structure: tuple[pl.DataFrame, pl.DataFrame] | None = None,
    ) -> None:
        """`structure` is a warehouse's `prediction_residuals` and `recommended_surfaces`."""
        self._form = PROPERTIES[property_name].prior
        self._references: list[tuple[pl.DataFrame, SurfaceSet]] = []
        self.trusted_datasets: list[str] = []
        for inputs in build_inputs(measurements.filter(property=property_name), datasets, sources):
            fit = fit_consensus(inputs, shipped_hyperparameters(property_name))
            consensus, of_sources = recommended_surface_rows(fit), source_surface_rows(fit)
            weights = weight_rows(fit).join(datasets, on="dataset_id")
            self.trusted_datasets = weights.filter(status="used")["dataset_id"].to_list()
            residuals = (
                refitted_residuals(*structure, consensus)
                if structure
                else PredictionResiduals.from_rows()
            )
            consensus = consensus.join(
                confidence_rows(consensus, of_sources, weights, sources, residuals),
                on=["liquid", "property"],
                maintain_order="left",
            ).with_columns(source=pl.lit(CONSENSUS))
            self._references = [(consensus, fit.recommended), (of_sources, fit.of_sources)]

    def surfaces(self) -> dict[str, dict[str, Any]]:
        """Each liquid's consensus, as `LiteratureComparison` has it."""
        return {row["liquid"]: row for table, _ in self._references[:1] for row in table.to_dicts()}

    def compare(
        self, liquid: str, series: pl.DataFrame, consensus: dict[str, Any] | None = None
    ) -> LiteratureComparison:
        """`series` has `temperature_k`, `pressure_mpa` and `value`, and at least one row.

        A stored `consensus` takes the place of this literature's own.
        """
        references = self._references
        if consensus:
            references = [_stored(consensus | {"liquid": liquid}), *references[1:]]
        owner = np.zeros(len(series), dtype=np.intp)
        temperature = series["temperature_k"].to_numpy()
        pressure = one_atmosphere(series["pressure_mpa"].to_numpy())
        y, terms = np.log(series["value"].to_numpy()), terms_at(self._form, temperature, pressure)
        outlier = outlier_distances(owner, terms, y, self._form)
        kept = np.isnan(outlier)
        _, noise = orthogonal_contrasts(owner[kept], terms[kept], y[kept], self._form)
        every = LogPoints(owner, temperature, pressure, y)
        without_outliers = LogPoints(owner[kept], temperature[kept], pressure[kept], y[kept])

        rows: dict[str, dict[str, Any]] = {}
        deviations, found = [pl.DataFrame(schema=_DEVIATIONS)], [SourceOffsets.from_rows()]
        for table, surfaces in references:
            mine = np.flatnonzero((table["liquid"] == liquid).to_numpy())
            for row, surface in zip(mine, table[mine].to_dicts(), strict=True):
                rows[surface["source"]] = surface
                values = point_deviations(every, surfaces, np.array([row]))
                deviations.append(
                    frame_of({"point": np.arange(len(y)), "deviation_pct": values})
                    .with_columns(reference=pl.lit(surface["source"]))
                    .select(*_DEVIATIONS)
                    .drop_nulls()
                )
            columns = offsets(without_outliers, noise, 0 * mine, surfaces, mine)
            names = table[mine[columns["pair"].astype(int)]].select(
                "source", "liquid", "property", reference="source"
            )
            found.append(SourceOffsets.conform(names.hstack(frame_of(columns))))
        return LiteratureComparison(
            outliers=[
                None if np.isnan(distance) else outlier_reason(distance) for distance in outlier
            ],
            consensus=rows.pop(CONSENSUS, None),
            source_surfaces=rows,
            deviations=pl.concat(deviations),
            offsets=pl.concat(found).drop("source", "liquid", "property"),
        )


def _stored(consensus: dict[str, Any]) -> tuple[pl.DataFrame, SurfaceSet]:
    """A stored surface lacks its covariance, which is rebuilt from those of level and slopes."""
    bend, centre_k = consensus["bend_per_k"], consensus["temperature_centre_k"]
    x, above = reduced_temperature([centre_k, centre_k + 1], bend)
    per_x = consensus["temperature_slope_confidence"] / _COVERAGE_FACTOR / (above - x)
    per_q = consensus["pressure_slope_confidence"] / _COVERAGE_FACTOR
    # Independent errors of the level, and of the slopes about the centre of the data.
    errors = np.zeros((3, len(TERMS)))
    errors[0, TERMS.index("c00")] = consensus["uncertainty_pct"] / 100
    errors[1, [TERMS.index("c00"), TERMS.index("c10")]] = -x * per_x, per_x
    errors[2, TERMS.index("c01")] = per_q * consensus["pressure_scale_mpa"]
    columns = {name: np.array([n]) for name, n in consensus.items() if isinstance(n, float)}
    table = pl.DataFrame([consensus | {"source": CONSENSUS}])
    return table, SurfaceSet(columns, (errors.T @ errors)[None])
