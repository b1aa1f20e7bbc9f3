"""The recommended surfaces of mixtures, of the workspace or the reference evaluation."""

import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from pipeline.analysis.mixtures.surface import MixtureSurface
from schemas.reference import WORKSPACE, table_name
from warehouse.query import Reader

# One JSON text binds far faster than a list of Python objects.
_ROWS = """
    FROM {table} SEMI JOIN (SELECT unnest($pairs::JSON::VARCHAR[][]) AS pair)
        ON liquid = pair[1] AND mixed_with = pair[2]
    WHERE property = $property
"""


class StoredSystem(NamedTuple):
    liquid: str
    mixed_with: str
    sources: str
    note: str | None
    surface: MixtureSurface


def stored_systems(
    reader: Reader,
    property_name: str,
    pairs: Iterable[tuple[str, str]],
    evaluation: str = WORKSPACE,
) -> dict[frozenset[str], StoredSystem]:
    """Those of the systems that have a surface, by their two labels in any order."""
    both_ways = {ordered for pair in pairs for ordered in (pair, pair[::-1])}
    parameters = {"pairs": json.dumps(sorted(both_ways)), "property": property_name}

    def rows_of(table: str) -> dict[tuple[str, str], list[dict[str, Any]]]:
        found = defaultdict(list)
        for row in reader.records(_ROWS.format(table=table_name(table, evaluation)), parameters):
            found[row["liquid"], row["mixed_with"]].append(row)
        return found

    isopleths, ranges = rows_of("mixture_isopleths"), rows_of("mixture_ranges")
    return {
        frozenset(pair): StoredSystem(
            *pair,
            row["sources"],
            row["note"],
            MixtureSurface.from_rows(isopleths[pair], ranges[pair]),
        )
        for pair, (row,) in rows_of("mixture_surfaces").items()
    }
