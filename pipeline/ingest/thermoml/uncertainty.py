"""One uncertainty for a point, of the several that ThermoML can state."""

from statistics import NormalDist

from pipeline.ingest.collector import number
from pipeline.ingest.thermoml.header import Element, child, children, text

# The combined uncertainty comes first: it includes those of temperature and pressure. Its
# elements are named as the property's own, with `Comb` put in.
_FORMS = (("CombinedUncertainty", "Comb"), ("PropUncertainty", ""))
_MIN_LEVEL_PCT, _MAX_LEVEL_PCT = 50, 99.99
"""A lower level of confidence is probably a fraction, and 100 % has no coverage factor."""


def uncertainty_of(value: Element, definition: Element) -> tuple[float | None, float | None]:
    """The uncertainty of a `PropertyValue` and, where it is stated, its coverage factor."""
    for form, infix in _FORMS:
        key = f"n{infix}UncertAssessNum"
        for stated in children(value, form):
            if (expanded := _width(stated, f"{infix}ExpandUncert")) is not None:
                for assessment in children(definition, form):
                    if text(assessment, key) == text(stated, key):
                        return expanded, _coverage_factor(assessment, infix)
                return expanded, None
            if (standard := _width(stated, f"{infix}StdUncert")) is not None:
                return standard, 1.0
    return None, None


def _width(stated: Element, name: str) -> float | None:
    """Of an asymmetric interval, the wider side."""
    sides = [child(stated, f"n{name}Value"), *children(child(stated, f"Asym{name}"), "*")]
    return max((abs(number(text(side))) for side in sides if side is not None), default=None)


def _coverage_factor(assessment: Element, infix: str) -> float | None:
    if (factor := text(assessment, f"n{infix}CoverageFactor")) and number(factor) > 0:
        return number(factor)
    level = text(assessment, f"n{infix}UncertLevOfConfid")
    if not level or not _MIN_LEVEL_PCT <= number(level) <= _MAX_LEVEL_PCT:
        return None
    # By convention 95 % is k = 2, although a normal distribution gives 1.96.
    return 2.0 if number(level) == 95 else round(NormalDist().inv_cdf(0.5 + number(level) / 200), 2)
