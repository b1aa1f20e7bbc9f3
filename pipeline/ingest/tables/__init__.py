"""The reader of users' tables: `reader.read_table`.

A file becomes cells (`cells`, `workbooks`), and a sheet becomes sections: by `plain` if it is one
plain table, or else by `layouts`. From there both go the same way, through `columns` to `points`.

`cells` and `numbers` need only the standard library, so that quick commands can use them.
"""
