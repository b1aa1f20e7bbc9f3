"""The tables of estimates."""

from collections.abc import Callable, Mapping
from functools import partial

import polars as pl

from pipeline.analysis.estimates import densities, effective, molecular
from pipeline.analysis.estimates.critical import critical_point, groups_of
from pipeline.analysis.estimates.densities import Row
from pipeline.analysis.estimates.errors import NoEstimate
from pipeline.analysis.estimates.salts import MeasuredSalt, salts_of
from pipeline.analysis.jobs import job
from pipeline.equations.lydersen import acentric_factor
from schemas.base import Tables
from schemas.estimates import (
    CriticalProperties,
    DensityEstimates,
    EffectiveVolumes,
    HomologousSeries,
    IonVolumes,
)

FittedTo = Mapping[str, list[MeasuredSalt]]
"""The liquids that each ion's volume was fitted to."""

_MIN_TESTED_SHARE = 0.1
"""If nearly every liquid was fitted, the few others are atypical and give no fair error."""


@job(CriticalProperties, DensityEstimates, IonVolumes, EffectiveVolumes, HomologousSeries)
def structure_estimates(
    liquids: pl.DataFrame, measurements: pl.DataFrame, prediction_weights: pl.DataFrame
) -> Tables:
    """Critical points, ion volumes and the densities that follow, each with its measured error."""
    salts = salts_of(liquids, measurements)
    # An ion's volume affects all its salts, so none is fitted to an anomalous density.
    anomalous = set(
        prediction_weights.filter(property="density").drop_nulls("anomaly_pct")["liquid"]
    )
    regular = [salt for salt in salts if salt.liquid not in anomalous]
    names = {
        smiles: name
        for kind in ("cation", "anion")
        for smiles, name in liquids.select(f"{kind}_smiles", kind).drop_nulls().sort(kind).rows()
    }
    each = partial(_for_each_liquid, liquids["liquid"].sort().to_list(), salts)

    ye = molecular.published_volumes(salts, "ye_shreeve")
    gardas = molecular.published_volumes(salts, "gardas_coutinho")
    new_ions = molecular.fit_new_ions(regular, gardas)
    volumes, volumes_fitted = effective.fit_effective_volumes(regular)
    series = effective.fit_series(volumes)
    for ion in {ion for salt in salts for ion in salt.ions} - set(volumes):
        if found := effective.volume_from_series(ion, series):
            volumes[ion] = found

    estimates = pl.concat(
        _with_method_error(method, each(estimate), fitted_to)
        for method, estimate, fitted_to in (
            ("valderrama_robles", densities.by_spencer_danner, {}),
            ("ye_shreeve", partial(densities.by_ye_shreeve, volumes=ye), {}),
            (
                "gardas_coutinho",
                partial(densities.by_gardas_coutinho, volumes=gardas),
                new_ions,
            ),
            ("jacquemin", partial(densities.by_jacquemin, volumes=volumes), volumes_fitted),
        )
    )
    errors = estimates.filter(method="valderrama_robles")
    return {
        "critical_properties": CriticalProperties.from_rows(each(_critical_row)).with_columns(
            basis=pl.lit("estimated"),
            method=pl.lit("lydersen_joback_reid"),
            density_bias_pct=errors["bias_pct"],
            method_aad_pct=errors["method_aad_pct"],
        ),
        "density_estimates": estimates.sort("liquid", "method"),
        "ion_volumes": IonVolumes.from_rows(
            _ion_row(ion, names, fitted_to) | volume._asdict() | {"method": method}
            for method, table, fitted_to in (
                ("gardas_coutinho", gardas, new_ions),
                ("ye_shreeve", ye, {}),
            )
            for ion, volume in sorted(table.items())
        ),
        "effective_volumes": EffectiveVolumes.from_rows(
            _ion_row(ion, names, volumes_fitted) | _effective_row(volumes[ion])
            for ion in sorted(volumes)
        ),
        "homologous_series": HomologousSeries.from_rows(
            _series_row(key, one, names) for key, one in series.items()
        ),
    }


def _for_each_liquid(
    labels: list[str], salts: list[MeasuredSalt], estimate: Callable[[MeasuredSalt], Row]
) -> list[Row]:
    rows: dict[str, Row] = {label: {"reason": "The structure is not known."} for label in labels}
    for salt in salts:
        try:
            rows[salt.liquid] = estimate(salt)
        except NoEstimate as error:
            rows[salt.liquid] = {"reason": str(error)}
    return [row | {"liquid": label} for label, row in rows.items()]


def _with_method_error(method: str, rows: list[Row], fitted_to: FittedTo) -> pl.DataFrame:
    fitted = {salt.liquid for salts in fitted_to.values() for salt in salts}
    tests = pl.col("aad_pct").filter(~pl.col("volume_fitted"))
    is_tested = tests.count() >= _MIN_TESTED_SHARE * pl.col("aad_pct").count()
    return DensityEstimates.from_rows(
        row | {"method": method, "volume_fitted": row["liquid"] in fitted} for row in rows
    ).with_columns(
        pl.col("n_points").fill_null(0),
        method_aad_pct=pl.when(is_tested).then(tests.mean()),
    )


def _critical_row(salt: MeasuredSalt) -> Row:
    groups = groups_of(salt.smiles)
    point = critical_point(groups, salt.molar_mass)
    omega = acentric_factor(point)
    if omega <= 0:
        raise NoEstimate("The ions are too large: the acentric factor comes out negative.")
    return point._asdict() | {
        "acentric_factor": omega,
        "group_counts": ", ".join(f"{groups[group]} × {group}" for group in sorted(groups)),
    }


def _ion_row(ion: str, names: Mapping[str, str], fitted_to: FittedTo) -> Row:
    return {"ion_smiles": ion, "ion": names.get(ion), "n_liquids": len(fitted_to.get(ion, []))}


def _coefficients(letter: str, values: list[float]) -> Row:
    units = ("cm3_mol", "cm3_mol_k", "cm3_mol_k2")
    return {f"{letter}{power}_{unit}": values[power] for power, unit in enumerate(units)}


def _effective_row(volume: effective.EffectiveVolume) -> Row:
    return _coefficients("v", volume.coefficients) | {
        "temperature_min_k": volume.coldest,
        "temperature_max_k": volume.hottest,
        "basis": volume.basis,
        "published_in": effective.ANCHOR_FILE if volume.basis == "published" else None,
    }


def _series_row(key: str, series: effective.VolumeSeries, names: Mapping[str, str]) -> Row:
    return {
        "series_smiles": key,
        "members": ", ".join(names.get(ion, ion) for _, ion in series.members),
        "carbons_min": series.members[0][0],
        "carbons_max": series.members[-1][0],
        **_coefficients("d", series.base),
        **_coefficients("e", series.methylene),
        "aad_pct": series.aad_pct,
        "temperature_min_k": series.coldest,
        "temperature_max_k": series.hottest,
    }
