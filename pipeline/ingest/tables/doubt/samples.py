"""Values of one liquid and state that differ by more than samples of a pure liquid do."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from pipeline.ingest.collector import PrintedPoint
from pipeline.ingest.tables.doubt.texts import is_unknown
from pipeline.ingest.tables.headers.measures import PropertyUnit
from pipeline.ingest.tables.parsed_series import ParsedSeries
from schemas.properties import PROPERTIES

_MAX_SCATTERS = 5  # 0.5 % in density and 25 % in viscosity
_MAX_COMPARED = 10  # bounds the time where each row has a name of its own
_SUBJECT = (
    *("property", "liquid_name", "smiles", "cas", "source_key", "citation", "doi", "method"),
    *("purity", "water_mass_fraction", "water_saturated", "kind"),
)


def mostly_differ(pairs: Iterable[tuple[float, float]], found: PropertyUnit) -> bool:
    """Whether most pairs of values are too far apart to be replicates."""
    if found.property not in PROPERTIES or found.conversion().log_base:
        return False
    limit = 1 + _MAX_SCATTERS * PROPERTIES[found.property].prior.scatter
    apart = [max(pair) > limit * min(pair) for pair in pairs]
    return sum(apart) > len(apart) / 2


def unexplained_samples(series: Sequence[ParsedSeries]) -> Iterator[ParsedSeries]:
    """The series that differ from another, where only an unknown name tells them apart."""
    groups = defaultdict(list)
    for each in series:
        if not each.shared.get("composition_measure"):
            groups[tuple(map(each.shared.get, _SUBJECT))].append(each)
    for group in groups.values():
        values: dict[tuple[object, ...], dict[str, float]] = defaultdict(dict)
        for each in group if len({each.label for each in group}) > 1 else ():
            for state, value in _values(each.points):
                values[state][each.label] = value
        for each in group if values else ():
            pairs = [
                (value, other)
                for state, value in _values(each.points)
                for label, other in islice(values[state].items(), _MAX_COMPARED)
                if label != each.label
            ]
            found = PropertyUnit(each.shared["property"], each.points[0].printed_unit)
            if not each.is_called_pure and mostly_differ(pairs, found) and is_unknown(each.label):
                yield each


def _values(points: list[PrintedPoint]) -> Iterator[tuple[tuple[object, ...], float]]:
    """Each comparable value with its unit and state. Readings of a temperature vary a little."""
    for point in points:
        if point.temperature_k and not point.flag:
            pressure = round(point.pressure_mpa or 0)
            state = point.printed_unit, round(point.temperature_k), pressure, point.wavelength_nm
            with suppress(ValueError):
                yield state, float(point.printed_value)
