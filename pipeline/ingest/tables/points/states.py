"""The temperature, pressure and wavelength of each row."""

import math
import re
from collections.abc import Callable

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.headers.labels import read_label
from pipeline.ingest.tables.headers.terms import Term
from pipeline.ingest.tables.notation import normalize, state_scale
from pipeline.ingest.tables.numbers import (
    FOOTNOTE_MARK,
    NumberError,
    StoredNumber,
    ambiguous_mark,
    decimal_mark,
    parse_number,
    suffix_of,
)
from schemas.conditions import POSSIBLE_PRESSURE_MPA, POSSIBLE_TEMPERATURE_K

_POSSIBLE_WAVELENGTH_NM = (0.0, 1e5)  # up to the far infrared
State = float | RejectedInput | None

_POSSIBLE = {"temperature": POSSIBLE_TEMPERATURE_K, "pressure": POSSIBLE_PRESSURE_MPA}
_EXAMPLES = {"temperature": "T / K", "pressure": "p / MPa", "wavelength": "wavelength / nm"}
_MEGAHERTZ = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
_ATMOSPHERIC = re.compile(r"(?i)atm\.?|atmos(\.|pheric)?|amb(\.|ient)?")


def column_decimal_mark(
    cells: list[str], mark: str | None, is_possible: Callable[[list[float]], bool]
) -> str | None:
    """The decimal mark of one column, given the file's."""
    if mark == ".":
        return mark
    typed = [
        cell for cell in cells if not isinstance(cell, StoredNumber) and suffix_of(cell) is not None
    ]
    ambiguous = [cell for cell in typed if ambiguous_mark(cell)]
    marks = set(map(ambiguous_mark, ambiguous))
    mark = mark or decimal_mark([typed])
    if len(marks) != 1 or mark in marks:
        return mark
    written = marks.pop()
    try:
        as_decimals = [parse_number(cell, written).value for cell in ambiguous]
    except NumberError:
        return mark
    # A column may come from an instrument that writes points, in a file typed with commas.
    if mark and (len(ambiguous) < len(typed) or not is_possible(as_decimals)):
        return mark
    return None if is_possible([1000 * value for value in as_decimals]) else written


def read_states(term: Term, title: str, cells: list[str], mark: str | None) -> list[State]:
    """For each row the value in K, MPa or nm; None if there is none; or why it is unreadable."""
    low, high = _POSSIBLE.get(term.role, _POSSIBLE_WAVELENGTH_NM)
    slope, offset = state_scale(term.role, term.unit or "") or (1.0, 0.0)
    mark = column_decimal_mark(
        cells, mark, lambda values: low <= max(values) * slope + offset <= high
    )
    known: dict[str, State] = {"": None}
    for cell in set(cells) - known.keys():
        try:
            known[cell] = _state(term, cell, mark, title)
        except RejectedInput as cause:
            known[cell] = cause
    return [known[cell] for cell in cells]


def stated_state(role: str, mark: str | None, cell: str, unit: str, power: int = 0) -> State:
    """A state that a header or a title gives."""
    # Nobody groups thousands with a point in a heading such as `1.013 bar`.
    mark = "." if ambiguous_mark(cell) == "." else mark
    return read_states(Term(role, unit=unit, power=power), f"{cell} {unit}", [cell], mark)[0]


def frequency_mhz(cell: str, header: str, mark: str | None) -> float | None:
    if not cell:
        return None
    try:
        number = parse_number(cell, mark)
    except NumberError as error:
        raise RejectedInput(f"the frequency {error}", cell, fault=True) from error
    if re.search(r"\brad\b", number.suffix or header):
        return number.value / math.tau * _MEGAHERTZ[""]
    unit = re.search(r"(?i)(?<![a-z])([kmgt]?)hz", number.suffix or header)
    if unit is None or "log" in header.lower():
        cause = "is a logarithm; give its value" if unit else "has no unit; write it in the header"
        raise RejectedInput(
            f"the frequency {cause}, as in 'frequency / kHz'",
            header,
            fault=True,
        )
    return number.value * _MEGAHERTZ[unit[1].lower()]


def _state(term: Term, cell: str, mark: str | None, title: str) -> float | None:
    role, unit, power = term.role, term.unit, term.power
    if role == "pressure" and _ATMOSPHERIC.fullmatch(cell):
        return None
    if suffix_of(cell) is None and (stated := read_label(cell).attributes.get(role)):
        cell = " ".join(stated)
    try:
        number = parse_number(cell, mark)
    except NumberError as error:
        raise RejectedInput(f"the {role} {error}", cell, fault=True) from error
    if number.suffix and not FOOTNOTE_MARK.fullmatch(number.suffix):
        unit, power = normalize(number.suffix), 0
    scale = state_scale(role, unit) if unit and not term.ambiguous_power else None
    if scale is None:
        cause = f"{unit!r} is no unit of {role}" if unit else f"the {role} has no unit"
        if term.ambiguous_power:
            cause = f"the power of ten of the {role} can be read in two ways"
        raise RejectedInput(
            f"{cause}; write the unit in the header, as in {_EXAMPLES[role]!r}", title, fault=True
        )
    return round(number.value * 10.0**power * scale[0] + scale[1], 9 if role == "pressure" else 6)
