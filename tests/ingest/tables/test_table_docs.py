import re
from pathlib import Path

from pipeline.ingest.tables import limits

REFERENCE = Path(__file__).parents[3] / "docs/reference"
PAGE = (REFERENCE / "input-tables.md").read_text(encoding="utf-8")


def test_examples_are_read_whole(read):
    results = [read(example) for example in re.findall(r"```csv\n(.*?)```", PAGE, re.DOTALL)]
    assert [result.readings.height for result in results] == [2, 6, 2]
    assert all(result.rejections.is_empty() for result in results)
    assert results[2].column("printed_uncertainty") == [0.0001, 4.69]


def test_powers_of_ten(read):
    rows = re.findall(r"^\| (`.*10.*`) \| ([\d.]+|refused)", PAGE, re.MULTILINE)
    assert len(rows) == 5
    for headers, meaning in rows:
        for header in re.findall("`(.*?)`", headers):
            result = read(f"T/K,{header}\n298.15,1.437", liquid="[C4mim][NTf2]")
            found = "refused" if result.faults else f"{result.points()[0][-1]:g}"
            assert found == meaning


def test_limits_are_those_stated():
    for limit in (limits.MAX_ROWS, limits.MAX_COLUMNS, limits.MAX_CELL_CHARACTERS):
        assert f"{limit:,}" in (REFERENCE / "limits.md").read_text(encoding="utf-8")
