"""Seeded properties of plain tables, whatever their other columns and cells hold."""

import csv
import io
from decimal import Decimal

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

LIQUIDS = ["[C4mim][BF4]", "[P6,6,6,14][Cl]", "1-butyl-2,3-dimethylimidazolium chloride"]
WORDS = [
    *("", "-", "n/a", "Liquid", "T", "T/K", "p / MPa", "density", "K", "cP", "value", "unit"),
    *("Max", "#3", "#N/A", "TRUE", "a, b", "a;b;1", "x|1", 'say "1,2"', '"', "two\nlines", "\t"),
    *(
        "1",
        "0",
        "-5",
        "1,234",
        "1e99",
        "12a",
        "01.02.2020",
        "1-ethyl",
        "3-dimethyl",
        "N",
        "CCn1cc[n+](C)c1",
    ),
    *("=1+1", "'", "(", "%", "±", "Smith 2012", "C10H15F6N3O4S2", "imidazolium", "é密度"),
]
MEANINGLESS_HEADERS = [
    *("id", "Date", "operator", "MolWt", "FractionCSP3", "XLogP3", "Kappa1", "logP", "fr_Al_OH"),
    *("Unnamed: 0", "set, split", "0", "17", "vial", "family"),
]
OTHER_HEADERS = [
    *("C", "H", "N", "P", "F", "K", "k", "u", "n", "d", "x", "X", "T", "", "type", "flag", "unit"),
    *("name", "state", "note", "error", "t/s", "value", "run", "eta", "calc", "lit."),
]
DAMAGED = ["5l.2", "51.2.1", "~51", "51-52", "51 or so", "51b", "\x0251", "51 (298)", "#REF!"]


def hundredths(low, high):
    return st.integers(low * 100, high * 100).map(lambda n: Decimal(n).scaleb(-2))


@st.composite
def tables(draw, extra_headers, own_headers=("liquid", "T / K", "η / (mPa·s)")):
    """The points, and the columns as lists that start with their header."""
    temperatures = draw(st.lists(hundredths(280, 400), min_size=1, max_size=5, unique=True))
    points = [(draw(st.sampled_from(LIQUIDS)), t, draw(hundredths(2, 900))) for t in temperatures]
    columns = [
        [header, *map(str, cells)]
        for header, cells in zip(own_headers, zip(*points, strict=True), strict=True)
    ]
    cells = st.lists(st.sampled_from(WORDS), min_size=len(points), max_size=len(points))
    for header in draw(st.lists(extra_headers, max_size=5, unique=True)):
        columns.append([header, *draw(cells)])
    return points, draw(st.permutations(columns))


def saved(columns, separator, quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(zip(*columns, strict=True))
    return text.getvalue().encode()


def expected(points):
    rows = [(name, "viscosity", float(t), None, float(v.scaleb(-3))) for name, t, v in points]
    return sorted(rows, key=repr)


QUICK = settings(max_examples=100, phases=[Phase.generate])  # The tables are small as they are.
SEPARATORS = st.sampled_from(",;\t")
QUOTING = st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])


@QUICK
@given(tables(st.sampled_from(MEANINGLESS_HEADERS)), SEPARATORS, QUOTING)
def test_columns_without_a_meaning_change_nothing(read, table, separator, quoting):
    points, columns = table
    assert read(saved(columns, separator, quoting)).points() == expected(points)


@QUICK
@given(tables(st.sampled_from(OTHER_HEADERS) | st.text(max_size=6)), SEPARATORS)
def test_any_columns_give_exactly_the_values_or_a_refusal(read, table, separator):
    points, columns = table
    result = read(saved(columns, separator))
    if not result.faults:
        # A row may be left out, as a solid for instance, but never without a word.
        found = result.points()
        assert set(found) <= set(expected(points))
        summaries = result.rejections["reason"].str.contains("summary").any()
        assert summaries or len(found) + result.rejections["n_points"].sum() >= len(points)


@QUICK
@given(tables(st.sampled_from(OTHER_HEADERS), ("il (a=1)", "Tk", "y")), SEPARATORS)
def test_with_flags_any_table_goes_in(read, table, separator):
    points, columns = table
    meanings = {"il (a=1)": "liquid", "Tk": "T / K", "y": "viscosity / cP"}
    flags = tuple(
        f"{header or f'#{number}'}={meanings.get(header, 'ignore')}"
        for number, (header, *_) in enumerate(columns, 1)
    )
    assert read(saved(columns, separator), columns=flags).points() == expected(points)


@QUICK
@given(tables(st.sampled_from(MEANINGLESS_HEADERS)), st.sampled_from(DAMAGED), st.data())
def test_a_damaged_number_is_a_fault_of_its_row_alone(read, table, damaged, data):
    points, columns = table
    row = data.draw(st.integers(1, len(points)))
    header = data.draw(st.sampled_from(["T / K", "η / (mPa·s)"]))
    next(column for column in columns if column[0] == header)[row] = damaged
    result = read(saved(columns, ","))
    assert result.faults
    sound = [str(value) for at, (*_, value) in enumerate(points, 1) if at != row]
    assert sorted(result.readings["printed_value"]) == sorted(sound)
