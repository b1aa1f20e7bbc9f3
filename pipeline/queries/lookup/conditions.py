"""Temperatures and pressures as users type them: `298.15`, `25C`, `100bar`, `15C:45C:10`."""

import re
from decimal import Decimal

from schemas.errors import IonbaseError

MAX_STATES = 100_000
"""More is a slip in the step, and would only fill the screen for minutes."""
_DIGITS = 12
"""Rounding to these removes the floating-point noise of a conversion."""
_NUMBER_AND_UNIT = re.compile(r"\s*([-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*(.*?)\s*")
_EXAMPLES = {
    "temperature": "298.15 (in K), 25C, or a range such as 15C:45C:10",
    "pressure": "10 (in MPa), 100bar, or a range such as 10:100:10",
}


def read_states(role: str, text: str) -> list[float]:
    """The temperatures in K, or the pressures in MPa, of a number or a range FROM:TO:STEP."""
    parts = [split_unit(part) for part in text.split(":")]
    if len(parts) not in (1, 3) or None in parts:
        raise IonbaseError(f"{text!r} is no {role}. Write {_EXAMPLES[role]}.")
    numbers, units = zip(*filter(None, parts), strict=True)
    # A step in K is one in °C too.
    stated = [unit for unit in units[:2] if unit] or [units[-1]]
    scales = {state_unit(role, unit) for unit in stated}
    slope, offset = scales.pop()
    if scales or (units[-1] and state_unit(role, units[-1])[0] != slope):
        raise IonbaseError(f"The range {text!r} mixes units. Give all its numbers in one.")
    steps = numbers if len(numbers) == 1 else _steps(text, *numbers)
    return [in_own_unit(float(number), (slope, offset)) for number in steps]


def split_unit(text: str) -> tuple[Decimal, str] | None:
    """The number with which the text starts, and the rest."""
    found = _NUMBER_AND_UNIT.fullmatch(text)
    return found and (Decimal(found[1].replace("−", "-")), found[2])


def state_unit(role: str, unit: str) -> tuple[float, float]:
    """Slope and offset that take a temperature to K, or a pressure to MPa."""
    if not unit:
        return 1.0, 0.0
    from pipeline.ingest.tables.notation import normalize, state_scale

    if (scale := state_scale(role, normalize(unit))) is None:
        raise IonbaseError(f"{unit!r} is no unit of {role}. Write {_EXAMPLES[role]}.")
    return scale


def in_own_unit(number: float, scale: tuple[float, float]) -> float:
    slope, offset = scale
    return number if scale == (1, 0) else float(f"{slope * number + offset:.{_DIGITS}g}")


def _steps(text: str, first: Decimal, last: Decimal, step: Decimal) -> list[Decimal]:
    """Both ends are included, also where the last step is shorter."""
    if step == 0 or (step < 0 and first < last):
        raise IonbaseError(f"The step of the range {text!r} does not lead to its end.")
    if abs(last - first) >= MAX_STATES * abs(step):
        raise IonbaseError(f"The range {text!r} has more than {MAX_STATES:,} values.")
    step = step.copy_sign(last - first)
    inner = (first + n * step for n in range(int((last - first) / step) + 1))
    return [*(value for value in inner if value != last), last]
