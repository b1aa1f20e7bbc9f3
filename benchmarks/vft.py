"""The corpus's VFT fits: ionbase against a loop over SciPy's curve_fit, in one run.

    IONBASE_CORPUS=FOLDER python -m benchmarks.vft

Both minimise the residuals of ln y and give a covariance; ionbase's time includes its statistics
and statuses too. The loop is timed without bounds, which is its fastest form, and with ionbase's
bounds on t0, which is the same problem. The exit status says whether the targets are met.
"""

import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
from scipy.optimize import curve_fit

from benchmarks.corpus import curated_corpus
from benchmarks.manual import write_table
from pipeline.analysis.fits.catalog import model_named
from pipeline.analysis.fits.catalog.isobars import T0_MARGIN_K
from pipeline.analysis.fits.fit import fit_many
from pipeline.analysis.fits.selection import select, usable_points
from pipeline.equations.arrays import Array

TARGET_RATIO = 0.1
"""The batched solver must take at most this share of the loop's time."""
SAME_OPTIMUM = 1e-6
"""Sums of squares within this share of each other are equal."""
TIMING_S = 3.0
"""Each solver is repeated for this long, to even out the machine's noise."""
START_T0_K = 170.0
"""A typical Vogel temperature, as `curve_fit`'s initial guess."""
HEADER = "Solver", "Fits", "Time / s", "ionbase's time over this", "No optimum", "Better optimum"

Series = tuple[Array, Array]


def main() -> int:
    series = corpus_series()
    every = [one for group in series.values() for one in group]
    seconds, ours = timed(lambda: np.concatenate([batched(*item) for item in series.items()]))
    fits, met = f"{len(every):,}", True
    name = "ionbase, with covariances and statuses"
    rows = [[name, fits, f"{seconds:.2g}", "", f"{np.isnan(ours).sum()}", ""]]
    for name, bounded in (("`curve_fit`", False), ("`curve_fit` with the bounds on t0", True)):
        loop_seconds, theirs = timed(lambda b=bounded: np.array([looped(*s, b) for s in every]))
        better = int((ours > theirs + SAME_OPTIMUM * ours + 1e-20).sum())
        ratio, unsolved = seconds / loop_seconds, np.isnan(theirs).sum()
        rows.append([name, fits, f"{loop_seconds:.2g}", f"{ratio:.1g}", f"{unsolved}", f"{better}"])
        met = met and ratio <= TARGET_RATIO and better == 0
    write_table("methods/speed.md", "vft", HEADER, rows)
    return 0 if met and np.isfinite(ours).all() else 1


def corpus_series() -> dict[str, list[Series]]:
    """T and y of every series that the flow fits, by property."""
    tables = curated_corpus()
    usable = usable_points(tables["measurements"], tables["datasets"], tables["liquids"])
    series = {}
    for name in ("viscosity", "conductivity"):
        fits, points = select(model_named("vft", name), usable.filter(property=name))
        parts = points.join(fits.filter("enough"), on="fit_id", how="semi").partition_by("fit_id")
        series[name] = [(p["temperature_k"].to_numpy(), p["value"].to_numpy()) for p in parts]
    return series


def timed(work: Callable[[], Array]) -> tuple[float, Array]:
    """The least CPU time of as many repeats as fill `TIMING_S`, and the result."""
    seconds: list[float] = []
    while sum(seconds) < TIMING_S:
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def batched(property_name: str, series: list[Series]) -> Array:
    """Each series' least sum of squares."""
    temperature, value = map(np.concatenate, zip(*series, strict=True))
    counts = np.array([len(t) for t, _ in series])
    model, unused = model_named("vft", property_name), np.zeros(len(value))
    computed = fit_many(model, property_name, temperature, unused, value, counts, unused)
    return np.add.reduceat(np.log(value / computed.fitted) ** 2, np.cumsum(counts) - counts)


def looped(temperature: Array, value: Array, bounded: bool) -> float:
    """One series' least sum of squares; NaN if the search fails or leaves the bounds."""
    target, highest = np.log(value), temperature.min() - T0_MARGIN_K
    t0 = min(START_T0_K, highest - 1)
    b = (target[-1] - target[0]) / (1 / (temperature[-1] - t0) - 1 / (temperature[0] - t0))
    start = target[0] - b / (temperature[0] - t0), b, t0
    bounds = ([-np.inf, -np.inf, 0], [np.inf, np.inf, highest]) if bounded else (-np.inf, np.inf)
    try:
        with warnings.catch_warnings(action="ignore"):
            found, _ = curve_fit(log_vft, temperature, target, start, bounds=bounds)
    except RuntimeError:
        return np.nan
    residuals = target - log_vft(temperature, *found)
    return residuals @ residuals if 0 <= found[2] <= highest else np.nan


def log_vft(temperature: Array, log_a: float, b: float, t0: float) -> Array:
    return log_a + b / (temperature - t0)


if __name__ == "__main__":
    sys.exit(main())
