"""New points against the literature, without either changing the other."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from pipeline.analysis.consensus.agreement import (
    agree,
    frame_of,
    recommended_surface_rows,
    source_surface_rows,
)
from pipeline.analysis.consensus.deviations import point_deviations
from pipeline.analysis.consensus.inputs import gather, terms_at
from pipeline.analysis.consensus.model.contrasts import form_opinions
from pipeline.analysis.consensus.model.evidence import Points
from pipeline.analysis.consensus.model.offsets import offsets
from pipeline.analysis.consensus.model.screening import stray_points
from pipeline.analysis.consensus.model.surfaces import Surfaces
from pipeline.analysis.consensus.reasons import stray_reason
from pipeline.analysis.consensus.shipped import shipped_figures
from pipeline.equations.surface import one_atmosphere
from schemas.offsets import CONSENSUS, SourceOffsets
from schemas.properties import PROPERTIES

_DEVIATIONS = {"point": pl.Int64, "reference": pl.String, "deviation_pct": pl.Float64}


@dataclass(frozen=True)
class Comparison:
    """One series against the literature. Surfaces are for `pipeline.equations.surface`."""

    strays: list[str | None]
    """For each point, how it strays from the series' own curve, if it does."""
    consensus: dict[str, Any] | None
    """A row as of `recommended_surfaces`; None without literature."""
    source_surfaces: dict[str, dict[str, Any]]
    deviations: pl.DataFrame
    """`point` (its place in the series), `reference` and `deviation_pct`, inside each range."""
    offsets: pl.DataFrame
    """`source_offsets` from `reference` on, without strays: the consensus, then every source."""


class Literature:
    """The consensus on one property, from the curated tables.

    Given all measurements of the property, it is the warehouse's. Given one liquid's alone, it is
    quicker and knows nothing of the authors' record.
    """

    def __init__(
        self,
        property_name: str,
        measurements: pl.DataFrame,
        datasets: pl.DataFrame,
        sources: pl.DataFrame,
    ) -> None:
        self._form = PROPERTIES[property_name].prior
        self._references: list[tuple[pl.DataFrame, Surfaces]] = []
        for gathered in gather(measurements.filter(property=property_name), datasets, sources):
            agreement = agree(gathered, shipped_figures(property_name))
            consensus = recommended_surface_rows(agreement).with_columns(source=pl.lit(CONSENSUS))
            self._references = [
                (consensus, agreement.recommended),
                (source_surface_rows(agreement), agreement.of_sources),
            ]

    def compare(self, liquid: str, series: pl.DataFrame) -> Comparison:
        """`series` has `temperature_k`, `pressure_mpa` and `value`, and at least one row."""
        owner = np.zeros(len(series), dtype=np.intp)
        temperature = series["temperature_k"].to_numpy()
        pressure = one_atmosphere(series["pressure_mpa"].to_numpy())
        y, terms = np.log(series["value"].to_numpy()), terms_at(self._form, temperature, pressure)
        stray = stray_points(owner, terms, y, self._form)
        kept = np.isnan(stray)
        _, noise = form_opinions(owner[kept], terms[kept], y[kept], self._form)
        every = Points(owner, temperature, pressure, y)
        sound = Points(owner[kept], temperature[kept], pressure[kept], y[kept])

        rows: dict[str, dict[str, Any]] = {}
        deviations, found = [pl.DataFrame(schema=_DEVIATIONS)], [SourceOffsets.from_rows()]
        for table, surfaces in self._references:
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
            columns = offsets(sound, noise, 0 * mine, surfaces, mine)
            names = table[mine[columns["pair"].astype(int)]].select(
                "source", "liquid", "property", reference="source"
            )
            found.append(SourceOffsets.conform(names.hstack(frame_of(columns))))
        return Comparison(
            strays=[None if np.isnan(distance) else stray_reason(distance) for distance in stray],
            consensus=rows.pop(CONSENSUS, None),
            source_surfaces=rows,
            deviations=pl.concat(deviations),
            offsets=pl.concat(found).drop("source", "liquid", "property"),
        )
