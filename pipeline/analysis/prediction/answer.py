"""The predicted value of any salt, or the reason why there is none."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipeline.analysis.prediction.curves import CURVES
from pipeline.analysis.prediction.fallback import PapersMethods
from pipeline.analysis.prediction.learned import GaussianProcess
from pipeline.analysis.prediction.salts import is_simple_salt
from pipeline.analysis.prediction.stored import Read, read_settings
from pipeline.analysis.prediction.support import FEWEST_LIQUIDS, unsupported_state
from pipeline.chemistry.liquids import Liquid
from pipeline.equations.surface import one_atmosphere

_LIQUIDS_AT_ONCE = 2000


class Prediction(NamedTuple):
    """`low` to `high` holds 95 % of independent measurements. Without a value there is a reason."""

    value: float | None = None
    low: float | None = None
    high: float | None = None
    method: str | None = None
    nearest: tuple[str, ...] = ()
    reason: str | None = None


def predict(
    read: Read,
    property_: str,
    liquids: Sequence[Liquid],
    temperature_k: ArrayLike,
    pressure_mpa: ArrayLike,
) -> list[Prediction]:
    """One prediction for each liquid, at its own temperature and pressure."""
    model = _model(read, property_)
    if isinstance(model, str):
        return [_none(model)] * len(liquids)
    temperature, pressure = np.asarray(temperature_k, dtype=float), one_atmosphere(pressure_mpa)

    answers: dict[int, Prediction] = {}
    asked: dict[Liquid, list[int]] = defaultdict(list)
    states = zip(liquids, temperature.tolist(), pressure.tolist(), strict=True)
    for row, (liquid, *state) in enumerate(states):
        if reason := _no_simple_salt(liquid) or unsupported_state(model.limits, *state):
            answers[row] = _none(reason)
        else:
            asked[liquid].append(row)

    distinct = list(asked)
    for start in range(0, len(distinct), _LIQUIDS_AT_ONCE):
        batch = distinct[start : start + _LIQUIDS_AT_ONCE]
        rows = np.concatenate([asked[liquid] for liquid in batch])
        owners = np.repeat(np.arange(len(batch)), [len(asked[liquid]) for liquid in batch])
        forecast, words = model.answer(batch, owners, temperature[rows], pressure[rows])
        for row, owner, value, low, high in zip(
            *(column.tolist() for column in (rows, owners, *forecast)), strict=True
        ):
            method, nearest, refusal = words[owner]
            if refusal or math.isnan(value):
                answers[row] = _none(refusal or "the model gives no possible value here", nearest)
            else:
                answers[row] = Prediction(value, low, high, method, nearest)
    return [answers[row] for row in range(len(liquids))]


def _model(read: Read, property_: str) -> GaussianProcess | PapersMethods | str:
    """The workspace's model of the property, or why it has none."""
    if property_ not in CURVES:
        *first, last = CURVES
        return f"only {', '.join(first)} and {last} are predicted"
    settings = read_settings(read, property_)
    if "gaussian_process" in settings:
        return GaussianProcess(read, property_, settings["gaussian_process"])
    if settings:
        return PapersMethods(read, settings)
    return (
        f"learning {property_} takes {FEWEST_LIQUIDS} measured liquids, many of them over a range "
        "of temperature; add literature with `ionbase fetch` or `ionbase add`"
    )


def _no_simple_salt(liquid: Liquid) -> str | None:
    if not liquid.smiles:
        return "its structure is not known; give its SMILES"
    return None if is_simple_salt(liquid) else "it is not a salt of one cation and one anion"


def _none(reason: str, nearest: tuple[str, ...] = ()) -> Prediction:
    return Prediction(nearest=nearest, reason=f"no prediction, as {reason}")
