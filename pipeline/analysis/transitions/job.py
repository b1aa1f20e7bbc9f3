"""The job that compares the sources of each transition."""

import polars as pl

from pipeline.analysis.jobs import job
from schemas.base import Tables
from schemas.phase_transitions import RecommendedTransitions, TransitionOffsets


@job(RecommendedTransitions, TransitionOffsets)
def compare_transitions(phase_transitions: pl.DataFrame) -> Tables:
    return {
        model.table(): model.from_rows() for model in (RecommendedTransitions, TransitionOffsets)
    }
