"""A series' verdict in words: its grounds, its rank among the sources, and a likely cause."""

import math
from collections.abc import Iterator

import polars as pl

from pipeline.queries.comparison.result import SeriesResult
from pipeline.queries.comparison.verdict import Assessment
from pipeline.queries.comparison.water import explaining_water
from schemas.reference import REFERENCE
from schemas.wording import count

_MIN_RANKED_SOURCES = 3
"""Fewer sources make the consensus themselves, and so lie on it."""
_SHARED_OFFSET = 0.9
"""If the offset is this share of the mean distance, the points lie on one side."""


def verdict_reasons(result: SeriesResult) -> Iterator[str]:
    found = result.assessment
    if found is None:
        yield (
            "No point lies inside the range that the literature has measured."
            if result.consensus
            else "There are no independent measurements to compare it with."
        )
        return
    yield from assessment_reasons(found, result.may_be_circular)
    yield from _rank(result, found)
    if result.signs_of_water:
        *first, last = result.signs_of_water
        yield (
            f"Water is a likely cause: in this sample, {', '.join(first)} and {last}. "
            "Measure its water content, dry it, and check the thermometer too."
        )
    if (water := explaining_water(result)) is not None:
        amount = f"about {_rounded(100 * water)} % of water by mass"
        assumption = "" if result.water_sensitivity else ", if the volumes are additive"
        yield f"An offset of this size would follow from {amount}{assumption}."


def assessment_reasons(found: Assessment, may_be_circular: bool) -> Iterator[str]:
    yield _grounds(found)
    if may_be_circular and found.outcome != "disagrees":
        yield "That confirms nothing, as the consensus may rest largely on the table itself."
    elif found.outcome == "undecided":
        yield _why_undecided(found)


def position(found: Assessment) -> str:
    """`0.39 % below`, or `on average 0.2 % from`."""
    if abs(found.offset) >= _SHARED_OFFSET * found.distance:
        side = "above" if found.offset > 0 else "below"
        return f"{_percent(math.copysign(found.distance, found.offset))} {side}"
    return f"on average {_percent(found.distance)} from"


def _grounds(found: Assessment) -> str:
    where, stated = position(found), found.stated_uncertainty
    return (
        f"It lies {where} the consensus, {'outside' if found.outcome == 'disagrees' else 'inside'} "
        f"the tolerance of {_half_width(found.tolerance)}. At 95 %, the consensus is known to "
        f"{_half_width(found.confidence)}, trusted sources typically scatter by "
        f"{_half_width(found.trusted_scatter)}, and the table states "
        f"{_half_width(stated) if stated else 'no uncertainty'}."
    )


def _why_undecided(found: Assessment) -> str:
    cause = (
        "The literature is too uncertain"
        if found.confidence > found.distance
        else "The offset is too large"
    )
    return f"{cause} to confirm the table: an error of {_percent(found.margin)} is not ruled out."


def _rank(result: SeriesResult, found: Assessment) -> Iterator[str]:
    if result.literature.is_empty():
        return
    distance = (pl.col("value") / pl.col("reference_value")).log().abs().mean()
    sources = result.literature.filter(basis="measured").group_by("source").agg(distance=distance)
    if len(sources) < _MIN_RANKED_SOURCES:
        return
    nearer = int((sources["distance"] < found.distance).sum())
    further = len(sources) - nearer
    of_all = count(len(sources), "source")
    if result.evaluation == REFERENCE:
        of_all = f"the {of_all} whose points are at hand"
    if nearer > further:
        yield f"It is further from the consensus than {nearer} of {of_all}."
    else:
        yield f"It is closer to the consensus than {further} of {of_all}."


def _half_width(logarithm: float) -> str:
    return f"±{_percent(logarithm)}" if logarithm < math.log(2) else _factor(logarithm)


def _factor(logarithm: float) -> str:
    return f"a factor of {float(f'{math.exp(logarithm):.2g}'):g}"


def _percent(logarithm: float) -> str:
    return f"{_rounded(abs(100 * math.expm1(logarithm)))} %"


def _rounded(number: float) -> str:
    return f"{float(f'{number:.2g}'):g}"
