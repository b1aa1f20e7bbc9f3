"""The recommended values at atmospheric pressure, as coefficients for a process simulator."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from pipeline.equations import dippr
from pipeline.equations.arrays import Array
from pipeline.equations.surface import confidence_half_width, covers, surface_value
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.properties import PROPERTIES
from warehouse.query import Reader

COLUMNS = (
    *("liquid", "property", "equation", "A", "B", "C", "D", "E", "unit"),
    *("temperature_min_k", "temperature_max_k", "max_deviation_pct", "confidence_pct", "basis"),
    *("melting_temperature_k", "molar_mass_g_mol", "critical_basis", "critical_temperature_k"),
    *("critical_pressure_mpa", "critical_volume_cm3_mol", "acentric_factor"),
    *("boiling_temperature_k", "evaluation", "sources", "note"),
)
MIN_SPAN_K = 5.0
"""Over a shorter range the data say too little of the slope for a correlation."""
_POINTS = 101
"""The grid of the fit, on which the largest deviation is found too."""
_TOLERANCE = 0.1
"""A fit needs no more terms once it is within this share of the scatter between sources."""
_MIN_CRITICAL_RATIO = 1.2
"""Equation 105 ends at C, which therefore lies at least this many times above the range."""

_SURFACES = """
    SELECT s.*, l.molar_mass_g_mol, c.* EXCLUDE (liquid),
        CASE WHEN r.melting_basis = 'measured' THEN r.melting_k END AS melting_temperature_k
    FROM _surfaces s
    JOIN _liquids l USING (liquid)
    LEFT JOIN _own_data own USING (liquid, property)
    LEFT JOIN _all_liquid_ranges r USING (liquid)
    LEFT JOIN (
        SELECT DISTINCT ON (liquid) liquid, basis AS critical_basis, critical_temperature_k,
            critical_pressure_mpa, critical_volume_cm3_mol, acentric_factor, boiling_temperature_k
        FROM (
            FROM critical_properties
            UNION ALL BY NAME
            SELECT * REPLACE (_label(liquid) AS liquid) FROM _reference_critical_properties
        )
        WHERE critical_temperature_k IS NOT NULL
    ) c USING (liquid)
    WHERE ($liquids = '[]' OR liquid IN (SELECT unnest($liquids::JSON::VARCHAR[])))
        AND property IN (SELECT unnest($properties::JSON::VARCHAR[]))
        AND s.temperature_max_k - s.temperature_min_k >= $span
    QUALIFY row_number() OVER (
        PARTITION BY liquid, property ORDER BY _precedence(evaluation, own.liquid IS NOT NULL)
    ) = 1
    ORDER BY liquid, property
"""


def correlations(
    reader: Reader, liquids: Sequence[str], properties: Sequence[str]
) -> Iterator[list[Any]]:
    """Rows of `COLUMNS`. `reader` is from `open_evaluations`; an empty filter selects all."""
    filters = {
        "liquids": json.dumps(liquids),
        "properties": json.dumps(properties or [*PROPERTIES]),
    }
    for surface in reader.records(_SURFACES, filters | {"span": MIN_SPAN_K}):
        row = surface | _correlation(surface)
        yield [row[name] for name in COLUMNS]


def _correlation(surface: Mapping[str, Any]) -> dict[str, Any]:
    temperature = np.linspace(surface["temperature_min_k"], surface["temperature_max_k"], _POINTS)
    state = temperature, STANDARD_PRESSURE_MPA
    fit, unit = _fit(surface, temperature, surface_value(surface, *state))
    half_width = surface["g0"] and confidence_half_width(surface, *state).max()
    return dict(zip("ABCDE", fit.coefficients, strict=True)) | {
        "equation": fit.equation,
        "unit": unit,
        "max_deviation_pct": 100 * fit.max_deviation,
        "confidence_pct": half_width and float(100 * np.expm1(half_width)),
        "basis": "measured" if covers(surface, *state).all() else "extrapolated",
    }


def _fit(
    surface: Mapping[str, Any], temperature: Array, values: Array
) -> tuple[dippr.DipprFit, str]:
    """The fit and its unit. As in DIPPR's tables, amounts are in kmol."""
    definition = PROPERTIES[surface["property"]]
    tolerance = _TOLERANCE * definition.prior.scatter
    if definition.prior.activated:
        return dippr.fit_101(temperature, values, tolerance), definition.unit
    if definition.name == "density" and (molar_mass := surface["molar_mass_g_mol"]):
        critical = max(
            surface["critical_temperature_k"] or 0, _MIN_CRITICAL_RATIO * temperature[-1]
        )
        return dippr.fit_105(temperature, values / molar_mass, critical), "kmol/m³"
    if "(mol" in definition.unit:
        per_kmol = definition.unit.replace("(mol", "(kmol")
        return dippr.fit_100(temperature, 1000 * values, tolerance), per_kmol
    return dippr.fit_100(temperature, values, tolerance), definition.unit
