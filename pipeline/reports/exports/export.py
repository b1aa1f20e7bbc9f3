"""Select measurements from the warehouse, and write them as ThermoML."""

import io
import sys
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Self

from pipeline.reports.exports.safe_names import safe_name
from pipeline.reports.exports.thermoml import write_thermoml
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.errors import IonbaseError
from schemas.transitions import DECOMPOSITION, find_quantity
from schemas.wording import count
from warehouse.atomic import write_atomically
from warehouse.query import Reader

_MAX_SUGGESTIONS = 8  # about one line
_SELECTED = """
    (len($liquids::VARCHAR[]) = 0 OR list_has_any($liquids::VARCHAR[], [m.liquid, m.mixed_with]))
    AND (len($sources::VARCHAR[]) = 0 OR list_contains($sources::VARCHAR[], m.source))
    AND (len($properties::VARCHAR[]) = 0 OR list_contains($properties::VARCHAR[], m.property))
"""
_MEASUREMENTS = """
    SELECT m.*, d.sample, d.method, d.purity, d.water_mass_fraction, d.metastable, d.kind,
        d.quoted_by, NULL AS crystal_form, NULL::VARCHAR AS mixed_with
    FROM measurements m JOIN datasets d ON d.dataset_id = m.dataset_id
"""
_TRANSITIONS = f"""
    SELECT *, transition_id AS dataset_id,
        pressure_mpa = {STANDARD_PRESSURE_MPA} AS pressure_assumed
    FROM phase_transitions
"""
_MIXTURES = """
    SELECT m.*, d.sample, d.method, d.purity, d.water_mass_fraction, d.metastable, d.kind,
        d.quoted_by, false AS water_saturated, d.mixed_with_purity
    FROM mixture_measurements m JOIN mixture_datasets d ON d.dataset_id = m.dataset_id
"""
_CITED = "FROM sources"
_COMPOUNDS = "SELECT liquid, name, smiles, inchikey, formula FROM liquids"
_ONLY_IN_MIXTURES = {
    _CITED: "FROM mixture_sources ANTI JOIN sources USING (source)",
    _COMPOUNDS: """
        SELECT component, name, smiles, inchikey, formula FROM mixture_components
        WHERE component NOT IN (SELECT liquid FROM liquids)
    """,
}
_SOURCES = f"""
    SELECT s.*, count(*) AS n_points FROM cited s JOIN reported m USING (source)
    WHERE {_SELECTED} GROUP BY ALL ORDER BY s.source
"""
_POINTS = f"""
    SELECT m.*, l.name, l.smiles, l.inchikey, l.formula, other
    FROM reported m
    JOIN compounds l ON l.liquid = m.liquid
    LEFT JOIN compounds other ON other.liquid = m.mixed_with
    WHERE {_SELECTED}
    ORDER BY m.liquid, m.property, m.dataset_id, m.file_row, m.temperature_k, m.pressure_mpa,
        m.measurement_id
"""


@dataclass(frozen=True)
class Selection:
    filters: dict[str, list[str]]
    sources: list[dict[str, Any]]
    reported: str
    """The WITH clause that defines the values to select from."""

    @classmethod
    def find(
        cls,
        reader: Reader,
        liquids: list[str],
        sources: list[str],
        properties: list[str],
        *,
        for_thermoml: bool = False,
    ) -> Self:
        filters = {
            "liquids": [_find_liquid(reader, text) for text in liquids],
            "sources": [_find_source(reader, text) for text in sources],
            "properties": [find_quantity(text) for text in properties],
        }
        reported = _reported(reader, for_thermoml)
        if for_thermoml and filters["properties"] == [DECOMPOSITION]:
            raise IonbaseError("ThermoML has no name for a decomposition temperature.")
        if not (selected := reader.records(reported + _SOURCES, filters)):
            raise IonbaseError("No measurement matches all the filters, so nothing was written.")
        return cls(filters, selected, reported)

    def __str__(self) -> str:
        n_points = sum(each["n_points"] for each in self.sources)
        return f"{count(len(self.sources), 'source')} ({count(n_points, 'point')})"


def export_thermoml(reader: Reader, selection: Selection, output: Path | None) -> None:
    single = output is None or output.suffix.lower() == ".xml"
    if single and len(selection.sources) > 1:
        raise IonbaseError(
            f"The selection has {len(selection.sources)} sources, and a ThermoML file holds one. "
            "Give --output a folder or a .zip, or choose one with --source."
        )
    points = defaultdict(list)
    for point in reader.records(selection.reported + _POINTS, selection.filters):
        points[point["source"]].append(point)
    files = (
        (f"{safe_name(source['source'])}.xml", write_thermoml(source, points[source["source"]]))
        for source in selection.sources
    )
    if output is None or single:
        write_output(next(files)[1], output)
    elif output.suffix.lower() == ".zip":
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, content in files:
                entry = zipfile.ZipInfo(name)  # Undated: the same data give the same bytes.
                entry.external_attr = 0o100644 << 16
                archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
        write_output(packed.getvalue(), output)
    else:
        for name, content in files:
            write_output(content, output / name)


def _reported(reader: Reader, for_thermoml: bool) -> str:
    """Measurements, transitions and mixtures; ThermoML cannot hold a decomposition temperature."""
    parts = [_MEASUREMENTS]
    if reader.has_table("phase_transitions"):
        parts.append(_TRANSITIONS + f"WHERE property <> '{DECOMPOSITION}'" * for_thermoml)
    if reader.has_table("mixture_measurements"):
        parts.append(_MIXTURES)
    return f"""
        WITH reported AS ({" UNION ALL BY NAME ".join(parts)}),
        cited AS ({_with_mixtures(reader, _CITED)}),
        compounds AS ({_with_mixtures(reader, _COMPOUNDS)})
    """


def _with_mixtures(reader: Reader, query: str) -> str:
    has_mixtures = reader.has_table("mixture_measurements")
    return f"{query} UNION ALL {_ONLY_IN_MIXTURES[query]}" if has_mixtures else query


def write_output(content: bytes, path: Path | None) -> None:
    if path is None:
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
    elif path.exists() and not path.is_file():
        path.write_bytes(content)  # A pipe or device must not be replaced.
    else:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path.resolve(), content)


def _find_source(reader: Reader, text: str) -> str:
    known = dict(
        reader.rows(f"SELECT source, doi FROM ({_with_mixtures(reader, _CITED)}) ORDER BY 1")[1]
    )
    if text in known:
        return text
    found = [key for key, doi in known.items() if text.lower() in (key.lower(), doi)]
    if len(found) == 1:
        return found[0]
    near = [key for key in known if key.startswith(text.lower())] or get_close_matches(text, known)
    advice = (
        f"Near it: {', '.join(near[:_MAX_SUGGESTIONS])}."
        if near
        else "The table `sources` lists the keys."
    )
    raise IonbaseError(f"There is no source {text!r}. {advice}")


def _find_liquid(reader: Reader, text: str) -> str:
    query = f"SELECT liquid FROM ({_with_mixtures(reader, _COMPOUNDS)}) WHERE liquid = ?"
    if reader.rows(query, [text])[1]:
        return text
    _, named = reader.rows("SELECT liquid FROM liquid_names WHERE name = ?", [text])
    if len(named) == 1:
        return named[0][0]

    from pipeline.chemistry.liquids import resolve

    liquid = resolve(text)
    _, same = reader.rows(f"{query} OR inchikey = ?", [liquid.liquid, liquid.inchikey])
    if not same:
        raise IonbaseError(f"The warehouse holds no measurement of {liquid.liquid}.")
    return same[0][0]
