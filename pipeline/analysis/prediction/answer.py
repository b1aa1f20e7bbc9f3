"""The predicted value of any salt, or the reason why there is none."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipeline.analysis.prediction.applicability import MIN_LIQUIDS, unsupported_state
from pipeline.analysis.prediction.curves import CURVES
from pipeline.analysis.prediction.fallback import PapersMethods
from pipeline.analysis.prediction.gaussian_process import GaussianProcess
from pipeline.analysis.prediction.salts import is_simple_salt
from pipeline.analysis.prediction.stored import TableReader, read_settings
from pipeline.chemistry.liquids import Liquid
from pipeline.equations.surface import one_atmosphere

_BATCH_LIQUIDS = 2000
"""Bounds the size of the covariance matrix between queried and training liquids."""


class Prediction(NamedTuple):
    """`low` to `high` holds 95 % of independent measurements. Without a value there is a reason."""

    value: float | None = None
    low: float | None = None
    high: float | None = None
    method: str | None = None
    nearest: tuple[str, ...] = ()
    reason: str | None = None


def predict(
    read: TableReader,
    property_: str,
    liquids: Sequence[Liquid],
    temperature_k: ArrayLike,
    pressure_mpa: ArrayLike,
) -> list[Prediction]:
    """One prediction for each liquid, at its own temperature and pressure."""
    model = _model(read, property_)
    if isinstance(model, str):
        return [_refusal(model)] * len(liquids)
    temperature, pressure = np.asarray(temperature_k, dtype=float), one_atmosphere(pressure_mpa)

    answers: dict[int, Prediction] = {}
    queried: dict[Liquid, list[int]] = defaultdict(list)
    states = zip(liquids, temperature.tolist(), pressure.tolist(), strict=True)
    for row, (liquid, *state) in enumerate(states):
        if reason := _structure_refusal(liquid) or unsupported_state(model.limits, *state):
            answers[row] = _refusal(reason)
        else:
            queried[liquid].append(row)

    distinct = list(queried)
    for start in range(0, len(distinct), _BATCH_LIQUIDS):
        batch = distinct[start : start + _BATCH_LIQUIDS]
        rows = np.concatenate([queried[liquid] for liquid in batch])
        liquid_rows = np.repeat(np.arange(len(batch)), [len(queried[liquid]) for liquid in batch])
        predicted, details = model.answer(batch, liquid_rows, temperature[rows], pressure[rows])
        for row, liquid_row, value, low, high in zip(
            *(column.tolist() for column in (rows, liquid_rows, *predicted)), strict=True
        ):
            method, nearest, refusal = details[liquid_row]
            if refusal or math.isnan(value):
                answers[row] = _refusal(
                    refusal or "the model gives no possible value here", nearest
                )
            else:
                answers[row] = Prediction(value, low, high, method, nearest)
    return [answers[row] for row in range(len(liquids))]


def _model(read: TableReader, property_: str) -> GaussianProcess | PapersMethods | str:
    """The workspace's model of the property, or the reason why it has none."""
    if property_ not in CURVES:
        *first, last = CURVES
        return f"only {', '.join(first)} and {last} are predicted"
    settings = read_settings(read, property_)
    if "gaussian_process" in settings:
        return GaussianProcess(read, property_, settings["gaussian_process"])
    if settings:
        return PapersMethods(read, settings)
    return (
        f"learning {property_} takes {MIN_LIQUIDS} measured liquids, many of them over a range "
        "of temperature; add literature with `ionbase fetch` or `ionbase add`"
    )


def _structure_refusal(liquid: Liquid) -> str | None:
    if not liquid.smiles:
        return "its structure is not known; give its SMILES"
    return None if is_simple_salt(liquid) else "it is not a salt of one cation and one anion"


def _refusal(reason: str, nearest: tuple[str, ...] = ()) -> Prediction:
    return Prediction(nearest=nearest, reason=f"no prediction, as {reason}")
