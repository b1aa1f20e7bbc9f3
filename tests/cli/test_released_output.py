"""What the first release printed, which scripts rely on. New columns and keys come after these."""

import json

import pytest
from typer.testing import CliRunner

from pipeline.cli.main import app
from tests.support import LAB_DENSITIES, LAB_LIQUID

GET = "liquid temperature_k pressure_mpa value low high unit basis sources reason"
COMPARE_CSV = """
    source liquid property sample wavelength_nm reference n_points temperature_mean_k
    pressure_mean_mpa offset_pct offset_uncertainty_pct drift_pct_per_100k
    drift_uncertainty_pct_per_100k drift_pct_per_100mpa drift_uncertainty_pct_per_100mpa
    compared_at set_aside citation doi note
"""
COMPARE_JSON = """
    source liquid property sample water_saturated wavelength_nm table_name unit n_points fit
    other_fits offsets left_out suspects points notes
"""
POINTS = """
    file_row temperature_k pressure_mpa value printed_value printed_unit fitted basis
    reference_value low high deviation_pct used suspect flag
"""


def invoke(workspace, *arguments):
    return CliRunner().invoke(app, [*map(str, arguments), "--workspace", str(workspace.root)])


def assert_starts_with(names, released):
    assert list(names)[: len(released.split())] == released.split()


@pytest.mark.parametrize(("format", "separator"), [("table", None), ("csv", ",")])
def test_the_columns_of_get_keep_their_places(fresh, format, separator):
    printed = invoke(fresh, "get", "density", LAB_LIQUID, "-T", 300, "--format", format).stdout
    assert_starts_with(printed.splitlines()[0].split(separator), GET)


def test_the_columns_and_keys_of_compare_keep_their_places(built, tmp_path):
    table = tmp_path / "new.csv"
    rows = (f"{kelvin},{value + 1.3}" for kelvin, value in LAB_DENSITIES.items())
    table.write_text("\n".join(["T / K,density / (kg/m3)", *rows]))
    as_csv, as_json = (
        invoke(built, "compare", table, "--liquid", LAB_LIQUID, "--format", format).stdout
        for format in ("csv", "json")
    )
    assert_starts_with(as_csv.splitlines()[0].split(","), COMPARE_CSV)
    (series,) = json.loads(as_json)
    assert_starts_with(series, COMPARE_JSON)
    assert_starts_with(series["points"][0], POINTS)


@pytest.mark.parametrize(
    ("state", "status"),
    [(("-T", 900), 0), (("-T", -3), 1), (("-T", "warm"), 2), (("-T", 300, "-p", "high"), 2)],
)
def test_no_value_a_failure_and_a_usage_error_keep_their_exit_status(fresh, state, status):
    assert invoke(fresh, "get", "density", LAB_LIQUID, *state).exit_code == status
