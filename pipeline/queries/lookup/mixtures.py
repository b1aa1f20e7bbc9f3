"""The best value for each query on a binary mixture, from its system's recommended surface."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pipeline.analysis.mixtures.surface import LogEstimate, State
from pipeline.equations.mixtures import mass_fraction, mole_fraction
from pipeline.queries.lookup.answers import Answer, answer, measured_liquids, state_fault
from pipeline.queries.lookup.batch import Query
from pipeline.queries.lookup.components import ComponentResolver, NamedComponent
from pipeline.queries.lookup.mixture_ranges import remarks_on
from pipeline.queries.lookup.names import NameResolver
from pipeline.queries.stored_mixtures import StoredSystem, stored_systems
from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES
from schemas.reference import REFERENCE, WORKSPACE
from warehouse.query import Reader

_FRACTION_DIGITS = 12
"""Rounding removes the floating-point noise of converting one fraction to the other."""

_Pair = tuple[NamedComponent, NamedComponent]


def answer_mixtures(
    reader: Reader, property_name: str, queries: Sequence[Query], *, strict: bool = False
) -> list[Answer]:
    """An answer for each query, in order. With `strict`, a bad name or fraction is an error."""
    if property_name not in PROPERTIES:
        raise IonbaseError(f"Mixtures have only these properties: {', '.join(PROPERTIES)}.")
    texts = [text for q in queries if not q.fault for text in (q.liquid, q.mixed_with or "")]
    names = ComponentResolver(reader, filter(None, texts))
    if strict and names.refusals:
        raise IonbaseError(" ".join(names.refusals.values()))
    if strict and (fault := next(filter(None, map(_composition_fault, queries)), None)):
        options = "--mixed-with NAME, and --mole-fraction X or --mass-fraction W"
        raise IonbaseError(f"{fault.capitalize()}: give {options}.")
    answers, by_pair = [], defaultdict(list)
    for i, query in enumerate(queries):
        unanswered, pair = _unanswered(query, property_name, names)
        answers.append(unanswered)
        if pair:
            by_pair[pair].append(i)
    labels = [(a.label, b.label) for a, b in by_pair]
    # No mixture is bundled, so a workspace's systems are the user's own, and come first.
    systems = {
        name: stored_systems(reader, property_name, labels, name) for name in (WORKSPACE, REFERENCE)
    }
    pure = _PureAnswers(
        reader, property_name, {p: [answers[i] for i in by_pair[p]] for p in by_pair}
    )
    for pair, places in by_pair.items():
        asked = [answers[i] for i in places]
        found = asked
        for evaluation, stored in systems.items():
            if system := stored.get(frozenset(each.label for each in pair)):
                on_surface = (
                    a._replace(evaluation=evaluation) for a in _on_surface(system, asked, pure)
                )
                found = list(map(_preferred, found, on_surface))
        for i, each in zip(places, found, strict=True):
            answers[i] = pure.at_end(each) or each
    return answers


def _preferred(first: Answer, second: Answer) -> Answer:
    """The second evaluation answers where the first cannot."""
    cannot = first.evaluation is None or (first.value is None and second.value is not None)
    return second if cannot else first


def _composition_fault(query: Query) -> str | None:
    fractions = [each for each in (query.mole_fraction, query.mass_fraction) if each is not None]
    if not query.mixed_with:
        return "a fraction needs the second component that the liquid is mixed with"
    if len(fractions) != 1:
        return "a mixture needs either the mole fraction or the mass fraction of the liquid"
    return None if 0 <= fractions[0] <= 1 else "a fraction must lie between 0 and 1"


def _unanswered(
    query: Query, property_name: str, names: ComponentResolver
) -> tuple[Answer, _Pair | None]:
    """The answer if the system has no surface, and its components if the query is sound."""
    texts = query.liquid, query.mixed_with or ""
    first, second = (names.found.get(text) for text in texts)
    x, w = query.mole_fraction, query.mass_fraction
    fault = (
        query.fault
        or _composition_fault(query)
        or next(filter(None, map(names.refusals.get, texts)), None)
        or state_fault(query, property_name)
    )
    pair = None
    if first and second and not fault:
        masses = first.molar_mass_g_mol, second.molar_mass_g_mol
        if all(masses):
            x = float(f"{mole_fraction(w, *masses):.{_FRACTION_DIGITS}g}") if x is None else x
            w = float(f"{mass_fraction(x, *masses):.{_FRACTION_DIGITS}g}") if w is None else w
        if first == second:
            fault = "both components are the same"
        elif not (first.ionic or second.ionic):
            fault = "neither component is an ionic liquid"
        else:
            pair = first, second
    definition = PROPERTIES[property_name]
    unanswered = Answer(
        first.label if first else query.liquid,
        *(query.temperature_k, query.pressure_mpa, None, None, None, definition.unit, "none", None),
        reason=fault or f"no comparable measurements of {definition.label} on this mixture",
        state="unknown",
        mixed_with=second.label if second else query.mixed_with,
        mole_fraction=x,
        mass_fraction=w,
    )
    return unanswered, pair


class _PureAnswers:
    """What `get` gives for each measured ionic liquid of the mixtures, at their states."""

    def __init__(
        self, reader: Reader, property_name: str, asked: dict[_Pair, list[Answer]]
    ) -> None:
        measured = measured_liquids(reader, property_name)
        states = {
            (component.label, each.temperature_k, each.pressure_mpa): None
            for pair, answers in asked.items()
            for component in pair
            if component.ionic and component.label in measured
            for each in answers
        }
        names = NameResolver(reader, {label for label, _, _ in states})
        found = answer(reader, property_name, [Query(*state) for state in states], names)
        self._by_state = {
            state: each for state, each in zip(states, found, strict=True) if each.value
        }

    def estimate(self, label: str, asked: list[Answer]) -> LogEstimate:
        def numbers(pure: Answer | None) -> tuple[float, ...]:
            if not (pure and pure.value and pure.high):
                return (math.nan,) * 3
            confidence = pure.confidence_high or pure.high
            return tuple(
                map(math.log, (pure.value, confidence / pure.value, pure.high / pure.value))
            )

        found = (
            self._by_state.get((label, each.temperature_k, each.pressure_mpa)) for each in asked
        )
        return LogEstimate(*np.array(list(map(numbers, found))).T)

    def at_end(self, mixture: Answer) -> Answer | None:
        """The pure liquid's own answer, if the mixture holds nothing else."""
        fraction = mixture.mass_fraction if mixture.mole_fraction is None else mixture.mole_fraction
        label = mixture.liquid if fraction == 1 else mixture.mixed_with if fraction == 0 else None
        pure = self._by_state.get((label or "", mixture.temperature_k, mixture.pressure_mpa))
        kept = ("liquid", "mixed_with", "mole_fraction", "mass_fraction")
        return pure and pure._replace(**{name: getattr(mixture, name) for name in kept})


def _on_surface(system: StoredSystem, asked: list[Answer], pure: _PureAnswers) -> Iterator[Answer]:
    x, temperature, pressure = np.array(
        [(each.mole_fraction, each.temperature_k, each.pressure_mpa) for each in asked]
    ).T
    is_reversed = asked[0].liquid != system.liquid
    state: State = (1 - x if is_reversed else x), temperature, pressure
    surface = system.surface
    # A state far outside the range may overflow, and is refused below.
    with np.errstate(all="ignore"):
        logarithm, confidence, width = estimate = surface.estimate(
            state, pure.estimate(system.liquid, asked), pure.estimate(system.mixed_with, asked)
        )
        spreads = np.array([0 * width, -width, width, -confidence, confidence])
        numbers = np.exp(logarithm + spreads).T.tolist()
    remarks = remarks_on(surface, state, estimate, is_reversed=is_reversed)
    for each, (basis, remark), values in zip(asked, remarks, numbers, strict=True):
        if basis == "none":
            yield each._replace(sources=system.sources, reason=remark)
            continue
        fields: dict[str, Any] = dict(
            zip(("value", "low", "high", "confidence_low", "confidence_high"), values, strict=True)
        )
        yield each._replace(
            **fields,
            basis=basis,
            sources=system.sources,
            reason="; ".join(filter(None, (remark, system.note))) or None,
            state="liquid" if basis == "measured" else "unknown",
        )
