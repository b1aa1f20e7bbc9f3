"""The jobs: plain functions from tables to tables. One folder a subject, each with its job.py."""
