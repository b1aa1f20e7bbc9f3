"""Effective molar volumes of ions, and the homologous series that they form."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from pipeline.analysis.estimates.salts import MeasuredSalt, datasets_of, fit_unknown_ions, in_range
from pipeline.analysis.estimates.volumes import method_file
from pipeline.chemistry.groups import formula_without_methylenes, homologous_series
from pipeline.equations.arrays import Array
from pipeline.equations.ion_volumes import (
    effective_volume,
    fit_effective_volume,
    fit_homologous_series,
)
from schemas.conditions import ATMOSPHERIC_MPA, POSSIBLE_TEMPERATURE_K, ROOM_K

ANCHOR_FILE = "jacquemin2008"

_MIN_POINTS_AND_SPAN = {2: (5, 29.5), 1: (3, 9.5)}
"""By degree of the polynomial: the points and the span in K that one data set must have."""

_MIN_MEMBERS = 3
"""Two members always lie on a line, and so give no measure of its error."""


class EffectiveVolume(NamedTuple):
    coefficients: Array
    coldest: float
    hottest: float
    basis: str = "fitted"


class VolumeSeries(NamedTuple):
    members: list[tuple[int, str]]
    """Chain length and ion."""
    base: Array
    methylene: Array
    aad_pct: float
    coldest: float
    hottest: float


def fit_effective_volumes(
    salts: list[MeasuredSalt],
) -> tuple[dict[str, EffectiveVolume], dict[str, list[MeasuredSalt]]]:
    """Each ion's volume, as the molar volume less its partner's, and the liquids fitted."""
    # The anchor is a convention, whose errors its partners absorb: it holds at any temperature.
    volumes = {
        ion: EffectiveVolume(np.array(coefficients), *POSSIBLE_TEMPERATURE_K, "published")
        for ion, coefficients in method_file(ANCHOR_FILE)["ions"].items()
    }

    def fit(ion: str, liquids: list[MeasuredSalt]) -> EffectiveVolume | None:
        return _fit([one for salt in liquids for one in _ion_shares(ion, salt, volumes)])

    return volumes, fit_unknown_ions(salts, volumes, fit)


def _ion_shares(
    ion: str, salt: MeasuredSalt, volumes: dict[str, EffectiveVolume]
) -> list[tuple[Array, Array]]:
    """For each data set, temperatures and the ion's share of the molar volume."""
    t = salt.temperature
    volume = 1000 * salt.molar_mass / salt.density
    valid = salt.pressure <= ATMOSPHERIC_MPA[1]
    for partner, count in salt.ions.items():
        if partner != ion:
            coefficients, coldest, hottest, _ = volumes[partner]
            volume = volume - count * effective_volume(t, coefficients)
            valid &= in_range(t, coldest, hottest)
    return [(t[kept], volume[kept] / salt.ions[ion]) for kept in datasets_of(salt, valid)]


def _fit(datasets: list[tuple[Array, Array]]) -> EffectiveVolume | None:
    def supports(t: Array, degree: int) -> bool:
        return bool(
            len(set(t)) >= _MIN_POINTS_AND_SPAN[degree][0]
            and t.max() - t.min() >= _MIN_POINTS_AND_SPAN[degree][1]
        )

    used = [(t, v) for t, v in datasets if supports(t, 1)]
    degree = 2 if any(supports(t, 2) for t, _ in used) else 1 if used else 0
    if not used:
        masks = [(t, v, in_range(t, ROOM_K, ROOM_K)) for t, v in datasets]
        used = [(t[near], v[near]) for t, v, near in masks if near.any()]
    if not used:
        return None
    temperature, volume = (np.concatenate(column) for column in zip(*used, strict=True))
    series = np.repeat(np.arange(len(used)), [t.size for t, _ in used])
    coefficients = np.pad(
        fit_effective_volume(temperature, volume, series, degree), (0, 2 - degree)
    )
    if coefficients[0] <= 0:
        return None
    return EffectiveVolume(coefficients, temperature.min(), temperature.max())


def fit_series(volumes: dict[str, EffectiveVolume]) -> dict[str, VolumeSeries]:
    """The series with three or more members that were measured over a range about 298.15 K."""
    members = defaultdict(list)
    for ion, (coefficients, coldest, hottest, _) in volumes.items():
        spans = in_range(ROOM_K, coldest, hottest) and coefficients[2]
        if spans and (place := homologous_series(ion)):
            members[place[0]].append((place[1], ion))
    return {
        key: _series(sorted(found), volumes)
        for key, found in sorted(members.items())
        if len({carbons for carbons, _ in found}) >= _MIN_MEMBERS
    }


def _series(members: list[tuple[int, str]], volumes: dict[str, EffectiveVolume]) -> VolumeSeries:
    carbons = np.array([n for n, _ in members])
    coefficients, coldest, hottest, _ = zip(*(volumes[ion] for _, ion in members), strict=True)
    base, methylene = fit_homologous_series(carbons, np.array(coefficients))
    deviation = (base[0] + carbons * methylene[0]) / np.array(coefficients)[:, 0] - 1
    return VolumeSeries(
        members, base, methylene, 100 * abs(deviation).mean(), max(coldest), min(hottest)
    )


def volume_from_series(ion: str, series: dict[str, VolumeSeries]) -> EffectiveVolume | None:
    if formula_without_methylenes(ion) not in map(formula_without_methylenes, series):
        return None
    place = homologous_series(ion)
    if place is None or place[0] not in series:
        return None
    found = series[place[0]]
    coefficients = found.base + place[1] * found.methylene
    if coefficients[0] <= 0:
        return None
    return EffectiveVolume(coefficients, found.coldest, found.hottest, "homologue")
