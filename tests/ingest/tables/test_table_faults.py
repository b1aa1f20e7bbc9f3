"""Small files with made-up values, each of a kind that is easily misread or refused."""

from pathlib import Path

import pytest

from pipeline.curation.adding import check_files
from pipeline.ingest.parsed import Options
from warehouse.workspace import Workspace

FILES = Path(__file__).parent / "faults"
IL, BF4 = "[C4mim][NTf2]", "[C4mim][BF4]"
NAME_NO_LIQUID = {
    *("r-row-names.txt", "control-character-minus.csv", "ilthermo-page.txt"),
    *("bracketed-headers.dat", "kilomole.csv", "flattened-power.csv", "mixture-in-title.csv"),
}
FLAGS = {
    **dict.fromkeys(NAME_NO_LIQUID, Options(liquid=IL)),
    "one-bad-name.csv": Options(skip_faults=True),
    "private-headers.csv": Options(columns=("u_exp=speed of sound / (m/s)", "Tk=T / K")),
}


def series(liquid, name, values):
    return [(liquid, name, temperature, value) for temperature, value in values.items()]


FALLING = series(IL, "viscosity", {298.15: 0.051, 308.15: 0.034, 318.15: 0.024})
RISING = series(BF4, "conductivity", {300: 0.39, 310: 0.61})
POINTS = {
    "model-beside-experiment.csv": RISING,
    "smiles-then-name.csv": series("[C2mim][N(CN)2]", "density", {300: 1101.1, 310: 1094.2}),
    "r-row-names.txt": FALLING,
    "superscript-footnote.xlsx": FALLING,
    "struck-out-row.xlsx": series(IL, "density", {298.15: 1436.6, 308.15: 1427}),
    "citation-over-rows.csv": RISING + series(BF4, "conductivity", {320: 0.88, 330: 1.21}),
    "phase-column.csv": series(BF4, "surface_tension", {293.15: 0.0448, 303.15: 0.0442}),
    "ion-names-and-smiles.csv": [RISING[0], ("[C2mim][FSI]", "conductivity", 300, 1.62)],
    "ilthermo-heat-capacity.csv": series(BF4, "heat_capacity", {300: 366.1, 310: 370.3}),
    "ilthermo-page.txt": series(IL, "viscosity", {300: 0.096, 310: 0.059}),
    "bracketed-headers.dat": series(IL, "density", {300: 1200.1, 310: 1193}),
    "densimeter-export.csv": series(BF4, "density", {300.15: 1200.11, 310.15: 1193.02})
    + series(BF4, "viscosity", {300.15: 0.0961, 310.15: 0.0592}),
    "atom-counts.csv": [("[C4mim][PF6]", "viscosity", 300, 0.244), (BF4, "viscosity", 300, 0.096)],
    "upper-case.csv": [(BF4, "density", 300, 1200.1), (BF4, "speed_of_sound", 300, 1560.1)],
    "ln-viscosity.csv": series(
        BF4, "viscosity", {300: pytest.approx(0.09558, 1e-4), 310: pytest.approx(0.05915, 1e-4)}
    ),
    "kilomole.csv": series(IL, "heat_capacity", {298.15: 566}),
    "flattened-power.csv": series(IL, "conductivity", {298.15: 0.39, 308.15: 0.55}),
    "binary-in-title.csv": RISING,
    "one-bad-name.csv": [
        (f"[C{n}mim][BF4]", "thermal_conductivity", 300, value)
        for n, value in ((4, 0.171), (2, 0.186), (6, 0.162))
    ],
    "private-headers.csv": series(BF4, "speed_of_sound", {298.15: 1565.1, 308.15: 1541.9}),
}


@pytest.fixture(scope="module")
def added(tmp_path_factory):
    """Each file's check and points, as `add` finds them."""
    workspace = Workspace(tmp_path_factory.mktemp("faults"))
    by_flags = {}
    for path in sorted(FILES.iterdir()):
        by_flags.setdefault(FLAGS.get(path.name, Options()), []).append(path)
    found = {}
    for options, paths in by_flags.items():
        checks, points = check_files(workspace, paths, options)
        pure = points.filter(destination="measurements").sort("property", "file_row")
        for check in checks:
            found[check.candidate.path.name] = check, pure.filter(file=check.candidate.input.name)
    return found


@pytest.mark.parametrize("name", POINTS)
def test_values(added, name):
    points = added[name][1]
    assert points.select("liquid", "property", "temperature_k", "value").rows() == POINTS[name]
    assert points["comparable"].all()


@pytest.mark.parametrize("path", sorted(FILES.glob("mixture-*")), ids=lambda path: path.name)
def test_a_mixture_gives_no_pure_point(added, path):
    check, pure = added[path.name]
    assert pure.is_empty()
    assert check.accepted or check.rejections["reason"].str.contains("mixture|--liquid").any()


@pytest.mark.parametrize(
    ("name", "cause", "rows"),
    [
        ("uncalculated-formulas.xlsx", "never calculated", {3}),
        ("control-character-minus.csv", "minus sign", {2, 3}),
    ],
)
def test_refused_with_the_cause(added, name, cause, rows):
    check = added[name][0]
    assert check.refused
    assert check.rejections["reason"].str.contains(cause).all()
    assert set(check.rejections["file_row"]) == rows


def test_uncertainties(added):
    assert added["ilthermo-page.txt"][1]["uncertainty"].to_list() == [0.003, 0.002]
    assert added["bracketed-headers.dat"][1]["uncertainty"].to_list() == [1.2, 1.2]


def test_a_struck_out_row_is_noted(added):
    rejections = added["struck-out-row.xlsx"][0].rejections
    assert rejections.select("file_row", "content", "fault").rows() == [(3, "1472", False)]


def test_one_citation_over_three_rows_is_one_source(added):
    assert added["citation-over-rows.csv"][1]["source"].n_unique() == 1


def test_a_count_of_phosphorus_is_no_pressure(added):
    assert added["atom-counts.csv"][1]["pressure_mpa"].to_list() == [0.101325] * 2


def test_a_liquid_has_the_structure_of_its_smiles(added):
    [(value, smiles)] = added["il-smile.csv"][1].select("value", "liquid_smiles").rows()
    assert value == 0.002
    assert "CCCCCCCC[NH+](CCCCCCCC)CCCCCCCC" in smiles
