"""Each point once: finds the copies of a measurement that came by several routes.

Points are matched as whole series, since two true repeats often agree at one temperature. One route
(see `routes`) never holds a point twice, so what it repeats was measured twice.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

import polars as pl

from pipeline.curation.errata import IS_ERRATUM
from pipeline.curation.matching import (
    MIN_MATCHING_POINTS,
    Point,
    match_points,
    match_states,
    mostly_match,
    points_by,
)
from pipeline.curation.routes import RELEASE, with_routes
from pipeline.curation.wide_frames import with_looked_up
from schemas.readings import IS_TRANSITION

ROUNDED = "the same value, but for rounding"
QUOTED = "a quoted value, which yields to the source's own"
REVISED = "another version of the same set"
SUPERSEDED = "another version of the same set, which a later release or an erratum replaces"
WITHDRAWN = "another version of the same set; a later release no longer has this point"

_GROUP_KEY = ["source", "liquid", "property"]
_FORMATS = ["paper", "thermoml", "ilthermo", "table"]
"""From the fullest description of a sample to the barest."""


@dataclass
class _CandidateSeries:
    route: str
    format: str
    quoted: bool
    published: bool
    erratum: bool
    release: str | None
    metastable_crystal: bool
    sample: str | None
    description: str
    points: list[Point]
    routes_seen: dict[int, set[str]] = field(default_factory=lambda: defaultdict(set))
    """For each kept point, the other routes whose copy of it has been found."""

    def unmatched(self, route: str) -> list[Point]:
        if route == self.route:
            return []
        return [point for point in self.points if route not in self.routes_seen[point.row]]

    def is_later_release(self, other: "_CandidateSeries") -> bool:
        return other.release is not None and (self.release or "") > other.release


_Pairs = list[tuple[Point, Point]]
_Link = tuple[int, int, str]


def link_copies(points: pl.DataFrame) -> pl.DataFrame:
    """`points` with `kept_row`, the row that stands for each, and for a copy `copy_reason`."""
    shared = with_routes(points).filter(pl.col("series").n_unique().over(_GROUP_KEY) > 1)
    members = points_by(shared, ["series"])
    groups = defaultdict(list)
    for series in _best_first(shared).iter_rows(named=True):
        group = tuple(series.pop(name) for name in _GROUP_KEY)
        groups[group].append(_CandidateSeries(points=members[series.pop("series"),], **series))
    links = pl.DataFrame(
        [link for group in groups.values() for link in _resolve_chains(_link_group(group))],
        schema={"row": pl.UInt32, "kept_row": pl.UInt32, "copy_reason": pl.String},
        orient="row",
    )
    linked = with_looked_up(points, links, "row")
    return linked.with_columns(pl.col("kept_row").fill_null(pl.col("row")))


def _best_first(points: pl.DataFrame) -> pl.DataFrame:
    """The latest and most exact series first. Ties go by content, so no file's name decides."""
    content = _joined("temperature_k", "pressure_mpa", "value", "uncertainty")
    series = points.group_by("series").agg(
        pl.col(*_GROUP_KEY, "format", "route", "sample", "file", "table_name").first(),
        quoted=pl.col("quoted_by").is_not_null().first(),
        published=(pl.col("citation").is_not_null() | (pl.col("format") == "paper")).first(),
        metastable_crystal=(IS_TRANSITION & pl.col("metastable")).first(),
        description=_joined("method", "purity", "metastable").first(),
        # Trailing zeros are often dropped, so the longer numbers show a series' digits.
        digits=pl.col("digits").quantile(0.75, "higher"),
        n_points=pl.len(),
        content=content.sort().str.join(";"),
    )
    series = series.join(
        points.filter(pl.col("series").is_first_distinct()).select(
            "series", erratum=IS_ERRATUM, release=RELEASE
        ),
        on="series",
    )
    later_releases = pl.col("release").rank("dense", descending=True).over(_GROUP_KEY) - 1
    return series.sort(
        "quoted",
        pl.col("format") != "paper",
        ~pl.col("erratum"),
        later_releases.fill_null(0),
        -pl.col("digits"),
        pl.col("format").cast(pl.Enum(_FORMATS)),
        -pl.col("n_points").cast(pl.Int64),
        *("description", "content", "sample", "file", "table_name"),
    ).drop("digits", "n_points", "content", "file", "table_name")


def _joined(*columns: str) -> pl.Expr:
    return pl.concat_str(columns, separator="|", ignore_nulls=True)


def _link_group(group: list[_CandidateSeries]) -> Iterator[_Link]:
    """Copies among the series of one source, liquid and property, which come best first."""
    for kept, series in combinations(group, 2):
        yield from _mark_copies(series, kept, _saved_twice(series, kept), ROUNDED)
    originals: dict[int, list[_CandidateSeries]] = {}
    for i, series in enumerate(group):
        originals[i] = []
        for kept, pairs in _agreeing(series, group[:i]):
            originals[i].append(kept)
            yield from _mark_copies(series, kept, pairs, ROUNDED)
    # Only now, when every exact copy has found its original, can what is left be a revision.
    for i, series in enumerate(group):
        for kept in group[:i]:
            if not series.points or _differ_in_sample(series, kept):
                continue
            if series.metastable_crystal != kept.metastable_crystal:
                continue
            pairs = match_states(series.points, kept.unmatched(series.route))
            if series.quoted and not kept.quoted:
                yield from _mark_copies(series, kept, pairs, QUOTED)
            elif _is_revision(series, kept, pairs, any(kept is o for o in originals[i])):
                originals[i].append(kept)
                is_later = kept.is_later_release(series) or kept.erratum > series.erratum
                yield from _mark_copies(series, kept, pairs, SUPERSEDED if is_later else REVISED)
    for i, series in enumerate(group):
        yield from _withdrawn(series, originals[i], group[:i])


def _withdrawn(
    series: _CandidateSeries, originals: list[_CandidateSeries], better: list[_CandidateSeries]
) -> Iterator[_Link]:
    """The points of a set that its version in a later release lacks, each by the nearest point."""
    later = [kept for kept in better if kept.points and kept.is_later_release(series)]
    # A version whose temperatures or pressures were corrected has no point in common with it.
    versions = [kept for kept in later if any(kept is o for o in originals)] or [
        kept
        for kept in later
        if kept.description == series.description and kept.unmatched(series.route) == kept.points
    ]
    remaining = [point for kept in versions for point in kept.points]
    for point in series.points if remaining else ():
        nearest = min(remaining, key=lambda other: math.dist(point.state, other.state))
        yield point.row, nearest.row, WITHDRAWN


def _resolve_chains(links: Iterator[_Link]) -> Iterator[_Link]:
    """A copy of a version that was itself dropped belongs to the version that was kept."""
    original_of = {row: (kept, reason) for row, kept, reason in links}
    for row, (kept, reason) in original_of.items():
        while kept in original_of:
            kept, reason = original_of[kept]
        yield row, kept, reason


def _agreeing(
    series: _CandidateSeries, better: list[_CandidateSeries]
) -> Iterator[tuple[_CandidateSeries, _Pairs]]:
    """The better series of which this one holds copies, the closest first."""
    others = [kept for kept in better if kept.points and not _differ_in_sample(series, kept)]
    while others and series.points:
        found = [(kept, pairs) for kept in others if (pairs := _copied_points(series, kept))]
        if not found:
            return
        closest = max(
            found,
            key=lambda one: (
                len(one[1]),
                -sum(abs(ours.value - theirs.value) for ours, theirs in one[1]),
                one[0].description == series.description,
            ),
        )
        others = [kept for kept, _ in found if kept is not closest[0]]
        yield closest


def _saved_twice(series: _CandidateSeries, kept: _CandidateSeries) -> _Pairs:
    """A folder whose releases cannot be told apart may hold a set twice, perhaps grown."""
    alike = (series.route, series.description) == (kept.route, kept.description)
    if not (alike and series.format == "ilthermo"):
        return []
    fewer, more = sorted((len(series.points), len(kept.points)))
    # Within one release, a paper's short table may repeat a few points of its long one.
    may_have_grown = (
        not series.release and fewer >= MIN_MATCHING_POINTS and mostly_match(fewer, more)
    )
    if fewer < more and not may_have_grown:
        return []
    pairs = match_points(series.points, kept.points)
    return pairs if len(pairs) == fewer else []


def _copied_points(series: _CandidateSeries, kept: _CandidateSeries) -> _Pairs:
    unmatched = kept.unmatched(series.route)
    pairs = match_points(series.points, unmatched)
    if len(pairs) in (0, len(series.points), len(unmatched)):
        return pairs
    comparable = len(match_states(series.points, unmatched))
    return pairs if mostly_match(len(pairs), comparable) else []


def _is_revision(
    series: _CandidateSeries, kept: _CandidateSeries, pairs: _Pairs, otherwise_equal: bool
) -> bool:
    """A paper's table does not change, so two routes that differ on it are two versions of it.

    Two files of a lab record that differ are two runs.
    """
    if not (series.published and kept.published and pairs):
        return False
    return otherwise_equal or mostly_match(len(pairs), min(len(series.points), len(kept.points)))


def _differ_in_sample(one: _CandidateSeries, other: _CandidateSeries) -> bool:
    labelled = one.sample and other.sample and one.format == other.format
    return bool(labelled) and one.sample != other.sample


def _mark_copies(
    series: _CandidateSeries, kept: _CandidateSeries, pairs: _Pairs, reason: str
) -> Iterator[_Link]:
    copies = {copy.row for copy, _ in pairs}
    series.points = [point for point in series.points if point.row not in copies]
    for copy, original in pairs:
        kept.routes_seen[original.row] |= {series.route, *series.routes_seen[copy.row]}
        yield copy.row, original.row, QUOTED if series.quoted and not kept.quoted else reason
