"""A column of CAS numbers, and a purity in the column of names."""

import pytest

LIQUID, CAS, OTHER_CAS = "[C4mim][BF4]", "174501-65-6", "174899-83-3"


def table(header, *cells):
    rows = [f"{cell},{300 + i}.15,30.5" for i, cell in enumerate(cells)]
    return "\n".join([f"{header},T/K,η/cP", *rows])


@pytest.mark.parametrize("header", ["CAS", "CAS No.", "CAS number", "CASRN", "cas_rn", "CAS-No"])
def test_a_cas_column_goes_with_the_name(read, header):
    result = read(table(f"liquid,{header}", f"{LIQUID},{CAS}"))
    assert result.readings.select("liquid_name", "cas").rows() == [(LIQUID, CAS)]


def test_a_cas_number_stands_in_for_the_name(read):
    assert read(table("CAS", CAS, OTHER_CAS)).column("liquid_name") == [CAS, OTHER_CAS]


def test_the_flag_names_one_cas_number_but_not_two(read):
    assert read(table("CAS", CAS, CAS), liquid=LIQUID).column("liquid_name") == [LIQUID] * 2
    assert read(table("CAS", CAS, OTHER_CAS), liquid=LIQUID).faults


def test_a_purity_in_the_name_makes_no_mixture(read):
    names = [f"{LIQUID} (99 %)", f"{LIQUID} >98 wt%"]
    assert read(table("liquid", *names)).column("liquid_name") == names
