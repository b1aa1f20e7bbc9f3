"""Seeded properties: however a table is saved it reads the same, and no input raises."""

import csv
import io
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.readings import Readings

IL = "[C4mim][NTf2]"
HEADERS = {
    "ρ/(kg·m⁻³)": 0,
    "Density (g/cm3)": -3,
    "10⁻³ρ/(kg·m⁻³)": -3,
    "10²ρ/(g·cm⁻³)": -1,
    "rho / (10^2 kg m-3)": -2,
}


def decimals(low, high):
    return st.integers(low * 100, high * 100).map(lambda n: Decimal(n).scaleb(-2))


@st.composite
def grids(draw):
    axis = {"min_size": 2, "max_size": 4, "unique": True}
    temperatures = draw(st.lists(decimals(250, 450), **axis))
    pressures = draw(st.lists(decimals(1, 200), **axis))
    return {(t, p): draw(decimals(900, 1700)) for t in temperatures for p in pressures}


def arranged(points, header, layout):
    shown = {state: value.scaleb(HEADERS[header]) for state, value in points.items()}
    temperatures, pressures = (list(dict.fromkeys(axis)) for axis in zip(*points, strict=True))
    if layout == "long":
        return [["T / K", "p / MPa", header], *([t, p, shown[t, p]] for t, p in points)]
    if layout == "isotherms":
        body = ([p, *(shown[t, p] for t in temperatures)] for p in pressures)
        return [["", f"{header} at T/K"], ["p/MPa", *temperatures], *body]
    body = ([t, *(shown[t, p] for p in pressures)] for t in temperatures)
    return [[header], ["T/K \\ p/MPa", *pressures], *body]


@settings(max_examples=200)
@given(
    points=grids(),
    header=st.sampled_from(list(HEADERS)),
    layout=st.sampled_from(["long", "isotherms", "isobars"]),
    title=st.sampled_from([[], [["Table 2. Our results"], []]]),
    separator=st.sampled_from(",;\t "),
    mark=st.sampled_from(".,"),
    thousands=st.booleans(),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_way_of_saving_gives_the_same_points(
    read, points, header, layout, title, separator, mark, thousands, line_end, encoding
):
    marks = str.maketrans(".,", ".," if mark == "." else ",.")
    rows = [
        [
            cell if isinstance(cell, str) else format(cell, "," * thousands + "f").translate(marks)
            for cell in row
        ]
        for row in title + arranged(points, header, layout)
    ]
    text = io.StringIO()
    if separator == " ":
        text.write(line_end.join("".join(cell.ljust(32) for cell in row) for row in rows))
    else:
        csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(rows)
    expected = [(IL, "density", float(t), float(p), float(v)) for (t, p), v in points.items()]
    assert read(text.getvalue().encode(encoding), liquid=IL).points() == sorted(expected, key=repr)


PIECES = [
    *("", "", "", "-", "T/K", "p/MPa", "T", "K", "cP", "kg/m3", "ρ", "ρ/(kg/m3)", "η×10³ (Pa s)"),
    *("nD", "u(ρ)", "±", "value", "property", "unit", "liquid", "sample", "water", "density", "k"),
    *("298.15", "1,234", "1.437", "0", "-5", "1e99", "25 °C", "10 MPa", "1.2(3)", "5 cP", "12a"),
    *(IL, "calc", "Total", "T/K \\ p/MPa", "ρ at T/K", "(", "%", "a note", "#REF!", "comparable"),
]


@settings(max_examples=600)
@given(
    st.lists(st.lists(st.sampled_from(PIECES), max_size=5), max_size=7),
    st.sampled_from([";", "  "]),
)
def test_no_arrangement_raises_or_is_silently_dropped(read, rows, separator):
    result = read("\n".join(separator.join(row) for row in rows).encode(), liquid=IL)
    assert result.readings.height or result.rejections.height
    if result.readings.height:
        Readings.check(result.readings)


@given(st.binary(max_size=200) | st.text(max_size=200).map(str.encode))
def test_no_bytes_raise(read, content):
    assert read(content).faults
