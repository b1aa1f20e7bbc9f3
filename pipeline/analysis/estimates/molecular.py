"""Molecular volumes of ions: the published ones, and those fitted from them."""

from pipeline.analysis.estimates.salts import MeasuredSalt, datasets_of, fit_unknown_ions, in_range
from pipeline.analysis.estimates.volumes import (
    IonVolume,
    expansion_coefficients,
    method_file,
    published_volume,
)
from pipeline.equations.ion_volumes import fit_molecular_volume, median_of_series


def published_volumes(salts: list[MeasuredSalt], method: str) -> dict[str, IonVolume]:
    ions = {ion for salt in salts for ion in salt.ions}
    return {ion: volume for ion in ions if (volume := published_volume(ion, method))}


def fit_new_ions(
    salts: list[MeasuredSalt], volumes: dict[str, IonVolume]
) -> dict[str, list[MeasuredSalt]]:
    """Extend `volumes` by Gardas and Coutinho's equation: the median over an ion's data sets."""
    limits = method_file("gardas2008")
    coldest, hottest = limits["temperature_k"]
    coefficients = expansion_coefficients()

    def fit(ion: str, liquids: list[MeasuredSalt]) -> IonVolume | None:
        found, sizes = [], []
        for salt in liquids:
            t, p = salt.temperature, salt.pressure
            partner = sum(n * volumes[x].volume_a3 for x, n in salt.ions.items() if x != ion)
            valid = in_range(t, coldest, hottest) & (p <= limits["pressure_max_mpa"])
            for kept in datasets_of(salt, valid):
                whole = fit_molecular_volume(
                    t[kept], p[kept], salt.density[kept], salt.molar_mass, coefficients
                )
                found.append((whole - partner) / salt.ions[ion])
                sizes.append(kept.sum())
        volume = median_of_series(found, sizes) if found else 0
        return IonVolume(volume, "fitted") if volume > 0 else None

    return fit_unknown_ions(salts, volumes, fit)
