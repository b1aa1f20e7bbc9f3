"""Behind `ionbase screen`: the liquids that meet every condition."""

import operator
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from pipeline.queries.lookup.answers import Answer, measured_liquids
from pipeline.queries.lookup.batch import Query
from pipeline.queries.lookup.conditions import split_unit
from pipeline.queries.lookup.derived import answer_quantity
from pipeline.queries.lookup.names import NameResolver
from pipeline.queries.lookup.states import states_of
from pipeline.queries.lookup.units import OutputUnit
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.derived_properties import find_any_quantity, inputs_of
from schemas.errors import IonbaseError
from schemas.transitions import MELTING, TRANSITIONS
from warehouse.query import Reader

if TYPE_CHECKING:
    from pipeline.chemistry.liquids import Liquid

UNMEASURED_PAIRS = 10_000
"""With --predicted, so many salts are added that nobody is known to have measured."""
_MIN_SALTS_OF_COMMON_ION = 4
"""The predictor has then seen the ion with several partners."""

_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
_CONDITION = re.compile(r"([^<>=]+)(<=|>=|<|>)([^<>=]+)")
_PAIRS = f"""
    WITH cations AS (
        SELECT cation_smiles, count(*) AS n FROM _liquids WHERE cation IS NOT NULL GROUP BY ALL
    ),
    anions AS (
        SELECT anion_smiles, count(*) AS n FROM _liquids WHERE anion IS NOT NULL GROUP BY ALL
    )
    SELECT c.cation_smiles, a.anion_smiles FROM cations c CROSS JOIN anions a
    ANTI JOIN _liquids l ON l.cation_smiles = c.cation_smiles AND l.anion_smiles = a.anion_smiles
    WHERE least(c.n, a.n) >= {_MIN_SALTS_OF_COMMON_ION}
    ORDER BY c.n * a.n DESC, 1, 2
    LIMIT ?
"""
_NOTES = """
    SELECT liquid, note FROM (FROM _surfaces UNION ALL BY NAME FROM _transitions)
    WHERE property = ? AND note IS NOT NULL
"""
_Notes = Mapping[str, set[str]]
"""By liquid, from both evaluations."""


@dataclass(frozen=True)
class Condition:
    quantity: str
    comparison: str
    limit: float
    unit: OutputUnit

    @classmethod
    def read(cls, text: str) -> Self:
        found = _CONDITION.fullmatch(text.replace("≤", "<=").replace("≥", ">="))
        if not found or not (limit := split_unit(found[3])):
            raise IonbaseError(
                f'{text!r} is no condition. Write one such as "viscosity < 40 cP", with < or >, '
                "and repeat --where for each further one."
            )
        quantity = find_any_quantity(found[1])
        return cls(quantity, found[2], float(limit[0]), OutputUnit.read(quantity, limit[1]))

    def holds_for(self, value: float | None) -> bool:
        return value is not None and bool(_COMPARISONS[self.comparison](value, self.limit))


@dataclass(frozen=True)
class ScreenedValue:
    answer: Answer
    """In the unit of the first condition on its quantity."""
    interval_passes: bool
    """Its whole confidence interval meets the conditions, and it is not disputed."""
    passes: bool
    """False for a value that fails, but has a warning and is too doubtful to rule anything out."""
    warning: str | None
    """The evaluation's note on the data behind the value, such as that the sources conflict."""


@dataclass(frozen=True)
class ScreenedLiquid:
    liquid: str
    state: str | None
    values: dict[str, ScreenedValue]

    @property
    def passes(self) -> bool:
        return all(value.passes for value in self.values.values())


def screen_liquids(
    reader: Reader,
    conditions: Sequence[Condition],
    temperature_k: float | None,
    pressure_mpa: float,
    predicted: bool,
) -> list[ScreenedLiquid]:
    """The liquids that pass and are not known to be solid, those that surely pass first.

    Those that fail only by a doubtful value are among them, and say so in `passes`.
    """
    names = NameResolver(reader, _candidates(reader, conditions, predicted))
    if predicted:
        names.add(_unmeasured_pairs(reader))
    passing: dict[str, dict[str, ScreenedValue]] = {label: {} for label in names.labels}
    asked = list(dict.fromkeys(condition.quantity for condition in conditions))
    # The transitions' predictors are the largest, so they get only what the others leave.
    for quantity in sorted(asked, key=TRANSITIONS.__contains__):
        limits = [condition for condition in conditions if condition.quantity == quantity]
        pressure = STANDARD_PRESSURE_MPA if quantity in TRANSITIONS else pressure_mpa
        queries = [Query(label, temperature_k, pressure) for label in passing]
        answers = answer_quantity(reader, quantity, queries, names, predict_states=False)
        disputed = _disputed(reader) if quantity == MELTING else set()
        notes = _notes(reader, quantity)
        values = {
            one.liquid: _screened(one, limits, names, notes, one.liquid in disputed)
            for one in answers
        }
        passing = {
            label: passing[label] | {quantity: value}
            for label, value in values.items()
            if value and (predicted or value.answer.basis != "predicted")
        }
    passing = {label: {name: of[name] for name in asked} for label, of in passing.items()}
    found = _with_states(reader, passing, names, temperature_k, pressure_mpa)
    return sorted(found, key=_certainty)


def _candidates(reader: Reader, conditions: Sequence[Condition], predicted: bool) -> list[str]:
    if predicted:
        return [label for (label,) in reader.rows("SELECT liquid FROM _liquids")[1]]
    needed = {name for condition in conditions for name in inputs_of(condition.quantity)}
    return list(set.intersection(*(measured_liquids(reader, name) for name in needed)))


def _disputed(reader: Reader) -> set[str]:
    _, rows = reader.rows("SELECT liquid FROM _all_liquid_ranges WHERE melting_basis = 'disputed'")
    return {label for (label,) in rows}


def _notes(reader: Reader, quantity: str) -> _Notes:
    notes = defaultdict(set)
    for name in inputs_of(quantity):
        for liquid, note in reader.rows(_NOTES, [name])[1]:
            notes[liquid].update(note.split("; "))
    return notes


def _unmeasured_pairs(reader: Reader) -> Iterator["Liquid"]:
    """Salts of the most common cations with the most common anions."""
    from pipeline.chemistry.liquids import from_ions

    return (from_ions(*pair) for pair in reader.rows(_PAIRS, [UNMEASURED_PAIRS])[1])


def _screened(
    answer: Answer,
    limits: Sequence[Condition],
    names: NameResolver,
    notes: _Notes,
    is_disputed: bool,
) -> ScreenedValue | None:
    """None if the value rules the liquid out."""
    if answer.value is None:
        return None
    in_units = [limit.unit.convert(answer, names.molar_mass(answer.liquid)) for limit in limits]
    pairs = list(zip(limits, in_units, strict=True))
    passes = all(limit.holds_for(one.value) for limit, one in pairs)
    ends = [[limit.holds_for(end) for end in one.leading_interval] for limit, one in pairs]
    remarks = (answer.reason or "").split("; ")
    warnings = [each for each in remarks if each in notes.get(answer.liquid, ())]
    warnings += ["other data on the liquid contradict it"] * is_disputed
    if not (passes or is_disputed or (warnings and all(map(any, ends)))):
        return None
    interval_passes = all(map(all, ends)) and not is_disputed
    return ScreenedValue(in_units[0], interval_passes, passes, "; ".join(warnings) or None)


def _with_states(
    reader: Reader,
    passing: dict[str, dict[str, ScreenedValue]],
    names: NameResolver,
    temperature_k: float | None,
    pressure_mpa: float,
) -> Iterator[ScreenedLiquid]:
    """States come last, since they take three more predictions for each unmeasured salt."""
    if temperature_k is None:
        yield from (ScreenedLiquid(label, None, values) for label, values in passing.items())
        return
    liquids = [names.liquid(label) for label in passing]
    conditions = ([x] * len(liquids) for x in (temperature_k, pressure_mpa))
    for (label, values), salt in zip(
        passing.items(), states_of(reader, liquids, *conditions), strict=True
    ):
        answers = [value.answer for name, value in values.items() if name not in TRANSITIONS]
        is_refused = salt.refusal and any(one.basis == "predicted" for one in answers)
        # Where it was measured under this pressure, it is known to be liquid there.
        state = "liquid" if any(one.state == "liquid" for one in answers) else salt.state
        if state != "below_melting" and not is_refused:
            yield ScreenedLiquid(label, state, values)


def _certainty(found: ScreenedLiquid) -> tuple[int, int, str]:
    values = found.values.values()
    return (
        sum(not value.interval_passes for value in values),
        sum(value.answer.basis == "predicted" for value in values),
        found.liquid,
    )
