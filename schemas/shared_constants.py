"""Constants that both the Python code and the SQL macros use.

A script in warehouse/sql writes `${NAME}` for one of these, or for one of `schemas.conditions`.
"""

TEMPERATURE_SCALE_K = 100.0
"""The unit of a surface's reduced temperature x, which keeps x near 1 over usual ranges."""
RANGE_MARGIN_K = 0.25
"""A surface's range is this much wider than its points, so that it holds their rounded values."""
RANGE_PRESSURE_FACTOR = 1.01
"""The same margin for pressure, as a factor."""
SAME_WAVELENGTH_NM = 1.0
"""The sodium D line is printed as 589, 589.3 and 590 nm."""

MAX_EXTRAPOLATION_K = 50.0
MAX_EXTRAPOLATION_MPA = 50.0
"""No value is given further from the measured range; the intervals are tested only this far."""
GLASS_REGION_K = 180.0
"""Transport properties diverge near the glass transition, and are not extrapolated below this."""
MAX_INTERVAL_FACTOR = 100.0
"""An extrapolated value that is uncertain by a larger factor is of no use."""
MAX_SOURCES_FOR_ANOMALY = 2
"""More sources than this outweigh a prediction from structure, so no anomaly is reported."""

CONFIDENCE_STEPS = 6
"""A confidence interval is stored at the ends of this many equal steps in temperature."""
MAX_GAP_K = 40.0
"""A wider gap between measured temperatures is named with any value inside it."""

MELTING_K_PER_MPA = 0.3
"""Pressure raises the melting point of an organic solid by up to about this much."""
USUALLY_INTACT_K = 500.0
"""With nothing known of its decomposition, a salt is not called liquid above this."""
MANY_MORE_SOURCES = 2
"""Where the reference evaluation has over this many times a workspace's sources, it is quoted."""

GRID_STEP_K = 5
GRID_STEP_MPA = 10
"""The grid of `recommended_values`: fine enough to interpolate in."""

ESTIMATE_MARGIN_K = 0.5
"""A published method's range is this much wider, as papers give it in whole kelvins."""
VALDERRAMA_GAS_CONSTANT = 8.314
VALDERRAMA_FACTOR = 0.3445
VALDERRAMA_EXPONENT = 1.0135
"""The constants of Valderrama and Robles's density equation, to the digits that they use."""
