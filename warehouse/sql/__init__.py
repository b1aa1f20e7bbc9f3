"""The views and macros, as scripts that `warehouse.ddl` fills with the shared constants."""
