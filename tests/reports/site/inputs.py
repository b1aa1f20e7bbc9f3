"""Users' tables for the report: a planted calibration error, and names that look like code."""

import csv

import polars as pl

DRIFT_PCT_PER_100K = 0.8
OFFSETS_PCT = {
    "[N6222][NTf2]": -0.7,
    "[N8222][NTf2]": 0.9,
    "[N10222][NTf2]": -0.3,
    "[N12222][NTf2]": 0.4,
}

ODD_SOURCE = "</script><img src=x onerror=window.ran=1> *a* & $b"
ODD_LIQUID = "<svg onload=window.ran=1>#ium chloride"
ODD_SMILES = "ClCCC[N+](C)(CCBr)CCF.[Cl-]"
ODD_METHOD = '=1+1;"<video onerror=window.ran=1>"'
ODD_SAMPLE = "@<iframe> __proto__"
OUTLIER_LIQUID = "[N7222][NTf2]"


def write_lab_tables(workspace):
    """Machanová's densities, as `drifter` and the others might have measured them."""
    densities = pl.read_parquet(workspace.reports / "measurements.parquet").filter(
        source="machanova2012", property="density"
    )
    drifting, odd = [], []
    for liquid, t, value in densities.select("liquid", "temperature_k", "value").iter_rows():
        if liquid in OFFSETS_PCT:
            error_pct = OFFSETS_PCT[liquid] + DRIFT_PCT_PER_100K * (t - 328.15) / 100
            drifting.append(["drifter", liquid, t, f"{value * (1 + error_pct / 100):.1f}", "", ""])
        if liquid == OUTLIER_LIQUID:
            factor = 1.3 if round(t) == 323 else 1.001
            odd.append([ODD_SOURCE, liquid, t, f"{value * factor:.1f}", ODD_METHOD, ODD_SAMPLE])
            odd.append([ODD_SOURCE, ODD_LIQUID, t, f"{value:.1f}", ODD_METHOD, ODD_SAMPLE])
    workspace.structures.write_text(f"liquid,smiles\n{ODD_LIQUID},{ODD_SMILES}\n")
    for name, rows in {"drifter.csv": drifting, "odd.csv": odd}.items():
        with (workspace.inbox / name).open("w", newline="", encoding="utf-8") as file:
            header = ["source", "liquid", "T / K", "density / (kg/m3)", "method", "sample"]
            csv.writer(file).writerows([header, *rows])
