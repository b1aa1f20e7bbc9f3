"""The workspace's binary systems, and all that is known of each, in files loaded on demand."""

import numpy as np
import polars as pl

from pipeline.analysis.mixtures.ends import PureEnd, pure_ends
from pipeline.analysis.mixtures.inputs import SYSTEM
from pipeline.analysis.mixtures.ranges import MeasuredRange
from pipeline.analysis.mixtures.surface import ISOPLETH_COLUMNS, SCALES, MixtureSurface
from pipeline.equations.mixtures import reweighted_fraction
from pipeline.reports.short_citation import short_citation
from pipeline.reports.site.contents.packing import attach, nest, rounded
from schemas.base import Tables
from schemas.conditions import ATMOSPHERIC_MPA, ROOM_K, STANDARD_PRESSURE_MPA

_POINTS_PER_SHARD = 3000  # small enough to load without a visible delay
_MAX_ISOTHERMS = 5
_GRID = np.linspace(0, 1, 11)
"""Of the mole fractions that a curve is drawn through, and again of the mass fractions."""
_PAIR = ["liquid", "mixed_with"]
_CURVE = ("value", "low", "high", "confidence_low", "confidence_high")


def index(tables: Tables) -> Tables:
    """The list of `systems`, each with its `shard`, and what a liquid's page needs."""
    n_points = pl.col("n_points")
    systems = (
        tables["mixture_datasets"]
        .group_by(_PAIR)
        .agg(
            n_points.sum(),
            properties=pl.col("property").unique().sort(),
            n_sources=pl.col("source").n_unique(),
        )
        .sort(_PAIR)
        .with_columns(
            shard=pl.format("mixtures-{}", (n_points.cum_sum() - n_points) // _POINTS_PER_SHARD)
        )
    )
    return {
        "systems": systems,
        "components": tables["mixture_components"].select("component", "name"),
        "water": rounded(tables["water_sensitivities"], 5),
    }


def by_system(tables: Tables, pure_surfaces: pl.DataFrame) -> Tables:
    """The tables of the shards. `pure_surfaces` are both evaluations', in their precedence."""
    deviations = rounded(tables["mixture_deviations"].drop("consensus_deviation_pct"), 3)
    excess = tables["excess_properties"].select("measurement_id", "excess", "apparent_molar_volume")
    points = (
        tables["mixture_measurements"]
        .select(
            *("measurement_id", "dataset_id", pl.col("mole_fraction").round_sig_figs(6)),
            *("temperature_k", "pressure_mpa", "value", "comparable"),
        )
        .join(deviations, on="measurement_id", how="left", maintain_order="left")
        .join(rounded(excess, 5), on="measurement_id", how="left", maintain_order="left")
        .drop("measurement_id")
    )
    cited = tables["mixture_sources"].select("source", "citation", "doi", cited_as=short_citation())
    datasets = tables["mixture_datasets"].select("dataset_id", *SYSTEM, "source")
    datasets = datasets.join(cited, on="source", maintain_order="left")
    fits = rounded(tables["redlich_kister_fits"].drop("dataset_id", "wavelength_nm"), 5)
    parameters = rounded(tables["redlich_kister_parameters"].drop("parameter"), 5)
    surfaces = tables["mixture_surfaces"].select(*SYSTEM, "note")
    return {
        "datasets": attach(datasets, points, ["dataset_id"], "points"),
        "surfaces": surfaces,
        "isotherms": nest(_isotherms(tables, pure_surfaces), [*SYSTEM, "temperature_k"], "curve"),
        "fits": attach(fits, parameters, ["fit_id"], "parameters").drop("fit_id"),
        "offsets": rounded(tables["mixture_offsets"].filter(reference="consensus"), 4),
    }


def _isotherms(tables: Tables, pure_surfaces: pl.DataFrame) -> pl.DataFrame:
    """Each surface at atmospheric pressure and its best measured temperatures; null in a gap."""
    t = pl.col("temperature_k")
    temperatures = (
        tables["mixture_measurements"]
        .filter("comparable", pl.col("pressure_mpa").is_between(*ATMOSPHERIC_MPA))
        .group_by(*SYSTEM, nominal=(t - ROOM_K).round())
        .agg(t.round(2).mode().min(), pl.len())
        .sort(
            pl.col("nominal") != 0,
            "len",
            pl.col("nominal").abs(),
            t,
            descending=[False, True, False, False],
        )
        .group_by(SYSTEM)
        .agg(t.head(_MAX_ISOTHERMS))
    )
    surfaces = (
        tables["mixture_isopleths"]
        .filter(node=0)
        .join(temperatures, on=SYSTEM, maintain_order="left")
    )
    isopleths = _arrays(tables["mixture_isopleths"].sort("node"), ISOPLETH_COLUMNS)
    ranges = _arrays(tables["mixture_ranges"], MeasuredRange._fields)
    # As in `get`, a curve ends at the pure liquid of the evaluation that answers for it.
    pure = pure_surfaces.unique(["liquid", "property"], keep="first")
    ends = {
        name: pure_ends(name, pure.filter(property=name).iter_rows(named=True), [])
        for name in surfaces["property"].unique()
    }
    curves = []
    for row in surfaces.iter_rows(named=True):
        key = tuple(row[name] for name in SYSTEM)
        shape = (row[name] for name in ("property", *SCALES))
        surface = MixtureSurface(*shape, isopleths[key], ranges[key])  # type: ignore[call-arg]
        sides = [ends[row["property"]].get(row[side]) for side in _PAIR]
        curves.append(_curves(surface, sides, np.array(row["temperature_k"])))
    owner = np.repeat(np.arange(len(curves)), [len(each) for each in curves])
    columns = ["mole_fraction", "temperature_k", *_CURVE]
    values = pl.DataFrame(np.vstack([np.zeros((0, len(columns))), *curves]), columns, orient="row")
    return surfaces.select(SYSTEM)[owner].hstack(rounded(values.fill_nan(None), 6))


def _curves(
    surface: MixtureSurface, ends: list[PureEnd | None], temperatures: np.ndarray
) -> np.ndarray:
    by_mass = reweighted_fraction(_GRID, 1 / surface.mass_ratio)
    compositions = np.unique(
        np.concatenate([_GRID, by_mass, surface.ranges[:, :2].ravel()[:8]]).round(6)
    )
    x, t = np.tile(compositions, len(temperatures)), temperatures.repeat(len(compositions))
    state = x, t, np.full(len(x), STANDARD_PRESSURE_MPA)
    with np.errstate(all="ignore"):
        log, confidence, width = surface.estimate(
            state, *(end.to_meet(*state[1:]) if end else None for end in ends)
        )
        values = np.exp(log + np.array([0 * width, -width, width, -confidence, confidence]))
    return np.column_stack([x, t, *np.where(surface.covers(state), values, np.nan)])


def _arrays(frame: pl.DataFrame, columns: tuple[str, ...]) -> dict[tuple[str, ...], np.ndarray]:
    """The rows of each system, in their order."""
    values = frame.select(columns).to_numpy()
    groups = frame.with_row_index().group_by(SYSTEM).agg("index")
    return {tuple(key): values[rows] for *key, rows in groups.iter_rows()}
