"""The state of a salt whose value is predicted, by the macros that decide it for the others."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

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
        LEFT JOIN (
            FROM liquid_ranges
            UNION ALL BY NAME SELECT unnest(from_json($predicted, $types), recursive := true)
        ) r ON r.liquid = cells[1]
    )
    ORDER BY place
"""


class SaltState(NamedTuple):
    state: str | None = None
    reason: str | None = None
    """What the state means for a value."""
    refusal: str | None = None
    """Why no value may be predicted."""


def states_of(
    reader: Reader, liquids: Sequence["Liquid"], temperature_k: Sequence[Any], mpa: Sequence[Any]
) -> list[SaltState]:
    """One for each liquid, at its own conditions. A warehouse of an earlier release knows none."""
    if not reader.has_table("liquid_ranges"):
        return [SaltState()] * len(liquids)
    stored = {label for (label,) in reader.rows("SELECT liquid FROM liquid_ranges")[1]}
    others = {
        each: None
        for each, kelvin in zip(liquids, temperature_k, strict=True)
        if each.liquid not in stored and kelvin is not None
    }
    _, columns = reader.rows("SELECT column_name, column_type FROM (DESCRIBE liquid_ranges)")
    labels = (each.liquid for each in liquids)
    parameters = {
        "rows": json.dumps(list(zip(labels, temperature_k, mpa, strict=True))),
        "predicted": json.dumps(_predicted_ranges(reader, list(others))),
        "types": json.dumps([dict(columns)]),
    }
    return list(map(SaltState._make, reader.rows(_STATES, parameters)[1]))


def _predicted_ranges(reader: Reader, liquids: list["Liquid"]) -> list[dict[str, Any]]:
    from pipeline.analysis.transitions.predicted import predicted_ranges
    from pipeline.queries.stored_predictor import stored_tables

    if not liquids:
        return []
    ranges = predicted_ranges(stored_tables(reader), liquids)
    return list(ranges.values())
