"""From the names that a user types to liquids, of either evaluation or of neither."""

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING

from pipeline.chemistry.cas import conflict_reason, written_cas
from schemas.errors import IonbaseError
from warehouse.query import Reader

if TYPE_CHECKING:
    from pipeline.chemistry.liquids import BareFormula, Liquid

_MAX_SUGGESTION_SEARCHES = 20
"""Near names are slow to find, so only a batch's first unknown names get them."""


class NameResolver:
    """Looks up names. RDKit is loaded only for one that is not a label of the warehouse."""

    def __init__(self, reader: Reader, texts: Iterable[str]) -> None:
        self._reader = reader
        self._rows = {row["liquid"]: row for row in reader.records("FROM _liquids")}
        self._unstored: dict[str, Liquid] = {}
        self._searches = 0
        self.labels: dict[str, str] = {}
        self.refusals: dict[str, str] = {}
        self.not_salts: set[str] = set()
        """The refused texts that were understood, and are no ionic liquid."""
        self.suggestions: dict[str, str] = {}
        """Near names, by the label of a liquid that has neither structure nor measurements."""
        others = []
        for text in dict.fromkeys(texts):
            if text in self._rows:
                self.labels[text] = text
            else:
                others.append(text)
        if others:
            self._resolve(others)

    def liquid(self, label: str) -> "Liquid":
        from pipeline.chemistry.liquids import Liquid

        return self._unstored.get(label) or Liquid(**self._rows[label])

    def add(self, liquids: Iterable["Liquid"]) -> None:
        """Make liquids known by their labels."""
        for liquid in liquids:
            self.labels[liquid.liquid], self._unstored[liquid.liquid] = liquid.liquid, liquid

    def molar_mass(self, label: str) -> float | None:
        """In g/mol."""
        if label in self._unstored:
            return self._unstored[label].molar_mass_g_mol
        return self._rows[label]["molar_mass_g_mol"] if label in self._rows else None

    def _resolve(self, texts: list[str]) -> None:
        from pipeline.chemistry.liquids import AmbiguousName, BareFormula, NotAnIonicLiquid, resolve

        stored: dict[str, str | None] = dict(
            self._reader.rows(
                "SELECT typed, _liquid_named(typed) FROM unnest(?::JSON::VARCHAR[]) t(typed)",
                [json.dumps(texts)],
            )[1]
        )
        by_key = {row["inchikey"]: label for label, row in self._rows.items() if row["inchikey"]}
        for text in texts:
            try:
                liquid = resolve(text)
            except AmbiguousName as error:
                self.refusals[text] = str(error)
            except IonbaseError as error:
                if label := stored[text]:
                    self.labels[text] = label
                elif isinstance(error, NotAnIonicLiquid):
                    self.refusals[text] = str(error)
                    self.not_salts.add(text)
                elif isinstance(error, BareFormula):
                    self.refusals[text] = str(self._with_stored_isomers(error))
                elif number := written_cas(text):
                    self._resolve_cas(text, number, error)
                else:
                    self.refusals[text] = f"{error} {self._near(text)}".rstrip()
            else:
                label = by_key.get(liquid.inchikey) or stored[text] or liquid.liquid
                self.labels[text] = label
                if label not in self._rows:
                    self._unstored[label] = liquid
                    if liquid.smiles is None and (near := self._near(text)):
                        self.suggestions[label] = near

    def _with_stored_isomers(self, error: "BareFormula") -> "BareFormula":
        stored = [label for label, row in self._rows.items() if row["formula"] == error.formula]
        return type(error)(error.text, error.formula, [*error.candidates, *stored])

    def _resolve_cas(self, text: str, number: str, unknown: IonbaseError) -> None:
        query = "SELECT liquid FROM _liquid_names WHERE name = ? ORDER BY ALL"
        labels = [label for (label,) in self._reader.rows(query, [number])[1]]
        if len(labels) == 1:
            self.labels[text] = labels[0]
        else:
            self.refusals[text] = (
                f"{text!r} is {conflict_reason(labels)}." if labels else str(unknown)
            )

    def _near(self, text: str) -> str:
        from pipeline.chemistry.suggest import suggest

        self._searches += 1
        if self._searches > _MAX_SUGGESTION_SEARCHES:
            return ""
        _, known = self._reader.rows(
            "SELECT name FROM _liquid_names UNION SELECT liquid FROM _liquids ORDER BY ALL"
        )
        near = suggest(text, [name for (name,) in known])
        return f"Did you mean {' or '.join(near)}?" if near else ""


def labels_of(reader: Reader, texts: list[str]) -> list[str]:
    """The label of each name; one that names no liquid is an error."""
    names = NameResolver(reader, texts)
    if names.refusals:
        raise IonbaseError(" ".join(names.refusals.values()))
    return [names.labels[text] for text in texts]
