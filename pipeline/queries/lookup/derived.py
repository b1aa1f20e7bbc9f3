"""Answers for the derived properties, from those for the properties that they rest on."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from pipeline.queries.lookup.answers import BASES, Answer, answer
from pipeline.queries.lookup.batch import Query
from pipeline.queries.lookup.names import NameResolver
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.derived_properties import DERIVED_PROPERTIES, DerivedProperty
from schemas.reference import WORKSPACE
from warehouse.query import Reader

_MIN_SPAN = {"temperature": 5.0, "pressure": 5.0}
"""In K and MPa. Over less, the slope of a surface is mostly that of the typical liquid."""
_STEP = 0.05
"""In K or MPa, for the derivative. It leaves the band of pressures that count as atmospheric."""
_SURFACES = """
    FROM _surfaces WHERE property = ? AND liquid IN (SELECT unnest(?::JSON::VARCHAR[]))
"""


def answer_quantity(
    reader: Reader, name: str, queries: Sequence[Query], names: NameResolver, **options: bool
) -> list[Answer]:
    """As `answer`, and for a derived property too."""
    if (derived := DERIVED_PROPERTIES.get(name)) is None:
        return answer(reader, name, queries, names, **options)
    inputs = {each: answer(reader, each, queries, names, **options) for each in derived.powers}
    if derived.slope:
        ((property_name, answers),) = inputs.items()
        labels = json.dumps([one.liquid for one in answers])
        rows = reader.records(_SURFACES, [property_name, labels])
        surfaces = {(row["liquid"], row["evaluation"]): row for row in rows}
        return [_slope(derived, one, surfaces.get((one.liquid, one.evaluation))) for one in answers]
    return [
        _product(derived, dict(zip(inputs, row, strict=True)), names.molar_mass(row[0].liquid))
        for row in zip(*inputs.values(), strict=True)
    ]


def _product(
    derived: DerivedProperty, inputs: Mapping[str, Answer], molar_mass: float | None
) -> Answer:
    """The inputs' errors count as independent, so their logarithms add in quadrature."""
    weakest = min(inputs.values(), key=lambda one: BASES.index(one.basis))
    if weakest.value is None:
        refusals = {name: one for name, one in inputs.items() if one.value is None}
        return weakest.refused(_joined_reasons(refusals, len(inputs)))._replace(unit=derived.unit)
    if derived.molar_mass_power and molar_mass is None:
        return weakest.refused("its molar mass is not known")._replace(unit=derived.unit)
    value = derived.factor * (molar_mass or 1) ** derived.molar_mass_power
    value *= math.prod((one.value or 0) ** derived.powers[name] for name, one in inputs.items())

    def bounds(low: str, high: str) -> dict[str, Any]:
        ends = [
            (one.value, getattr(one, low), getattr(one, high), derived.powers[name])
            for name, one in inputs.items()
        ]
        if any(None in row for row in ends):
            return {low: None, high: None}
        logs = [sorted(n * math.log(end / y) for end in (a, b)) for y, a, b, n in ends]
        below, above = (math.hypot(*side) for side in zip(*logs, strict=True))
        return {low: value * math.exp(-below), high: value * math.exp(above)}

    sources = (key for one in inputs.values() if one.sources for key in one.sources.split("; "))
    evaluations = {one.evaluation for one in inputs.values()}
    return weakest._replace(
        value=value,
        unit=derived.unit,
        sources="; ".join(dict.fromkeys(sources)) or None,
        reason=_joined_reasons(inputs, len(inputs)),
        evaluation=WORKSPACE if WORKSPACE in evaluations else weakest.evaluation,
        **bounds("low", "high"),
        **bounds("confidence_low", "confidence_high"),
    )


def _joined_reasons(inputs: Mapping[str, Answer], n_inputs: int) -> str | None:
    """What holds for all inputs stands once; the rest is put after its property."""
    parts = {name: (one.reason or "").split("; ") for name, one in inputs.items()}
    first = next(iter(parts.values()))
    shared = [text for text in first if sum(text in each for each in parts.values()) == n_inputs]
    own = {name: "; ".join(t for t in each if t not in shared) for name, each in parts.items()}
    labelled = [f"{name.replace('_', ' ')}: {text}" for name, text in own.items() if text]
    return "; ".join(filter(None, [*shared, *labelled])) or None


def _slope(derived: DerivedProperty, of: Answer, surface: Mapping[str, Any] | None) -> Answer:
    from pipeline.equations.surface import confidence_half_width, covers, surface_value

    of = of._replace(unit=derived.unit)
    if of.value is None or of.temperature_k is None or of.pressure_mpa is None:
        return of
    if surface is None:
        return of.refused("it needs a measured density, and this liquid's is only predicted")
    by_pressure = derived.slope == "pressure"
    t, p = of.temperature_k, max(of.pressure_mpa, STANDARD_PRESSURE_MPA)
    ends = ((t, t), (p, p + _STEP)) if by_pressure else ((t - _STEP / 2, t + _STEP / 2), (p, p))
    before, after = surface_value(surface, *ends)
    value = derived.factor * math.log(after / before) / _STEP
    if value <= 0:
        return of.refused("the slope of the measured densities has the wrong sign here")

    unit = "mpa" if by_pressure else "k"
    span = surface[f"{derived.slope}_max_{unit}"] - surface[f"{derived.slope}_min_{unit}"]
    basis, remark = of.basis, None
    if span < _MIN_SPAN[str(derived.slope)]:
        basis = "predicted"
        remark = f"the density was not measured over a range of {derived.slope}, so this is "
        remark += "what is typical of ionic liquids"
    elif by_pressure and basis == "measured":
        compressed_mpa = min(p + _STEP, surface["pressure_max_mpa"])
        if not covers(surface, t, compressed_mpa):
            basis, remark = "extrapolated", "outside the temperatures measured under pressure"
    of = of.refused("; ".join(filter(None, [remark, of.reason])) or None)
    of = of._replace(value=value, basis=basis)
    if surface[f"{derived.slope}_slope_confidence"] is None:  # An earlier release's surface.
        return of
    # The stored widths hold in the middle of the range, and grow as the density's own does.
    middle = (surface["temperature_min_k"] + surface["temperature_max_k"]) / 2
    here, there = confidence_half_width(surface, (t, middle), (p, STANDARD_PRESSURE_MPA))
    scale = max(1, here / there) * abs(derived.factor) / value
    g, h = (scale * surface[f"{derived.slope}_slope_{kind}"] for kind in ("confidence", "width"))
    low, high, lower, upper = (value * math.exp(x) for x in (-max(g, h), max(g, h), -g, g))
    return of._replace(low=low, high=high, confidence_low=lower, confidence_high=upper)
