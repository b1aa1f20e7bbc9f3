"""The best value for each query: from the warehouse's own macro, or else predicted."""

import json
import math
from collections.abc import Sequence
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


_AnswerFields = tuple[Any, ...]
"""The fields from `value` on, without the unit."""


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
    labelled = [q._replace(liquid=names.labels.get(q.liquid, q.liquid)) for q in queries]
    results: dict[int, _AnswerFields] = {}
    known, unmeasured = [], []
    for i, query in enumerate(queries):
        fault = query.fault or names.refusals.get(query.liquid)
        if fault := fault or state_fault(query, property_name):
            results[i] = _refusal(fault, "unknown")
        elif labelled[i].liquid in with_value:
            known.append(i)
        else:
            unmeasured.append(i)
    if known:
        asked = {"rows": json.dumps([labelled[i][:3] for i in known]), "property": property_name}
        _, found = reader.rows(_ANSWERS.format(answers_query()), asked)
        results.update(zip(known, found, strict=True))
    if unmeasured:
        predicted = _predicted(
            reader, property_name, [labelled[i] for i in unmeasured], names, predict_states
        )
        results.update(zip(unmeasured, predicted, strict=True))
    unit = quantities()[property_name].unit
    fields: list[_AnswerFields] = [
        (*query[:3], *results[i][:3], unit, *results[i][3:]) for i, query in enumerate(labelled)
    ]
    return [Answer(*each) for each in fields]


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


def _refusal(reason: str, state: str | None) -> _AnswerFields:
    return None, None, None, "none", None, reason, None, None, state


def _predicted(
    reader: Reader, property_name: str, queries: list[Query], names: NameResolver, with_states: bool
) -> list[_AnswerFields]:
    from pipeline.queries.stored_predictor import best_predictions

    liquids = {label: names.liquid(label) for label in {q.liquid for q in queries}}
    asked = [liquids[q.liquid] for q in queries]
    conditions = [q.temperature_k for q in queries], [q.pressure_mpa for q in queries]
    predictions = best_predictions(reader, property_name, asked, *conditions)
    states = states_of(reader, asked, *conditions) if with_states else [SaltState()] * len(asked)
    unmeasured = f"no comparable measurements of {property_name.replace('_', ' ')}"
    results: list[_AnswerFields] = []
    for query, (p, evaluation), salt in zip(queries, predictions, states, strict=True):
        if property_name in TRANSITIONS:
            salt = salt._replace(reason=None, refusal=None)
        if p.value is None:
            reason = f"{unmeasured}; {p.reason}"
            if near := names.suggestions.get(query.liquid):
                reason = f"{reason.rstrip('.')}. {near}"
            results.append(_refusal(reason, salt.state))
        elif salt.refusal:
            results.append(_refusal(f"{unmeasured}; no prediction {salt.refusal}", salt.state))
        else:
            reason = "; ".join(filter(None, [salt.reason, unmeasured, p.explanation]))
            confidence = p.confidence_low, p.confidence_high
            results.append(
                (
                    p.value,
                    p.low,
                    p.high,
                    "predicted",
                    None,
                    reason,
                    *confidence,
                    salt.state,
                    evaluation,
                )
            )
    return results
