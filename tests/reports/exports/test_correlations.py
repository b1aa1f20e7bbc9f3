"""The coefficients, evaluated by the `chemicals` package, against what `get` gives."""

import csv
import io

import numpy as np
import pytest
from chemicals import dippr
from typer.testing import CliRunner

from pipeline.cli.main import app
from schemas.errors import IonbaseError
from tests.support import LAB_LIQUID, command_rows


def export(workspace, *arguments):
    line = ["export", *arguments, "--workspace", str(workspace.root)]
    return CliRunner().invoke(app, line, catch_exceptions=False).stdout


def correlations(workspace, *arguments):
    return list(csv.DictReader(io.StringIO(export(workspace, "correlations", *arguments))))


@pytest.mark.parametrize(
    ("name", "equation", "unit", "within_pct"),
    [
        ("density", "105", "kmol/m³", 0.1),
        ("viscosity", "101", "Pa·s", 2),
        ("conductivity", "101", "S/m", 2),
        ("heat_capacity", "100", "J/(kmol·K)", 0.3),
    ],
)
def test_the_coefficients_give_the_recommended_values(fresh, name, equation, unit, within_pct):
    liquid = "[C6mim][NTf2]"
    (row,) = correlations(fresh, "--liquid", "hmim TFSI", "--property", name)
    assert (row["liquid"], row["equation"], row["unit"]) == (liquid, equation, unit)
    low, high = (float(row[f"temperature_{end}_k"]) for end in ("min", "max"))
    asked = "get", name, liquid, "-T", f"{low}:{high}:0.7", "--unit", unit.replace("·", " ")
    answers = command_rows(*asked, workspace=fresh)
    coefficients = [float(row[letter]) for letter in "ABCDE"[: 4 if equation == "105" else 5]]
    function = getattr(dippr, f"EQ{equation}")
    ratios = [function(one["temperature_k"], *coefficients) / one["value"] for one in answers]
    worst_pct = 100 * np.abs(np.array(ratios) - 1).max()
    assert worst_pct == pytest.approx(float(row["max_deviation_pct"]), rel=0.02)
    assert worst_pct < within_pct


def test_critical_constants_are_marked_and_are_valderramas(fresh):
    (row,) = correlations(fresh, "--liquid", "[C4mim][BF4]", "--property", "density")
    assert row["critical_basis"] == "estimated"
    assert float(row["critical_temperature_k"]) == pytest.approx(632.3, abs=0.05)
    assert row["C"] == row["critical_temperature_k"]


def test_the_evaluation_is_chosen_as_in_get(built_with_lab):
    rows = correlations(built_with_lab, "--liquid", LAB_LIQUID)
    chosen = {row["property"]: row["evaluation"] for row in rows}
    assert (len(rows), chosen["density"], chosen["viscosity"]) == (
        len(chosen),
        "workspace",
        "reference",
    )


def test_an_unmeasured_liquid_is_refused(fresh):
    with pytest.raises(IonbaseError, match="nothing was written"):
        correlations(fresh, "--liquid", "[C13mim][FSI]")


def test_bibtex_knows_the_keys_that_get_gives(fresh, built):
    (answer,) = command_rows("get", "viscosity", "[C2mim][BF4]", "-T", 300, workspace=fresh)
    keys = answer["sources"].split("; ")
    text = export(fresh, "bibtex", "--liquid", "[C2mim][BF4]", "--property", "viscosity")
    assert text.count("\n@") + 1 == len(keys)
    both = export(built, "bibtex", "--source", keys[0], "--source", "gardas2007")
    assert f"{{{keys[0]}," in both
    assert "{gardas2007," in both
