"""The state of a salt whose value is predicted, by the macros that decide it for the others."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from schemas.transitions import MELTING
from warehouse.query import Reader

if TYPE_CHECKING:
    from pipeline.chemistry.liquids import Liquid

# JSON texts bind far faster than Python objects.
_STATES = """
    SELECT state, _state_reason(r, t, state), _glass_refusal(r, t)
    FROM (
        SELECT place, r, cells[2]::DOUBLE AS t, _state(r, t, cells[3]::DOUBLE, false) AS state
        FROM (
            SELECT generate_subscripts(rows, 1) AS place, unnest(rows) AS cells
            FROM (SELECT $rows::JSON::VARCHAR[][] AS rows)
        )
        LEFT JOIN (SELECT unnest(from_json($ranges, $types), recursive := true)) r
            ON r.liquid = cells[1]
    )
    ORDER BY place
"""
_RANGES = "FROM _all_liquid_ranges WHERE liquid IN (SELECT unnest(?::JSON::VARCHAR[]))"


class SaltState(NamedTuple):
    state: str | None = None
    reason: str | None = None
    """What the state means for a value."""
    refusal: str | None = None
    """Why no value may be predicted."""


def states_of(
    reader: Reader, liquids: Sequence["Liquid"], temperature_k: Sequence[Any], mpa: Sequence[Any]
) -> list[SaltState]:
    """One for each liquid, at its own conditions."""
    labels = [each.liquid for each in liquids]
    ranges = {row["liquid"]: row for row in reader.records(_RANGES, [json.dumps(labels)])}
    unknown = {
        each: None
        for each, kelvin in zip(liquids, temperature_k, strict=True)
        if kelvin is not None and ranges.get(each.liquid, {}).get("melting_basis") is None
    }
    for label, predicted in _predicted_ranges(reader, list(unknown)).items():
        stored = {name: cell for name, cell in ranges.get(label, {}).items() if cell is not None}
        ranges[label] = predicted | stored
    _, columns = reader.rows("SELECT column_name, column_type FROM (DESCRIBE _liquid_ranges)")
    parameters = {
        "rows": json.dumps(list(zip(labels, temperature_k, mpa, strict=True))),
        "ranges": json.dumps(list(ranges.values())),
        "types": json.dumps([dict(columns)]),
    }
    return list(map(SaltState._make, reader.rows(_STATES, parameters)[1]))


def _predicted_ranges(reader: Reader, liquids: list["Liquid"]) -> dict[str, dict[str, Any]]:
    if not liquids:
        return {}
    from pipeline.analysis.transitions.predicted import predicted_ranges
    from pipeline.queries.stored_predictor import blas_threads_for, by_training_size, stored_tables

    model = stored_tables(reader, by_training_size(reader, MELTING)[0])
    with blas_threads_for(liquids):
        return predicted_ranges(model, liquids)
