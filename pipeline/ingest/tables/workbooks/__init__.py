"""Workbooks and Parquet files. fastexcel reads the cells, and a module a format what it drops."""
