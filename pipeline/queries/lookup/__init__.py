"""Behind `ionbase get`. Light: nothing here loads Prefect, pandera, Polars or SciPy."""
