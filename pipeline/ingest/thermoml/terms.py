"""What ThermoML's reader and writer share, including the notes that ThermoML has no element for."""

import json
from collections.abc import Mapping
from typing import Any

NAMESPACE = "http://www.iupac.org/namespaces/ThermoML"
DIRECT_VALUE = "Direct value, X"
TEMPERATURE, PRESSURE, WAVELENGTH = "Temperature, K", "Pressure, kPa", "Wavelength, nm"
FREQUENCY = "Frequency, MHz"

NOTE_PREFIX = "ionbase: "
SOURCE_NOTES = {"source_key": str, "citation": str}
SAMPLE_NOTES = {"sample": str, "purity": str, "water_mass_fraction": float, "water_saturated": bool}
SERIES_NOTES = {**SAMPLE_NOTES, "kind": str, "quoted_by": str, "crystal_form": str, "flag": str}


def write_note(fields: dict[str, Any]) -> str:
    stated = {name: value for name, value in fields.items() if value is not None}
    return NOTE_PREFIX + json.dumps(stated)


def read_note(text: str, types: Mapping[str, type]) -> dict[str, Any]:
    """The fields of a note; none of any other text. A damaged note raises `ValueError`."""
    if not text.startswith(NOTE_PREFIX):
        return {}
    note = json.loads(text.removeprefix(NOTE_PREFIX))
    if not isinstance(note, dict) or any(
        not isinstance(note[name], kind) for name, kind in types.items() if name in note
    ):
        raise ValueError(f"damaged note: {text}")
    # Refuses NaN and half a surrogate pair, which no frame may hold.
    json.dumps(note, ensure_ascii=False, allow_nan=False).encode()
    return {name: note[name] for name in types if name in note}
