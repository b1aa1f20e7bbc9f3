"""Fits read back from their tables into arrays."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pipeline.analysis.fits.model import Model
from pipeline.equations.arrays import Array


@dataclass(frozen=True)
class StoredFits:
    fits: pl.DataFrame
    """Only those whose curve follows their points."""
    fit_parameters: pl.DataFrame
    fit_covariances: pl.DataFrame
    residuals: pl.DataFrame

    def of_liquids(self, liquids: pl.Series) -> "StoredFits":
        fits = self.fits.filter(pl.col("liquid").is_in(liquids.implode()))
        rest = self.fit_parameters, self.fit_covariances, self.residuals
        return StoredFits(fits, *(frame.join(fits, on="fit_id", how="semi") for frame in rest))

    def arrays(self, model: Model, fit_ids: pl.Series) -> tuple[Array, Array]:
        """These fits' parameters, one row each, and their covariance matrices."""
        rows, k = fit_ids.to_frame("fit_id").with_row_index(), len(model.parameters)

        def places(frame: pl.DataFrame, *names: str) -> tuple[Array, ...]:
            columns = (frame[name].cast(pl.Enum(model.names)).to_physical() for name in names)
            return frame["index"].to_numpy(), *(column.to_numpy() for column in columns)

        parameters = np.full((len(rows), len(model.names)), np.nan)
        found = self.fit_parameters.join(rows, on="fit_id").filter(pl.col("role") != "derived")
        parameters[places(found, "parameter")] = found["value"].to_numpy()
        covariances = np.full((len(rows), k, k), np.nan)
        found = self.fit_covariances.join(rows, on="fit_id")
        covariances[places(found, "parameter", "other_parameter")] = found["covariance"].to_numpy()
        return parameters, covariances
