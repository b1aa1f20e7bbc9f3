"""The temperatures between which each salt is liquid."""

from functools import partial

from schemas import fields
from schemas.base import Table, column

_BASES = ["measured", "compiled", "predicted"]
_kelvin = partial(column, unit="K", gt=0, nullable=True)
_low = partial(_kelvin, "Lower end of its 95 % interval for an independent measurement.")
_high = partial(_kelvin, "Upper end of that interval.")
_basis = partial(column, "Where it comes from.", isin=_BASES, nullable=True)


class LiquidRanges(Table):
    """All that decides the `state` of one liquid that has cited measurements."""

    liquid: str = fields.liquid()
    glass_k: float = _kelvin(
        "Glass transition; if it is not measured, no higher than the coldest point on the liquid."
    )
    glass_basis: str = _basis()
    melting_k: float = _kelvin("Melting temperature.")
    melting_low_k: float = _low()
    melting_high_k: float = _high()
    melting_basis: str = column(
        "Where it comes from; `disputed` is one source's value that the liquid's data contradict.",
        isin=[*_BASES, "disputed"],
        nullable=True,
    )
    decomposition_k: float = _kelvin("Onset of decomposition under a heating ramp.")
    decomposition_low_k: float = _low()
    decomposition_high_k: float = _high()
    decomposition_basis: str = _basis()
    supercooled_max_k: float = _kelvin(
        "Up to here, sources mark the liquid as metastable; null beside a measured melting point."
    )
    liquid_min_k: float = _kelvin(
        "Lowest temperature of the unmarked measurements on the liquid. "
        "Beside a disputed melting point, the lowest that ten sources reach."
    )
    liquid_max_k: float = _kelvin("Highest temperature of the measurements on the liquid.")

    class Config:
        name = "liquid_ranges"
        unique = ("liquid",)
