"""Screens and fits each series of a table, and compares it with the literature less its copies."""

from dataclasses import dataclass, replace

import polars as pl

from pipeline.analysis.consensus.inputs import at_sodium_d
from pipeline.analysis.consensus.literature import Literature, LiteratureComparison
from pipeline.analysis.prediction.answer import Prediction
from pipeline.chemistry.liquids import Liquid
from pipeline.curation.matching import MIN_MATCHING_POINTS
from pipeline.queries.comparison.choice import Consensus, candidate_consensuses, reference_note
from pipeline.queries.comparison.fits import fit_series
from pipeline.queries.comparison.own_copies import Matches, copied_sources, find_matches
from pipeline.queries.comparison.references import (
    against_consensus,
    against_predictions,
    offset_rows,
)
from pipeline.queries.comparison.result import SeriesResult
from pipeline.queries.comparison.store import LiteratureStore
from pipeline.queries.comparison.suspects import screen
from pipeline.queries.comparison.verdict import assess
from pipeline.queries.comparison.water import with_signs_of_water
from schemas.curated import Datasets, Measurements, Sources
from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES
from schemas.reference import REFERENCE
from schemas.wording import count

MAX_SERIES = 200
"""Keeps the run short and its output readable."""
_SERIES = ["dataset_id", "wavelength_nm"]
_DESCRIPTION = (
    "source",
    "liquid",
    "property",
    "sample",
    "water_saturated",
    "wavelength_nm",
    "table_name",
)


@dataclass(frozen=True)
class _TableSeries:
    points: pl.DataFrame
    liquid: Liquid
    literature: pl.DataFrame
    """All measurements of the same liquid and property."""
    matches: Matches

    @property
    def consensus_key(self) -> tuple[str, str]:
        """The series of one source and property share one consensus."""
        return self.points["source"][0], self.points["property"][0]

    def own_sources(self, recognised: set[str]) -> dict[str, str]:
        """The literature's sources that are this table's own, and how that shows.

        `recognised` has the sources that match any of the table's series beyond chance.
        """
        key = self.points["source"][0]
        own = {key: "it is the table's own source"} if key in self.literature["source"] else {}
        return own | {
            source: f"it has {match.n_points} of the table's {len(self.points)} values"
            for source, match in self.matches.items()
            if match and source in recognised
        }


def split_series(points: pl.DataFrame) -> list[pl.DataFrame]:
    """The series of a checked file, in its order."""
    if (n_series := points.n_unique(_SERIES)) > MAX_SERIES:
        raise IonbaseError(
            f"the file holds {n_series:,} series, and at most {MAX_SERIES} are compared at once. "
            "Split it, or load it with `ionbase add` and read the table source_offsets."
        )
    return points.sort("row").partition_by(_SERIES)


def compare_series(tables: list[pl.DataFrame], store: LiteratureStore) -> list[SeriesResult]:
    series = [_recognise(points, store) for points in tables]
    results = {}
    for consensus_key in dict.fromkeys(one.consensus_key for one in series):
        members = {i: one for i, one in enumerate(series) if one.consensus_key == consensus_key}
        siblings = (one for one in series if one.consensus_key[0] == consensus_key[0])
        recognised = copied_sources([one.matches for one in siblings])
        own: dict[str, dict[str, str]] = {one.liquid.liquid: {} for one in members.values()}
        for one in members.values():
            own[one.liquid.liquid] |= one.own_sources(recognised)
        without = frozenset(
            dataset
            for one in members.values()
            for dataset, source in one.literature.select("dataset_id", "source").unique().rows()
            if source in own[one.liquid.liquid]
        )
        for i, one in members.items():
            results[i] = _compare(one, own[one.liquid.liquid], without, store)
    return with_signs_of_water([results[i] for i in range(len(series))])


def _recognise(points: pl.DataFrame, store: LiteratureStore) -> _TableSeries:
    liquid = store.liquid(points["liquid"][0], points["liquid_smiles"][0])
    points = points.with_columns(liquid=pl.lit(liquid.liquid))
    literature = store.measurements(liquid.liquid, points["property"][0])
    return _TableSeries(points, liquid, literature, find_matches(points, literature))


def _compare(
    series: _TableSeries, own: dict[str, str], without: frozenset[str], store: LiteratureStore
) -> SeriesResult:
    points, name = series.points, series.consensus_key[1]
    theirs = series.literature.filter("comparable", at_sodium_d(), ~pl.col("source").is_in([*own]))
    copies = store.citations().filter(pl.col("source").is_in([*own])).to_dicts()
    result = SeriesResult(
        series=points.select(_DESCRIPTION).row(0, named=True) | {"unit": PROPERTIES[name].unit},
        points=points,
        literature=theirs.clear(),
        left_out=[row | {"reason": own[row["source"]]} for row in copies],
    )
    if obstacle := _why_not_comparable(points):
        result = replace(
            result,
            points=screen(against_predictions(points, [Prediction()] * len(points))),
            left_out=[],
            notes=[f"Not compared with the literature: {obstacle}."],
        )
    else:
        literature = store.consensus(name, without) if len(theirs) else _no_literature(name)
        candidates = candidate_consensuses(store, literature, series.liquid, points, own)
        if candidates:
            result = _with_consensus(result, candidates, literature, theirs, store.citations())
            chance = _chance_matches({s: m for s, m in series.matches.items() if s not in own})
            water = store.water_sensitivity(series.liquid, name)
            result = replace(result, notes=result.notes + chance, water_sensitivity=water)
        else:
            predicted = store.predicted(series.liquid, points, is_stored=bool(own))
            result = _with_predictions(result, *predicted, theirs["source"].n_unique())
    fits, points = fit_series(result.points, series.liquid)
    return replace(result, points=points, fits=fits)


def _no_literature(name: str) -> Literature:
    return Literature(name, Measurements.from_rows(), Datasets.from_rows(), Sources.from_rows())


def _with_consensus(
    result: SeriesResult,
    candidates: list[Consensus],
    literature: Literature,
    theirs: pl.DataFrame,
    citations: pl.DataFrame,
) -> SeriesResult:
    (chosen, *others), label = candidates, result.series["liquid"]
    surface = chosen.surface
    points, comparison = _against(literature, result.points, chosen)
    used, aside = points.filter("used"), chosen.set_aside(theirs, literature)
    offsets = offset_rows(comparison, used, theirs, aside).join(
        citations, left_on="reference", right_on="source", how="left", maintain_order="left"
    )
    trusted = pl.col("dataset_id").is_in(literature.trusted_datasets)
    overlap = chosen.overlap(used, result.left_out)
    notes = [overlap.warning] if overlap else []
    notes += [f"For {label}, {surface['note']}."] if surface["note"] else []
    for other in others:
        notes += reference_note(chosen, other, used, result.left_out)
    return replace(
        result,
        points=points,
        consensus=surface,
        offsets=offsets.to_dicts(),
        literature=against_consensus(theirs, surface).with_columns(
            trusted=trusted & ~pl.col("source").is_in(aside)
        ),
        notes=notes,
        assessment=assess(surface, used),
        evaluation=chosen.evaluation,
        consensus_sources=chosen.sources,
        may_be_circular=overlap is not None and overlap.is_decisive,
    )


def _against(
    literature: Literature, points: pl.DataFrame, consensus: Consensus
) -> tuple[pl.DataFrame, LiteratureComparison]:
    liquid = points["liquid"][0]
    stored = consensus.surface if consensus.evaluation == REFERENCE else None
    points = screen(against_consensus(points, consensus.surface))
    used = points.filter("used")
    comparison = literature.compare(liquid, used, stored)
    # The offsets exclude outliers too. Mark the rare ones that `screen` has not found.
    outliers = used.select(
        "row", suspect=pl.Series(comparison.outliers, dtype=pl.String), used=False
    )
    return points.update(outliers.drop_nulls(), on="row"), comparison


def _why_not_comparable(points: pl.DataFrame) -> str | None:
    if points["water_saturated"][0]:
        return "the sample is saturated with water, and the consensus is of dry ones"
    if not points.select(at_sodium_d().all()).item():
        return "the consensus is of refractive indices at the sodium D line, 589.3 nm"
    if (kind := points["kind"][0]) != "measured":
        return f"the file gives these as {kind} values, not as measurements"
    return None if points["comparable"].any() else "the file flags every point"


def _with_predictions(
    result: SeriesResult, predictions: list[Prediction], evaluation: str | None, n_unused: int
) -> SeriesResult:
    """`n_unused` counts the workspace's sources, which `--evaluation reference` passes over."""
    whose = "No other source" if result.left_out else "No source"
    name = result.series["property"].replace("_", " ")
    notes = [f"{whose} here has measured the {name} of this liquid."]
    if n_unused:
        notes = [
            f"The reference evaluation has no measured {name} of this liquid. "
            f"--evaluation workspace compares it with {count(n_unused, 'source')}."
        ]
    if method := next((p.method for p in predictions if p.value), None):
        notes.append(f"The values it is set against are predicted ({method}), not measured.")
    points = screen(against_predictions(result.points, predictions))
    return replace(result, points=points, notes=notes, evaluation=evaluation)


def _chance_matches(matches: Matches) -> list[str]:
    return [
        f"{source} has the same {count(match.n_points, 'value')}, but to so few digits that "
        f"it may be chance. It stays in; if it is this table, give --source {source}."
        for source, match in matches.items()
        if match and match.most_of_both and match.n_points >= MIN_MATCHING_POINTS
    ]
