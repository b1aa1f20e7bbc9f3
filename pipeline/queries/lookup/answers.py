"""The best value for each query: from the warehouse's own macro, or else predicted."""

import json
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from pipeline.queries.lookup.batch import Query
from pipeline.queries.lookup.names import NameResolver
from pipeline.queries.lookup.states import states_of
from schemas.conditions import ATMOSPHERIC_MPA
from schemas.errors import IonbaseError
from schemas.transitions import TRANSITIONS, quantities
from warehouse.query import Reader

# One JSON text binds far faster than a list of Python objects.
_RECOMMENDED = """
    SELECT r.* EXCLUDE (liquid, temperature_k, pressure_mpa)
    FROM (
        SELECT generate_subscripts(rows, 1) AS place, unnest(rows) AS cells
        FROM (SELECT $rows::JSON::VARCHAR[][] AS rows)
    ) asked, recommended($property, asked.cells[1], asked.cells[2], asked.cells[3]) r
    ORDER BY place
"""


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
    mixed_with: str | None = None
    mole_fraction: float | None = None
    mass_fraction: float | None = None


_AnswerFields = tuple[Any, ...]
"""The fields from `value` on, without the unit. An earlier release's macro ends at `reason`."""


def answer(
    reader: Reader, property_name: str, queries: Sequence[Query], names: NameResolver
) -> list[Answer]:
    """An answer for each query, in order."""
    table = "recommended_transitions" if property_name in TRANSITIONS else "recommended_surfaces"
    if not reader.has_table(table):
        raise IonbaseError("This warehouse holds no transitions yet; `ionbase run` adds them.")
    _, measured = reader.rows(f"SELECT liquid FROM {table} WHERE property = ?", [property_name])
    with_value = {label for (label,) in measured}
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
        rows = json.dumps([labelled[i][:3] for i in known])
        _, found = reader.rows(_RECOMMENDED, {"rows": rows, "property": property_name})
        results.update(zip(known, found, strict=True))
    if unmeasured:
        predicted = _predicted(reader, property_name, [labelled[i] for i in unmeasured], names)
        results.update(zip(unmeasured, predicted, strict=True))
    unit = quantities()[property_name].unit
    return [
        Answer(*query[:3], *results[i][:3], unit, *results[i][3:])
        for i, query in enumerate(labelled)
    ]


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
    reader: Reader, property_name: str, queries: list[Query], names: NameResolver
) -> list[_AnswerFields]:
    import numpy as np

    from pipeline.analysis.prediction.answer import predict
    from pipeline.queries.stored_predictor import stored_tables

    liquids = {label: names.liquid(label) for label in {q.liquid for q in queries}}
    asked = [liquids[q.liquid] for q in queries]
    conditions = [q.temperature_k for q in queries], [q.pressure_mpa for q in queries]
    predictions = predict(
        stored_tables(reader),
        property_name,
        asked,
        *((None, None) if property_name in TRANSITIONS else map(np.array, conditions)),
    )
    states = states_of(reader, asked, *conditions)
    unmeasured = f"no comparable measurements of {property_name.replace('_', ' ')}"
    results: list[_AnswerFields] = []
    for query, p, salt in zip(queries, predictions, states, strict=True):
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
                (p.value, p.low, p.high, "predicted", None, reason, *confidence, salt.state)
            )
    return results
