"""A paper that is only data files, and the ways in which its declarations can be wrong."""

import pytest

from pipeline.analysis.paper_checks.job import paper_checks
from schemas.errors import IonbaseError

FILES = {
    "paper.toml": """citation = "Machanová, K. (2012) J. Chem. Eng. Data 57, 2227-2235."
[[tables]]
file = "table2.csv"
name = "Table 2"
""",
    "table2.csv": """liquid,T / K,ρ / (g·cm⁻³)
[N14222][NTf2],293.15,1.16897
[N14222][NTf2],313.13,1.15342
[N14222][NTf2],333.12,1.13796
[N14222][NTf2],353.13,1.12271
our new salt,298.15,1.20000
""",
    "parameters.csv": """table,liquid,property,model,parameter,printed,property_unit
Table 3,[N14222][NTf2],density,linear,a,1.39472,g/cm^3
Table 3,[N14222][NTf2],density,linear,b,-7.705e-4,g/cm^3
""",
}
CHECK = """[checks.alpha]
table = "Table 6"
label = "αp"
scale = 1e-4
calculation = "value"
model = "linear"
quantity = "isobaric_expansivity"
"""
HOT = '[errata.slip]\nnote = "Computed hot."\nreproduced_with = { temperature = 363.15 }'
SIGN = '[errata.slip]\nnote = "Wrong sign."\nshould_read = 6.59'


def checked(root, printed, more="", check=CHECK, liquid="[N14222][NTf2]"):
    erratum = "slip" if "errata" in more else ""
    figure = (
        f"check,liquid,temperature_k,printed,erratum\nalpha,{liquid},293.15,{printed},{erratum}\n"
    )
    (root / "new").mkdir()
    for name, text in (FILES | {"checks.toml": check + more, "figures.csv": figure}).items():
        (root / "new" / name).write_text(text, encoding="utf-8")
    return paper_checks(root=root)["paper_checks"].row(0, named=True)


@pytest.mark.parametrize(
    ("printed", "more", "verdict", "note"),
    [
        ("6.59", "", "reproduced", None),
        ("6.6", "", "reproduced", None),
        ("6.6000", "", "not_reproduced", "The cause is open."),
        ("6.91", HOT, "erratum", "Computed hot."),
        ("-6.59", SIGN, "erratum", "Wrong sign."),
        ("6.59", HOT, "reproduced", "Declared an erratum (slip), but it reproduces."),
        (
            "7.50",
            HOT,
            "not_reproduced",
            "Declared an erratum (slip), but that does not account for it.",
        ),
    ],
)
def test_verdict(tmp_path, printed, more, verdict, note):
    found = checked(tmp_path, printed, more)
    assert (found["source"], found["verdict"], found["note"]) == ("new", verdict, note)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"more": "tolerance = 1"}, "checks.toml, alpha.*`because`"),
        ({"more": "last_digits = 5"}, "checks.toml, alpha.*`because`"),
        ({"more": 'verdict = "reproduced"'}, "checks.toml, alpha.*verdict"),
        ({"check": CHECK.replace('"value"', '"guess"')}, "checks.toml, alpha.*guess"),
        ({"liquid": "[nothing]"}, "figures.csv, row 2"),
        ({"printed": "six"}, "figures.csv, row 2"),
    ],
)
def test_a_wrong_declaration_names_its_place(tmp_path, arguments, message):
    with pytest.raises(IonbaseError, match=f"raw/new/{message}"):
        checked(tmp_path, **{"printed": "6.59"} | arguments)
