"""The Walden rule as a check of a recommended conductivity against the recommended viscosity."""

from math import log, prod

import numpy as np
import polars as pl

from pipeline.chemistry.groups import ions_of
from pipeline.equations.surface import KNOTS, Floats, surface_value
from pipeline.equations.walden import fluidity, molar_conductivity, walden_distance
from schemas.conditions import ROOM_K, STANDARD_PRESSURE_MPA
from schemas.properties import PROPERTIES
from schemas.shared_constants import MAX_SOURCES_FOR_ANOMALY

CHECKED_AGAINST = {
    "conductivity": ("viscosity", "density"),
    "viscosity": ("conductivity", "density"),
}
"""The other properties that the check of each needs."""

_MIN_DISTANCE, _TYPICAL_DISTANCE = -0.2, 0.3
"""In decades below the KCl line. Well-measured liquids lie from 0.05 to 0.7 below it."""
_DECOUPLING = 0.1
"""Conductivity goes as about the power 0.9 of the fluidity, so a viscous liquid may lie higher."""
_MAX_GAP_K = 5
"""Between the two measured ranges."""


def with_walden_check(
    widths: pl.DataFrame, property_name: str, surfaces: pl.DataFrame, liquids: pl.DataFrame
) -> pl.DataFrame:
    """`confidence_widths` of one property, with a warning where the two are incompatible.

    The property with fewer sources is doubted, and its interval reaches a typical liquid's value.
    """
    if property_name not in CHECKED_AGAINST:
        return widths
    own, other = (pl.col(name) for name in (property_name, CHECKED_AGAINST[property_name][0]))
    doubted = _distances(surfaces, liquids).filter(
        pl.col("distance") < pl.col("limit"), own <= other, own <= MAX_SOURCES_FOR_ANOMALY
    )
    warning = pl.format(
        "doubtful: the conductivity is {} times what the Walden rule allows for the viscosity, "
        "so one of the two is probably wrong",
        (10 ** -pl.col("distance")).round(1),
    )
    reach = log(10) * (_TYPICAL_DISTANCE - pl.col("distance"))
    return (
        widths.join(doubted, on="liquid", how="left", maintain_order="left")
        .with_columns(
            *(pl.max_horizontal(knot, reach) for knot in KNOTS),
            warning=pl.coalesce(warning, "warning"),
        )
        .select(widths.columns)
    )


def _distances(surfaces: pl.DataFrame, liquids: pl.DataFrame) -> pl.DataFrame:
    """Each liquid's `distance` and `limit`, and the number of sources of either property.

    They hold at the temperature nearest to 298.15 K that both properties reach.
    """
    pairs = liquids.select("liquid", "smiles", "molar_mass_g_mol").drop_nulls()
    for name in CHECKED_AGAINST:
        pairs = pairs.join(surfaces.filter(property=name), on="liquid", how="semi")

    def columns(name: str) -> dict[str, Floats]:
        rows = pairs.join(
            surfaces.filter(property=name), on="liquid", how="left", maintain_order="left"
        )
        return {column.name: column.to_numpy() for column in rows.select(pl.selectors.numeric())}

    of = {name: columns(name) for name in (*CHECKED_AGAINST, "density")}
    coldest = np.max([of[name]["temperature_min_k"] for name in CHECKED_AGAINST], axis=0)
    hottest = np.min([of[name]["temperature_max_k"] for name in CHECKED_AGAINST], axis=0)
    temperature = np.clip(ROOM_K, coldest, hottest)
    value = {name: surface_value(of[name], temperature, STANDARD_PRESSURE_MPA) for name in of}
    density = np.nan_to_num(value["density"], nan=PROPERTIES["density"].prior.typical_value)
    # The rule holds per mole of charge: a formula unit of m cations and n anions has m·n.
    charges = np.array([prod(ions_of(smiles).values()) for smiles in pairs["smiles"]])
    mass = pairs["molar_mass_g_mol"].to_numpy() / charges
    fluid = fluidity(value["viscosity"])
    found = pairs.select("liquid").with_columns(
        **{name: of[name]["n_sources"] for name in CHECKED_AGAINST},
        distance=walden_distance(molar_conductivity(value["conductivity"], density, mass), fluid),
        limit=_MIN_DISTANCE + _DECOUPLING * np.log10(fluid).clip(max=0),
    )
    return found.filter(coldest <= hottest + _MAX_GAP_K)
