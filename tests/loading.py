"""A warehouse in memory, for tests of its views and macros."""

import duckdb

from schemas.sql_names import sql_name
from warehouse.contents import create, foreign_keys, insert, parents_first


def warehouse_of(tables):
    connection = duckdb.connect()
    create(connection)
    for name in dict.fromkeys([*parents_first(foreign_keys(connection)), *tables]):
        if name in tables:
            insert(connection, sql_name(name), tables[name])
    return connection
