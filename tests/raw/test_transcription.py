"""The tables in raw/, against independent copies of their numbers and their own smoothness."""

import csv
import json
import re
import tomllib
import zipfile
from collections import Counter, defaultdict

import numpy as np
import pytest

from raw import RAW

PAPERS = ["azevedo2005", "gardas2007", "machanova2012", "tome2011", "valderrama2007"]


def points(paper, table):
    """(liquid, T, p, printed value) of each row, read without the pipeline."""
    with (RAW / paper / f"table{table}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    known = {"liquid", "sample", "T / K", "p / MPa", "source", "kind"}
    (column,) = set(rows[0]) - known
    return [
        (row["liquid"], float(row["T / K"]), float(row.get("p / MPa", 0.1)), row[column])
        for row in rows
        if row[column]
    ]


COUNTS = {
    ("gardas2007", 1): 288,
    ("gardas2007", 2): 192,
    ("tome2011", 1): 420,
    ("tome2011", 2): 15,
    ("machanova2012", 1): 6,
    ("machanova2012", 2): 48,
    ("machanova2012", 7): 96,
    ("machanova2012", 8): 21,
    ("machanova2012", 10): 71,
    ("azevedo2005", 1): 39,
    ("azevedo2005", 3): 168,
    ("azevedo2005", 11): 163,
    ("valderrama2007", 3): 50,
}


@pytest.mark.parametrize("paper", PAPERS)
def test_every_table_is_declared_and_complete(paper):
    declared = tomllib.loads((RAW / paper / "paper.toml").read_text(encoding="utf-8"))
    numbers = [int(table["name"].removeprefix("Table ")) for table in declared["tables"]]
    assert {(paper, n): len(points(paper, n)) for n in numbers} == {
        key: count for key, count in COUNTS.items() if key[0] == paper
    }
    assert {t["file"] for t in declared["tables"]} == {f.name for f in (RAW / paper).glob("table*")}


def test_azevedos_two_blank_cells_stay_blank():
    lines = (RAW / "azevedo2005" / "table11.csv").read_text(encoding="utf-8").splitlines()
    assert [line for line in lines if line.endswith(",")] == [
        "[C6mim][NTf2],303.15,37.77,",
        "[C6mim][NTf2],318.15,19.75,",
    ]


@pytest.mark.parametrize(
    ("paper", "table", "degree", "largest"),
    [
        ("gardas2007", 1, 1, 0.08),
        ("gardas2007", 2, 1, 0.08),
        ("tome2011", 1, 2, 0.15),
        ("azevedo2005", 3, 3, 0.05),
        ("azevedo2005", 11, 3, 0.05),
        ("azevedo2005", 1, 3, 0.8),
    ],
)
def test_isotherms_are_smooth_to_about_their_last_digit(paper, table, degree, largest):
    isotherms = defaultdict(list)
    for liquid, t, p, value in points(paper, table):
        isotherms[liquid, t].append((p, float(value)))
    for state, rows in isotherms.items():
        p, value = np.transpose(rows)
        assert np.abs(np.polyval(np.polyfit(p, value, degree), p) - value).max() < largest, state


@pytest.fixture(scope="module")
def texts(corpus):
    """Each paper's lines as tuples of bare digits, whatever became of points and subscripts."""
    folder = corpus.parent / "papers"
    if not folder.is_dir():
        pytest.skip("the papers' texts are not beside the corpus")
    subscripts = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
    lines = {}
    for paper in PAPERS:
        text = (folder / f"{paper}.txt").read_text(encoding="utf-8").replace(". ", ".")
        lines[paper] = [
            tuple(map(digits, x.translate(subscripts).split())) for x in text.split("\n")
        ]
    return lines


def digits(text):
    return re.sub(r"\D", "", text)


def occurs(cells, lines):
    needle = f" {' '.join(map(digits, cells))} "
    return any(needle in f" {' '.join(line)} " for line in lines)


@pytest.mark.parametrize(
    ("paper", "table", "widths"),
    [
        ("gardas2007", 1, [8]),
        ("gardas2007", 2, [8]),
        ("tome2011", 1, [6]),
        ("azevedo2005", 3, [3, 4]),
        ("azevedo2005", 11, [4, 4, 3, 4]),
    ],
)
def test_each_isobar_occurs_in_the_text_in_order(texts, paper, table, widths):
    temperatures = sorted({t for _, t, _, _ in points(paper, table)})
    block = dict(zip(temperatures, np.repeat(range(len(widths)), widths), strict=True))
    rows = defaultdict(list)
    for liquid, t, p, value in points(paper, table):
        rows[liquid, p, block[t]].append(value)
    assert [row for row, cells in rows.items() if not occurs(cells, texts[paper])] == []


@pytest.mark.parametrize(
    ("paper", "table"), [("azevedo2005", 1), *(("machanova2012", n) for n in (2, 7, 8, 10))]
)
def test_each_pair_occurs_in_the_text(texts, paper, table):
    for _, t, p, value in points(paper, table):
        assert occurs([f"{p if paper == 'azevedo2005' else t:.2f}", value], texts[paper])


def test_quoted_densities_occur_in_the_text_but_for_three_repairs(texts):
    for _, _, _, value in points("tome2011", 2):
        assert occurs([value], texts["tome2011"])
    cells = " ".join(cell for line in texts["valderrama2007"] for cell in line)
    absent = [value for *_, value in points("valderrama2007", 3) if digits(value) not in cells]
    assert absent == ["1.3330", "1.4730", "1.1490"]


@pytest.fixture(scope="module")
def ilthermo(corpus):
    """ILThermo's (T, p, value) by first page of the paper and by property."""
    found = defaultdict(list)
    for name in ("density-2024", "viscosity-2017", "refractive-index-2024"):
        with zipfile.ZipFile(corpus / f"ilthermo-{name}.zip") as archive:
            for member in archive.namelist():
                content = archive.read(member)
                if page := re.search(rb" (1881-1888|2205-2217|2227-2235|888-899)\.", content):
                    dataset = json.loads(content)
                    heads = [head[0][0] for head in dataset["dhead"]]
                    found[page[1].decode(), name] += [
                        (
                            float(row[heads.index("T")][0]),
                            float(row[heads.index("P")][0]) / 1000,
                            float(row[-1][0]),
                        )
                        for row in dataset["data"]
                    ]
    return found


@pytest.mark.parametrize(
    ("paper", "tables", "key", "factor", "above", "shared"),
    [
        # ILThermo drops Gardas's subscript digit and its [C2mim][BF4], and seven of Azevedo's.
        ("gardas2007", [1, 2], ("1881-1888", "density-2024"), 1, (0, 0.9), 384),
        ("tome2011", [1], ("2205-2217", "density-2024"), 1, (0, 0), 420),
        ("azevedo2005", [3, 11], ("888-899", "density-2024"), 1, (-0.05, 0.05), 324),
        ("machanova2012", [2], ("2227-2235", "density-2024"), 1000, (-0.05, 0.05), 48),
        ("machanova2012", [7], ("2227-2235", "viscosity-2017"), 1e-3, (-5e-4, 5e-4), 96),
        ("machanova2012", [1], ("2227-2235", "refractive-index-2024"), 1, (0, 0), 6),
    ],
)
def test_ilthermo_has_the_same_points(ilthermo, paper, tables, key, factor, above, shared):
    ours = np.array([(t, p, factor * float(v)) for n in tables for _, t, p, v in points(paper, n)])
    assert len(ilthermo[key]) == shared
    for theirs in ilthermo[key]:
        dt, dp, dv = (ours - theirs).T
        same = (
            (abs(dt) < 0.006)
            & (abs(dp) < 0.006)
            & (above[0] - 1e-9 <= dv)
            & (dv <= above[1] + 1e-9)
        )
        assert same.any(), theirs


def test_ilthermo_has_the_same_conductivities(corpus):
    with (corpus / "conductivity-2024.csv").open(encoding="utf-8") as file:
        rows = [
            row for row in csv.DictReader(file) if row["reference"] == "Machanova et al. (2012)"
        ]
    ours = [(t, float(value) / 10) for _, t, _, value in points("machanova2012", 10)]
    assert Counter(t for t, _ in ours) == Counter(float(row["T / K"]) for row in rows)
    for row in rows:
        value = row["conductivity / S m-1"]
        half_digit = 0.501 * 10.0 ** -len(value.partition(".")[2])
        assert any(
            t == float(row["T / K"]) and abs(v - float(value)) <= half_digit for t, v in ours
        )
