"""Standard states, possible ranges, and when two conditions count as the same."""

ZERO_CELSIUS_K = 273.15
ROOM_K = 298.15
STANDARD_PRESSURE_MPA = 0.101325
ATMOSPHERIC_MPA = (0.08, 0.11)
"""Pressures in this range count as one atmospheric state."""

SODIUM_D_NM = 589.3
WATER_G_MOL = 18.015
"""Ids hash water contents that were converted with it, so its digits must stay."""

SAME_TEMPERATURE_K = 0.16
"""298.15 K is also printed as 298.1, 298.2 and 298 K."""

SCORED_K = (273.0, 374.0)
"""Accuracy is scored from 0 to 100 °C, where nearly all measurements lie."""

POSSIBLE_TEMPERATURE_K = (150.0, 900.0)
POSSIBLE_PRESSURE_MPA = (0.0, 5000.0)
