"""The report: a static site."""
