"""Behind `ionbase compare`: a table that is not stored, against the literature that is."""
