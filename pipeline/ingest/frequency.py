"""Which points of a series are the low-frequency value that other sources report."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from pipeline.ingest.collector import PrintedPoint


class _FrequencyRange(NamedTuple):
    usual_mhz: float
    highest_mhz: float


_RANGES = {
    # Cells work at 1 to 100 kHz. Electrodes polarise below that, and ions relax above 1 MHz.
    "conductivity": _FrequencyRange(usual_mhz=0.01, highest_mhz=1),
    # Instruments work at 0.5 to 10 MHz. Sound in a viscous liquid speeds up above that.
    "speed_of_sound": _FrequencyRange(usual_mhz=0.5, highest_mhz=10),
}


def depends_on_frequency(property_name: str) -> bool:
    return property_name in _RANGES


def frequency_flags(
    property_name: str, states: Sequence[Hashable], frequencies_mhz: Sequence[float | None]
) -> list[str | None]:
    """For each point of a series, why its frequency keeps it out of comparisons, or None.

    A sweep at one state is one measurement, so only its frequency nearest the usual one counts.
    """
    if (limits := _RANGES.get(property_name)) is None:
        return [None] * len(states)
    swept = defaultdict(set)
    for state, mhz in zip(states, frequencies_mhz, strict=True):
        if mhz is not None and mhz <= limits.highest_mhz:
            swept[state].add(mhz)

    def distance(mhz: float) -> float:
        # A frequency of zero marks a value that its authors give as the static one.
        return abs(math.log(mhz / limits.usual_mhz)) if mhz > 0 else -1

    chosen = {state: min(sorted(sweep), key=distance) for state, sweep in swept.items()}

    def flag(state: Hashable, mhz: float | None) -> str | None:
        if mhz is None or mhz == chosen.get(state):
            return None
        if mhz > limits.highest_mhz:
            return f"measured at {mhz:g} MHz, where the value depends on frequency"
        return f"measured at {mhz:g} MHz in a sweep, of which {chosen[state]:g} MHz is used"

    return list(map(flag, states, frequencies_mhz))


def flag_by_frequency(
    property_name: str, points: list[tuple[PrintedPoint, float | None]]
) -> list[PrintedPoint]:
    """`points` come each with its frequency in MHz, which decides the flag and is not kept."""
    flags = frequency_flags(
        property_name,
        [
            (point.temperature_k, point.pressure_mpa, point.printed_composition)
            for point, _ in points
        ],
        [mhz for _, mhz in points],
    )
    return [
        point._replace(flag=point.flag or flag) if flag else point
        for (point, _), flag in zip(points, flags, strict=True)
    ]
