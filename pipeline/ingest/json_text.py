"""Loading JSON in any encoding, with its numbers as printed."""

import csv
import io
import json
from typing import Any

from pipeline.ingest.tables.encoding import decode
from pipeline.ingest.tables.limits import MAX_CELLS, TableError

JSON_ERRORS = (RecursionError, TableError, ValueError)


def load_json(content: bytes) -> Any:
    """Numbers stay text, with all their digits. Raises one of `JSON_ERRORS`."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        text = decode(content)
    return json.loads(text, parse_float=str, parse_int=str, parse_constant=str, strict=False)


def rows_as_csv(content: bytes) -> bytes | None:
    """A list of flat objects, as `--format json` prints it, as a table. None for other JSON."""
    try:
        rows = load_json(content)
    except JSON_ERRORS:
        return None
    if not all(
        isinstance(row, dict) and not any(isinstance(cell, dict | list) for cell in row.values())
        for row in rows
    ):
        return None
    columns = list(dict.fromkeys(name for row in rows for name in row))
    if len(rows) * len(columns) > MAX_CELLS:
        return None
    table = io.StringIO()
    writer = csv.DictWriter(table, columns)
    writer.writeheader()
    writer.writerows(rows)
    return table.getvalue().encode(errors="replace")
