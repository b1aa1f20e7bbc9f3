import io
import textwrap

import pytest
import xlsxwriter

from pipeline.ingest.parsed import Options
from pipeline.ingest.tables.reader import read_table
from pipeline.ingest.units import conversion


class Result:
    def __init__(self, parsed):
        self.readings = parsed.readings
        self.rejections = parsed.rejections
        self.faults = parsed.rejections.filter("fault").to_dicts()
        self.notices = parsed.rejections.filter(fault=False).to_dicts()

    def points(self, *more):
        """Sorted (liquid, property, K, MPa, value in the property's unit), and further columns."""
        assert not self.faults
        rows = []
        for row in self.readings.iter_rows(named=True):
            how = conversion(row["property"], row["printed_unit"])
            value = float(f"{how.factor * float(row['printed_value']) ** how.power:.10g}")
            state = row["temperature_k"], row["pressure_mpa"]
            rows.append((row["liquid_name"], row["property"], *state, value, *map(row.get, more)))
        return sorted(rows, key=repr)

    def column(self, name):
        assert not self.faults
        return self.readings[name].to_list()


@pytest.fixture(scope="session")
def read():
    def read(content, **options):
        if isinstance(content, str):
            content = textwrap.dedent(content).lstrip("\n").encode()
        return Result(read_table(content, "table", Options(**options)))

    return read


@pytest.fixture(scope="session")
def workbook():
    """An xlsx file of sheets given as rows, or as a function that writes to the sheet."""

    def workbook(sheets):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                if callable(rows):
                    rows(book, sheet)
                    continue
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        return file.getvalue()

    return workbook
