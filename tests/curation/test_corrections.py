import polars as pl
import pytest

from schemas.errors import IonbaseError

HEADER = "source,liquid,property,temperature_k,column_name,old,new,reason\n"
POINT = "smith2012-57-101,[emim][Tf2N],density"


def values(tables):
    return tables["measurements"].filter(source="smith2012-57-101")["value"].to_list()


def test_a_papers_own_error_is_corrected_beside_it(paper_tables):
    change = paper_tables["corrections"].filter(source="machanova2012").row(0, named=True)
    assert (change["column_name"], change["old"], change["new"]) == (
        "temperature_k",
        318.05,
        308.05,
    )
    point = paper_tables["measurements"].filter(measurement_id=change["measurement_id"])
    assert point.select("temperature_k", "value", "water_saturated").row(0) == (
        308.05,
        0.05576,
        True,
    )


def test_a_correction_reaches_every_copy(curated, ilthermo_set, series):
    tables = curated(
        {
            "inbox/a/1.json": ilthermo_set(),
            "inbox/b/1.json": ilthermo_set([(t, value[:4]) for t, value in series]),
            "corrections.csv": f"{HEADER}{POINT},303.15,value,1514.9,1541.9,Swapped digits",
        }
    )
    assert values(tables) == [1526.0, 1541.9, 1503.8, 1493.0]
    changes = tables["corrections"].filter(file="corrections.csv")
    assert changes.select("old", "new", "file_row").rows() == [(1514.9, 1541.9, 2)]
    point = tables["measurements"].filter(measurement_id=changes["measurement_id"].item())
    assert point["printed_value"].item() == "1514.9"


def test_a_correction_can_fix_an_impossible_value(curated, ilthermo_set, series):
    files = {"inbox/1.json": ilthermo_set([(293.15, "152.60"), *series[1:]])}
    assert values(curated(files)) == [1514.9, 1503.8, 1493.0]
    files["corrections.csv"] = f"{HEADER}{POINT},,value,152.6,1526.0,Misplaced point"
    assert values(curated(files)) == [1526.0, 1514.9, 1503.8, 1493.0]


def test_a_flag_changes_no_value_and_keeps_the_point_out_of_comparisons(curated, ilthermo_set):
    semicolons = f"{HEADER}{POINT},303.15,value,1514.9,,Bubble".replace(",", ";").replace(".", ",")
    tables = curated({"inbox/1.json": ilthermo_set(), "corrections.csv": semicolons})
    flagged = tables["measurements"].filter(flag="Bubble")
    assert flagged.select("value", "comparable").rows() == [(1514.9, False)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (f"{POINT},303.15,value,1514.8,1,Stale", "row 2: no point of smith2012-57-101 has value"),
        (f"{POINT},303.15,value,1.5149,1.5,In g/cm³", "row 2: .*it is 1514.9 kg/m³ there"),
        (f"{POINT},303.15,value,,1500,No old value", "row 2: `old` is empty"),
        (f"{POINT},303.15,value,1514.9,1500,", "row 2: `reason` is empty"),
        (f"{POINT},303.15,liquid,1,2,Wrong column", "row 2: `column_name` is 'liquid'"),
        (f"{POINT},,pressure_mpa,0.1,10,Which one", "row 2: the correction matches 4 points"),
        (f"{POINT},,value,1493,1494,A\n{POINT},,value,1493,1495,B", "row 3: .* corrects this too"),
    ],
)
def test_a_correction_that_does_not_fit_stops_the_run(curated, ilthermo_set, rows, message):
    with pytest.raises(IonbaseError, match=f"corrections.csv, {message}"):
        curated({"inbox/1.json": ilthermo_set(), "corrections.csv": HEADER + rows})


def test_a_correction_whose_source_is_not_loaded_is_reported(curated):
    tables = curated({"corrections.csv": f"{HEADER}{POINT},303.15,value,1514.9,1500,Gone"})
    assert tables["rejections"].select("file", "file_row").rows() == [("corrections.csv", 2)]


def test_a_user_gives_a_structure(curated, table):
    files = {"inbox/t.csv": table(liquid="[Xyz][NTf2]")}
    bare = curated(files)["liquids"].filter(liquid="[Xyz][NTf2]")
    assert bare["smiles"].to_list() == [None]
    smiles = "CC[n+]1ccn(C)c1.O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"
    files["structures.csv"] = f"liquid,smiles\n[Xyz][NTf2],{smiles}"
    points = curated(files)["measurements"].filter(pl.col("source") == "smith2012b")
    assert points["liquid"].to_list() == ["[C2mim][NTf2]"] * 4
