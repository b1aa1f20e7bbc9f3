"""Identifying the two components of each mixture, and putting the ionic liquid first."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace

import polars as pl

from pipeline.chemistry.cas import written_cas
from pipeline.chemistry.errors import INORGANIC, MIXTURE
from pipeline.chemistry.liquids import (
    AmbiguousName,
    Liquid,
    LiquidDescription,
    LiquidError,
    NotAnIonicLiquid,
    UnknownLiquid,
    identify,
)
from pipeline.chemistry.solvents import (
    METAL_SALT,
    NotASolvent,
    Solvent,
    find_solvent,
    solvent_by_formula,
)
from pipeline.curation.wide_frames import with_looked_up
from pipeline.ingest.mixtures import MANY_COMPONENTS, NO_IONIC_LIQUID
from schemas.mixtures import MixtureComponents

_FIRST = ["liquid_name", "smiles", "formula"]
_SECOND = ["other_name", "other_smiles", "other_formula"]
_PAIR = [*_FIRST, *_SECOND, "declared_salt", "cas"]
_UNKNOWN = "neither a known solvent nor a known ionic liquid: give its full name or its SMILES"
_NO_MOLAR_MASS = "a component's structure is not known, so neither is its molar mass; "

_Outcome = Liquid | Solvent | LiquidError


@dataclass(frozen=True)
class Component:
    """A row of `mixture_components`."""

    component: str
    name: str
    ionic: bool
    smiles: str | None
    inchikey: str | None
    formula: str | None
    molar_mass_g_mol: float | None


def identify_components(
    points: pl.DataFrame,
    pure_points: pl.DataFrame,
    liquids: pl.DataFrame,
    structures: Mapping[str, str],
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`points` with `first` and `mixed_with`, or else `reason` and `fault`; and the components.

    An ionic liquid keeps the label that it has among the pure `liquids`.
    """
    stated = points.select(_PAIR).unique()
    pairs = [
        (replace(LiquidDescription(*row[:3]), cas=row[7]), LiquidDescription(*row[3:6]), row[6])
        for row in stated.rows()
    ]
    known = _PureLiquids(pure_points, liquids)
    outcomes = _identify_pairs(pairs, known, structures)
    component_of = _components({each for pair in outcomes for each in pair})
    systems = pl.from_dicts(
        [_system(first, second, component_of) for first, second in outcomes],
        schema=dict.fromkeys(("first", "mixed_with", "reason"), pl.String)
        | dict.fromkeys(("swapped", "fault"), pl.Boolean),
    )
    points = with_looked_up(points, stated.hstack(systems), *_PAIR)
    components = MixtureComponents.from_rows(map(asdict, set(component_of.values())))
    return _in_stored_order(points), components.sort("component")


class _PureLiquids:
    def __init__(self, points: pl.DataFrame, liquids: pl.DataFrame) -> None:
        self._by_label = {row["liquid"]: Liquid(**row) for row in liquids.iter_rows(named=True)}
        self._by_key = {each.inchikey: each for each in self._by_label.values() if each.inchikey}
        named = points.select("liquid_name", "liquid").unique()
        self._label_of = dict(named.filter(pl.col("liquid_name").is_unique()).rows())
        numbered = points.select("liquid_name", "smiles", "formula", "declared_salt", "cas")
        self.stating_cas = {
            LiquidDescription(*row) for row in numbered.drop_nulls("cas").unique().rows()
        }

    def same_as(self, description: LiquidDescription, found: Liquid | LiquidError) -> _Outcome:
        """The pure liquid of that structure, or of that name where the structure is unknown."""
        if isinstance(found, Liquid) and found.inchikey:
            namesake = self._by_label.get(found.liquid)
            if namesake and namesake.inchikey not in (None, found.inchikey):
                found = replace(found, liquid=found.smiles or found.liquid)
            return self._by_key.get(found.inchikey or "", found)
        if isinstance(found, Liquid | UnknownLiquid):
            pure = self._by_label.get(self._label_of.get(description.name or "", ""))
            formula = found.formula if isinstance(found, Liquid) else None
            if pure and pure.molar_mass_g_mol and formula in (None, pure.formula):
                return pure
        return found


def _identify_pairs(
    pairs: list[tuple[LiquidDescription, LiquidDescription, bool]],
    known: _PureLiquids,
    structures: Mapping[str, str],
) -> list[tuple[_Outcome, _Outcome]]:
    """A file that declares an ionic liquid to be there does not say which component it is."""
    descriptions = {each for first, second, _ in pairs for each in (first, second)}
    solvents = {each: found for each in descriptions if (found := _as_solvent(each))}
    salts = {
        replace(one, declared_salt=declared and other in solvents)
        for first, second, declared in pairs
        for one, other in ((first, second), (second, first))
        if one not in solvents
    }
    needs_cas = any(written_cas(each.name or "") for each in salts)
    liquids = identify(salts | known.stating_cas if needs_cas else salts, structures)

    def outcome(one: LiquidDescription, other: LiquidDescription, declared: bool) -> _Outcome:
        if one in solvents:
            return solvents[one]
        found = known.same_as(
            one, liquids[replace(one, declared_salt=declared and other in solvents)]
        )
        return _as_molecule(one, found) if isinstance(found, LiquidError) else found

    return [(outcome(a, b, declared), outcome(b, a, declared)) for a, b, declared in pairs]


def _as_solvent(description: LiquidDescription) -> Solvent | LiquidError | None:
    try:
        return find_solvent(description.name, description.smiles, description.formula)
    except LiquidError as error:
        return error


def _as_molecule(description: LiquidDescription, error: LiquidError) -> Solvent | LiquidError:
    """What is no ionic liquid may be a molecule whose name is not understood."""
    name = description.name or ""
    if error.reason in (INORGANIC, MIXTURE):
        return NotASolvent(name, METAL_SALT if error.reason == INORGANIC else MANY_COMPONENTS)
    if isinstance(error, AmbiguousName) or not isinstance(error, NotAnIonicLiquid | UnknownLiquid):
        return error
    if written_cas(name):  # The error names it as one.
        return error
    try:
        return solvent_by_formula(name, description.formula or "") or UnknownLiquid(name, _UNKNOWN)
    except NotASolvent as refusal:
        return refusal


def _components(outcomes: Iterable[_Outcome]) -> dict[_Outcome, Component]:
    """A solvent that is not registered takes the shortest of its names."""
    found: dict[_Outcome, Component] = {}
    spellings = defaultdict(list)
    for each in outcomes:
        if isinstance(each, Solvent):
            spellings[each.identity].append(each)
        elif isinstance(each, Liquid) and each.molar_mass_g_mol:
            described = (each.smiles, each.inchikey, each.formula, each.molar_mass_g_mol)
            found[each] = Component(each.liquid, each.name, True, *described)
    for forms in spellings.values():
        best = min(forms, key=lambda f: (f.label == f.smiles, len(f.label), f.label))
        described = (best.smiles, best.inchikey, best.formula, best.molar_mass_g_mol)
        found |= dict.fromkeys(forms, Component(best.label, best.label, False, *described))
    return _with_distinct_labels(found)


def _with_distinct_labels(found: dict[_Outcome, Component]) -> dict[_Outcome, Component]:
    """Of two compounds under one name, the one without a structure gains its formula."""
    namesakes = defaultdict(set)
    for each in found.values():
        namesakes[each.component].add(each)
    return {
        outcome: replace(each, component=f"{each.component} ({each.smiles or each.formula})")
        if len(namesakes[each.component]) > 1 and not (each.ionic and each.smiles)
        else each
        for outcome, each in found.items()
    }


def _system(
    first: _Outcome, second: _Outcome, component_of: Mapping[_Outcome, Component]
) -> dict[str, object]:
    errors = [each for each in (first, second) if isinstance(each, LiquidError)]
    if refusals := [each for each in errors if isinstance(each, NotASolvent)]:
        reason = refusals[0].reason
        named = reason if reason == MANY_COMPONENTS else f"a mixture with {reason}"
        return {"reason": named, "fault": False}
    if errors:
        return {"reason": f"a component is {errors[0].reason}", "fault": True}
    if first not in component_of or second not in component_of:
        return {"reason": _NO_MOLAR_MASS + "give its SMILES in structures.csv", "fault": True}
    stated = [component_of[first], component_of[second]]
    stored = sorted(stated, key=lambda each: (not each.ionic, each.component))
    if not stored[0].ionic:
        return {"reason": NO_IONIC_LIQUID, "fault": False}
    if stored[0] == stored[1]:
        return {"reason": "both components are the same liquid; correct a name", "fault": True}
    labels = {"first": stored[0].component, "mixed_with": stored[1].component}
    return labels | {"swapped": stored != stated}


def _in_stored_order(points: pl.DataFrame) -> pl.DataFrame:
    """Where the file names the components the other way round, so are their descriptions."""
    twins = [
        ("liquid_name", "other_name"),
        ("purity", "other_purity"),
        ("water_mass_fraction", "other_water_mass_fraction"),
    ]
    return points.with_columns(
        *(
            pl.when("swapped").then(theirs).otherwise(ours).alias(ours)
            for pair in twins
            for ours, theirs in (pair, pair[::-1])
        ),
        composition_of_other=pl.col("composition_of_other") ^ pl.col("swapped"),
    ).drop("swapped")
