import numpy as np
import polars as pl
import pytest

from pipeline.analysis.consensus.confidence import refitted_residuals
from pipeline.equations.surface import confidence_half_width, half_width, surface_value
from schemas.prediction import PredictionResiduals
from tests.analysis.consensus.synthetic import (
    ATMOSPHERE,
    CONFIDENCE_JOB,
    Series,
    row,
    run,
    truth,
)

OFFSETS_PCT = (0.05, -0.04, 0.02, -0.06, 0.0, 0.03, -0.02, 0.04, -0.03)
RESIDUALS = {"agrees": 0.001, "disagrees": -0.08, "wet": 0.001, "many, unusual": -0.08}


def agreeing(liquid, count, **options):
    return [Series(f"s{i}", liquid, offset_pct=OFFSETS_PCT[i], **options) for i in range(count)]


@pytest.fixture(scope="module")
def tables():
    cold = tuple(np.arange(253.15, 294, 10))
    series = [
        *(Series("only", liquid) for liquid in ("one", "agrees", "disagrees")),
        Series("damp", "wet", columns=(("water_mass_fraction", 0.03), ("uncertainty", 20.0))),
        *agreeing("three", 3),
        *agreeing("many", 9),
        *agreeing("many, unusual", 9),
        *(
            Series(f"lab{i}", "one lab", offset_pct=offset, columns=(("authors", "Lee, A."),))
            for i, offset in enumerate(OFFSETS_PCT[:3])
        ),
        *agreeing("local", 6, temperatures=(313, 333, 353)),
        *(Series(f"cold{i}", "local", temperatures=cold, offset_pct=0.4 * i) for i in (-1, 1)),
        *(Series(f"rival{i}", "conflict", offset_pct=3 * i) for i in (0, 1)),
        *agreeing("unit error", 3),
        Series("slipped", "unit error", offset_pct=-99.9),
        Series("point", "one point", temperatures=(298.15,)),
        Series("squeezed", "squeezed", pressures=(ATMOSPHERE, 25, 50)),
    ]
    tables = run(*series)
    tables["prediction_residuals"] = PredictionResiduals.from_rows(
        {"property": "density", "liquid": liquid, "compiled": False, "temperature_k": 318.0}
        | {"residual": residual, "predicted_sd": 0.01}
        for liquid, residual in RESIDUALS.items()
    )
    return tables | CONFIDENCE_JOB.run(tables)


def surface(tables, liquid):
    return row(tables, "recommended_surfaces", liquid=liquid) | row(
        tables, "confidence_widths", liquid=liquid
    )


def g(tables, liquid, temperature_k=318, pressure_mpa=ATMOSPHERE):
    return confidence_half_width(surface(tables, liquid), temperature_k, pressure_mpa)


def test_more_sources_narrow_it_and_it_holds_the_truth(tables):
    assert g(tables, "one") > 2 * g(tables, "three") > 4 * g(tables, "many")
    for liquid in ("one", "three", "many"):
        found = surface(tables, liquid)
        error = np.log(surface_value(found, 318, ATMOSPHERE) / truth("density", 318))
        assert abs(error) < g(tables, liquid) < half_width(found, 318, ATMOSPHERE)


def test_one_laboratorys_papers_are_not_independent(tables):
    assert g(tables, "one lab") > 2 * g(tables, "three")


def test_structure_is_a_second_witness_to_a_lone_value(tables):
    assert g(tables, "agrees") < g(tables, "one") / 3
    assert g(tables, "disagrees") > abs(RESIDUALS["disagrees"])
    assert g(tables, "many, unusual") < 1.5 * g(tables, "many")


def test_a_wet_and_uncertain_sample_is_known_less_well(tables):
    assert g(tables, "wet") > 2 * g(tables, "agrees")


def test_it_follows_the_local_evidence(tables):
    assert g(tables, "local", 255) > 3 * g(tables, "local", 340)


def test_it_spans_a_conflict_but_not_a_unit_error(tables):
    assert g(tables, "conflict") > np.log(1.03)
    assert g(tables, "unit error") < 1.5 * g(tables, "three")


def test_it_widens_beyond_the_data(tables):
    assert (np.diff(g(tables, "many", np.array([353.15, 360, 400]))) > 0).all()
    assert (np.diff(g(tables, "many", 318, np.array([ATMOSPHERE, 5, 40]))) > 0).all()


def test_a_slope_that_was_measured_is_better_known(tables):
    point, one, many = (surface(tables, liquid) for liquid in ("one point", "one", "many"))
    name = "temperature_slope_confidence"
    assert point[name] > one[name] > 2 * many[name]
    assert many["temperature_slope_width"] > 2 * many[name]
    name = "pressure_slope_confidence"
    assert surface(tables, "squeezed")[name] < many[name] / 2


def test_a_residual_moves_with_a_refitted_surface(tables):
    published = tables["recommended_surfaces"]
    refitted = published.filter(liquid="agrees").with_columns(pl.col("c00") + 0.02)
    moved = refitted_residuals(tables["prediction_residuals"], published, refitted)
    assert moved["residual"].to_list() == pytest.approx([0.021])
