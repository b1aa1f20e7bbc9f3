"""From the names that a user types to the components of mixtures."""

from collections.abc import Iterable
from typing import NamedTuple

from pipeline.queries.lookup.names import NameResolver
from schemas.errors import IonbaseError
from warehouse.query import Reader


class NamedComponent(NamedTuple):
    label: str
    ionic: bool
    molar_mass_g_mol: float | None
    is_stored: bool = True


class ComponentResolver:
    """Looks up names. RDKit is loaded only for one that is not a label of the warehouse."""

    def __init__(self, reader: Reader, texts: Iterable[str]) -> None:
        # The workspace's rows come last, and so take the place of the reference evaluation's.
        rows = reader.records("FROM reference_mixture_components UNION ALL FROM mixture_components")
        self._by_label = {
            row["component"]: NamedComponent(
                row["component"], row["ionic"], row["molar_mass_g_mol"]
            )
            for row in rows
        }
        self._by_key = {row["inchikey"]: self._by_label[row["component"]] for row in rows}
        self._by_key.pop(None, None)
        by_name = {row["name"].casefold(): self._by_label[row["component"]] for row in rows}
        self.found: dict[str, NamedComponent] = {}
        self.refusals: dict[str, str] = {}
        others = []
        for text in dict.fromkeys(texts):
            if stored := self._by_label.get(text) or by_name.get(text.casefold()):
                self.found[text] = stored
            elif not self._resolve_solvent(text):
                others.append(text)
        if others:
            self._resolve_liquids(NameResolver(reader, others), others)

    def _resolve_solvent(self, text: str) -> bool:
        from pipeline.chemistry.solvents import find_solvent

        try:
            solvent = find_solvent(text)
        except IonbaseError as error:
            self.refusals[text] = str(error)
            return True
        if solvent:
            unstored = NamedComponent(solvent.label, False, solvent.molar_mass_g_mol, False)
            self.found[text] = self._by_key.get(solvent.inchikey, unstored)
        return solvent is not None

    def _resolve_liquids(self, names: NameResolver, texts: list[str]) -> None:
        for text in texts:
            if text in names.refusals:
                remedy = " A solvent may be given by its SMILES too."
                self.refusals[text] = names.refusals[text] + remedy * (text not in names.not_salts)
                continue
            liquid = names.liquid(names.labels[text])
            unstored = NamedComponent(liquid.liquid, True, liquid.molar_mass_g_mol, False)
            stored = self._by_key.get(liquid.inchikey) or self._by_label.get(liquid.liquid)
            self.found[text] = stored or unstored
