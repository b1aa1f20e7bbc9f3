"""The sources for `export bibtex`: the workspace's, or those behind the reference evaluation."""

import json
from typing import Any

from pipeline.queries.lookup.names import labels_of
from pipeline.reports.exports.export import Selection
from schemas.errors import IonbaseError
from schemas.transitions import find_quantity
from warehouse.query import Reader

_BY_KEY = """
    FROM (FROM {0}sources UNION ALL BY NAME FROM {0}mixture_sources)
    WHERE lower(?) IN (lower(source), doi) LIMIT 1
"""
_BEHIND_VALUES = """
    FROM reference_sources WHERE source IN (
        SELECT unnest(string_split(sources, '; '))
        FROM (FROM _surfaces UNION ALL BY NAME FROM _transitions)
        WHERE evaluation = 'reference'
            AND ($liquids = '[]' OR liquid IN (SELECT unnest($liquids::JSON::VARCHAR[])))
            AND ($properties = '[]' OR property IN (SELECT unnest($properties::JSON::VARCHAR[])))
    )
    ORDER BY source
"""


def cited_sources(
    reader: Reader, liquids: list[str], keys: list[str], properties: list[str]
) -> list[dict[str, Any]]:
    """Rows of `sources`. The reference evaluation gives those that the workspace cannot."""
    only_shipped = {
        key: rows
        for key in keys
        if not reader.records(_BY_KEY.format(""), [key])
        and (rows := reader.records(_BY_KEY.format("reference_"), [key]))
    }
    found = [row for rows in only_shipped.values() for row in rows]
    own_keys = [key for key in keys if key not in only_shipped]
    if keys and not own_keys:
        return found
    unmatched = IonbaseError(
        f"There is no source {own_keys[0]!r}." if keys else "No source matches all the filters."
    )
    if reader.has_table("measurements"):
        try:
            return [*Selection.find(reader, liquids, own_keys, properties).sources, *found]
        except IonbaseError as error:
            unmatched = error
    if not keys and (shipped := reference_sources(reader, liquids, properties)):
        return shipped
    raise unmatched


def reference_sources(
    reader: Reader, liquids: list[str], properties: list[str]
) -> list[dict[str, Any]]:
    """Those behind the reference evaluation's values. An empty filter selects all."""
    filters = {
        "liquids": json.dumps(labels_of(reader, liquids)),
        "properties": json.dumps(list(map(find_quantity, properties))),
    }
    return reader.records(_BEHIND_VALUES, filters)
