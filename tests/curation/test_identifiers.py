"""Users store ids, so those of the released version (format 1) must never change."""

import pytest

RELEASED = {
    "azevedo2005:2ed56152": ("[C4mim][NTf2]", "speed_of_sound", 39),
    "gardas2007:34b72e7b": ("[C2mim][BF4]", "density", 96),
    "kilaru2007:4fd9eddf": ("[N411i3][NTf2]", "density", 1),  # quoted
    "machanova2012:1746b143": ("[N14222][NTf2]", "refractive_index", 1),
    "machanova2012:a2b11be9": ("[N8222][NTf2]", "viscosity", 7),  # saturated with water
    "valderrama2007:e9cb7b2c": ("[C2mim][PF6]", "density", 1),  # extrapolated
    "wypych2001:052e4b8b": ("[C12C2im][OTf]", "density", 1),  # from a handbook
}


@pytest.mark.parametrize("dataset_id", RELEASED)
def test_the_papers_keep_their_ids(paper_tables, dataset_id):
    found = paper_tables["datasets"].filter(dataset_id=dataset_id)
    assert found.select("liquid", "property", "n_points").rows() == [RELEASED[dataset_id]]


def test_a_fully_described_sample_keeps_its_ids(curated):
    described = "lab,[C2mim][NTf2],Tomé's batch 2,Pycnometer,99 %,120"
    table = (
        "source,liquid,sample,method,purity,water / ppm,T / K,density / (kg/m3)\n"
        f"{described},303.15,1514.9\n{described},293.15,1526.0\n"
    )
    points = curated({"inbox/lab.csv": table})["measurements"].filter(source="lab")
    assert points.select("measurement_id", "temperature_k").rows() == [
        ("lab:b24831eb:1", 293.15),
        ("lab:b24831eb:2", 303.15),
    ]
