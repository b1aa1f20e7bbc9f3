import numpy as np
import polars as pl
import pytest

from tests.analysis.consensus.synthetic import Series, compared, curated, row, truth

# The synthetic curves are about those of [C4mim][NTf2]. Here is its Λη, in S·cm²·P/mol.
ROOM_K, MOLAR_MASS = 298.15, 419.4
PRODUCT = (100 * truth("conductivity", ROOM_K) * truth("viscosity", ROOM_K) * MOLAR_MASS) / truth(
    "density", ROOM_K
)
# The factor on the conductivity, and the sources of conductivity and viscosity.
LIQUIDS = {
    "sound": (1, 1, 1),
    "poor": (0.01, 1, 1),
    "wet": (10, 1, 3),
    "tie": (10, 1, 1),
    "superionic": (10, 3, 3),
    "dication": (2, 1, 1),
}


@pytest.fixture(scope="module")
def tables():
    series = [
        Series(f"s{i}", liquid, name, offset_pct=100 * (factor - 1) + 3 * i, noise_pct=0.5)
        for liquid, (times, *counts) in LIQUIDS.items()
        for name, factor, n in zip(("conductivity", "viscosity"), (times, 1), counts, strict=True)
        for i in range(n)
    ]
    made = curated([*series, *(Series("s0", liquid) for liquid in LIQUIDS)])
    is_dication = pl.col("liquid") == "dication"
    liquids = made["liquids"].with_columns(
        smiles=pl.when(is_dication).then(pl.lit("C.A.A")).otherwise(pl.lit("C.A")),
        molar_mass_g_mol=MOLAR_MASS * (1 + is_dication),
    )
    return compared(made | {"liquids": liquids})


def test_the_property_with_fewer_sources_is_doubted(tables):
    doubted = tables["confidence_widths"].filter(pl.col("warning").str.contains("Walden"))
    assert set(doubted["liquid", "property"].rows()) == {
        ("wet", "conductivity"),
        ("tie", "conductivity"),
        ("tie", "viscosity"),
    }


def test_the_warning_gives_the_excess_and_the_interval_holds_the_truth(tables):
    widths = row(tables, "confidence_widths", liquid="wet", property="conductivity")
    times = float(widths["warning"].split(" is ")[1].split()[0])
    assert times == pytest.approx(10 * PRODUCT, rel=0.05)
    assert widths["g0"] > np.log(10)
