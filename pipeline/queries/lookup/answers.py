"""The best value for each query: from the warehouse's own macro, or else predicted."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pipeline.queries.lookup.batch import Query
from pipeline.queries.lookup.names import NameResolver
from pipeline.queries.lookup.states import SaltState, states_of
from schemas.conditions import ATMOSPHERIC_MPA
from schemas.transitions import TRANSITIONS, quantities
from warehouse.query import Reader
from warehouse.scripts import answers_query

# One JSON text binds far faster than a list of Python objects.
_ANSWERS = """
    WITH asked AS (
        SELECT place, $property AS _property, cells[1] AS _name, cells[1] AS _liquid,
            cells[2]::DOUBLE AS _t, cells[3]::DOUBLE AS _p
        FROM (
            SELECT generate_subscripts(rows, 1) AS place, unnest(rows) AS cells
            FROM (SELECT $rows::JSON::VARCHAR[][] AS rows)
        )
    )
    SELECT * EXCLUDE (place, liquid, temperature_k, pressure_mpa) FROM ({}) ORDER BY place
"""

NUMBERS = ("value", "low", "high", "confidence_low", "confidence_high")
BASES = ("none", "predicted", "extrapolated", "measured")
"""From the weakest to the strongest."""


class Answer(NamedTuple):
    liquid: str
    temperature_k: float | None
    pressure_mpa: float | None
    value: float | None
    low: float | None
    high: float | None
    unit: str
    basis: str
    sources: str | None
    reason: str | None
    confidence_low: float | None = None
    confidence_high: float | None = None
    state: str | None = None
    evaluation: str | None = None
    mixed_with: str | None = None
    mole_fraction: float | None = None
    mass_fraction: float | None = None

    @property
    def leading_interval(self) -> tuple[float | None, float | None]:
        """The confidence interval; a warehouse of an earlier release has only the other."""
        if self.confidence_low is None:
            return self.low, self.high
        return self.confidence_low, self.confidence_high

    def refused(self, reason: str | None) -> "Answer":
        no_numbers: dict[str, Any] = dict.fromkeys(NUMBERS)
        return self._replace(**no_numbers, basis="none", reason=reason)


def answer(
    reader: Reader,
    property_name: str,
    queries: Sequence[Query],
    names: NameResolver,
    predict_states: bool = True,
) -> list[Answer]:
    """An answer for each query, in order. `reader` is from `open_evaluations`.

    Without `predict_states`, a predicted value lacks its state, and the caller must check that.
    """
    with_value = measured_liquids(reader, property_name)
    unit = quantities()[property_name].unit
    answers: list[Answer] = []
    known: list[int] = []
    unmeasured: list[int] = []
    for i, query in enumerate(queries):
        label = names.labels.get(query.liquid, query.liquid)
        fault = query.fault or names.refusals.get(query.liquid) or state_fault(query, property_name)
        state = query.temperature_k, query.pressure_mpa
        answers.append(
            Answer(label, *state, None, None, None, unit, "none", None, fault, state="unknown")
        )
        if not fault:
            (known if label in with_value else unmeasured).append(i)
    if known:
        asked = {"rows": json.dumps([answers[i][:3] for i in known]), "property": property_name}
        found = reader.records(_ANSWERS.format(answers_query()), asked)
        for i, columns in zip(known, found, strict=True):
            answers[i] = answers[i]._replace(**columns)
    if unmeasured:
        blank = [answers[i] for i in unmeasured]
        predicted = _predicted(reader, property_name, blank, names, predict_states)
        for i, one in zip(unmeasured, predicted, strict=True):
            answers[i] = one
    return answers


def measured_liquids(reader: Reader, property_name: str) -> set[str]:
    """Those on which an evaluation has a recommended surface, or a recommended transition."""
    table = "_transitions" if property_name in TRANSITIONS else "_surfaces"
    _, rows = reader.rows(f"SELECT liquid FROM {table} WHERE property = ?", [property_name])
    return {label for (label,) in rows}


def state_fault(query: Query, property_name: str) -> str | None:
    is_transition = property_name in TRANSITIONS
    left_out = is_transition and query.temperature_k is None
    if not left_out and not 0 < (query.temperature_k or 0) < math.inf:
        return "the temperature must be a positive number of kelvin"
    if query.pressure_mpa is None or not 0 <= query.pressure_mpa < math.inf:
        return "the pressure must be a number of MPa, and not negative"
    if is_transition and query.pressure_mpa > ATMOSPHERIC_MPA[1]:
        return "a transition is known at atmospheric pressure only"
    return None


def _predicted(
    reader: Reader, property_name: str, blank: list[Answer], names: NameResolver, with_states: bool
) -> Iterator[Answer]:
    from pipeline.queries.stored_predictor import best_predictions

    liquids = {label: names.liquid(label) for label in {one.liquid for one in blank}}
    asked = [liquids[one.liquid] for one in blank]
    conditions = [one.temperature_k for one in blank], [one.pressure_mpa for one in blank]
    predictions = best_predictions(reader, property_name, asked, *conditions)
    states = states_of(reader, asked, *conditions) if with_states else [SaltState()] * len(asked)
    unmeasured = f"no comparable measurements of {property_name.replace('_', ' ')}"
    for one, (p, evaluation), salt in zip(blank, predictions, states, strict=True):
        if property_name in TRANSITIONS:
            salt = SaltState(salt.state)
        if p.value is None:
            reason = f"{unmeasured}; {p.reason}"
            if near := names.suggestions.get(one.liquid):
                reason = f"{reason.rstrip('.')}. {near}"
            yield one._replace(reason=reason, state=salt.state)
        elif salt.refusal:
            reason = f"{unmeasured}; no prediction {salt.refusal}"
            yield one._replace(reason=reason, state=salt.state)
        else:
            yield one._replace(
                **{name: getattr(p, name) for name in NUMBERS},
                basis="predicted",
                reason="; ".join(filter(None, [salt.reason, unmeasured, p.explanation])),
                state=salt.state,
                evaluation=evaluation,
            )
