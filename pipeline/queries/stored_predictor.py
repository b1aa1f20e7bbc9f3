"""The warehouse's tables, as the predictor reads them."""

from functools import lru_cache

from pipeline.analysis.prediction.stored import StoredTables
from warehouse.connection import identifier
from warehouse.query import Reader


@lru_cache(maxsize=2)
def stored_tables(reader: Reader) -> StoredTables:
    """The same for each call with one reader, whose state does not change."""
    return StoredTables(
        lambda table: reader.arrays(f"FROM {identifier(table)}") if reader.has_table(table) else {}
    )
