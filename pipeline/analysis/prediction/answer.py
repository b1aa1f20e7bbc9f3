"""The predicted value of any salt, or the reason why there is none."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipeline.analysis.prediction.applicability import min_liquids, unsupported_state
from pipeline.analysis.prediction.compiled import OwnCurves
from pipeline.analysis.prediction.curves import REFERENCE_K
from pipeline.analysis.prediction.fallback import PapersMethods
from pipeline.analysis.prediction.gaussian_process import GaussianProcess
from pipeline.analysis.prediction.intervals import confidence_interval
from pipeline.analysis.prediction.salts import Floats, is_simple_salt
from pipeline.analysis.prediction.stored import StoredTables, TableReader
from pipeline.chemistry.liquids import Liquid
from pipeline.equations.surface import one_atmosphere
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.transitions import TRANSITIONS, quantities

COMPILED = "compiled"
"""The method of an answer that follows the liquid's own compiled values."""

_BATCH_LIQUIDS = 5000
"""Bounds the size of the tables of descriptors."""

_Model = GaussianProcess | PapersMethods | str
"""A property's model, or the reason why it has none."""


class Prediction(NamedTuple):
    """`low` to `high` holds 95 % of independent measurements. Without a value there is a reason."""

    value: float | None = None
    low: float | None = None
    high: float | None = None
    method: str | None = None
    nearest: tuple[str, ...] = ()
    reason: str | None = None
    confidence_low: float | None = None
    confidence_high: float | None = None
    informed_by: tuple[str, ...] = ()
    """The other properties of this liquid that went into the value."""
    warning: str | None = None

    @property
    def explanation(self) -> str:
        """How the value came about, or why there is none."""
        if self.value is None:
            return str(self.reason)
        if self.method == COMPILED:
            parts = ["follows this liquid's compiled values, which have no citation"]
        else:
            parts = [f"method: {self.method}"]
            parts += [f"informed by its {quantities()[name].label}" for name in self.informed_by]
            parts += [f"nearest measured: {', '.join(self.nearest)}"] if self.nearest else []
        return "; ".join(filter(None, [*parts, self.warning]))


def predict(
    read: TableReader,
    property_: str,
    liquids: Sequence[Liquid],
    temperature_k: ArrayLike | None = None,
    pressure_mpa: ArrayLike | None = None,
) -> list[Prediction]:
    """One prediction for each liquid, at its own temperature and pressure if it needs them."""
    if property_ in TRANSITIONS:
        temperature_k, pressure_mpa = REFERENCE_K, None
    temperature = np.broadcast_to(np.asarray(temperature_k, dtype=float), len(liquids))
    pressure = one_atmosphere(STANDARD_PRESSURE_MPA if pressure_mpa is None else pressure_mpa)
    pressure = np.broadcast_to(pressure, len(liquids))

    stored = read if isinstance(read, StoredTables) else StoredTables(read)
    model = _model(stored, property_)
    curves = {row["liquid"]: row for row in stored.records("compiled_curves", property_)}
    is_compiled = np.array([liquid.liquid in curves for liquid in liquids], dtype=bool)
    answers: dict[int, Prediction] = {}
    for among, method in (
        (~is_compiled, _from_structure),
        (is_compiled, partial(_from_compiled, curves)),
    ):
        if rows := np.flatnonzero(among).tolist():
            chosen = [liquids[row] for row in rows]
            found = method(model, property_, chosen, temperature[rows], pressure[rows])
            answers.update(zip(rows, found, strict=True))
    return [answers[row] for row in range(len(liquids))]


def _model(stored: StoredTables, property_: str) -> _Model:
    settings = stored.settings(property_)
    if "gaussian_process" in settings:
        return GaussianProcess(stored, property_, settings["gaussian_process"])
    if settings:
        return PapersMethods(stored, settings)
    if not stored("compiled_curves"):
        return "an earlier release built this workspace; `ionbase run` learns every property"
    return (
        f"learning {quantities()[property_].label} takes {min_liquids(property_)} measured "
        "liquids; add literature with `ionbase fetch` or `ionbase add`"
    )


def _from_structure(
    model: _Model, property_: str, liquids: Sequence[Liquid], temperature: Floats, pressure: Floats
) -> list[Prediction]:
    if isinstance(model, str):
        return [_refusal(model)] * len(liquids)
    answers: dict[int, Prediction] = {}
    queried: dict[Liquid, list[int]] = defaultdict(list)
    states = zip(liquids, temperature.tolist(), pressure.tolist(), strict=True)
    for row, (liquid, *state) in enumerate(states):
        reason = _structure_refusal(liquid)
        if property_ not in TRANSITIONS:
            reason = reason or unsupported_state(model.limits, *state)
        if reason:
            answers[row] = _refusal(reason)
        else:
            queried[liquid].append(row)

    distinct = list(queried)
    for start in range(0, len(distinct), _BATCH_LIQUIDS):
        batch = distinct[start : start + _BATCH_LIQUIDS]
        rows = np.concatenate([queried[liquid] for liquid in batch])
        liquid_rows = np.repeat(np.arange(len(batch)), [len(queried[liquid]) for liquid in batch])
        predicted, details = model.answer(batch, liquid_rows, temperature[rows], pressure[rows])
        columns = (rows, liquid_rows, *predicted, *confidence_interval(property_, predicted))
        for row, liquid_row, value, low, high, lower, upper in zip(
            *(column.tolist() for column in columns), strict=True
        ):
            method, nearest, refusal, informants = details[liquid_row]
            if refusal or math.isnan(value):
                refusal = refusal or "the model gives no possible value here"
                answers[row] = _refusal(refusal, nearest)
            else:
                answers[row] = Prediction(
                    value, low, high, method, nearest, None, lower, upper, informants
                )
    return [answers[row] for row in range(len(liquids))]


def _from_compiled(
    curves: Mapping[str, Mapping[str, Any]],
    model: _Model,
    property_: str,
    liquids: Sequence[Liquid],
    temperature: Floats,
    pressure: Floats,
) -> list[Prediction]:
    """The model gives the change beyond each liquid's own range, and is not asked inside it."""
    records = [curves[liquid.liquid] for liquid in liquids]
    own = OwnCurves(property_, records)
    asked, nearest = np.array([temperature, pressure]), own.nearest_state(temperature, pressure)
    beyond = np.flatnonzero((asked != nearest).any(axis=0)).tolist()
    states = np.hstack([asked[:, beyond], np.array(nearest)[:, beyond]])
    modelled = _from_structure(model, property_, [liquids[row] for row in beyond] * 2, *states)
    here, there = np.array([one.value for one in modelled], float).reshape(2, -1)
    change = np.zeros(len(liquids))
    change[beyond] = np.log(here / there)
    predicted = own.values(temperature, pressure, change)
    columns = (
        column.tolist() for column in (*predicted, *confidence_interval(property_, predicted))
    )
    return [
        _refusal("its compiled values are too far from this state, and no model continues them")
        if math.isnan(value)
        else Prediction(value, low, high, COMPILED, (), None, lower, upper, warning=record["note"])
        for record, value, low, high, lower, upper in zip(records, *columns, strict=True)
    ]


def _structure_refusal(liquid: Liquid) -> str | None:
    if not liquid.smiles:
        return "its structure is not known; give its SMILES"
    return None if is_simple_salt(liquid) else "it is not a salt of one cation and one anion"


def _refusal(reason: str, nearest: tuple[str, ...] = ()) -> Prediction:
    return Prediction(nearest=nearest, reason=f"no prediction, as {reason}")
