import polars as pl

from pipeline.reports.short_citation import short_citation


def test_a_source_is_named_as_a_legend_names_it():
    expected = {
        "Wypych, G. (2001) Handbook of Solvents.": "Wypych (2001)",
        "Valderrama, J. O.; Robles, P. A. (2007) 46(4), 1338.": "Valderrama and Robles (2007)",
        "de Castro, C. A.; Langa, E.; Morais, A. L. (2010) 294.": "de Castro et al. (2010)",
        "Smith et al. (2012b)": "Smith et al. (2012b)",
        "mylab": None,
    }
    found = pl.DataFrame({"citation": list(expected)}).select(short_citation()).to_series()
    assert found.to_list() == list(expected.values())
