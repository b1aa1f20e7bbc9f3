"""Numbers for reading, with the digits that their interval justifies."""

import math
from decimal import Decimal

_INTERVAL_DIGITS = 2
"""An uncertainty is given to two digits, and its value to the same place (GUM, 7.2.6)."""
_MAX_DIGITS = 6
"""No thermophysical property of an ionic liquid is known to more."""


def rounded(value: float | None, *bounds: float | None) -> list[Decimal | None]:
    """Each bound to two digits of its distance from the value, and the value as the nearest."""
    if value is None:
        return [None] * (1 + len(bounds))
    finest = _place(value, _MAX_DIGITS) if value else 0
    places = [
        None if bound is None else max(finest, _place(bound - value, _INTERVAL_DIGITS))
        for bound in bounds
    ]
    nearest = min((place for place in places if place is not None), default=finest)
    return [
        None if number is None or place is None else _to_place(number, place)
        for number, place in zip((value, *bounds), (nearest, *places), strict=True)
    ]


def _place(number: float, digits: int) -> int:
    """The power of ten of the last of so many significant digits."""
    return math.floor(math.log10(abs(number) or math.ulp(0))) - digits + 1


def _to_place(number: float, place: int) -> Decimal:
    """The lower end of a wide interval may lie below the place, and then keeps one digit."""
    if number:
        place = min(place, _place(number, 1))
    return Decimal(format(Decimal(round(number / 10**place)).scaleb(place), "f"))
