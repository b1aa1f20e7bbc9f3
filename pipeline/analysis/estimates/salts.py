"""Liquids as sums of ions, and the fitting of unknown ions from their known counter-ions."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import polars as pl

from pipeline.chemistry.groups import ions_of
from pipeline.equations.arrays import Array
from schemas.shared_constants import ESTIMATE_MARGIN_K

Volume = TypeVar("Volume")


@dataclass(frozen=True)
class MeasuredSalt:
    """A liquid of known structure, with its comparable densities."""

    liquid: str
    smiles: str
    molar_mass: float
    ions: Mapping[str, int]
    temperature: Array
    pressure: Array
    density: Array
    dataset: Array
    """The number of each point's data set."""


def salts_of(liquids: pl.DataFrame, measurements: pl.DataFrame) -> list[MeasuredSalt]:
    points = (
        measurements.filter(pl.col("comparable"), property="density")
        .sort("liquid", "dataset_id", "temperature_k", "pressure_mpa", "value")
        .with_columns(pl.col("dataset_id").rle_id())
    )
    columns = [
        points[name].to_numpy() for name in ("temperature_k", "pressure_mpa", "value", "dataset_id")
    ]
    spans = points.with_row_index().group_by("liquid").agg(pl.col("index").min(), pl.len())
    rows = defaultdict(lambda: slice(0), {key: slice(i, i + n) for key, i, n in spans.rows()})
    known = liquids.select("liquid", "smiles", "molar_mass_g_mol").drop_nulls().sort("liquid")
    return [
        MeasuredSalt(
            liquid, smiles, mass, ions_of(smiles), *(column[rows[liquid]] for column in columns)
        )
        for liquid, smiles, mass in known.rows()
    ]


def in_range(temperature: Array, coldest: float, hottest: float) -> Array:
    """Whether each temperature is in a range of validity, or within the margin beyond it."""
    low, high = coldest - ESTIMATE_MARGIN_K, hottest + ESTIMATE_MARGIN_K
    return (low <= temperature) & (temperature <= high)


def datasets_of(salt: MeasuredSalt, kept: Array) -> list[Array]:
    """For each data set with a point among `kept`, a mask of those points."""
    return [kept & (salt.dataset == number) for number in sorted(set(salt.dataset[kept]))]


def fit_unknown_ions(
    salts: list[MeasuredSalt],
    volumes: dict[str, Volume],
    fit: Callable[[str, list[MeasuredSalt]], Volume | None],
) -> dict[str, list[MeasuredSalt]]:
    """Add to `volumes` each ion whose counter-ion in a measured liquid is known, repeatedly.

    Returns the liquids that each new ion was fitted to. The ions of one round are fitted
    independently, so the order of the liquids does not matter.
    """
    fitted_to: dict[str, list[MeasuredSalt]] = {}
    measured = [salt for salt in salts if salt.density.size]
    while True:
        ready = defaultdict(list)
        for salt in measured:
            unknown = [ion for ion in salt.ions if ion not in volumes]
            if len(unknown) == 1:
                ready[unknown[0]].append(salt)
        found = {ion: volume for ion in ready if (volume := fit(ion, ready[ion])) is not None}
        if not found:
            return fitted_to
        volumes.update(found)
        fitted_to |= {ion: ready[ion] for ion in found}
