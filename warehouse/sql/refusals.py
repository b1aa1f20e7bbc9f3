"""The macro `_surface_refusal`, for a surface that is stored in no warehouse."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warehouse.connection import Connection, open_in_memory
from warehouse.scripts import surface_macros

# JSON texts bind far faster than Python objects.
_GIVES_VALUE = """
    SELECT _surface_refusal(s, s, state[1], state[2]) IS NULL AS given
    FROM (SELECT from_json($surface, $types) AS s), (
        SELECT generate_subscripts(states, 1) AS place, unnest(states) AS state
        FROM (SELECT $states::JSON::DOUBLE[][] AS states)
    )
    ORDER BY place
"""
_OTHER_TYPES = {"property": "VARCHAR", "glass_k": "DOUBLE", "glass_basis": "VARCHAR"}


def gives_value(
    surface: Mapping[str, Any],
    temperature_k: NDArray[np.float64],
    pressure_mpa: NDArray[np.float64],
) -> NDArray[np.bool_]:
    """Whether `ionbase get` gives a value at each state, for a row as of `recommended_surfaces`.

    The row may hold the liquid's `glass_k`, as in `liquid_ranges`.
    """
    numbers = {name: value for name, value in surface.items() if isinstance(value, float)}
    parameters = {
        "surface": json.dumps(numbers | {"property": surface["property"]}),
        "types": json.dumps(dict.fromkeys(numbers, "DOUBLE") | _OTHER_TYPES),
        "states": json.dumps(np.column_stack([temperature_k, pressure_mpa]).tolist()),
    }
    with _macros().cursor() as cursor:
        return np.asarray(
            cursor.execute(_GIVES_VALUE, parameters).fetchnumpy()["given"], dtype=bool
        )


@cache
def _macros() -> Connection:
    connection = open_in_memory()
    connection.execute(surface_macros())
    return connection
