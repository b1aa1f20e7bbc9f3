"""Answers in a unit of the user's choice."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from pipeline.queries.lookup.answers import NUMBERS, Answer
from pipeline.queries.lookup.conditions import state_unit
from schemas.derived_properties import unit_of
from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES
from schemas.transitions import TRANSITIONS


@dataclass(frozen=True)
class OutputUnit:
    """own value = factor · (molar mass in kg/mol) ** molar_mass_power · value + offset."""

    text: str
    factor: float = 1.0
    offset: float = 0.0
    molar_mass_power: int = 0

    @classmethod
    def read(cls, quantity: str, text: str | None) -> Self:
        """The unit that `text` spells; without one, the quantity's own."""
        own = unit_of(quantity)
        if not text or text == own:
            return cls(own)
        if quantity in TRANSITIONS:
            return cls(text, *state_unit("temperature", text))
        from pipeline.ingest.tables.notation import normalize, spellings
        from pipeline.ingest.units import UnitError, conversion, factor_between

        # Under a fraction bar, °C is a difference of temperature.
        for spelled in (*spellings(normalize(text)), re.sub(r"/°?C$", "/K", text)):
            with suppress(UnitError):
                if quantity not in PROPERTIES:
                    return cls(text, factor_between(spelled, own))
                if (found := conversion(quantity, spelled)).power == 1:
                    return cls(text, found.factor, 0.0, found.molar_mass_power)
        raise IonbaseError(
            f"{text!r} is no unit of {quantity.replace('_', ' ')}. Give one that converts to {own}."
        )

    def convert(self, answer: Answer, molar_mass_g_mol: float | None) -> Answer:
        if answer.unit == self.text:
            return answer
        own, answer = answer.unit, answer._replace(unit=self.text)
        if self.molar_mass_power and molar_mass_g_mol is None and answer.value is not None:
            return answer.refused(f"{self.text} needs its molar mass, which is not known")
        factor = self.factor * ((molar_mass_g_mol or 1) / 1000) ** self.molar_mass_power

        def converted(number: float) -> float:
            return (number - self.offset) / factor

        # The macro `recommended` quotes the other evaluation's value, in the quantity's own unit.
        reason = answer.reason and re.sub(
            rf"(?<=evaluation gives )(\S+) {re.escape(own)}(?=,)",
            lambda quoted: f"{converted(float(quoted[1])):.5g} {self.text}",
            answer.reason,
        )
        changed: dict[str, Any] = {
            name: converted(n) for name in NUMBERS if (n := getattr(answer, name)) is not None
        }
        return answer._replace(reason=reason, **changed)
