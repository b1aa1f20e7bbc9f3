"""A run's steps, the job graph, the cache, Prefect's server, schedules and Dask."""
